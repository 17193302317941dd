//! A route's pauses, and which of its moments count. It shares nothing with the solver's timed network, so that each
//! checks the other.

use std::collections::HashMap;
use std::f64::consts::FRAC_PI_4;

use super::itinerary::{Itinerary, Leg};
use crate::geometry::meeting;
use crate::graph::{ShortestPaths, Side, network_hops};
use crate::model::{Barrier, Game, Point, Stake};

/// A barrier is moved by this much, so that no route has a corner on it.
const NUDGE_M: f64 = 1e-4;
/// A route that ends this much farther from a goal than from the nearest is not in it.
const SAME_M: f64 = 2e-3;

pub(super) struct Timing<'a> {
    game: &'a Game,
    stakes: Vec<Stake>,
    /// For each goal so far, the time to get there from each position that is nearer than the guards are.
    quickest_s: HashMap<usize, HashMap<[u64; 2], f64>>,
}

/// The shares of a straight way at which it crosses a barrier that is nudged in one of eight directions.
fn crossings(barrier: &Barrier, direction: u32, ends: [Point; 2]) -> impl Iterator<Item = f64> {
    let nudge = Point::towards(0.3 + f64::from(direction) * FRAC_PI_4) * NUDGE_M;
    barrier.line.windows(2).filter_map(move |side| meeting(ends, [side[0] + nudge, side[1] + nudge])).map(|it| it.0)
}

fn distance_m(at: Point, mut corners: impl Iterator<Item = Point> + Clone) -> f64 {
    let sides = corners.clone().zip(corners.by_ref().skip(1));
    sides.map(|(a, b)| at.nearest_on_segment(a, b).distance(at)).fold(f64::INFINITY, f64::min)
}

impl<'a> Timing<'a> {
    pub fn new(game: &'a Game) -> Self {
        Self { game, stakes: game.all_stakes(), quickest_s: HashMap::new() }
    }

    /// The indices of the goals that are nearest to a point, and their distance.
    pub fn goals_near(&self, at: Point) -> (Vec<usize>, f64) {
        let network = &self.game.network;
        let distance = |stake: &Stake| {
            let to_roads = stake.edges.iter().map(|&edge| distance_m(at, network.polyline(&network.edges()[edge])));
            stake
                .nodes
                .iter()
                .map(|&node| network.nodes()[node].distance(at))
                .chain(to_roads)
                .fold(f64::INFINITY, f64::min)
        };
        let distances: Vec<f64> = self.stakes.iter().map(distance).collect();
        let least_m = distances.iter().copied().fold(f64::INFINITY, f64::min);
        ((0..distances.len()).filter(|&goal| distances[goal] <= least_m + SAME_M).collect(), least_m)
    }

    /// What counts of a walk that ends at `end` in a goal, and of the work there.
    pub fn itinerary(&mut self, walk: &[Leg], end: Point, goal: usize) -> Itinerary {
        let response_s = self.game.response_time_s;
        let Stake { value, delay_s, .. } = self.stakes[goal];
        let mut legs = self.with_pauses(walk);
        if delay_s >= response_s {
            let level = walk.last().map_or(0, |leg| leg.level);
            legs.push(Leg { ends: [end; 2], level, duration_s: delay_s - response_s });
            return Itinerary { legs, value };
        }
        if !self.quickest_s.contains_key(&goal) {
            self.quickest_s.insert(goal, self.search(goal));
        }
        // Backwards from the goal, with the time that the intruder still needs.
        let (mut left_s, mut timely) = (delay_s, Vec::new());
        for leg in legs.into_iter().rev().filter(|leg| leg.duration_s > 0.0) {
            let elsewhere_s = self.quickest_s[&goal].get(&leg.ends[0].key()).map_or(f64::INFINITY, |it| it + delay_s);
            let [late_before, late_after] =
                [elsewhere_s, left_s].map(|it| ((response_s - it) / leg.duration_s).max(0.0));
            timely.extend((late_before + late_after < 1.0).then(|| leg.between(late_before, 1.0 - late_after)));
            left_s = elsewhere_s.min(left_s + leg.duration_s);
        }
        Itinerary { legs: timely, value }
    }

    /// The walk with a pause at each crossing. One that touches a barrier is taken to keep to the better side of it.
    fn with_pauses(&self, walk: &[Leg]) -> Vec<Leg> {
        let mut pauses: Vec<Vec<(f64, f64)>> = vec![Vec::new(); walk.len()];
        for barrier in &self.game.barriers {
            let nudged = |direction: u32| -> Vec<(usize, f64)> {
                let barred = walk.iter().enumerate().filter(|(_, leg)| leg.level == barrier.level);
                barred
                    .flat_map(|(index, leg)| crossings(barrier, direction, leg.ends).map(move |it| (index, it)))
                    .collect()
            };
            let fewest = (0..8).map(nudged).min_by_key(Vec::len).unwrap_or_default();
            fewest.into_iter().for_each(|(leg, share)| pauses[leg].push((share, barrier.delay_s)));
        }
        let mut legs = Vec::new();
        for (leg, mut pauses) in walk.iter().zip(pauses) {
            pauses.sort_by(|a, b| a.0.total_cmp(&b.0));
            let mut from = 0.0;
            for (share, duration_s) in pauses {
                legs.extend([leg.between(from, share), Leg { duration_s, ..leg.between(share, share) }]);
                from = share;
            }
            legs.push(leg.between(from, 1.0));
        }
        legs
    }

    /// The times to a goal by the game's edges. A node on a barrier has two, and is left out.
    fn search(&self, goal: usize) -> HashMap<[u64; 2], f64> {
        let (game, network) = (self.game, &self.game.network);
        let (upstream, mut times_s) = (network_hops(network, Side::Goal, |_, _| true), HashMap::new());
        let mut search = ShortestPaths::exact(network.nodes().len());
        search.start(self.stakes[goal].nodes.iter().map(|&node| node as u32));
        while let Some(node) = search.next_node() {
            let (at, time_s) = (network.nodes()[node as usize], search.distances()[node as usize]);
            if time_s >= game.response_time_s {
                continue;
            }
            if game.barriers.iter().all(|barrier| distance_m(at, barrier.line.iter().copied()) > 2.0 * NUDGE_M) {
                times_s.entry(at.key()).and_modify(|it: &mut f64| *it = it.min(time_s)).or_insert(time_s);
            }
            for &hop in &upstream[node] {
                let edge = &network.edges()[hop.arc as usize / 2];
                let delay_s = |barrier: &Barrier| {
                    barrier.delay_s
                        * network.segments(edge).flat_map(|ends| crossings(barrier, 0, ends.into())).count() as f64
                };
                let delays_s: f64 = game.barriers.iter().filter(|it| it.level == edge.level).map(delay_s).sum();
                search.relax(node, hop, network.edge_length_m(edge) / game.speed_mps_on(edge) + delays_s);
            }
        }
        times_s
    }
}
