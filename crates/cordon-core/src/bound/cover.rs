//! The most that one robot can gain against a flow, over every allowed position: branch and bound on regions.

use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

use super::Flow;
use super::judge::{Judge, Judged, Scratch};
use super::region::Region;
use crate::field::Field;
use crate::table::peak;
use crate::{Monitor, Point};

/// With more regions than this the search ends with a few splits of each that keep nothing in memory, and that settle
/// for a wider tolerance.
const MAX_OPEN: usize = 1_000_000;
const LAST_SPLITS: u32 = 4;
const LAST_TOLERANCE: f64 = 0.03;

pub(crate) struct Cover {
    /// No allowed position has a higher load.
    pub load: f64,
    /// Positions with high loads, the highest first.
    pub peaks: Vec<Point>,
}

/// When the search may end. Its result holds however early that is.
#[derive(Clone, Copy)]
pub(crate) struct Aim {
    /// A load that some position is known to have.
    pub known: f64,
    /// How far above the highest such load the result may be, as a share.
    pub tolerance: f64,
    /// A result that is good enough in any case.
    pub enough: f64,
    /// About how many segments may be integrated.
    pub work: u64,
}

/// A region, and a load that no position in it exceeds.
type Capped = (Region, f64);

struct Search<'a> {
    field: &'a Field,
    judge: Judge<'a>,
    /// One for each thread.
    scratches: Vec<Mutex<Scratch>>,
    monitor: &'a dyn Monitor,
}

impl Search<'_> {
    /// `job` on each region, or `skip` once the monitor says stop.
    fn each<T: Send>(
        &self,
        regions: &[Capped],
        job: impl Fn(Capped, &mut Scratch) -> T + Sync,
        skip: fn(Capped) -> T,
    ) -> Vec<T> {
        let batches = regions.par_chunks(32).flat_map_iter(|batch| {
            let stopped = self.monitor.should_stop().is_some();
            let slot = rayon::current_thread_index().unwrap_or(0) % self.scratches.len();
            let mut scratch = self.scratches[slot].lock().unwrap_or_else(PoisonError::into_inner);
            batch
                .iter()
                .map(|&region| if stopped { skip(region) } else { job(region, &mut scratch) })
                .collect::<Vec<T>>()
        });
        batches.collect()
    }

    fn judge_all(&self, regions: &[Capped], goal: f64) -> Vec<Judged> {
        let judge = |(region, ceiling), scratch: &mut Scratch| self.judge.judge(region, ceiling, goal, scratch);
        self.each(regions, judge, |(region, ceiling)| Judged { region, ceiling, sample: 0.0, work: 0 })
    }

    /// The highest ceiling in a region after up to `splits` splits.
    fn descend(&self, (region, ceiling): Capped, goal: f64, splits: u32, scratch: &mut Scratch) -> f64 {
        if ceiling <= goal || splits == 0 {
            return ceiling;
        }
        peak(region.split(self.field).into_iter().map(|part| {
            let ceiling = self.judge.judge(part, ceiling, goal, scratch).ceiling;
            self.descend((part, ceiling), goal, splits - 1, scratch)
        }))
    }
}

/// Splits the regions with the highest ceilings until the `aim` is met.
pub(crate) fn highest_load(field: &Field, flow: &Flow, aim: Aim, monitor: &dyn Monitor) -> Cover {
    let judge = Judge::new(field, flow);
    let scratches = (0..rayon::current_num_threads()).map(|_| Mutex::new(judge.scratch())).collect();
    let first: Vec<Capped> = judge.first_regions().into_iter().map(|region| (region, 1.0)).collect();
    let search = Search { field, judge, scratches, monitor };
    let mut fresh = search.judge_all(&first, aim.enough);
    let (mut open, mut peaks): (Vec<Capped>, Vec<(f64, Point)>) = Default::default();
    // `closed` is the highest ceiling of the regions that are split no further.
    let (mut spent, mut reached, mut closed) = (0, aim.known, 0.0f64);
    let top = loop {
        spent += fresh.iter().map(|judged| judged.work).sum::<u64>();
        reached = reached.max(peak(fresh.iter().map(|judged| judged.sample)));
        let goal = aim.enough.max(reached * (1.0 + aim.tolerance));
        for Judged { region, ceiling, sample, .. } in fresh {
            let (centre, radius) = region.centre_and_radius();
            if sample > 0.97 * reached && peaks.len() < MAX_OPEN {
                peaks.push((sample, centre));
            }
            if ceiling > goal && radius > 1e-5 * field.reach_m() + 1e-14 * (centre.x.abs() + centre.y.abs()) {
                open.push((region, ceiling));
            } else {
                closed = closed.max(ceiling);
            }
        }
        let top = peak(open.iter().map(|&(_, ceiling)| ceiling));
        if top <= goal.max(closed) || spent > aim.work || monitor.should_stop().is_some() {
            break top;
        }
        if open.len() > MAX_OPEN {
            let goal = goal.max(reached * (1.0 + LAST_TOLERANCE));
            let descend = |region, scratch: &mut Scratch| search.descend(region, goal, LAST_SPLITS, scratch);
            break peak(search.each(&open, descend, |(_, ceiling)| ceiling));
        }
        let threshold = goal.max(top - 0.4 * (top - goal) - 0.5 * aim.tolerance * top);
        let high: Vec<Capped> = open.extract_if(.., |&mut (_, ceiling)| ceiling > threshold).collect();
        let parts = high
            .par_iter()
            .flat_map_iter(|&(region, ceiling)| region.split(field).into_iter().map(move |part| (part, ceiling)));
        fresh = search.judge_all(&parts.collect::<Vec<_>>(), goal);
    };
    peaks.sort_by(|a, b| b.0.total_cmp(&a.0));
    Cover { load: closed.max(top), peaks: peaks.into_iter().map(|(_, at)| at).collect() }
}
