//! Where a detection comes too late for a goal of the greatest value.

use cordon_core::{Point, Solver};
use rstar::RTree;
use rstar::primitives::{GeomWithData, Line};

use crate::geometry::SAME_M;

pub(super) struct Lateness {
    /// Each with half of its width.
    stretches: RTree<GeomWithData<Line<[f64; 2]>, f64>>,
    widest_m: f64,
}

impl Lateness {
    pub fn new(solver: &Solver) -> Self {
        let game = solver.game();
        let stretches = if game.response_time_s > 0.0 && game.has_unequal_goals() {
            // No detection is late for a goal whose work outlasts the response.
            let (mut game, greatest) = (game.clone(), game.greatest_value());
            let lesser = game.stakes.iter_mut().filter(|stake| stake.value < greatest);
            lesser.for_each(|stake| stake.delay_s = game.response_time_s);
            Solver::new(game).map(|solver| solver.late_stretches()).unwrap_or_default()
        } else {
            solver.late_stretches()
        };
        let lines = stretches.iter().filter(|([a, b], _)| a != b);
        let lines = lines.map(|&([a, b], width_m)| GeomWithData::new(Line::new(a.into(), b.into()), width_m / 2.0));
        let widest_m = stretches.iter().map(|(_, width_m)| *width_m).fold(0.0, f64::max);
        Self { stretches: RTree::bulk_load(lines.collect()), widest_m }
    }

    /// For a node of the network, which needs no leeway.
    pub fn holds_node(&self, at: Point) -> bool {
        self.stretches.locate_within_distance(at.into(), SAME_M * SAME_M).next().is_some()
    }

    pub fn holds(&self, at: Point) -> bool {
        let mut near = self.stretches.locate_within_distance(at.into(), (self.widest_m / 2.0 + SAME_M).powi(2));
        near.any(|it| {
            at.nearest_on_segment(it.geom().from.into(), it.geom().to.into()).distance(at) <= it.data + SAME_M
        })
    }
}
