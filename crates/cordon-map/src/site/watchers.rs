//! The robots and fixed sensors of a mix of formations, as one list.

use cordon_core::{Formation, Point, Posting, Sensor, Solver};

use crate::geometry::Area;

pub(super) enum Watcher {
    Robot(Posting, Sensor),
    /// By its index in the game.
    Fixed(usize),
}

/// Each watcher once, and each formation's probability with the indices of its own.
pub(super) fn list(solver: &Solver, formations: &[Formation]) -> (Vec<Watcher>, Vec<(f64, Vec<usize>)>) {
    let (kinds, fixed) = (solver.game().kinds(), solver.game().fixed_sensors.len());
    let key = |it: &Posting| (it.at.key(), it.level, it.heading_deg.map(f64::to_bits), it.kind.clone());
    let mut postings: Vec<Posting> = formations.iter().flat_map(|formation| formation.postings(&kinds)).collect();
    postings.sort_by_key(key);
    postings.dedup_by_key(|posting| key(posting));
    let index = |posting: Posting| postings.partition_point(|other| key(other) < key(&posting));
    let members = |it: &Formation| it.postings(&kinds).map(index).chain((postings.len()..).take(fixed)).collect();
    let formations = formations.iter().map(|formation| (formation.probability, members(formation))).collect();
    let robots = postings.into_iter().map(|posting| {
        let kind = kinds.iter().find(|kind| posting.kind.as_ref() == Some(&kind.name)).unwrap_or(&kinds[0]);
        Watcher::Robot(posting, kind.sensor)
    });
    (robots.chain((0..fixed).map(Watcher::Fixed)).collect(), formations)
}

impl Watcher {
    /// Only those that come in time.
    pub fn edge_gains(&self, solver: &Solver) -> Vec<(usize, f64)> {
        match self {
            Self::Robot(posting, _) => solver.edge_gains_of(posting),
            &Self::Fixed(index) => solver.fixed_edge_gains(index),
        }
    }

    /// How often it detects somebody at a point of its level.
    pub fn rate_hz(&self, solver: &Solver) -> impl Fn(Point) -> f64 + use<> {
        let (from, sensor, outline) = match self {
            Self::Robot(posting, sensor) => (posting.at, *sensor, solver.footprint_of(posting)),
            &Self::Fixed(index) => {
                let fixed = &solver.game().fixed_sensors[index];
                (fixed.at, fixed.sensor, solver.fixed_footprint(index))
            }
        };
        let footprint = (outline.len() > 2).then(|| Area::polygon(&outline));
        move |at| {
            if footprint.as_ref().is_some_and(|it| it.contains(at)) {
                sensor.rate_hz_at(at.distance(from))
            } else {
                0.0
            }
        }
    }
}
