//! The robots' ways through a map.

mod access;
mod floor;
mod narrows;
mod roads;

use std::collections::HashSet;
use std::sync::Arc;

use cordon_core::{Mask, Network, Point, Polygon, polyline_length_m};

use self::access::{Access, Ramp};
use self::floor::DrivableFloor;
pub(crate) use self::floor::{drivable_cells, stray_m};
pub(crate) use self::roads::DrivableRoads;
use crate::error::Result;
use crate::geometry::Figure;
use crate::limits::NOT_NEGATIVE;
use crate::map::Map;
use crate::network::{Adjacency, Departure, ShortestPaths};
use crate::terrain::{Terrain, drivable_areas, robots_ways};

/// Finds the robots' ways: along drivable roads in either direction and over squares and marked ground, or through
/// free cells with clearance.
///
/// An end that is off the road is joined to it in a straight line. An end that is too near a wall, or just inside
/// one, is joined to the nearest cell with clearance.
#[derive(Debug)]
pub struct DriveMap(Option<Ways>);

#[derive(Debug)]
struct Ways {
    network: Arc<Network>,
    adjacency: Adjacency,
    surface: Surface,
}

#[derive(Debug)]
enum Surface {
    Roads(DrivableRoads),
    Floor(Box<DrivableFloor>),
}

impl DriveMap {
    /// Prepares a map for robots of a radius, which counts on grids and off the roads.
    pub fn new(map: &Map, robot_radius_m: f64) -> Result<Self> {
        Self::with_keep_out(map, robot_radius_m, &[])
    }

    pub(crate) fn open_ground() -> Self {
        Self(None)
    }

    pub(crate) fn with_keep_out(map: &Map, robot_radius_m: f64, keep_out: &[Arc<Mask>]) -> Result<Self> {
        NOT_NEGATIVE.check("robot_radius_m", robot_radius_m)?;
        let (network, surface) = match map {
            Map::Roads(roads) => {
                let areas =
                    drivable_areas(&Terrain::new(roads.features(), true, true), &Figure::default(), robot_radius_m);
                return Self::on_roads(roads.network(), &areas, robot_radius_m);
            }
            Map::Grid(grid) => {
                let floor = DrivableFloor::new(grid, robot_radius_m, keep_out)?;
                (floor.lattice.network()?.into(), Surface::Floor(floor.into()))
            }
        };
        Ok(Self::on(network, surface))
    }

    pub(crate) fn on_roads(roads: &Arc<Network>, areas: &[Polygon], robot_radius_m: f64) -> Result<Self> {
        let network = robots_ways(roads, areas, robot_radius_m)?;
        Ok(Self::on(network.clone(), Surface::Roads(DrivableRoads::new(&network))))
    }

    fn on(network: Arc<Network>, surface: Surface) -> Self {
        Self(Some(Ways { adjacency: Adjacency::drivable(&network), network, surface }))
    }

    /// Points all over the map at which a robot has room. There are none where robots drive in straight lines.
    pub fn waypoints(&self) -> Vec<Point> {
        let Some(Ways { network, adjacency, .. }) = &self.0 else { return Vec::new() };
        let nodes = network.nodes().iter().enumerate();
        nodes.filter(|&(node, _)| !adjacency.exits(node).is_empty()).map(|(_, &at)| at).collect()
    }

    /// The length of the drive from each of `from` (the rows) to each of `to`; infinite where there is no way.
    pub fn distances(&self, from: &[Point], to: &[Point]) -> Vec<Vec<f64>> {
        self.table(from, to, |path| path.map_or(f64::INFINITY, |path| polyline_length_m(&path)))
    }

    /// What `sum_up` makes of the [`path`](Self::path) from each of `from` (the rows) to each of `to`.
    pub fn table<T>(&self, from: &[Point], to: &[Point], sum_up: impl Fn(Option<Vec<Point>>) -> T) -> Vec<Vec<T>> {
        let Some(ways) = &self.0 else {
            return from.iter().map(|&a| to.iter().map(|&b| sum_up(self.path(a, b))).collect()).collect();
        };
        let ends: Vec<Access> = to.iter().map(|&end| ways.access(end)).collect();
        let row = |&start: &Point| {
            let start = ways.access(start);
            let paths = ways.search(&start, &ends);
            ends.iter().map(|end| sum_up(ways.path(&start, &paths, end))).collect()
        };
        from.iter().map(row).collect()
    }

