//! The robots' ways through a map.

use std::sync::Arc;

use cordon_core::{Mask, Network, Point, polyline_length_m};

use crate::error::not_negative;
use crate::graph::{Graph, Next, Tree};
use crate::lattice::{Lattice, Raster};
use crate::road_index::{Foot, RoadIndex, SAME_M, corners_between};
use crate::{Map, Occupancy, Result};

/// The spacing of the lattice that drives are planned on.
const PITCH_M: f64 = 0.5;
/// How much farther than the nearest road a robot will go to get onto one.
pub(crate) const ROADSIDE_M: f64 = 3.0;

/// Finds the robots' ways: along drivable roads in either direction, or through free cells with clearance.
///
/// An end that is off the road is joined to it in a straight line. An end that is too near a wall, or just inside
/// one, is joined to the nearest cell with clearance.
#[derive(Debug)]
pub struct DriveMap(Option<Ways>);

#[derive(Debug)]
struct Ways {
    network: Arc<Network>,
    graph: Graph,
    ground: Ground,
}

#[derive(Debug)]
enum Ground {
    Roads { index: RoadIndex, parts: Vec<usize> },
    Floor { lattice: Box<Lattice>, free: Raster, stray_m: f64 },
}

/// How a position is joined to the network.
#[derive(Default)]
struct Access {
    /// Nodes, each with the way from the position to it.
    ramps: Vec<(usize, Vec<Point>)>,
    /// The way to the first point of the network or of the open cells.
    entry: Vec<Point>,
    feet: Vec<Foot>,
}

impl DriveMap {
    /// Prepares a map for robots of a radius, which counts on grids only.
    pub fn new(map: &Map, robot_radius_m: f64) -> Result<Self> {
        Self::with_keep_out(map, robot_radius_m, &[])
    }

    pub(crate) fn open_ground() -> Self {
        Self(None)
    }

    pub(crate) fn with_keep_out(map: &Map, robot_radius_m: f64, keep_out: &[Arc<Mask>]) -> Result<Self> {
        not_negative("robot_radius_m", robot_radius_m)?;
        let (network, ground) = match map {
            Map::Roads(roads) => {
                let network = roads.network();
                let index = RoadIndex::new(network, |edge| edge.drivable);
                (network.clone(), Ground::Roads { index, parts: crate::graph::parts(network, |edge| edge.drivable) })
            }
            Map::Grid(grid) => {
                let free = grid.raster(|cell| cell == Occupancy::Free);
                let open = drivable_cells(&free, robot_radius_m, keep_out);
                let pitch = (PITCH_M / free.frame.resolution_m).max((open.count() as f64 / 50_000.0).sqrt());
                let lattice = Box::new(Lattice::new(open, &vec![0; free.cells.len()], pitch.round() as usize)?);
                (lattice.network()?.into(), Ground::Floor { lattice, free, stray_m: stray_m(robot_radius_m) })
            }
        };
        Ok(Self(Some(Ways { graph: Graph::new(&network, |edge, _| edge.drivable), network, ground })))
    }

    /// The length of the drive from each of `from` (the rows) to each of `to`; infinite where there is no way.
    pub fn distances(&self, from: &[Point], to: &[Point]) -> Vec<Vec<f64>> {
        let Some(ways) = &self.0 else {
            return from.iter().map(|a| to.iter().map(|&b| a.distance(b).min(f64::INFINITY)).collect()).collect();
        };
        let ends: Vec<Access> = to.iter().map(|&end| ways.access(end)).collect();
        let row = |&start: &Point| {
            let start = ways.access(start);
            let tree = ways.search(&start, &ends);
            ends.iter()
                .map(|end| ways.path(&start, &tree, end).map_or(f64::INFINITY, |path| polyline_length_m(&path)))
                .collect()
        };
        from.iter().map(row).collect()
    }

    /// The corners of a short drive, with both ends, or `None` if there is no way.
    pub fn path(&self, from: Point, to: Point) -> Option<Vec<Point>> {
        let Some(ways) = &self.0 else { return (from.is_sane() && to.is_sane()).then(|| vec![from, to]) };
        let (start, end) = (ways.access(from), [ways.access(to)]);
        ways.path(&start, &ways.search(&start, &end), &end[0])
    }
}

