//! A minimum node cut, from a largest set of routes that share no node.

use super::hops::Side;
use super::reduced::{Graph, Path, link_of};
use super::shortest_paths::ShortestPaths;
use crate::collections::Queue;
use crate::model::Monitor;

/// Searches lean towards the goals by this much more than shortest routes would, which spares them most of the map.
const GREED: f64 = 1.25;

/// Where the route through a node comes from.
#[derive(Clone, Copy, PartialEq)]
enum Inflow {
    Unused,
    Outside,
    Node(u32),
}

/// Each node is split into an entry (`2 × node`) and an exit (`2 × node + 1`), with room for one route between.
struct Flow<'a> {
    graph: &'a Graph,
    inflow: Vec<Inflow>,
    /// The fewest steps from each node to a goal.
    steps_left: Vec<f64>,
}

impl Flow<'_> {
    /// The halves that one more route could go on to.
    fn residual(&self, half: u32) -> impl Iterator<Item = u32> {
        let node = half / 2;
        let (within, onward) = match (half % 2, self.inflow[node as usize]) {
            (0, Inflow::Unused) => (Some(half + 1), &[][..]),
            (0, Inflow::Node(before)) => (Some(2 * before + 1), &[][..]),
            (0, Inflow::Outside) => (None, &[][..]),
            (_, inflow) => ((inflow != Inflow::Unused).then_some(half - 1), self.graph.hops(node, Side::Start)),
        };
        onward.iter().map(|hop| 2 * hop.to).chain(within)
    }

    fn is_sink(&self, half: u32) -> bool {
        half % 2 == 1 && self.steps_left[half as usize / 2] == 0.0
    }

    /// Marks what `from` reaches among the unmarked halves, and lists it with the way there, up to the first sink.
    fn explore(&self, from: u32, marked: &mut [bool], parent: &mut [u32]) -> (Vec<u32>, Option<u32>) {
        if std::mem::replace(&mut marked[from as usize], true) {
            return (Vec::new(), None);
        }
        let (mut found, mut steps, mut queue) = (vec![from], vec![0.0], Queue::default());
        queue.push(0.0, 0);
        while let Some((_, index)) = queue.pop() {
            let (half, further) = (found[index as usize], steps[index as usize] + 0.5);
            if self.is_sink(half) {
                return (found, Some(half));
            }
            for next in self.residual(half) {
                if !std::mem::replace(&mut marked[next as usize], true) {
                    parent[next as usize] = half;
                    let ahead = self.steps_left[next as usize / 2] + 0.5 * f64::from(1 - next % 2);
                    queue.push(further + GREED * ahead, found.len() as u32);
                    found.push(next);
                    steps.push(further);
                }
            }
        }
        (found, None)
    }

    fn path_to(&self, mut node: u32) -> Path {
        let mut path = Vec::new();
        while let Inflow::Node(before) = self.inflow[node as usize] {
            path.extend(self.graph.hops(node, Side::Goal).iter().find(|hop| hop.to == before).map(|hop| hop.arc));
            node = before;
        }
        path.reverse();
        path
    }

    fn augment(&mut self, from: u32, sink: u32, parent: &[u32]) {
        let mut half = sink;
        while half != from {
            let before = parent[half as usize];
            if half.is_multiple_of(2) {
                self.inflow[half as usize / 2] =
                    if before == half + 1 { Inflow::Unused } else { Inflow::Node(before / 2) };
            }
            half = before;
        }
        self.inflow[from as usize / 2] = Inflow::Outside;
    }
}

/// Each node's distance from some nodes on one `side`, given the `length` of each link.
fn distances(graph: &Graph, from: &[u32], side: Side, length: impl Fn(u32) -> f64) -> Vec<f64> {
    let mut search = ShortestPaths::new(graph.node_count());
    search.start(from.iter().copied());
    while let Some(node) = search.next_node() {
        graph.hops(node, side).iter().for_each(|&hop| search.relax(node, hop, length(link_of(hop.arc))));
    }
    search.distances().to_vec()
}

#[derive(Default)]
pub(crate) struct Cut {
    /// The network's nodes on it.
    pub nodes: Vec<usize>,
    /// As many routes, which share no node.
    pub paths: Vec<Path>,
}

/// Of equal cuts this takes one off the starts, where a robot sees only half a crossing. Gives `None` if the
/// monitor stops it.
pub(crate) fn minimum_node_cut(graph: &Graph, monitor: &dyn Monitor) -> Option<Cut> {
    cut_between(graph, &graph.terminals, monitor)
}

/// A least cut of those that are `clear_m` from the starts and the goals, or a third of the shortest route.
pub(crate) fn minimum_node_cut_clear_of_ends(graph: &Graph, clear_m: f64, monitor: &dyn Monitor) -> Option<Cut> {
    let length_m = |link: u32| graph.lengths_m[link as usize].into();
    let distances = Side::BOTH.map(|side| distances(graph, &graph.terminals[side as usize], side, length_m));
    let shortest_m = graph.terminals[1].iter().map(|&goal| distances[0][goal as usize]).fold(f64::INFINITY, f64::min);
    let is_near = |distance_m: f64| distance_m <= clear_m.min(shortest_m / 3.0);
    let near = distances.map(|from| (0..from.len() as u32).filter(|&node| is_near(from[node as usize])).collect());
    cut_between(graph, &near, monitor)
}

fn cut_between(graph: &Graph, [starts, goals]: &[Vec<u32>; 2], monitor: &dyn Monitor) -> Option<Cut> {
    let size = graph.node_count();
    let steps_left = distances(graph, goals, Side::Goal, |_| 1.0);
    let mut flow = Flow { graph, inflow: vec![Inflow::Unused; size], steps_left };
    // What cannot reach a goal now never will, so a failed search leaves its marks: the starts' side of the cut.
    let (mut cut_off, mut parent) = (vec![false; 2 * size], vec![0; 2 * size]);
    for half in [0, 1] {
        for from in starts.iter().map(|start| 2 * start + half) {
            let (found, sink) = flow.explore(from, &mut cut_off, &mut parent);
            if found.len() > 10_000 && monitor.stopped() {
                return None;
            }
            let Some(sink) = sink else { continue };
            found.iter().for_each(|&half| cut_off[half as usize] = false);
            if half == 0 {
                flow.augment(from, sink, &parent);
            }
        }
    }
    starts.iter().for_each(|&start| cut_off[2 * start as usize] = true);
    let on_cut = (0..size).filter(|node| cut_off[2 * node] && !cut_off[2 * node + 1]);
    let mut nodes: Vec<usize> = on_cut.map(|node| graph.network_node[node]).collect();
    nodes.sort_unstable();
    let paths = goals.iter().map(|&goal| flow.path_to(goal)).filter(|path| !path.is_empty()).collect();
    Some(Cut { nodes, paths })
}
