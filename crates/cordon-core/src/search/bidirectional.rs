//! One shortest-path search from the starts and the goals at once. Each arc on which the two meet gives a route, so
//! one search gives a route through every gap of the bottleneck.

use std::collections::VecDeque;

use crate::collections::Queue;
use crate::graph::{Graph, Hop, Path, Side, link_of};

const NONE: u32 = u32::MAX;
/// A rise in cost, as a share, that is not worth sorting by.
const NEGLIGIBLE: f32 = 3e-4;

#[derive(Clone, Copy)]
struct Reached {
    distance: f32,
    /// The arc and the node on the way back to its side.
    arc: u32,
    parent: u32,
    side: Side,
    settled: bool,
}

/// A route, by the arc on which the two sides meet.
pub(super) struct Meeting {
    pub cost: f32,
    pub arc: u32,
}

pub(super) struct BidirectionalSearch {
    nodes: Vec<Reached>,
    queue: Queue,
    /// Nodes reached at no measurable cost, which need no sorting.
    tied: VecDeque<u32>,
}

impl BidirectionalSearch {
    const UNREACHED: Reached =
        Reached { distance: f32::INFINITY, arc: NONE, parent: NONE, side: Side::Start, settled: false };

    pub fn new(graph: &Graph) -> Self {
        Self { nodes: vec![Self::UNREACHED; graph.node_count()], queue: Queue::default(), tied: Default::default() }
    }

    /// The routes that cost at most `leeway` times the least, the cheapest first.
    pub fn search(&mut self, graph: &Graph, cost: &[f32], leeway: f32) -> Vec<Meeting> {
        self.nodes.fill(Self::UNREACHED);
        self.queue.clear();
        self.tied.clear();
        for side in Side::BOTH {
            for &node in &graph.terminals[side as usize] {
                self.nodes[node as usize] = Reached { distance: 0.0, side, ..Self::UNREACHED };
                self.queue.push(0.0, node);
            }
        }
        let (mut meetings, mut least) = (Vec::new(), f32::INFINITY);
        while let Some(node) = self.tied.pop_front().or_else(|| Some(self.queue.pop()?.1)) {
            let Reached { distance, side, settled, .. } = self.nodes[node as usize];
            if settled {
                continue;
            }
            if 2.0 * distance > leeway * least && self.tied.is_empty() {
                break;
            }
            self.nodes[node as usize].settled = true;
            for &Hop { to: next, arc } in graph.hops(node, side) {
                let further = distance + cost[link_of(arc) as usize];
                let other = &mut self.nodes[next as usize];
                if other.settled && other.side != side {
                    least = least.min(further + other.distance);
                    meetings.push(Meeting { cost: further + other.distance, arc });
                } else if !other.settled && further < other.distance {
                    *other = Reached { distance: further, arc, parent: node, side, settled: false };
                    if further <= distance * (1.0 + NEGLIGIBLE) {
                        self.tied.push_back(next)
                    } else {
                        self.queue.push(further.into(), next)
                    }
                }
            }
        }
        meetings.retain(|meeting| meeting.cost <= leeway * least);
        meetings.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        meetings
    }

    /// The route through a middle arc, unless it costs more than `limit` by now.
    pub fn path_through(&self, graph: &Graph, middle: u32, cost: &[f32], limit: f32) -> Option<Path> {
        let ends = Side::BOTH.map(|side| &self.nodes[graph.end(middle, side) as usize]);
        let mut total = ends[0].distance + cost[link_of(middle) as usize] + ends[1].distance;
        let mut path = vec![middle];
        for mut here in ends {
            while total <= limit && here.arc != NONE {
                let parent = &self.nodes[here.parent as usize];
                total += (parent.distance + cost[link_of(here.arc) as usize]) - here.distance;
                path.push(here.arc);
                here = parent;
            }
            if here.side == Side::Start {
                path.reverse();
            }
        }
        (total <= limit).then_some(path)
    }
}
