//! Exits: the ways by which a route leaves the game, once nothing more of it counts.
//!
//! Each is a chain of one-way edges of its own, which leads from a node to a goal of its own. So a route can pass one
//! goal on its way to another.

use std::collections::BTreeMap;

use super::late::LateZone;
use super::portion::{corners_of, duration_s, portion};
use crate::collections::Table;
use crate::graph::step_of;
use crate::model::{Edge, Footing, Game, Network, Point, Toll, polyline_length_m};

/// A goal's roads are cut into this many stretches within the sensors' reach, and into about so many at most.
const STRETCHES_IN_REACH: f64 = 50.0;
const MOST_STRETCHES: f64 = 4000.0;

pub(super) struct Exit {
    pub value: f64,
    /// The node that it leaves from, and the number of edges that are its alone.
    pub tail: usize,
    pub edges: usize,
    /// The arc that it begins along, if any.
    pub along: Option<u32>,
    /// The late zone that it enters. Without one, it ends with the work.
    pub zone: Option<usize>,
}

/// A network that gains exits.
pub(super) struct Exits<'a> {
    game: &'a Game,
    parted: &'a Network,
    greatest_value: f64,
    pub nodes: Vec<Point>,
    pub edges: Vec<Edge>,
    /// By their last nodes.
    pub exits: BTreeMap<usize, Exit>,
}

impl<'a> Exits<'a> {
    pub fn new(game: &'a Game, parted: &'a Network, edges: Vec<Edge>) -> Self {
        let (nodes, greatest_value) = (parted.nodes().to_vec(), game.greatest_value());
        Self { game, parted, greatest_value, nodes, edges, exits: BTreeMap::new() }
    }

    /// Adds an edge like `model` along some corners, from the node `at`, which moves to its end.
    fn extend(&mut self, at: &mut usize, model: &Edge, corners: &[Point], toll: Toll) {
        self.nodes.push(corners[corners.len() - 1]);
        let (from, to, via) = (*at, self.nodes.len() - 1, corners[1..corners.len() - 1].to_vec());
        let toll = (toll != Toll::NONE).then(|| toll.into());
        self.edges.push(Edge { from, to, via, one_way: true, drivable: false, toll, ..*model });
        *at = to;
    }

    /// Adds a copy of an arc between two shares of it.
    fn follow(&mut self, at: &mut usize, arc: u32, [from, to]: [f64; 2], is_doubtful: bool) {
        let edge = &self.parted.edges()[step_of(arc).edge];
        let toll = Toll { pause_s: edge.toll().pause_s * (to - from), is_doubtful, ..Toll::NONE };
        if to > from {
            self.extend(at, edge, &portion(&corners_of(self.parted, arc), from, to), toll);
        }
    }

    /// Ends an exit, whose first edge was the one with this index, on an edge like `model`.
    fn finish(&mut self, mut at: usize, first_edge: usize, model: &Edge, toll: Toll, exit: Exit) {
        // Slipping past with the chance s to a goal that is worth a share v is as good as s × v to the greatest.
        let toll = Toll { gain: (self.greatest_value / exit.value).ln(), ..toll };
        let spot = self.nodes[at];
        self.extend(&mut at, model, &[spot; 2], toll);
        self.exits.insert(at, Exit { edges: self.edges.len() - first_edge, ..exit });
    }

