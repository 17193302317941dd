//! Goals with their worth and their work.

use std::collections::HashSet;

use cordon_core::{Edge, Network, Stake};

use super::layout::Layout;
use super::locator::Located;
use crate::geometry::Area;
use crate::limits::check_name;
use crate::scenario::{Place, ScenarioKeys};

/// One for each goal, or none if no goal has a value or work. The ends of their roads become nodes of the goals, since
/// a road may have been cut again after they were found.
pub(super) fn settle(keys: &ScenarioKeys, goals: &[Located], layout: &mut Layout) -> Vec<Stake> {
    if !keys.has_stakes() {
        return Vec::new();
    }
    let (places, network) = (keys.goals.as_slice(), &layout.network);
    let each = places.iter().zip(names(places)).zip(goals.iter().zip(&mut layout.nodes.goals));
    each.map(|((place, name), (located, nodes))| {
        let edges = if let Located::Area { area, .. } = located { roads_in(network, area) } else { Vec::new() };
        nodes.extend(edges.iter().map(|&edge| &network.edges()[edge]).flat_map(|edge| [edge.from, edge.to]));
        let mut seen = HashSet::new();
        nodes.retain(|&node| seen.insert(node));
        let mut stake = Stake::new(name, nodes.clone());
        (stake.edges, stake.value, stake.delay_s) = (edges, place.value(), place.delay_s());
        stake
    })
    .collect()
}

/// Each goal's own name, or else its node's if no other goal is called that, or else its key.
fn names(goals: &[Place]) -> Vec<String> {
    let mut taken: HashSet<&str> = goals.iter().filter_map(Place::name).collect();
    let names = goals.iter().enumerate().map(|(index, goal)| {
        let of_node = || goal.node_name().filter(|name| check_name("", name).is_ok() && taken.insert(name));
        goal.name().or_else(of_node).map_or_else(|| format!("goals[{index}]"), str::to_owned)
    });
    names.collect()
}

/// Roads are cut at an area's boundary, so each lies wholly inside or outside.
fn roads_in(network: &Network, area: &Area) -> Vec<usize> {
    let is_inside = |edge: &Edge| {
        !edge.is_lattice()
            && network.segments(edge).all(|(a, b)| [a, b, (a + b) * 0.5].iter().all(|&at| area.contains(at)))
    };
    (0..network.edges().len()).filter(|&edge| is_inside(&network.edges()[edge])).collect()
}
