use super::branch_and_bound::{Termination, highest_load};
use super::route_mix::RouteMix;
use super::tuning::{Probes, tune};
use crate::collections::Weighted;
use crate::exposure::Instance;
use crate::graph::Path;
use crate::model::{Monitor, Post};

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
        let (per_robot, (no_probes, usage, mut peaks)) = (vec![1.0; counts.len()], <(_, _, Vec<_>)>::default());
        if routes.is_empty() || monitor.stopped() {
            return Self { constant: 1.0, per_robot, is_whole: !monitor.stopped(), probes: no_probes, usage, peaks };
        }
        let (probes, mut mix, links) = (probes(), RouteMix::new(instance, routes), instance.graph.links.len());
        let tuned = tune(&mut mix, &probes, links, counts, 60 << pass.min(3), monitor);
        let team_load: f64 = counts.iter().zip(&tuned.highest_loads).map(|(&count, load)| count as f64 * load).sum();
        let mut highest_of = |kind: usize| {
            // Each kind may have its share of what is enough.
            let (count, known) = (counts[kind] as f64, tuned.highest_loads[kind]);
            let share = if counts.len() == 1 { 1.0 } else { count * known / team_load.max(1e-300) };
            let termination = termination(instance, kind, pass, known, (enough - mix.constant()) * share / count);
            let highest = highest_load(instance, &mix, kind as u32, termination, monitor);
            let reach_m = instance.reach_m();
            let mut spacing = instance.spacing(reach_m / 12.0);
            let allowed =
                highest.peaks.iter().take(20_000).filter_map(|&at| instance.allowed.nearest(at, reach_m / 3.0));
            let apart = allowed.filter(|&at| spacing.try_add(at));
            peaks.extend(apart.take(1000 + links / 20).take_while(|_| !monitor.stopped()));
            highest.load
        };
        let per_robot = (0..counts.len()).map(|kind| if counts[kind] > 0 { highest_of(kind) } else { 1.0 }).collect();
        let (constant, usage) = (mix.constant(), tuned.usage);
        Self { constant, per_robot, probes: probes.posts, usage, peaks, is_whole: !monitor.stopped() }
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
    // A wedge's edges make a limit fall only in step with the region's size, and there are headings to split too.
    let is_camera = instance.exposure.optics(kind as u32).is_camera();
    let (work, epsilon) = if is_camera { (3 * work, epsilon + 0.02) } else { (work, epsilon) };
    Termination { known, enough, epsilon: epsilon / f64::from(1 + pass), work: work << (2 * pass.min(3)) }
}
