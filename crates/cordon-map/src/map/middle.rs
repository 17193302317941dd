//! The middle of a map's main part, as a first guess at what is to be guarded.

use std::f64::consts::SQRT_2;

use cordon_core::{Network, Point};
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};

use super::feature::{Feature, FeatureKind};
use super::grid::OccupancyGrid;
use super::space::Space;
use crate::geometry::{Bounds, Figure, FigureIndex, Raster};
use crate::network::Adjacency;

/// The default robot and the default intruder both fit where there is this much room.
const CLEARANCE_M: f64 = 0.275;
/// A little more than the default intruder needs.
const INTRUDER_CLEARANCE_M: f64 = 0.175;
/// In shares of a floor's radius: the room that its middle should have, best first, and how far it may move for that.
const OPEN_SHARES: [f64; 3] = [0.1, 0.05, 0.025];
const NEAR_SHARE: f64 = 0.25;

/// A place near the middle of a map's largest part, which an intruder can reach from all of that part.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Middle {
    /// A node, a free cell with room for a robot, or on a site plan a point in or beside the open.
    pub centre: Point,
    /// The distance from there to the far end of the part.
    pub reach_m: f64,
}

impl Middle {
    pub(super) fn of_roads(network: &Network) -> Option<Self> {
        let centres = widest_strong_part(network);
        let leads_there = Adjacency::upstream(network).reachable(&centres);
        let roads = network.edges().iter().filter(|edge| leads_there[edge.from] && leads_there[edge.to]);
        Self::of(roads.flat_map(|edge| network.polyline(edge)), centres.iter().map(|&node| network.nodes()[node]))
    }

    pub(super) fn of_features(features: &[Feature]) -> Option<Self> {
        let of_kinds = |kinds: &'static [FeatureKind]| features.iter().filter(|feature| kinds.contains(&feature.kind));
        let figure =
            |kinds| Figure::union_of(of_kinds(kinds).map(|it| Figure::of_rings(&it.rings)).collect::<Vec<_>>());
        let mut land = figure(&[FeatureKind::Ground, FeatureKind::Square]);
        if land.is_empty() {
            land = Figure::of_bounds(Bounds::round(features.iter().map(Feature::bounds)));
        }
        let (outer, middle) = (land.rings().concat(), land.bounds().centre());
        let open = land.minus(&figure(&[FeatureKind::Building, FeatureKind::Water]));
        let centres = Some(middle).filter(|&middle| FigureIndex::new(&open).contains(middle));
        Self::of(outer.iter().copied(), centres.into_iter().chain(open.rings().concat()).chain(outer.iter().copied()))
    }

    /// Its reach is that of the floor, however little of that has room for a robot.
    pub(super) fn of_grid(grid: &OccupancyGrid) -> Option<Self> {
        let mut roomy = grid.raster(Space::bears_robots).with_clearance(CLEARANCE_M);
        roomy.intersect(&grid.free());
        // This takes back the benefit of the doubt that `passable` gives.
        let radius_m = INTRUDER_CLEARANCE_M + SQRT_2 / 4.0 * grid.frame().resolution_m;
        let part = largest_part(&grid.raster(Space::is_floor).passable(radius_m, true), &roomy)?;
        roomy.intersect(&part);
        let floor = || part.members().map(|cell| part.centre(cell));
        // Unlike the middle of its box, this is hardly moved by stray rays of the laser.
        let centroid = floor().fold(Point::default(), |sum, at| sum + at) * (1.0 / part.count() as f64);
        let radius_m = Bounds::of(floor()).diagonal_m() / 2.0;
        let in_the_open = OPEN_SHARES.into_iter().find_map(|share| {
            let mut open = part.with_clearance(share * radius_m);
            open.intersect(&roomy);
            open.nearest(centroid, NEAR_SHARE * radius_m)
        });
        let centre = part.centre(in_the_open.or_else(|| roomy.nearest(centroid, 4.0 * radius_m + 1.0))?);
        Some(Self { centre, reach_m: floor().map(|at| at.distance(centre)).fold(0.0, f64::max) })
    }

    fn of(part: impl Iterator<Item = Point> + Clone, centres: impl Iterator<Item = Point>) -> Option<Self> {
        let middle = Bounds::of(part.clone()).centre();
        let centre = centres.min_by(|a, b| a.distance(middle).total_cmp(&b.distance(middle)))?;
        Some(Self { centre, reach_m: part.map(|point| point.distance(centre)).fold(0.0, f64::max) })
    }
}

/// The widest set of nodes between all of which the intruder can go.
fn widest_strong_part(network: &Network) -> Vec<usize> {
    // Arcs point against the direction of travel.
    let arcs = network.edges().iter().flat_map(|edge| {
        let (from, to) = (edge.from as u32, edge.to as u32);
        [Some((to, from)), (!edge.one_way).then_some((from, to))].into_iter().flatten()
    });
    let graph = DiGraph::<(), ()>::from_edges(arcs);
    let span = |part: &[NodeIndex]| Bounds::of(part.iter().map(|node| network.nodes()[node.index()])).diagonal_m();
    // Where all roads are one-way each part is one node, and the last is one at which roads end.
    let parts = kosaraju_scc(&graph).into_iter().filter(|part| graph.neighbors(part[0]).next().is_some());
    parts.max_by(|a, b| span(a).total_cmp(&span(b))).into_iter().flatten().map(NodeIndex::index).collect()
}

/// The largest connected part of `floor` that holds a cell of `seeds`.
fn largest_part(floor: &Raster, seeds: &Raster) -> Option<Raster> {
    let mut part = Raster::empty(floor.frame);
    let (_, seed) = seeds.members().map(|seed| (floor.flood(seed, &mut part.cells), seed)).max()?;
    part.cells.fill(false);
    floor.flood(seed, &mut part.cells);
    Some(part)
}
