//! A diverse sample of routes. Each round sends one route through each node of the minimum cut, so that no way in
//! is left out. The routes are the quickest under random costs that rise wherever earlier routes went.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::{MAX_STEPS, Moves};
use crate::table::flags;
use crate::{Game, Monitor, Route, Step};

/// Each round visits every edge, and all rounds together make about this many visits at most.
const MAX_EDGE_VISITS: usize = 15_000_000;

/// The sample is complete after this many rounds in a row without a new route.
const MAX_IDLE_ROUNDS: usize = 50;

pub(super) fn diverse_routes(
    game: &Game,
    moves: &Moves,
    cut: &[usize],
    max_routes: usize,
    seed: u64,
    monitor: &dyn Monitor,
) -> Vec<Route> {
    let edges = game.network.edges();
    let in_cut = flags(cut, moves.exits.len());
    let times: Vec<f64> = edges
        .iter()
        .map(|edge| game.network.edge_length_m(edge) / edge.speed_mps.unwrap_or(game.intruder_speed_mps))
        .collect();
    // Parallel edges of no length must take turns too.
    let least_time = (1e-3 * times.iter().sum::<f64>() / times.len().max(1) as f64).max(1e-30);
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let mut loads = vec![1.0; edges.len()];
    let mut routes = BTreeSet::new();
    let (mut length, mut idle_rounds) = (0, 0);
    for _ in 0..(MAX_EDGE_VISITS / edges.len().max(1)).max(8) {
        let cost = |(time, load): (&f64, &f64)| time.max(least_time) * load * rng.random_range(-1.5..1.5_f64).exp();
        let costs: Vec<f64> = times.iter().zip(&loads).map(cost).collect();
        let from_starts = Tree::grow(&moves.starts, &moves.exits, &in_cut, &costs);
        let to_goals = Tree::grow(&game.goals, &moves.entries, &in_cut, &costs);
        idle_rounds += 1;
        for &node in cut {
            // The two halves lie on either side of the cut, so together they are a simple route.
            let (Some((start, mut steps)), Some((_, rest))) = (from_starts.path(node), to_goals.path(node)) else {
                continue;
            };
            steps.reverse();
            steps.extend(rest);
            steps.iter().for_each(|step| loads[step.edge] += 1.0);
            let added = steps.len();
            if routes.insert(Route { start, steps }) {
                (length, idle_rounds) = (length + added, 0);
            }
            if routes.len() >= max_routes || length >= MAX_STEPS {
                return routes.into_iter().collect();
            }
        }
        if idle_rounds >= MAX_IDLE_ROUNDS || monitor.should_stop().is_some() {
            break;
        }
    }
    routes.into_iter().collect()
}

/// The cheapest paths between a set of roots and each node, none of which passes through the cut.
struct Tree {
    costs: Vec<f64>,
    parents: Vec<Option<(Step, usize)>>,
}

impl Tree {
    fn grow(roots: &[usize], neighbours: &[Vec<(Step, usize)>], in_cut: &[bool], edge_costs: &[f64]) -> Self {
        let mut tree = Self { costs: vec![f64::INFINITY; neighbours.len()], parents: vec![None; neighbours.len()] };
        roots.iter().for_each(|&root| tree.costs[root] = 0.0);
        // The bits of a number that is not negative sort as the number does.
        let mut queue: BinaryHeap<_> = roots.iter().map(|&root| Reverse((0, root))).collect();
        while let Some(Reverse((bits, node))) = queue.pop() {
            if in_cut[node] || bits != tree.costs[node].to_bits() {
                continue;
            }
            for &(step, next) in &neighbours[node] {
                let cost = tree.costs[node] + edge_costs[step.edge];
                if cost < tree.costs[next] {
                    (tree.costs[next], tree.parents[next]) = (cost, Some((step, node)));
                    queue.push(Reverse((cost.to_bits(), next)));
                }
            }
        }
        tree
    }

    /// A node's root, and the steps between them with the node's end first.
    fn path(&self, mut node: usize) -> Option<(usize, Vec<Step>)> {
        let mut steps = Vec::new();
        while let Some((step, parent)) = self.parents[node] {
            steps.push(step);
            node = parent;
        }
        self.costs[node].is_finite().then_some((node, steps))
    }
}
