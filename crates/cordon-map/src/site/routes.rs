//! Listed routes, from the places that they pass to the edges between.

use cordon_core::{Game, Route};

use super::Layout;
use crate::error::each;
use crate::graph::{Graph, Next};
use crate::{Error, Result};

pub(super) fn follow(layout: &Layout, game: &Game) -> Result<Vec<Route>> {
    let graph = Graph::new(&layout.network, |edge, forward| forward || !edge.one_way);
    each("routes", &layout.nodes.routes, |places| {
        let among = |index: usize, wanted: &[usize], kind: &str| {
            let nodes: Vec<_> = places[index].iter().copied().filter(|node| wanted.contains(node)).collect();
            let stray =
                || Error::at(format!("[{index}]"), format!("is not a {kind}; a route leads from a start to a goal"));
            if nodes.is_empty() { Err(stray()) } else { Ok(nodes) }
        };
        let mut at = among(0, &game.starts, "start")?;
        let goals = among(places.len() - 1, &game.goals, "goal")?;
        let mut route = Route { start: at[0], steps: Vec::new() };
        for (index, place) in places.iter().enumerate().skip(1) {
            let ends = if index + 1 == places.len() { &goals } else { place };
            // An edge of the map that joins the two comes first, even if another way is shorter.
            let found = leg(&graph, &at, ends, layout.map_nodes).or_else(|| leg(&graph, &at, ends, 0));
            let problem = "cannot be reached from the place before it; check the route against one-way edges and gaps";
            let (leg, end) = found.ok_or_else(|| Error::at(format!("[{index}]"), problem))?;
            if index == 1 {
                route.start = leg.start;
            }
            route.steps.extend(leg.steps);
            at = vec![end];
        }
        Ok(route)
    })
}

/// The shortest way that passes no node below `first_passable`, and the node at which it ends.
fn leg(graph: &Graph, from: &[usize], to: &[usize], first_passable: usize) -> Option<(Route, usize)> {
    let mut end = None;
    let tree = graph.search(from.iter().map(|&node| (node, 0.0)), |node| {
        if to.contains(&node) {
            end = Some(node);
            Next::Stop
        } else if node >= first_passable || from.contains(&node) {
            Next::GoOn
        } else {
            Next::DeadEnd
        }
    });
    end.map(|end| (tree.route_to(end), end))
}
