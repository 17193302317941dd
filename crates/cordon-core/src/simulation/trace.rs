//! Finds the edges behind a plan's list of points, since only edges know their speed.

use std::collections::{HashMap, HashSet};

use crate::collections::Table;
use crate::graph::{Hop, ShortestPaths, Side, network_hops, step_of};
use crate::model::{Game, Point, Route};

/// Points this near each other are the same, so that a plan saved with fewer digits still fits its map.
const SNAP_M: f64 = 2e-3;

pub(super) struct Tracer<'a> {
    game: &'a Game,
    goals: HashSet<usize>,
    exits: Table<Hop>,
}

impl<'a> Tracer<'a> {
    pub fn new(game: &'a Game) -> Self {
        let exits = network_hops(&game.network, Side::Start, |_, _| true);
        Self { game, goals: game.goals.iter().copied().collect(), exits }
    }

    /// The quickest route from a start to a goal that passes exactly these points. Points that fit exactly are tried
    /// first, so that the leeway costs nothing on a map with finer detail than that.
    pub fn route(&self, points: &[Point]) -> Option<Route> {
        let mut points = points.to_vec();
        points.dedup();
        self.route_within(&points, 0.0).or_else(|| self.route_within(&points, SNAP_M))
    }

    /// A search over states: pairs of a node and the point of the list that it stands on.
    fn route_within(&self, points: &[Point], snap_m: f64) -> Option<Route> {
        let (network, first) = (&self.game.network, *points.first()?);
        let starts = self.game.starts.iter().filter(|&&start| network.nodes()[start].distance(first) <= snap_m);
        let mut states: Vec<(usize, usize)> = starts.map(|&start| (start, 0)).collect();
        let mut numbers = HashMap::new();
        let mut search = ShortestPaths::exact(states.len());
        search.start(0..states.len() as u32);
        while let Some(state) = search.next_node() {
            let (node, at) = states[state as usize];
            if at + 1 == points.len() && self.goals.contains(&node) {
                let steps = search.arcs_to(state).into_iter().map(step_of).collect();
                return Some(Route { start: states[search.root_of(state) as usize].0, steps });
            }
            for &Hop { to, arc } in &self.exits[node as u32] {
                let corners = network.route_points(&Route { start: node, steps: vec![step_of(arc)] });
                let Some(next) = follow(&corners, points, at, snap_m) else { continue };
                let to = *numbers.entry((to, next)).or_insert_with(|| {
                    states.push((to as usize, next));
                    search.add_node()
                });
                let edge = &network.edges()[step_of(arc).edge];
                search.relax(state, Hop { to, arc }, network.edge_length_m(edge) / self.game.speed_mps_on(edge));
            }
        }
        None
    }
}

/// The index of the point at which `corners` end, if they run along `points` from index `at`.
fn follow(corners: &[Point], points: &[Point], at: usize, snap_m: f64) -> Option<usize> {
    corners.iter().skip(1).try_fold(at, |at, corner| {
        let fits = |&index: &usize| points.get(index).is_some_and(|point| point.distance(*corner) <= snap_m);
        [at + 1, at].into_iter().find(fits)
    })
}