    /// An exit into a late zone: from its `tail` that lies in it, or along an arc of which a share is still timely.
    /// If the zone `errs_early`, the exit goes on, as doubtful, until it is sure to be too late.
    pub fn enter(
        &mut self,
        (index, zone): (usize, &LateZone),
        tail: usize,
        entry: Option<(u32, f64)>,
        errs_early: bool,
    ) {
        let (mut at, first_edge) = (tail, self.edges.len());
        entry.into_iter().for_each(|(arc, share)| self.follow(&mut at, arc, [0.0, share], false));
        if errs_early {
            let (onward, work_s) = zone.way_on(entry.map_or(tail, |(arc, _)| head_of(self.parted, arc)));
            let way = || entry.into_iter().chain(onward.iter().map(|&arc| (arc, 0.0)));
            let time_s = |arc: u32| duration_s(self.game, self.parted, &self.parted.edges()[step_of(arc).edge]);
            let mut lead_s = way().map(|(arc, from)| (1.0 - from) * time_s(arc)).sum::<f64>() + work_s;
            lead_s -= self.game.response_time_s;
            let mut doubtful = Vec::new();
            for (arc, from) in way() {
                if lead_s > 0.0 {
                    doubtful.push((arc, [from, (from + lead_s / time_s(arc)).min(1.0)]));
                }
                lead_s -= (1.0 - from) * time_s(arc);
            }
            doubtful.into_iter().for_each(|(arc, shares)| self.follow(&mut at, arc, shares, true));
        }
        let exit = Exit { value: zone.value, tail, edges: 0, along: entry.map(|(arc, _)| arc), zone: Some(index) };
        self.finish(at, first_edge, &Edge::new(0, 0), Toll::NONE, exit);
    }

    /// Exits for work at a node, of which `pause_s` is timely: one on each level that it has.
    pub fn work_at(&mut self, node: usize, touching: &Table<u32>, value: f64, pause_s: f64) {
        let mut levels: BTreeMap<i32, bool> = BTreeMap::new();
        for edge in touching[node as u32].iter().map(|&edge| &self.parted.edges()[edge as usize]) {
            *levels.entry(edge.level).or_default() |= edge.footing == Footing::Lattice;
        }
        if levels.is_empty() || pause_s == 0.0 {
            levels = [(0, false)].into();
        }
        for (level, is_on_floor) in levels {
            let footing = if is_on_floor { Footing::Lattice } else { Footing::Road };
            let (model, toll) = (Edge { level, footing, ..Edge::new(0, 0) }, Toll { pause_s, ..Toll::NONE });
            let exit = Exit { value, tail: node, edges: 0, along: None, zone: None };
            self.finish(node, self.edges.len(), &model, toll, exit);
        }
    }

    /// Exits for work anywhere along some arcs. Each stands for all of a short stretch.
    pub fn work_along(&mut self, arcs: &[u32], reach_m: f64, value: f64, pause_s: f64) {
        let lines: Vec<Vec<Point>> = arcs.iter().map(|&arc| corners_of(self.parted, arc)).collect();
        let total_m: f64 = lines.iter().map(|corners| polyline_length_m(corners)).sum();
        let longest_m = (reach_m / STRETCHES_IN_REACH).max(total_m / MOST_STRETCHES);
        for (&arc, corners) in arcs.iter().zip(&lines) {
            let model = &self.parted.edges()[step_of(arc).edge];
            // Exits branch off one copy of the arc, so that its corners are not copied for each.
            let tail = head_of(self.parted, arc ^ 1);
            let mut at = tail;
            for pair in corners.windows(2) {
                let stretches = (pair[0].distance(pair[1]) / longest_m).ceil();
                let point = |step: u32| pair[0] + (pair[1] - pair[0]) * (f64::from(step) / stretches);
                for step in 0..stretches as u32 {
                    let exit = Exit { value, tail, edges: 0, along: Some(arc), zone: None };
                    let toll = Toll { pause_s, anywhere_up_to: Some(point(step + 1)), ..Toll::NONE };
                    self.finish(at, self.edges.len(), model, toll, exit);
                    self.extend(&mut at, model, &[point(step), point(step + 1)], Toll::NONE);
                }
            }
        }
    }
}

pub(super) fn head_of(network: &Network, arc: u32) -> usize {
    let (step, edges) = (step_of(arc), network.edges());
    if step.forward { edges[step.edge].to } else { edges[step.edge].from }
}