    /// The corners of a short drive, with both ends, or `None` if there is no way.
    pub fn path(&self, from: Point, to: Point) -> Option<Vec<Point>> {
        let Some(ways) = &self.0 else { return (from.is_sane() && to.is_sane()).then(|| vec![from, to]) };
        let (start, end) = (ways.access(from), [ways.access(to)]);
        ways.path(&start, &ways.search(&start, &end), &end[0])
    }

    /// Where a path leaves a robot's centre at most `width_m` of room from side to side, as in a doorway or a
    /// corridor: lines across it about every 0.1 m, each from the driver's left to its right. Pillars do not count,
    /// since there is a short way round, and roads have no width.
    pub fn narrows(&self, path: &[Point], width_m: f64) -> Vec<[Point; 2]> {
        match &self.0 {
            Some(Ways { surface: Surface::Floor(floor), .. }) => floor.passages().narrows(path, width_m),
            _ => Vec::new(),
        }
    }

    /// How far a robot's centre can go from `position` in every direction, to within a cell and up to `most_m`. Roads
    /// have no width, so they give `most_m`.
    pub fn room_m(&self, position: Point, most_m: f64) -> f64 {
        let Some(Ways { surface: Surface::Floor(floor), .. }) = &self.0 else { return most_m };
        floor.room_m(position, most_m)
    }

    /// The place nearest to `position` at which a robot has room, if one is within `within_m`.
    pub fn nearest(&self, position: Point, within_m: f64) -> Option<Point> {
        let nearest = match &self.0 {
            _ if !position.is_sane() => None,
            None => Some(position),
            Some(Ways { surface: Surface::Roads(roads), .. }) => roads.access(position).feet.first().map(|it| it.point),
            Some(Ways { surface: Surface::Floor(floor), .. }) => {
                let open = &floor.lattice.open;
                open.nearest(position, within_m.max(0.0)).map(|cell| open.centre(cell))
            }
        };
        nearest.filter(|nearest| nearest.distance(position) <= within_m)
    }
}

impl Ways {
    fn access(&self, position: Point) -> Access {
        match &self.surface {
            _ if !position.is_sane() => Access::default(),
            Surface::Roads(roads) => roads.access(position),
            Surface::Floor(floor) => floor.access(position).unwrap_or_default(),
        }
    }

    fn search(&self, start: &Access, ends: &[Access]) -> ShortestPaths {
        let mut wanted: HashSet<usize> = ends.iter().flat_map(|end| &end.ramps).map(|ramp| ramp.node).collect();
        let mut paths = ShortestPaths::new(self.network.nodes().len());
        let departure = |ramp: &Ramp| Departure { node: ramp.node, distance_m: polyline_length_m(&ramp.way) };
        paths.search(start.ramps.iter().map(departure), |node, _| {
            wanted.remove(&node);
            (!wanted.is_empty()).then(|| self.adjacency.exits(node))
        });
        paths
    }

    fn path(&self, start: &Access, paths: &ShortestPaths, end: &Access) -> Option<Vec<Point>> {
        let by_ramp = |off: &Ramp| {
            let route = paths.route_to(off.node);
            let on = shortest(start.ramps.iter().filter(|on| on.node == route.start).map(|on| on.way.clone()))?;
            Some(on.into_iter().chain(self.network.route_points(&route)).chain(off.way.iter().rev().copied()).collect())
        };
        let by_nodes = end.ramps.iter().filter(|off| paths.distance_m(off.node).is_finite()).filter_map(by_ramp);
        let mut path = match &self.surface {
            Surface::Roads(roads) => shortest(by_nodes.chain(roads.ways_within_an_edge(start, end)))?,
            Surface::Floor(floor) => {
                let corners = floor.pull_taut(&shortest(by_nodes)?);
                start.entry.iter().chain(&corners).chain(end.entry.iter().rev()).copied().collect()
            }
        };
        path.dedup();
        path.resize(path.len().max(2), path[0]);
        Some(path)
    }
}

fn shortest(ways: impl Iterator<Item = Vec<Point>>) -> Option<Vec<Point>> {
    ways.min_by(|a, b| polyline_length_m(a).total_cmp(&polyline_length_m(b)))
}
