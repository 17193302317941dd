//! Where a detection comes too late: all points from which the intruder can finish before the guards arrive.

use std::collections::BTreeMap;

use super::portion::duration_s;
use crate::collections::{Table, peak};
use crate::graph::{Hop, ShortestPaths, Side, network_hops};
use crate::lattice::STRETCH;
use crate::model::{Edge, Footing, Game, Network};

/// The quickest ways to the goals of one value.
pub(super) struct LateZone {
    pub value: f64,
    /// For the nodes that are late, and those just beyond.
    ways: BTreeMap<usize, Way>,
}

#[derive(Clone, Copy)]
struct Way {
    /// By how much the intruder is sure to need longer than the guards. The node is late if it is negative.
    lead_s: f64,
    /// The first hop of the quickest way, unless the node is a goal's.
    next: Option<Hop>,
    /// The time that the work at its end takes.
    work_s: f64,
}

/// Finds late zones. On a floor, a walk may be quicker than any route, so times are taken to be shorter there.
pub(super) struct Stopwatch<'a> {
    game: &'a Game,
    network: &'a Network,
    upstream: Table<Hop>,
    /// The least time in which a walk beside each edge passes it.
    least_s: Vec<f64>,
    /// What a walk may save besides, by beginning and ending between nodes: a pitch.
    slack_s: f64,
    search: ShortestPaths,
}

impl<'a> Stopwatch<'a> {
    pub fn new(game: &'a Game, network: &'a Network) -> Self {
        let top_speed_mps = peak(network.edges().iter().map(|edge| game.speed_mps_on(edge)));
        let least_s = |edge: &Edge| match edge.footing {
            // No way beyond the horizon is shorter than the horizon itself.
            _ if edge.level == Edge::OUT_OF_SIGHT => network.edge_length_m(edge) / top_speed_mps,
            _ if edge.footing == Footing::Road || edge.toll().pause_s > 0.0 => duration_s(game, network, edge),
            _ => duration_s(game, network, edge) / STRETCH,
        };
        let slack_s = peak(game.floors.iter().map(|it| it.pitch_m / it.speed_mps.unwrap_or(game.intruder_speed_mps)));
        Self {
            game,
            network,
            upstream: network_hops(network, Side::Goal, |_, _| true),
            least_s: network.edges().iter().map(least_s).collect(),
            slack_s,
            search: ShortestPaths::exact(network.nodes().len() + 1),
        }
    }

    /// The zone of some `goals`, each a node and the time that the work there takes.
    pub fn late_zone(&mut self, value: f64, goals: &[(usize, f64)]) -> LateZone {
        let (finish, due_s) = (self.network.nodes().len() as u32, self.game.response_time_s + self.slack_s);
        self.search.start([finish]);
        self.search.next_node();
        for (&(node, work_s), arc) in goals.iter().zip(0..) {
            self.search.relax(finish, Hop { to: node as u32, arc }, work_s);
        }
        // Far enough to hold both ends of every lattice edge that leads into the zone.
        let (farthest_s, mut reached) = (due_s + 5.0 * self.slack_s, Vec::new());
        while let Some(node) = self.search.next_node() {
            if self.search.distances()[node as usize] < farthest_s {
                reached.push(node);
                for &hop in &self.upstream[node] {
                    self.search.relax(node, hop, self.least_s[hop.arc as usize / 2]);
                }
            }
        }
        let way = |node: u32| {
            let (time_s, first) = (self.search.distances()[node as usize], self.search.way_back(node).next());
            let next = first.filter(|hop| hop.to != finish);
            (node as usize, Way { lead_s: time_s - due_s, next, work_s: if next.is_none() { time_s } else { 0.0 } })
        };
        LateZone { value, ways: reached.into_iter().map(way).collect() }
    }

    /// The arcs that lead into a zone, each with the share of it that is passed before it is too late.
    pub fn entries<'s>(&'s self, zone: &'s LateZone) -> impl Iterator<Item = (u32, f64)> + 's {
        zone.late_nodes().flat_map(move |head| {
            let from_outside = self.upstream[head as u32].iter().filter(|hop| !zone.is_late(hop.to as usize));
            from_outside.map(move |hop| (hop.arc, self.timely_share(zone, hop.arc, hop.to as usize, head)))
        })
    }

    fn timely_share(&self, zone: &LateZone, arc: u32, tail: usize, head: usize) -> f64 {
        let (edge, late_s) = (&self.network.edges()[arc as usize / 2], -zone.ways[&head].lead_s);
        // A walk beside a lattice edge need not pass its head, so the time left falls evenly from end to end.
        let is_lattice = edge.footing == Footing::Lattice && edge.toll().pause_s == 0.0;
        let evenly = zone.ways.get(&tail).filter(|_| is_lattice).map(|way| way.lead_s + late_s);
        let share = 1.0 - late_s / evenly.unwrap_or(self.least_s[arc as usize / 2]);
        if share > 0.0 { share.min(1.0) } else { 0.0 }
    }

    /// Whether the zones are larger than they really are.
    pub fn errs_early(&self) -> bool {
        self.slack_s > 0.0
    }
}

impl LateZone {
    pub fn is_late(&self, node: usize) -> bool {
        self.late_by_s(node) > 0.0
    }

    /// How much too late a detection at a node comes, or 0.
    pub fn late_by_s(&self, node: usize) -> f64 {
        self.ways.get(&node).map_or(0.0, |way| (-way.lead_s).max(0.0))
    }

    pub fn late_nodes(&self) -> impl Iterator<Item = usize> {
        self.ways.iter().filter(|(_, way)| way.lead_s < 0.0).map(|(&node, _)| node)
    }

    /// The arcs of the quickest way on from a late node, and the time that the work at its end takes.
    pub fn way_on(&self, mut node: usize) -> (Vec<u32>, f64) {
        let mut arcs = Vec::new();
        while let Some(Hop { to, arc }) = self.ways[&node].next {
            arcs.push(arc);
            node = to as usize;
        }
        (arcs, self.ways[&node].work_s)
    }
}
