//! What a mix of formations gains along a grid's lattice, and at the goals.

use std::collections::BTreeMap;

use cordon_core::{Formation, Solver};
use rayon::prelude::*;

use super::watchers::{self, Watcher};
use crate::network::{Departure, ShortestPaths};

/// Watchers by index, each with its gain.
type Seen = Vec<(usize, f64)>;

#[derive(Clone)]
pub(super) struct Gains {
    on_edge: Vec<Seen>,
    /// For each node of a goal, during the work there. A goal worth a share s of the greatest adds a gain of −ln s for a
    /// further watcher that is in every formation, which weighs its routes as the guarantee does.
    at_goal: BTreeMap<usize, Seen>,
    /// Each formation's probability and watchers.
    formations: Vec<(f64, Vec<usize>)>,
    /// The mean number of each watcher.
    usage: Vec<f64>,
}

impl Gains {
    pub fn new(solver: &Solver, formations: &[Formation]) -> Self {
        let (watchers, mut formations) = watchers::list(solver, formations);
        let mut usage = vec![0.0; watchers.len() + 1];
        for (probability, members) in &mut formations {
            members.push(watchers.len());
            members.iter().for_each(|&watcher| usage[watcher] += *probability);
        }
        let mut on_edge = vec![Vec::new(); solver.game().network.edges().len()];
        let seen: Vec<_> = watchers.par_iter().map(|watcher| watcher.edge_gains(solver)).collect();
        for (watcher, seen) in seen.into_iter().enumerate() {
            seen.into_iter().for_each(|(edge, gain)| on_edge[edge].push((watcher, gain)));
        }
        let mut gains = Self { on_edge, at_goal: BTreeMap::new(), formations, usage };
        gains.add_stakes(solver, &watchers);
        gains
    }

    /// A node of several goals counts as the one that suits the intruder best.
    fn add_stakes(&mut self, solver: &Solver, watchers: &[Watcher]) {
        let game = solver.game();
        if game.stakes.is_empty() {
            return;
        }
        let (rates, greatest): (Vec<_>, _) =
            (watchers.iter().map(|it| it.rate_hz(solver)).collect(), game.greatest_value());
        for stake in &game.stakes {
            let timely_s = (stake.delay_s - game.response_time_s).max(0.0);
            for &node in &stake.nodes {
                let at_work = rates.iter().map(|rate_hz| rate_hz(game.network.nodes()[node]) * timely_s);
                let all = at_work.chain([(greatest / stake.value).ln()]);
                let seen: Seen = all.enumerate().filter(|&(_, gain)| gain > 0.0).collect();
                if self.at_goal.get(&node).is_none_or(|other| self.mean_of(&seen) < self.mean_of(other)) {
                    self.at_goal.insert(node, seen);
                }
            }
        }
    }

    /// The same, with nothing gained on some edges.
    pub fn without(&self, is_lost: impl Fn(usize) -> bool) -> Self {
        let mut gains = self.clone();
        gains.on_edge.iter_mut().enumerate().filter(|(edge, _)| is_lost(*edge)).for_each(|(_, seen)| seen.clear());
        gains
    }

    fn mean_of(&self, seen: &Seen) -> f64 {
        seen.iter().map(|&(watcher, gain)| self.usage[watcher] * gain).sum()
    }

    pub fn mean(&self, edge: usize) -> f64 {
        self.mean_of(&self.on_edge[edge])
    }

    /// Where a search backwards from a goal begins.
    pub fn finish_at(&self, node: usize) -> Departure {
        Departure { node, distance_m: self.at_goal.get(&node).map_or(0.0, |seen| self.mean_of(seen)) }
    }

    /// Of the route that a search from the starts and one from the goals found to two nodes. Steps that are no edge of
    /// the lattice are unseen.
    pub fn detection(&self, halves: [(&ShortestPaths, usize); 2]) -> f64 {
        let mut gains = vec![0.0; self.usage.len()];
        let [first, last] = halves.map(|(paths, node)| paths.route_to(node));
        let on_the_way = first.steps.iter().chain(&last.steps).filter_map(|step| self.on_edge.get(step.edge));
        for &(watcher, gain) in on_the_way.chain(self.at_goal.get(&last.start)).flatten() {
            gains[watcher] += gain;
        }
        let detects = |members: &[usize]| -(-members.iter().map(|&watcher| gains[watcher]).sum::<f64>()).exp_m1();
        self.formations.iter().map(|(probability, members)| probability * detects(members)).sum()
    }
}
