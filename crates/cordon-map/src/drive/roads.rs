//! Getting onto roads.

use std::sync::Arc;

use cordon_core::{Network, Point};

use super::access::{Access, Ramp};
use crate::geometry::SAME_M;
use crate::network::{Foot, RoadIndex, corners_between, parts};

/// How much farther than the nearest road a robot will go to get onto one.
const ROADSIDE_M: f64 = 3.0;

#[derive(Debug)]
pub(crate) struct DrivableRoads {
    network: Arc<Network>,
    index: RoadIndex,
    /// For each node, the node that stands for its connected part.
    pub parts: Vec<usize>,
}

impl DrivableRoads {
    pub fn new(network: &Arc<Network>) -> Self {
        let index = RoadIndex::new(network, |edge| edge.drivable);
        Self { network: network.clone(), index, parts: parts(network, |edge| edge.drivable) }
    }

    /// The parts that a robot can get onto from a position, with repeats.
    pub fn parts_near(&self, position: Point) -> Vec<usize> {
        self.feet_near(position).map(|foot| self.part_of(&foot)).collect()
    }

    fn part_of(&self, foot: &Foot) -> usize {
        self.parts[self.network.edges()[foot.edge].from]
    }

    fn feet_near(&self, position: Point) -> impl Iterator<Item = Foot> {
        let mut nearest_m = None;
        position.is_sane().then(|| self.index.feet(position)).into_iter().flatten().take_while(move |foot| {
            let distance_m = foot.point.distance(position);
            distance_m <= *nearest_m.get_or_insert(distance_m) + ROADSIDE_M
        })
    }

    pub(super) fn access(&self, position: Point) -> Access {
        let distance_m = |foot: &Foot| foot.point.distance(position);
        let (mut feet, mut ramps) = (Vec::new(), Vec::new());
        // The nearest road may be a scrap that leads nowhere, so each part nearby gets its nearest points.
        for foot in self.feet_near(position) {
            let is_better = |near: &Foot| {
                self.part_of(near) == self.part_of(&foot) && distance_m(near) + SAME_M < distance_m(&foot)
            };
            if feet.iter().any(is_better) {
                continue;
            }
            let edge = &self.network.edges()[foot.edge];
            for (node, end_m) in [(edge.from, 0.0), (edge.to, f64::INFINITY)] {
                ramps.push(Ramp { node, way: self.way(position, &foot, end_m, &[self.network.nodes()[node]]) });
            }
            feet.push(foot);
        }
        Access { ramps, entry: vec![position], feet }
    }

    /// The ways between two positions that stay on one edge, and so pass no node.
    pub(super) fn ways_within_an_edge(&self, start: &Access, end: &Access) -> impl Iterator<Item = Vec<Point>> {
        let pairs = start.feet.iter().flat_map(|a| end.feet.iter().map(move |b| (a, b)));
        pairs
            .filter(|(a, b)| a.edge == b.edge)
            .map(|(a, b)| self.way(start.entry[0], a, b.along_m, &[b.point, end.entry[0]]))
    }

    /// From a position to its foot, on to another distance along that edge, and then by the `last` points.
    fn way(&self, position: Point, foot: &Foot, end_m: f64, last: &[Point]) -> Vec<Point> {
        let edge = &self.network.edges()[foot.edge];
        let mut corners = corners_between(&self.network, edge, foot.along_m.min(end_m), foot.along_m.max(end_m));
        if end_m < foot.along_m {
            corners.reverse();
        }
        [&[position, foot.point], &corners[..], last].concat()
    }
}
