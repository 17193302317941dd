//! Finds the edges behind a plan's list of points, since only edges know their speed.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashSet};

use crate::paper::lawful_steps;
use crate::{Game, Point, Route, Step};

/// Points this near each other are the same, so that a plan saved with fewer digits still fits its map.
const TOLERANCE_M: f64 = 2e-3;

pub(super) struct Tracer<'a> {
    game: &'a Game,
    goals: HashSet<usize>,
    exits: Vec<Vec<(Step, usize)>>,
}

impl<'a> Tracer<'a> {
    pub fn new(game: &'a Game) -> Self {
        let mut exits = vec![Vec::new(); game.network.nodes().len()];
        lawful_steps(&game.network).for_each(|(tail, step, head)| exits[tail].push((step, head)));
        Self { game, goals: game.goals.iter().copied().collect(), exits }
    }

    /// The quickest route from a start to a goal that passes exactly these points. Points that fit exactly are tried
    /// first, so that the tolerance costs nothing on a map with finer detail than that.
    pub fn route(&self, points: &[Point]) -> Option<Route> {
        let mut points = points.to_vec();
        points.dedup();
        self.route_within(&points, 0.0).or_else(|| self.route_within(&points, TOLERANCE_M))
    }

    /// Dijkstra's search over pairs of a node and the point of the list that it stands on.
    fn route_within(&self, points: &[Point], tolerance_m: f64) -> Option<Route> {
        let network = &self.game.network;
        let first = *points.first()?;
        let mut trail: Vec<(usize, Option<(Step, usize)>)> = Vec::new();
        let mut queue = BinaryHeap::new();
        for &start in self.game.starts.iter().filter(|&&start| network.nodes()[start].distance(first) <= tolerance_m) {
            queue.push(Reverse((0, 0, trail.len())));
            trail.push((start, None));
        }
        let mut seen = HashSet::new();
        while let Some(Reverse((time_bits, at, entry))) = queue.pop() {
            let node = trail[entry].0;
            if at + 1 == points.len() && self.goals.contains(&node) {
                return Some(unwind(&trail, entry));
            }
            if !seen.insert((node, at)) {
                continue;
            }
            for &(step, head) in &self.exits[node] {
                let corners = network.route_points(&Route { start: node, steps: vec![step] });
                let Some(next) = follow(&corners, points, at, tolerance_m) else { continue };
                let edge = &network.edges()[step.edge];
                let time = f64::from_bits(time_bits)
                    + network.edge_length_m(edge) / edge.speed_mps.unwrap_or(self.game.intruder_speed_mps);
                queue.push(Reverse((time.to_bits(), next, trail.len())));
                trail.push((head, Some((step, entry))));
            }
        }
        None
    }
}

/// The index of the point at which `corners` end, if they run along `points` from index `at`.
fn follow(corners: &[Point], points: &[Point], at: usize, tolerance_m: f64) -> Option<usize> {
    corners.iter().skip(1).try_fold(at, |at, corner| {
        let fits = |&index: &usize| points.get(index).is_some_and(|point| point.distance(*corner) <= tolerance_m);
        [at + 1, at].into_iter().find(fits)
    })
}

fn unwind(trail: &[(usize, Option<(Step, usize)>)], mut entry: usize) -> Route {
    let mut steps = Vec::new();
    while let Some((step, before)) = trail[entry].1 {
        steps.push(step);
        entry = before;
    }
    steps.reverse();
    Route { start: trail[entry].0, steps }
}
