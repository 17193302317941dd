//! Johnson's depth-first search, which spends at most one pass over the network between one route and the next.
//! A plain search can wander for ever in a part of the map that its own path has sealed off.

use super::route_graph::{MAX_STEPS, RouteGraph};
use crate::graph::step_of;
use crate::model::{Monitor, Route, Step};

/// Every simple route; `None` if there are too many, or if the monitor stops the search.
pub(super) fn simple_routes(graph: &RouteGraph, max_routes: usize, monitor: &dyn Monitor) -> Option<Vec<Route>> {
    // Counting first saves storing routes in vain: on a large map, the first ones found are enormously long.
    let (mut count, mut length) = (0, 0);
    search(graph, monitor, |_, steps| {
        (count, length) = (count + 1, length + steps.len());
        count <= max_routes && length <= MAX_STEPS
    })?;
    let mut routes = Vec::with_capacity(count);
    search(graph, monitor, |start, steps| {
        routes.push(Route { start, steps: steps.to_vec() });
        true
    })?;
    Some(routes)
}

#[derive(Clone, Copy, PartialEq)]
enum Mark {
    Open,
    OnPath,
    /// Every way from here to a goal crosses the path.
    Sealed,
}

struct Visit {
    node: usize,
    next_exit: usize,
    reached_goal: bool,
}

/// Shows each route to `found`, for as long as that returns true.
fn search(graph: &RouteGraph, monitor: &dyn Monitor, mut found: impl FnMut(usize, &[Step]) -> bool) -> Option<()> {
    let mut marks = vec![Mark::Open; graph.exits.len()];
    let (mut path, mut steps) = (Vec::new(), Vec::new());
    let mut turns = 0_usize;
    for &start in &graph.starts {
        path.push(Visit { node: start, next_exit: 0, reached_goal: false });
        while let Some(visit) = path.last_mut() {
            turns += 1;
            if turns.is_multiple_of(1 << 16) && monitor.stopped() {
                return None;
            }
            marks[visit.node] = Mark::OnPath;
            if let Some(hop) = graph.exits[visit.node as u32].get(visit.next_exit) {
                let node = hop.to as usize;
                visit.next_exit += 1;
                if marks[node] == Mark::Open {
                    steps.push(step_of(hop.arc));
                    path.push(Visit { node, next_exit: 0, reached_goal: false });
                }
                continue;
            }
            let (node, is_goal) = (visit.node, graph.is_goal[visit.node]);
            let reached_goal = visit.reached_goal || is_goal;
            if is_goal && !found(start, &steps) {
                return None;
            }
            path.pop();
            steps.pop();
            if reached_goal {
                reopen(graph, &mut marks, node);
            } else {
                marks[node] = Mark::Sealed;
            }
            if let Some(parent) = path.last_mut() {
                parent.reached_goal |= reached_goal;
            }
        }
    }
    Some(())
}

/// Opens a node that leads to a goal, and with it the sealed nodes that lead to it.
fn reopen(graph: &RouteGraph, marks: &mut [Mark], node: usize) {
    marks[node] = Mark::Open;
    let mut opened = vec![node];
    while let Some(node) = opened.pop() {
        for before in graph.entries[node as u32].iter().map(|hop| hop.to as usize) {
            if marks[before] == Mark::Sealed {
                marks[before] = Mark::Open;
                opened.push(before);
            }
        }
    }
}
