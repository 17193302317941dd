use super::branch_and_bound::{Termination, highest_load};
use super::route_mix::RouteMix;
use super::tuning::{Probes, tune};
use crate::collections::Weighted;
use crate::exposure::{Instance, Spacing};
use crate::graph::Path;
use crate::model::{Monitor, Post};

/// An upper bound, and what was learnt on the way to it.
pub(crate) struct UpperBound {
    /// The bound for n robots is `constant` + n × `per_robot`, whatever team it was tuned for.
    constant: f64,
    per_robot: f64,
    /// Whether the monitor let it be finished.
    pub is_whole: bool,
    /// The probes, and the part of each in holding the bound up.
    pub probes: Vec<Post>,
    pub usage: Vec<f64>,
    /// Posts between the probes that do well against the routes.
    pub peaks: Vec<Post>,
}

impl UpperBound {
    /// The bound that some `routes` give. Each further `pass` takes a few times as long, and it may stop at `enough`.
    pub fn prove(
        instance: &Instance,
        routes: &[Weighted<Path>],
        probes: impl FnOnce() -> Probes,
        defenders: usize,
        pass: u32,
        enough: f64,
        monitor: &dyn Monitor,
    ) -> Self {
        if routes.is_empty() || monitor.stopped() {
            let (probes, usage, peaks) = Default::default();
            return Self { constant: 1.0, per_robot: 0.0, is_whole: !monitor.stopped(), probes, usage, peaks };
        }
        let (probes, mut mix, links) = (probes(), RouteMix::new(routes), instance.graph.links.len());
        let tuned = tune(&mut mix, &probes, links, defenders, 60 << pass.min(3), monitor);
        let enough = (enough - mix.constant()) / defenders as f64;
        let highest = highest_load(instance, &mix, termination(instance, pass, tuned.highest_load, enough), monitor);

        let reach_m = instance.reach_m();
        let mut spacing = Spacing::new(reach_m / 12.0);
        let allowed = highest.peaks.iter().take(20_000).filter_map(|&at| instance.allowed.nearest(at, reach_m / 3.0));
        let peaks =
            allowed.filter(|&at| spacing.try_add(at)).take(1000 + links / 20).take_while(|_| !monitor.stopped());
        Self {
            constant: mix.constant(),
            per_robot: highest.load,
            probes: probes.posts,
            usage: tuned.usage,
            peaks: peaks.collect(),
            is_whole: !monitor.stopped(),
        }
    }

    pub fn value(&self, defenders: usize) -> f64 {
        // The last factor covers the rounding of sums and the quadrature of the exponential sensor.
        ((self.constant + defenders as f64 * self.per_robot) * (1.0 + 1e-8)).min(1.0)
    }

    /// The lower of two bounds, with what the newer one has learnt.
    pub fn updated(self, newer: Self, defenders: usize) -> Self {
        let Self { constant, per_robot, .. } =
            *if newer.value(defenders) < self.value(defenders) { &newer } else { &self };
        Self { constant, per_robot, is_whole: self.is_whole, ..newer }
    }
}

fn termination(instance: &Instance, pass: u32, known: f64, enough: f64) -> Termination {
    // Enough to cut every road into pieces of a seventh of the sensor's reach, which a map of equal streets needs.
    let reaches = instance.graph.lengths_m.iter().map(|&length| f64::from(length)).sum::<f64>() / instance.reach_m();
    let work = 2_000_000 + 50 * instance.exposure.segments.size() as u64 + (200.0 * reaches.min(1e6)) as u64;
    // Among walls the limits fall slowly.
    let (work, epsilon) = if instance.exposure.walls.is_empty() {
        (work, (0.005 + 2e-8 * instance.graph.links.len() as f64).min(0.012))
    } else {
        (6_000_000 + work / 2, 0.025)
    };
    Termination { known, enough, epsilon: epsilon / f64::from(1 + pass), work: work << (2 * pass.min(3)) }
}
