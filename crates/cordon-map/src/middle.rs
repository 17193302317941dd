//! The middle of a map's main part, as a first guess at what is to be guarded.

use cordon_core::{Network, Point};
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};

use crate::lattice::Raster;
use crate::{Bounds, Map, Occupancy, OccupancyGrid};

/// The default robot and the default intruder both fit where there is this much room.
const CLEARANCE_M: f64 = 0.275;

/// A place near the middle of a map's largest part, which an intruder can reach from all of that part.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Middle {
    /// A node, or a free cell with room for a robot.
    pub centre: Point,
    /// The distance from there to the far end of the part.
    pub reach_m: f64,
}

impl Map {
    /// The middle of the largest part. A floor plan with no room for a robot has none.
    pub fn middle(&self) -> Option<Middle> {
        match self {
            Self::Roads(roads) => {
                let (part, centres) = largest_road_part(roads.network());
                Middle::of(part.iter().copied(), centres.into_iter())
            }
            Self::Grid(grid) => {
                let part = largest_free_part(grid)?;
                let centres = (0..part.cells.len()).filter(|&cell| part.cells[cell]).map(|cell| part.centre(cell));
                Middle::of(centres.clone(), centres)
            }
        }
    }
}

impl Middle {
    fn of(part: impl Iterator<Item = Point> + Clone, centres: impl Iterator<Item = Point>) -> Option<Self> {
        let middle = Bounds::of(part.clone()).centre();
        let centre = centres.min_by(|a, b| a.distance(middle).total_cmp(&b.distance(middle)))?;
        Some(Self { centre, reach_m: part.map(|point| point.distance(centre)).fold(0.0, f64::max) })
    }
}

/// The points of the widest part of a network from which the intruder can reach one same place, and the candidates
/// for that place.
fn largest_road_part(network: &Network) -> (Vec<Point>, Vec<Point>) {
    // Arcs point against the direction of travel, so that a search finds where the intruder can come from.
    let arcs = network.edges().iter().flat_map(|edge| {
        let (from, to) = (edge.from as u32, edge.to as u32);
        [Some((to, from)), (!edge.one_way).then_some((from, to))].into_iter().flatten()
    });
    let graph = DiGraph::<(), ()>::from_edges(arcs);
    let points = |nodes: &[NodeIndex]| nodes.iter().map(|node| network.nodes()[node.index()]).collect::<Vec<_>>();
    let span = |nodes: &[NodeIndex]| Bounds::of(points(nodes)).diagonal_m();
    // Where all roads are one-way each part is one node, and the last is one at which roads end.
    let parts = kosaraju_scc(&graph).into_iter().filter(|part| graph.neighbors(part[0]).next().is_some());
    let widest = parts.max_by(|a, b| span(a).total_cmp(&span(b))).unwrap_or_default();
    let mut holds = vec![false; network.nodes().len()];
    if let Some(&node) = widest.first() {
        let mut search = petgraph::visit::Bfs::new(&graph, node);
        while let Some(node) = search.next(&graph) {
            holds[node.index()] = true;
        }
    }
    let roads = network.edges().iter().filter(|edge| holds[edge.from] && holds[edge.to]);
    (roads.flat_map(|edge| network.polyline(edge)).collect(), points(&widest))
}

fn largest_free_part(grid: &OccupancyGrid) -> Option<Raster> {
    let roomy = grid.raster(|cell| cell == Occupancy::Free).with_clearance(CLEARANCE_M);
    let mut part = Raster::empty(roomy.frame);
    let sizes = (0..roomy.cells.len()).map(|seed| (roomy.flood(seed, &mut part.cells), seed));
    let (_, seed) = sizes.max().filter(|&(size, _)| size > 0)?;
    part.cells.fill(false);
    roomy.flood(seed, &mut part.cells);
    Some(part)
}
