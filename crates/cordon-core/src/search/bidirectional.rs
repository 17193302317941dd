//! One shortest-path search from the starts and the goals at once. Each arc on which the two meet gives a route, so
//! one search gives a route through every gap of the bottleneck.

use std::collections::VecDeque;

use crate::collections::Queue;
use crate::graph::{Graph, Hop, Path, Side, link_of};

const NONE: u32 = u32::MAX;
/// A rise in cost, as a share, that is not worth sorting by.
const NEGLIGIBLE: f32 = 3e-4;

/// From this many links on, a search is worth a second thread.
const MANY_LINKS: usize = 100_000;
/// The share by which the second search sees each cost higher or lower.
const BLUR: f32 = 0.5;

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
struct Meeting {
    cost: f32,
    arc: u32,
}

struct BidirectionalSearch {
    nodes: Vec<Reached>,
    queue: Queue,
    /// Nodes reached at no measurable cost, which need no sorting.
    tied: VecDeque<u32>,
}

impl BidirectionalSearch {
    const UNREACHED: Reached =
        Reached { distance: f32::INFINITY, arc: NONE, parent: NONE, side: Side::Start, settled: false };

    fn new(graph: &Graph) -> Self {
        Self { nodes: vec![Self::UNREACHED; graph.node_count()], queue: Queue::default(), tied: Default::default() }
    }

    /// The routes that cost at most `leeway` times the least, the cheapest first.
    fn search(&mut self, graph: &Graph, cost: impl Fn(u32) -> f32, leeway: f32) -> Vec<Meeting> {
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
                let further = distance + cost(link_of(arc));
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
    fn path_through(&self, graph: &Graph, middle: u32, cost: &[f32], limit: f32) -> Option<Path> {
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

/// Cheap routes, search after search. Those of one search soon share their trunks, and only a few can be used. So on a
/// large map a second search runs beside it, whose blurred costs give it other trunks.
pub(super) struct RouteFinder {
    searches: Vec<BidirectionalSearch>,
    rounds: u32,
}

/// A route that a [`RouteFinder`] has found.
pub(super) struct Found {
    search: usize,
    arc: u32,
    /// The most that it may cost by the time that it is used.
    limit: f32,
}

impl RouteFinder {
    pub fn new(graph: &Graph) -> Self {
        let count = if graph.links.len() < MANY_LINKS { 1 } else { 2 };
        Self { searches: (0..count).map(|_| BidirectionalSearch::new(graph)).collect(), rounds: 0 }
    }

    pub fn is_double(&self) -> bool {
        self.searches.len() == 2
    }

    /// The routes that cost at most `leeway` times the least, each search's cheapest first.
    pub fn find(&mut self, graph: &Graph, cost: &[f32], leeway: f32) -> Vec<Found> {
        self.rounds += 1;
        let (plain, salt) = (|link: u32| cost[link as usize], self.rounds.wrapping_mul(0x85eb_ca6b));
        let blurred = |link: u32| {
            let hash = (link ^ salt).wrapping_mul(0x9e37_79b9);
            plain(link) * (1.0 + BLUR * ((hash ^ hash >> 15).wrapping_mul(0x2c1b_3c6d) as i32 as f32 / i32::MAX as f32))
        };
        let meetings = match &mut self.searches[..] {
            [first, second] => {
                rayon::join(|| first.search(graph, plain, leeway), || second.search(graph, blurred, leeway)).into()
            }
            one => [one[0].search(graph, plain, leeway), Vec::new()],
        };
        let limit = meetings[0].first().map_or(0.0, |cheapest| 1.001 * leeway * cheapest.cost);
        let found = |(search, meetings): (usize, Vec<Meeting>)| {
            meetings.into_iter().map(move |Meeting { arc, .. }| Found { search, arc, limit })
        };
        meetings.into_iter().enumerate().flat_map(found).collect()
    }

    /// A route of the last search, unless it has become too dear.
    pub fn path(&self, graph: &Graph, found: &Found, cost: &[f32]) -> Option<Path> {
        self.searches[found.search].path_through(graph, found.arc, cost, found.limit)
    }
}
