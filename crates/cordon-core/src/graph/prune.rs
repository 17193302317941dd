//! Finds the edges that a sensible intruder might use. No gain is negative, so a route is never better than the
//! simple one inside it that leaves the starts once and ends at its first goal.

use super::hops::Hop;
use crate::collections::Table;
use crate::model::Network;

/// Whether each edge can be of use forwards and backwards.
pub(super) fn useful_directions(network: &Network, is_start: &[bool], is_goal: &[bool]) -> Vec<[bool; 2]> {
    let edges = network.edges();
    let lawful = |tail: usize, head: usize| tail != head && !is_goal[tail] && !is_start[head];
    let mut useful: Vec<[bool; 2]> =
        edges.iter().map(|edge| [lawful(edge.from, edge.to), !edge.one_way && lawful(edge.to, edge.from)]).collect();
    let touching = incidence(network, &useful);
    let from_start = reachable(&touching, is_start, |edge, direction| useful[edge][direction]);
    let to_goal = reachable(&touching, is_goal, |edge, direction| useful[edge][1 - direction]);
    for (edge, useful) in edges.iter().zip(&mut useful) {
        useful[0] &= from_start[edge.from] && to_goal[edge.to];
        useful[1] &= from_start[edge.to] && to_goal[edge.from];
    }
    let on_the_way = outside_dead_ends(&incidence(network, &useful), is_start, is_goal);
    for (edge, useful) in edges.iter().zip(&mut useful) {
        if !(on_the_way[edge.from] && on_the_way[edge.to]) {
            *useful = [false; 2];
        }
    }
    useful
}

/// For each node, a hop along each useful edge that touches it, whichever way that is useful.
pub(super) fn incidence(network: &Network, useful: &[[bool; 2]]) -> Table<Hop> {
    let kept = network.edges().iter().zip(0u32..).filter(|&(_, index)| useful[index as usize] != [false; 2]);
    let ends = kept.flat_map(|(edge, index)| {
        let (from, to) = (edge.from as u32, edge.to as u32);
        [(from, Hop { to, arc: 2 * index }), (to, Hop { to: from, arc: 2 * index + 1 })]
    });
    Table::grouped(network.nodes().len(), ends)
}

fn reachable(touching: &Table<Hop>, sources: &[bool], open: impl Fn(usize, usize) -> bool) -> Vec<bool> {
    let mut reached = sources.to_vec();
    let mut stack: Vec<u32> = (0..sources.len() as u32).filter(|&node| sources[node as usize]).collect();
    while let Some(node) = stack.pop() {
        for &Hop { to: next, arc } in &touching[node] {
            if !reached[next as usize] && open(arc as usize / 2, arc as usize % 2) {
                reached[next as usize] = true;
                stack.push(next);
            }
        }
    }
    reached
}

/// Tarjan's low points, on a search from the goals. A node is in a dead end if one other node cuts it off from both
/// the starts (numbered 0) and the goals (numbered 1).
fn outside_dead_ends(touching: &Table<Hop>, is_start: &[bool], is_goal: &[bool]) -> Vec<bool> {
    let own_low = |node: usize| {
        if is_start[node] {
            0
        } else if is_goal[node] {
            1
        } else {
            u32::MAX
        }
    };
    let mut low: Vec<u32> = (0..touching.len()).map(own_low).collect();
    let mut number = vec![0; touching.len()];
    let mut found: Vec<(usize, Option<usize>)> = Vec::new();
    for root in (0..touching.len()).filter(|&node| is_goal[node]) {
        if number[root] != 0 {
            continue;
        }
        number[root] = found.len() as u32 + 2;
        found.push((root, None));
        let mut stack = vec![(root, touching[root as u32].iter())];
        while let Some((node, rest)) = stack.last_mut() {
            let node = *node;
            match rest.next().map(|hop| hop.to as usize) {
                Some(next) if number[next] != 0 => low[node] = low[node].min(number[next]),
                Some(next) => {
                    number[next] = found.len() as u32 + 2;
                    found.push((next, Some(node)));
                    stack.push((next, touching[next as u32].iter()));
                }
                None => {
                    stack.pop();
                    if let Some(&(parent, _)) = stack.last() {
                        low[parent] = low[parent].min(low[node]);
                    }
                }
            }
        }
    }
    let mut outside = vec![false; touching.len()];
    for (node, parent) in found {
        outside[node] = parent.map_or(low[node] == 0, |parent| outside[parent] && low[node] < number[parent]);
    }
    outside
}
