use super::branch_and_bound::{Termination, highest_load};
use super::climb::climb;
use super::route_mix::RouteMix;
use super::tuning::{Probes, Tuned, tune};
use crate::collections::{Weighted, peak};
use crate::exposure::{Credit, Instance, LinkGain};
use crate::graph::Path;
use crate::model::{Monitor, Post};

/// Where a camera's post is found to have this share more load than any probe, the bound is tuned again with some such
/// posts, unless finding them took more than this work.
const RETUNE_FROM: f64 = 0.03;
const QUICK_WORK: u64 = 6_000_000;
const MOST_MISSED: usize = 300;
const MOST_ATTEMPTS: u32 = 3;

/// An upper bound, and what was learnt on the way to it.
pub(crate) struct UpperBound {
    /// The bound is `constant` and `per_robot` of its kind for each robot, whatever team it was tuned for.
    constant: f64,
    per_robot: Vec<f64>,
    /// Whether the monitor let it be finished.
    pub is_whole: bool,
    /// The probes, and the part of each in holding the bound up.
    pub probes: Vec<Post>,
    pub usage: Vec<f64>,
    /// Posts between the probes that do well against the routes.
    pub peaks: Vec<Post>,
}

impl UpperBound {
    /// The bound that some `routes` give for a team with these `counts`. Each further `pass` takes a few times as long,
    /// and it may stop at `enough`.
    pub fn prove(
        instance: &Instance,
        routes: &[Weighted<Path>],
        probes: impl FnOnce() -> Probes,
        counts: &[usize],
        pass: u32,
        enough: f64,
        monitor: &dyn Monitor,
    ) -> Self {
        if routes.is_empty() || monitor.stopped() {
            let (per_robot, (probes, usage, peaks)) = (vec![1.0; counts.len()], Default::default());
            return Self { constant: 1.0, per_robot, is_whole: !monitor.stopped(), probes, usage, peaks };
        }
        let (mut probes, mut mix, links) = (probes(), RouteMix::new(instance, routes), instance.graph.links.len());
        let mut retuned = |probes: &Probes| {
            let steps = if instance.has_cameras() { 40 } else { 60 };
            let tuned = tune(&mut mix, probes, links, counts, steps << pass.min(3), monitor);
            (tuned, mix.clone())
        };
        let (mut tuned, mut mix) = retuned(&probes);
        if !instance.has_cameras() {
            return Self::of_mix(instance, &mix, (&probes, tuned), counts, pass, enough, monitor).0;
        }
        // The tuning sends routes wherever no probe looks, and the best posts of cameras are hard to probe.
        let (nominal, top) = (instance.with_credit(Credit::Nominal), peak(probes.load.iter().copied()));
        let (mut missed, mut best) =
            (climb(&nominal, &mix, &probes.posts, &tuned.shares_of_top, monitor), None::<Self>);
        let mut attempts = 0;
        loop {
            missed.iter().for_each(|rated| probes.push(rated.post, rated.gains.iter().map(LinkGain::rounded), top));
            (tuned, mix) = retuned(&probes);
            let (bound, is_worth_retuning) =
                Self::of_mix(instance, &mix, (&probes, tuned), counts, pass, enough, monitor);
            let bound = best.into_iter().fold(bound, |newer, best| best.updated(newer, counts));
            attempts += 1;
            if !is_worth_retuning || attempts == MOST_ATTEMPTS || monitor.stopped() {
                return bound;
            }
            missed = bound.peaks.iter().take(MOST_MISSED).map(|&post| nominal.rate(post)).collect();
            best = Some(bound);
        }
    }

    /// The bound of a tuned mix, and whether it was quick to find a post with far more load than any probe.
    fn of_mix(
        instance: &Instance,
        mix: &RouteMix,
        (probes, tuned): (&Probes, Tuned),
        counts: &[usize],
        pass: u32,
        enough: f64,
        monitor: &dyn Monitor,
    ) -> (Self, bool) {
        let (reach_m, most_peaks) = (instance.reach_m(), 1000 + instance.graph.links.len() / 20);
        let team_load: f64 = counts.iter().zip(&tuned.highest_loads).map(|(&count, load)| count as f64 * load).sum();
        let (mut per_robot, mut peaks, mut has_missed, mut work) = (vec![1.0; counts.len()], Vec::new(), false, 0);
        for kind in (0..counts.len()).filter(|&kind| counts[kind] > 0) {
            // Each kind may have its share of what is enough.
            let (count, known) = (counts[kind] as f64, tuned.highest_loads[kind]);
            let share = if counts.len() == 1 { 1.0 } else { count * known / team_load.max(1e-300) };
            let termination = termination(instance, kind, pass, known, (enough - mix.constant()) * share / count);
            let highest = highest_load(instance, mix, kind as u32, termination, monitor);
            let mut spacing = instance.spacing(reach_m / 12.0);
            let allowed =
                highest.peaks.iter().take(20_000).filter_map(|&at| instance.allowed.nearest(at, reach_m / 3.0));
            peaks.extend(allowed.filter(|&at| spacing.try_add(at)).take(most_peaks).take_while(|_| !monitor.stopped()));
            (per_robot[kind], work) = (highest.load, work + highest.work);
            has_missed |= highest.reached > known * (1.0 + RETUNE_FROM);
        }
        let (constant, probes, usage) = (mix.constant(), probes.posts.clone(), tuned.usage);
        (
            Self { constant, per_robot, probes, usage, peaks, is_whole: !monitor.stopped() },
            has_missed && work < QUICK_WORK,
        )
    }

    pub fn value(&self, counts: &[usize]) -> f64 {
        let robots: f64 = counts.iter().zip(&self.per_robot).map(|(&count, load)| count as f64 * load).sum();
        // The last factor covers the rounding of sums and the quadrature of the exponential sensor.
        ((self.constant + robots) * (1.0 + 1e-8)).min(1.0)
    }

    /// The lower of two bounds, with what the newer one has learnt.
    pub fn updated(self, newer: Self, counts: &[usize]) -> Self {
        let lower = if newer.value(counts) < self.value(counts) { &newer } else { &self };
        Self { constant: lower.constant, per_robot: lower.per_robot.clone(), is_whole: self.is_whole, ..newer }
    }
}

fn termination(instance: &Instance, kind: usize, pass: u32, known: f64, enough: f64) -> Termination {
    // Enough to cut every road into pieces of a seventh of the sensor's reach, which a map of equal streets needs.
    let reaches = instance.graph.lengths_m.iter().map(|&length| f64::from(length)).sum::<f64>() / instance.reach_m();
    let work = 2_000_000 + 50 * instance.exposure.segments.size() as u64 + (200.0 * reaches.min(1e6)) as u64;
    // Among walls the limits fall slowly.
    let (work, epsilon) = if instance.exposure.walls.is_empty() {
        (work, (0.005 + 2e-8 * instance.graph.links.len() as f64).min(0.012))
    } else {
        (6_000_000 + work / 2, 0.025)
    };
    // A camera's regions have headings to split too. Among walls, more work would be mostly in vain.
    let (work, epsilon) = match instance.exposure.optics(kind as u32).is_camera() {
        true if instance.exposure.walls.is_empty() => (4 * work + 40_000_000, epsilon + 0.05),
        true => (work, epsilon + 0.03),
        false => (work, epsilon),
    };
    Termination { known, enough, epsilon: epsilon / f64::from(1 + pass), work: work << (2 * pass.min(3)) }
}
