//! Listed routes, from the places that they pass to the edges between.

use cordon_core::{Game, Route};

use super::layout::Layout;
use crate::error::{Error, Result, each};
use crate::network::{Adjacency, Departure, ShortestPaths};

pub(super) fn follow(layout: &Layout, game: &Game) -> Result<Vec<Route>> {
    let adjacency = Adjacency::downstream(&layout.network);
    let mut paths = ShortestPaths::new(layout.network.nodes().len());
    // The shortest way that passes no node below `first_passable`, and the node at which it ends.
    let mut leg = |from: &[usize], to: &[usize], first_passable: usize| {
        let mut end = None;
        paths.search(from.iter().map(|&node| Departure { node, distance_m: 0.0 }), |node, _| {
            end = to.contains(&node).then_some(node);
            let may_pass = node >= first_passable || from.contains(&node);
            end.is_none().then(|| if may_pass { adjacency.exits(node) } else { &[] })
        });
        end.map(|end| (paths.route_to(end), end))
    };
    each("routes", &layout.nodes.routes, |places| {
        let among = |index: usize, wanted: &[usize], role: &str| {
            let nodes: Vec<_> = places[index].iter().copied().filter(|node| wanted.contains(node)).collect();
            let stray =
                || Error::at(format!("[{index}]"), format!("is not a {role}; a route leads from a start to a goal"));
            if nodes.is_empty() { Err(stray()) } else { Ok(nodes) }
        };
        let mut at = among(0, &game.starts, "start")?;
        let goals = among(places.len() - 1, &game.goals, "goal")?;
        let mut route = Route { start: at[0], steps: Vec::new() };
        for (index, place) in places.iter().enumerate().skip(1) {
            let ends = if index + 1 == places.len() { &goals } else { place };
            // An edge of the map that joins the two comes first, even if another way is shorter.
            let found = leg(&at, ends, layout.map_nodes).or_else(|| leg(&at, ends, 0));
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
