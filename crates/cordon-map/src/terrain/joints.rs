//! Joins roads to the lattices of the floors that they lead onto.

use std::sync::Arc;

use cordon_core::{Edge, Floor, Network, Point};

use super::walking::Expanse;
use crate::error::Result;
use crate::network::{Foot, Split, split};

/// The points at which roads lead onto one expanse. Where a road lies on it, the expanse itself stands for the road.
#[derive(Default)]
pub(crate) struct Joints {
    pub feet: Vec<Foot>,
    pub nodes: Vec<usize>,
}

impl Joints {
    /// `is_open` tells the edges that one can step off anywhere. The others lead onto the expanse only where they end.
    /// So do the `wanted` nodes, if they can.
    pub fn find(roads: &Network, expanse: &Expanse, is_open: &[bool], wanted: impl Fn(usize) -> bool) -> Self {
        let (Expanse { index, reach_m, level, .. }, mut joints) = (expanse, Self::default());
        let is_beside =
            |at: Point| index.may_border(at, *reach_m) && !index.contains(at) && index.distance_m(at) <= *reach_m;
        let (mut open_ends, mut other_ends) = (vec![0; roads.nodes().len()], vec![0; roads.nodes().len()]);
        for (number, (edge, &is_open)) in roads.edges().iter().zip(is_open).enumerate() {
            let ends = if is_open { &mut open_ends } else { &mut other_ends };
            [edge.from, edge.to].into_iter().for_each(|end| ends[end] += 1);
            if is_open {
                joints.add_feet(roads, number, |a, b| {
                    index.crossings(a, b).chain([a, b].into_iter().filter(|&at| is_beside(at))).collect()
                });
            }
        }
        let is_joint = |&node: &usize| {
            let (at, open, others) = (roads.nodes()[node], open_ends[node], other_ends[node]);
            // A way under cover comes out at a dead end, and at a door in the wall of a building.
            let comes_out = || *level == 0 && (others == 1 || is_beside(at));
            let leads_on = if others == 0 { wanted(node) } else { open > 0 || comes_out() };
            leads_on && (index.contains(at) || is_beside(at))
        };
        joints.nodes = (0..roads.nodes().len()).filter(is_joint).collect();
        joints
    }

    /// Adds the points that `on_segment` gives for each straight piece of an edge.
    pub fn add_feet(&mut self, roads: &Network, edge: usize, on_segment: impl Fn(Point, Point) -> Vec<Point>) {
        let mut before_m = 0.0;
        for (a, b) in roads.segments(&roads.edges()[edge]) {
            let foot = |point: Point| Foot { edge, along_m: before_m + a.distance(point), point };
            self.feet.extend(on_segment(a, b).into_iter().map(foot));
            before_m += a.distance(b);
        }
    }

    pub fn positions(&self, roads: &Network) -> impl Iterator<Item = Point> {
        self.feet.iter().map(|foot| foot.point).chain(self.nodes.iter().map(|&node| roads.nodes()[node]))
    }
}

/// Roads and lattices as one network, in which the roads' nodes keep their indices.
pub(crate) struct Joined {
    pub network: Network,
    pub floors: Vec<Floor>,
    /// For each floor, the nodes of its starts, its goals and its own waypoints.
    pub places: Vec<Vec<Vec<usize>>>,
}

/// Lays the floors' lattices, and ties each to the roads at its joints. The new edges are `drivable` or not.
pub(crate) fn join(roads: &Arc<Network>, floors: Vec<(Floor, Joints)>, drivable: bool) -> Result<Joined> {
    let feet: Vec<Foot> = floors.iter().flat_map(|(_, joints)| joints.feet.iter().copied()).collect();
    let Split { network: roads, node_of_foot } = split(roads, &feet)?;
    let (mut nodes, mut edges) = (roads.nodes().to_vec(), roads.edges().to_vec());
    let (mut node_of_foot, mut laid, mut places) = (node_of_foot.into_iter(), Vec::new(), Vec::new());
    for (mut floor, Joints { feet, nodes: mut joints }) in floors {
        joints.extend(node_of_foot.by_ref().take(feet.len()));
        joints.sort_unstable();
        joints.dedup();
        floor.waypoints.extend(joints.iter().map(|&joint| nodes[joint]));
        let (lattice, first) = (floor.lattice()?, nodes.len());
        nodes.extend(lattice.network.nodes());
        let mut own: Vec<Vec<usize>> =
            lattice.places.iter().map(|it| it.iter().map(|node| first + node).collect()).collect();
        let ties = joints
            .iter()
            .zip(own.split_off(own.len() - joints.len()))
            .flat_map(|(&joint, ends)| ends.into_iter().map(move |end| Edge::new(joint, end)));
        // A tie is as quick as anything on its floor.
        let quicker = floor.pavements.iter().map(|it| it.speed_mps).chain(floor.tracks.iter().map(|it| it.speed_mps));
        let speed_mps = quicker.chain(floor.speed_mps).reduce(f64::max);
        edges.extend(ties.map(|mut tie| {
            (tie.level, tie.speed_mps, tie.drivable) = (floor.level, speed_mps, drivable);
            tie
        }));
        edges.extend(lattice.network.edges().iter().cloned().map(|mut edge| {
            (edge.from, edge.to, edge.drivable) = (first + edge.from, first + edge.to, drivable);
            edge
        }));
        laid.push(floor);
        places.push(own);
    }
    Ok(Joined { network: Network::new(nodes, edges)?, floors: laid, places })
}