impl Ways {
    fn access(&self, position: Point) -> Access {
        let mut access = Access { entry: vec![position], ..Access::default() };
        match &self.ground {
            _ if !position.is_sane() => {}
            Ground::Roads { index, parts } => {
                // The nearest road may be a scrap that leads nowhere, so each part nearby gets its nearest points.
                let part = |foot: &Foot| parts[self.network.edges()[foot.edge].from];
                let distance = |foot: &Foot| foot.point.distance(position);
                for foot in index.feet(position) {
                    if access.feet.first().is_some_and(|nearest| distance(&foot) > distance(nearest) + ROADSIDE_M) {
                        break;
                    }
                    if !access
                        .feet
                        .iter()
                        .any(|near| part(near) == part(&foot) && distance(near) + SAME_M < distance(&foot))
                    {
                        access.feet.push(foot);
                    }
                }
                for foot in &access.feet {
                    let edge = &self.network.edges()[foot.edge];
                    for (node, end_m) in [(edge.from, 0.0), (edge.to, f64::INFINITY)] {
                        let corners = self.corners(foot, end_m).chain([self.network.nodes()[node]]);
                        access.ramps.push((node, [position, foot.point].into_iter().chain(corners).collect()));
                    }
                }
            }
            Ground::Floor { lattice, free, stray_m } => {
                let walk = lattice.open.approach(position, free, *stray_m).unwrap_or_default();
                if let Some((&cell, node)) = walk.last().and_then(|cell| Some((cell, lattice.node_of(*cell)?))) {
                    access.entry.extend(free.pull_taut(&walk).into_iter().map(|cell| free.centre(cell)));
                    access
                        .ramps
                        .push((node, lattice.way_to_node(cell).into_iter().map(|cell| free.centre(cell)).collect()));
                }
            }
        }
        access
    }

    /// The corners from a foot to another distance along its edge.
    fn corners(&self, foot: &Foot, end_m: f64) -> impl Iterator<Item = Point> + use<> {
        let edge = &self.network.edges()[foot.edge];
        let mut corners = corners_between(&self.network, edge, foot.along_m.min(end_m), foot.along_m.max(end_m));
        if end_m < foot.along_m {
            corners.reverse();
        }
        corners.into_iter()
    }

    fn search(&self, start: &Access, ends: &[Access]) -> Tree {
        let mut wanted: std::collections::HashSet<usize> =
            ends.iter().flat_map(|end| &end.ramps).map(|ramp| ramp.0).collect();
        self.graph.search(start.ramps.iter().map(|(node, way)| (*node, polyline_length_m(way))), |node| {
            wanted.remove(&node);
            if wanted.is_empty() { Next::Stop } else { Next::GoOn }
        })
    }

    fn path(&self, start: &Access, tree: &Tree, end: &Access) -> Option<Vec<Point>> {
        let shorter = |a: &Vec<Point>, b: &Vec<Point>| polyline_length_m(a).total_cmp(&polyline_length_m(b));
        let by_nodes =
            end.ramps.iter().filter(|(node, _)| tree.distance_m[*node].is_finite()).filter_map(|(node, off)| {
                let route = tree.route_to(*node);
                let on = start
                    .ramps
                    .iter()
                    .filter(|ramp| ramp.0 == route.start)
                    .map(|ramp| ramp.1.clone())
                    .min_by(shorter)?;
                Some(on.into_iter().chain(self.network.route_points(&route)).chain(off.iter().rev().copied()).collect())
            });
        let pairs = start.feet.iter().flat_map(|a| end.feet.iter().map(move |b| (a, b)));
        let within_an_edge = pairs.filter(|(a, b)| a.edge == b.edge).map(|(a, b)| {
            [start.entry[0], a.point]
                .into_iter()
                .chain(self.corners(a, b.along_m))
                .chain([b.point, end.entry[0]])
                .collect()
        });
        let mut path = by_nodes.chain(within_an_edge).min_by(shorter)?;
        if let Ground::Floor { lattice, .. } = &self.ground {
            let open = &lattice.open;
            let cells: Vec<usize> = path.iter().filter_map(|&corner| open.cell_at(corner)).collect();
            let corners = open.pull_taut(&cells).into_iter().map(|cell| open.centre(cell));
            path = start.entry.iter().copied().chain(corners).chain(end.entry.iter().rev().copied()).collect();
        }
        path.dedup();
        path.resize(path.len().max(2), path[0]);
        Some(path)
    }
}

/// How far a robot on a grid may be from the cells where it fits, and still drive off.
pub(crate) fn stray_m(robot_radius_m: f64) -> f64 {
    robot_radius_m + 2.0
}

/// The cells on which a robot may have its centre. Nav2 does not inflate keep-out zones, so neither does this.
pub(crate) fn drivable_cells(free: &Raster, robot_radius_m: f64, keep_out: &[Arc<Mask>]) -> Raster {
    let mut cells = free.with_clearance(robot_radius_m);
    keep_out.iter().for_each(|mask| cells.remove(mask));
    cells
}
