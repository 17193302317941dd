//! What an intruder does, step by step, for as long as a detection counts.

use crate::model::{Edge, Game, Point, Route};

/// A straight walk, or a pause if its ends are the same.
#[derive(Clone, Copy)]
pub(super) struct Leg {
    pub ends: [Point; 2],
    pub level: i32,
    pub duration_s: f64,
}

impl Leg {
    pub fn along(game: &Game, edge: &Edge, ends: [Point; 2]) -> Self {
        Self { ends, level: edge.level, duration_s: ends[0].distance(ends[1]) / game.speed_mps_on(edge) }
    }

    pub fn is_pause(&self) -> bool {
        self.ends[0] == self.ends[1]
    }

    /// The part between two shares of its time.
    pub fn between(self, from: f64, to: f64) -> Self {
        let [a, b] = self.ends;
        Self { ends: [from, to].map(|share| a + (b - a) * share), duration_s: self.duration_s * (to - from), ..self }
    }
}

pub(super) struct Itinerary {
    pub legs: Vec<Leg>,
    /// What its goal is worth.
    pub value: f64,
}

impl Itinerary {
    /// That of a route in a game with no stakes, where neither order nor direction matters.
    pub fn of_route(game: &Game, route: &Route) -> Self {
        let edges = route.steps.iter().map(|step| &game.network.edges()[step.edge]);
        let legs = edges.flat_map(|edge| game.network.segments(edge).map(|ends| Leg::along(game, edge, ends.into())));
        Self { legs: legs.collect(), value: game.greatest_value() }
    }
}
