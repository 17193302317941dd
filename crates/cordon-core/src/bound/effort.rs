use super::branch_and_bound::Termination;
use crate::exposure::Instance;

/// A camera's search spends up to one part in so many of its work on all the posts that the probes have missed.
const CANVASS_PART: u64 = 8;

/// How hard a mix of routes is tried against every post.
#[derive(Clone, Copy)]
pub(crate) enum Effort {
    /// For a bound within a moment.
    Hasty,
    /// Each further `pass` takes a few times as long. It may stop at a bound that is `enough`. On a floor it takes less
    /// care over one that is `fair`, and more over one that is not.
    Full { pass: u32, enough: f64, fair: Option<f64> },
}

impl Effort {
    /// The first pass, with nothing to aim at.
    pub const PLAIN: Self = Self::Full { pass: 0, enough: 0.0, fair: None };

    /// The steps of the tuning that suit it.
    pub fn steps(self, instance: &Instance) -> usize {
        match self {
            Self::Hasty => 0,
            Self::Full { pass, .. } => (if instance.has_cameras() { 40 } else { 60 }) << pass.min(3),
        }
    }

    /// For one kind, whose probes have the `known` load. `as_load` gives its part of a bound.
    pub(super) fn termination(
        self,
        instance: &Instance,
        kind: u32,
        known: f64,
        as_load: impl Fn(f64) -> f64,
    ) -> Termination {
        let plain = |epsilon: f64, work: u64| Termination::new(known, epsilon, work);
        match self {
            Self::Hasty => plain(0.15, 3_000_000),
            Self::Full { pass, enough, fair } => {
                let (work, epsilon) = first_pass(instance, kind);
                let termination = plain(epsilon / f64::from(1 + pass), work << (2 * pass.min(3)));
                let is_camera = instance.exposure.optics(kind).is_camera();
                let canvass_work = if is_camera { termination.work / CANVASS_PART } else { 0 };
                Termination { enough: as_load(enough), fair: fair.map(&as_load), canvass_work, ..termination }
            }
        }
    }
}

/// The work and the precision.
fn first_pass(instance: &Instance, kind: u32) -> (u64, f64) {
    if instance.is_kind_all_round_on_floor(kind) {
        return (14_000_000, 0.012);
    }
    let (exposure, is_camera) = (&instance.exposure, instance.exposure.optics(kind).is_camera());
    // Enough to cut every road into pieces of a seventh of the sensor's reach, which a map of equal streets needs.
    let reaches = instance.graph.lengths_m.iter().map(|&length| f64::from(length)).sum::<f64>() / instance.reach_m();
    let work = 2_000_000 + 50 * exposure.segments.all().len() as u64 + (200.0 * reaches.min(1e6)) as u64;
    let epsilon = (0.005 + 6e-8 * instance.graph.links.len() as f64).min(0.025);
    // Among walls the limits fall slowly. A camera's regions have headings to split too, and among walls more work on
    // those would be mostly in vain.
    match (exposure.walls.is_empty(), is_camera) {
        (true, false) => (work, epsilon),
        (true, true) => (4 * work + 40_000_000, epsilon + 0.05),
        (false, false) => (6_000_000 + work / 2, 0.025),
        (false, true) => (6_000_000 + work / 2, 0.055),
    }
}
