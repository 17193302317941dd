//! Ways through a grid's unknown cells that are so quick that detections before them would come too late.

use cordon_core::{Game, Point};

use super::barrier_lines::BarrierLines;
use super::frontier::{Door, Frontier};
use crate::network::{Departure, Exit, ShortestPaths};

/// A way through the unknown is quicker if it takes less than this share of the time. The lattice itself is a few
/// per cent slower than a straight line.
const QUICKER_BELOW: f64 = 0.9;
/// The most doors of one region that are tried as the way out of it.
const MOST_EXITS: usize = 256;

/// What would change if the intruder could cross each region in a straight line.
pub(super) struct Haste {
    /// Each door into such a way, with the door out of it.
    pub hops: Vec<[Door; 2]>,
    /// For each edge, whether a detection there would be too late only because of these.
    pub is_late: Vec<bool>,
}

impl Haste {
    /// There is none if no such way leads from anywhere that is near enough to a goal to matter.
    pub fn find(frontier: &Frontier, game: &Game) -> Option<Self> {
        if game.response_time_s == 0.0 {
            return None;
        }
        let (nodes, exits) = (game.network.nodes(), timed_exits(game));
        let search = |from: Vec<Departure>| {
            let mut paths = ShortestPaths::new(nodes.len());
            paths.search(from, |node, _| Some(&exits[node][..]));
            paths
        };
        let at_work = |node: &usize, delay_s| Departure { node: *node, distance_m: delay_s };
        let left_s = search(match &game.stakes[..] {
            [] => game.goals.iter().map(|node| at_work(node, 0.0)).collect(),
            stakes => stakes.iter().flat_map(|it| it.nodes.iter().map(|node| at_work(node, it.delay_s))).collect(),
        });

        let (mut hops, mut entries) = (Vec::new(), Vec::new());
        for doors in frontier.doors.chunk_by(|a, b| a.region == b.region) {
            for entry in doors {
                let across_s = |exit: &Door| nodes[entry.node].distance(nodes[exit.node]) / game.intruder_speed_mps;
                let ways = doors.iter().step_by(doors.len().div_ceil(MOST_EXITS));
                let timed = ways.map(|exit| (across_s(exit) + left_s.distance_m(exit.node), exit));
                let (time_s, exit) = timed.min_by(|a, b| a.0.total_cmp(&b.0))?;
                if time_s < game.response_time_s.min(QUICKER_BELOW * left_s.distance_m(entry.node)) {
                    hops.push([*entry, *exit]);
                    entries.push(Departure { node: entry.node, distance_m: time_s });
                }
            }
        }
        let hasty_s = search(entries);
        let is_late = |node: usize| hasty_s.distance_m(node) < game.response_time_s.min(left_s.distance_m(node));
        let is_late = game.network.edges().iter().map(|edge| is_late(edge.from) && is_late(edge.to)).collect();
        (!hops.is_empty()).then_some(Self { hops, is_late })
    }
}

/// The lattice, with seconds for lengths.
fn timed_exits(game: &Game) -> Vec<Vec<Exit>> {
    // The lattice has nodes on the barriers, and this puts each of them on one side.
    const ASIDE: Point = Point::new(7e-4, 3e-4);
    let (nodes, barriers) = (game.network.nodes(), BarrierLines::new(&game.barriers));
    let mut exits = vec![Vec::new(); nodes.len()];
    for (edge, index) in game.network.edges().iter().zip(0..) {
        let (a, b) = (nodes[edge.from] + ASIDE, nodes[edge.to] + ASIDE);
        let delay_s: f64 = barriers.met_by([a, b]).map(|barrier| game.barriers[barrier].delay_s).sum();
        let time_s = a.distance(b) / game.intruder_speed_mps + delay_s;
        exits[edge.from].push(Exit { to: edge.to as u32, edge: index, forward: true, length_m: time_s });
        exits[edge.to].push(Exit { to: edge.from as u32, edge: index, forward: false, length_m: time_s });
    }
    exits
}
