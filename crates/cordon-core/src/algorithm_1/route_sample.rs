//! A diverse sample of routes. Each round sends one route through each node of the minimum cut, so that no way in
//! is left out. The routes are the quickest under random costs that rise wherever earlier routes went.

use std::collections::BTreeSet;

use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

use super::route_graph::{MAX_STEPS, RouteGraph};
use crate::collections::{Table, flags};
use crate::graph::{Hop, ShortestPaths, step_of};
use crate::model::{Game, Monitor, Route, Step};

/// Each round visits every edge, and all rounds together make about this many visits at most.
const MAX_EDGE_VISITS: usize = 15_000_000;

/// The sample is complete after this many rounds in a row without a new route.
const MAX_IDLE_ROUNDS: usize = 50;

pub(super) fn diverse_routes(
    game: &Game,
    graph: &RouteGraph,
    cut: &[usize],
    max_routes: usize,
    seed: u64,
    monitor: &dyn Monitor,
) -> Vec<Route> {
    let edges = game.network.edges();
    let in_cut = flags(cut, graph.exits.len());
    let times: Vec<f64> = edges.iter().map(|edge| game.network.edge_length_m(edge) / game.speed_mps_on(edge)).collect();
    // Parallel edges of no length must take turns too.
    let least_time = (1e-3 * times.iter().sum::<f64>() / times.len().max(1) as f64).max(1e-30);
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let mut loads = vec![1.0; edges.len()];
    let mut routes = BTreeSet::new();
    let (mut length, mut idle_rounds) = (0, 0);
    for _ in 0..(MAX_EDGE_VISITS / edges.len().max(1)).max(8) {
        let cost = |(time, load): (&f64, &f64)| time.max(least_time) * load * rng.random_range(-1.5..1.5_f64).exp();
        let costs: Vec<f64> = times.iter().zip(&loads).map(cost).collect();
        let from_starts = cheapest_paths(&graph.starts, &graph.exits, &in_cut, &costs);
        let to_goals = cheapest_paths(&game.goals, &graph.entries, &in_cut, &costs);
        idle_rounds += 1;
        let on_routes = cut.iter().map(|&node| node as u32).filter(|&node| from_starts.has_reached(node));
        for node in on_routes.filter(|&node| to_goals.has_reached(node)) {
            // The two halves lie on either side of the cut, so together they are a simple route.
            let start = from_starts.root_of(node) as usize;
            let mut steps: Vec<Step> = from_starts.arcs_to(node).into_iter().map(step_of).collect();
            steps.extend(to_goals.way_back(node).map(|hop| step_of(hop.arc)));
            steps.iter().for_each(|step| loads[step.edge] += 1.0);
            let added = steps.len();
            if routes.insert(Route { start, steps }) {
                (length, idle_rounds) = (length + added, 0);
            }
            if routes.len() >= max_routes || length >= MAX_STEPS {
                return routes.into_iter().collect();
            }
        }
        if idle_rounds >= MAX_IDLE_ROUNDS || monitor.stopped() {
            break;
        }
    }
    routes.into_iter().collect()
}

/// The cheapest paths between some roots and each node, none of which passes through the cut.
fn cheapest_paths(roots: &[usize], hops: &Table<Hop>, in_cut: &[bool], edge_costs: &[f64]) -> ShortestPaths {
    let mut search = ShortestPaths::exact(hops.len());
    search.start(roots.iter().map(|&root| root as u32));
    while let Some(node) = search.next_node() {
        if !in_cut[node as usize] {
            hops[node].iter().for_each(|&hop| search.relax(node, hop, edge_costs[step_of(hop.arc).edge]));
        }
    }
    search
}
