//! The most that one robot can gain against a mix of routes, over every allowed post: branch and bound on regions.

use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

use super::region::{Bounded, Region};
use super::relaxation::{Relaxation, Scratch};
use super::route_mix::RouteMix;
use crate::collections::peak;
use crate::exposure::Instance;
use crate::model::{Monitor, Post};

/// With more regions than this the search ends with a few splits of each that keep nothing in memory, and that settle
/// for less precision.
const MAX_OPEN: usize = 1_000_000;
/// So many regions are few, however much work each of them is among hundreds of specks.
const FEW_REGIONS: usize = 80_000;
/// How many times its work a search may take for a fair result.
const OVERTIME: u64 = 3;
const LAST_SPLITS: u32 = 4;
const LAST_EPSILON: f64 = 0.03;

pub(crate) struct HighestLoad {
    /// No allowed position has a higher load.
    pub load: f64,
    /// About the highest load that one was found to have.
    pub reached: f64,
    /// About how many segments were integrated.
    pub work: u64,
    /// Positions with high loads, the highest first.
    pub peaks: Vec<Post>,
}

/// When the search may end. Its result holds however early that is.
#[derive(Clone, Copy)]
pub(crate) struct Termination {
    /// A load that some position is known to have.
    pub known: f64,
    /// How far above the highest such load the result may be, as a share.
    pub epsilon: f64,
    /// A result that is good enough in any case.
    pub enough: f64,
    /// About how many segments may be integrated.
    pub work: u64,
    /// A result within which twice the `epsilon` will do, and for which it goes on beyond that work.
    pub fair: Option<f64>,
    /// The work for which it first looks for every place that beats the known load. The highest would hide the others.
    pub canvass_work: u64,
}

impl Termination {
    pub fn new(known: f64, epsilon: f64, work: u64) -> Self {
        Self { known, epsilon, enough: 0.0, work, fair: None, canvass_work: 0 }
    }

    /// The result that will do, given the highest load `reached`.
    fn target(&self, reached: f64) -> f64 {
        let [near, far] = [1.0, 2.0].map(|times| reached * (1.0 + times * self.epsilon));
        self.fair.map_or(near, |fair| fair.max(near).min(far)).max(self.enough)
    }

    /// Whether it has done its work, given its highest limit.
    fn is_spent(&self, work: u64, regions: usize, top: f64, reached: f64) -> bool {
        let is_short = self.fair.is_some_and(|fair| top > fair.max(reached * (1.0 + 2.0 * self.epsilon)));
        work > self.work && !(is_short && (regions < FEW_REGIONS || work < OVERTIME * self.work))
    }
}

/// A region, and a load that no position in it exceeds.
type Open = (Region, f64);

struct Brancher<'a> {
    instance: &'a Instance,
    relaxation: Relaxation<'a>,
    /// One for each thread.
    scratches: Vec<Mutex<Scratch>>,
    monitor: &'a dyn Monitor,
}

impl Brancher<'_> {
    /// `job` on each region, or `skip` once the monitor says stop.
    fn each<T: Send>(
        &self,
        regions: &[Open],
        job: impl Fn(Open, &mut Scratch) -> T + Sync,
        skip: fn(Open) -> T,
    ) -> Vec<T> {
        let batches =
            regions.par_chunks(if self.instance.exposure.floors.is_empty() { 32 } else { 4 }).flat_map_iter(|batch| {
                let stopped = self.monitor.stopped();
                let slot = rayon::current_thread_index().unwrap_or(0) % self.scratches.len();
                let mut scratch = self.scratches[slot].lock().unwrap_or_else(PoisonError::into_inner);
                batch
                    .iter()
                    .map(|&region| if stopped { skip(region) } else { job(region, &mut scratch) })
                    .collect::<Vec<T>>()
            });
        batches.collect()
    }

    fn bound_all(&self, regions: &[Open], target: f64) -> Vec<Bounded> {
        let bound = |(region, limit), scratch: &mut Scratch| self.relaxation.bound(region, limit, target, scratch);
        self.each(regions, bound, |(region, limit)| Bounded { region, limit, sample: 0.0, work: 0 })
    }

    /// The highest limit in a region after up to `splits` splits.
    fn descend(&self, (region, limit): Open, target: f64, splits: u32, scratch: &mut Scratch) -> f64 {
        if limit <= target || splits == 0 {
            return limit;
        }
        peak(region.split(self.instance).map(|part| {
            let limit = self.relaxation.bound(part, limit, target, scratch).limit;
            self.descend((part, limit), target, splits - 1, scratch)
        }))
    }
}

/// Splits the regions with the highest limits until the `termination` is met.
pub(crate) fn highest_load(
    instance: &Instance,
    mix: &RouteMix,
    kind: u32,
    termination: Termination,
    monitor: &dyn Monitor,
) -> HighestLoad {
    let relaxation = Relaxation::new(instance, mix, kind);
    let scratches = (0..rayon::current_num_threads()).map(|_| Mutex::new(relaxation.scratch())).collect();
    let first: Vec<Open> = relaxation.first_regions().into_iter().map(|region| (region, 1.0)).collect();
    let is_all_round = relaxation.all_round().is_some();
    let brancher = Brancher { instance, relaxation, scratches, monitor };
    let mut fresh = brancher.bound_all(&first, termination.enough);
    let (mut open, mut peaks): (Vec<Open>, Vec<(f64, Post)>) = Default::default();
    // `closed` is the highest limit of the regions that are split no further.
    let (mut spent, mut reached, mut closed) = (0, termination.known, 0.0f64);
    // During a canvass, a region with a sample that beats the target is set aside.
    let (mut regions, mut set_aside) = (0, (termination.canvass_work > 0).then(Vec::new));
    let wants_all_peaks = is_all_round || set_aside.is_some();
    let top = loop {
        regions += fresh.len();
        spent += fresh.iter().map(|bounded| bounded.work).sum::<u64>();
        reached = reached.max(peak(fresh.iter().map(|bounded| bounded.sample)));
        let target = termination.target(if set_aside.is_some() { termination.known } else { reached });
        for Bounded { region, limit, sample, .. } in fresh {
            let (centre, radius) = region.centre_and_radius();
            if sample > if wants_all_peaks { termination.known } else { 0.97 * reached } && peaks.len() < MAX_OPEN {
                peaks.push((sample, region.post_at(centre, kind)));
            }
            let is_wide = radius > 1e-5 * instance.reach_m() + 1e-14 * (centre.x.abs() + centre.y.abs());
            if limit > target && (is_wide || region.turns_next(instance)) {
                set_aside.as_mut().filter(|_| sample > target).unwrap_or(&mut open).push((region, limit));
            } else {
                closed = closed.max(limit);
            }
        }
        let top = peak(open.iter().map(|&(_, limit)| limit));
        let is_over =
            top <= target.max(closed) || termination.is_spent(spent, regions, top, reached) || monitor.stopped();
        if let Some(rest) = set_aside.take_if(|_| is_over || spent > termination.canvass_work || open.len() > MAX_OPEN)
        {
            open.extend(rest);
            fresh = Vec::new();
            continue;
        } else if is_over {
            break top;
        }
        if open.len() > MAX_OPEN {
            let target = target.max(reached * (1.0 + LAST_EPSILON));
            let descend = |region, scratch: &mut Scratch| brancher.descend(region, target, LAST_SPLITS, scratch);
            break peak(brancher.each(&open, descend, |(_, limit)| limit));
        }
        let threshold = target.max(top - 0.4 * (top - target) - 0.5 * termination.epsilon * top);
        // One round must not overrun the work by much.
        let affordable = 16 + (termination.work / 8 / (spent / regions as u64 + 1)) as usize;
        let threshold = if is_all_round && open.len() > affordable {
            let mut limits: Vec<f64> = open.iter().map(|&(_, limit)| limit).collect();
            let next = *limits.select_nth_unstable_by(affordable, |a, b| b.total_cmp(a)).1;
            threshold.max(next.next_down())
        } else {
            threshold
        };
        let high: Vec<Open> = open.extract_if(.., |&mut (_, limit)| limit > threshold).collect();
        let parts =
            high.par_iter().flat_map_iter(|&(region, limit)| region.split(instance).map(move |part| (part, limit)));
        let mut parts: Vec<Open> = parts.collect();
        if instance.exposure.optics(kind).is_camera() {
            // Those that differ only in their headings then follow each other.
            parts.sort_by_cached_key(|(region, _)| region.centre_and_radius().0.key());
        }
        fresh = brancher.bound_all(&parts, target);
    };
    peaks.sort_by(|a, b| b.0.total_cmp(&a.0));
    HighestLoad { load: closed.max(top), reached, work: spent, peaks: peaks.into_iter().map(|(_, at)| at).collect() }
}
