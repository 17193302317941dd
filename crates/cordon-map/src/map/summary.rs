//! A map in figures.

use std::collections::{BTreeSet, HashSet};

use cordon_core::{GridFrame, Point};
use serde::Serialize;

use super::feature::FeatureKind;
use super::grid::{Occupancy, OccupancyGrid};
use super::roads::RoadMap;
use super::source::Format;
use crate::geometry::{Bounds, LatLon};
use crate::network::parts;

/// What `cordon inspect` reports. It is saved as one flat object.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Summary {
    /// The kind of file.
    pub format: Format,
    /// The map's figures.
    #[serde(flatten)]
    pub contents: Contents,
    /// The box that holds the map.
    pub bounds: Bounds,
    /// Where (0, 0) lies on Earth.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub origin: Option<LatLon>,
    /// The credit that must be shown with the map's data.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub attribution: Option<String>,
    /// What looked doubtful.
    pub warnings: Vec<String>,
}

/// The figures of a network or of a grid.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
pub enum Contents {
    /// A road network.
    #[non_exhaustive]
    Network {
        /// The length of all parts, with each stretch of road counted once. Roads under construction or abandoned
        /// count only if the scenario names their class.
        length_m: f64,
        /// Junctions and ends.
        nodes: usize,
        /// Stretches between nodes.
        edges: usize,
        /// Pieces that no road joins.
        parts: usize,
        /// The levels that its roads are on.
        levels: usize,
        /// Buildings, with those that are only a roof.
        buildings: usize,
        /// Walls and hedges.
        walls: usize,
        /// Fences.
        fences: usize,
        /// Squares and other paved surfaces.
        squares: usize,
        /// Areas that are marked as a site's ground.
        grounds: usize,
        /// Areas of water.
        waters: usize,
    },
    /// An occupancy grid.
    #[non_exhaustive]
    Grid {
        /// Cells in a row.
        width: usize,
        /// Cells in a column.
        height: usize,
        /// The side of a cell.
        resolution_m: f64,
        /// The grid's rotation about its origin.
        yaw_rad: f64,
        /// Cells that are free.
        free: usize,
        /// Cells that are occupied.
        occupied: usize,
        /// Cells that are neither.
        unknown: usize,
    },
}

/// The length of some segments, with those that are drawn twice counted once.
pub(crate) fn distinct_length_m(segments: impl Iterator<Item = (Point, Point)>) -> f64 {
    let mut seen = HashSet::new();
    let is_new = |&(a, b): &(Point, Point)| seen.insert((a.key().min(b.key()), a.key().max(b.key())));
    segments.filter(is_new).fold(0.0, |sum, (a, b)| sum + a.distance(b))
}

impl Contents {
    pub(super) fn of_roads(roads: &RoadMap) -> Self {
        let network = roads.network();
        let count = |kind: FeatureKind| roads.features().iter().filter(|feature| feature.kind == kind).count();
        let segments = network.edges().iter().flat_map(|edge| network.segments(edge));
        Self::Network {
            length_m: roads.source.length_m.unwrap_or_else(|| distinct_length_m(segments)),
            levels: network.edges().iter().map(|edge| edge.level).collect::<BTreeSet<_>>().len(),
            buildings: count(FeatureKind::Building) + count(FeatureKind::Roof),
            walls: count(FeatureKind::Wall),
            fences: count(FeatureKind::Fence),
            squares: count(FeatureKind::Square),
            grounds: count(FeatureKind::Ground),
            waters: count(FeatureKind::Water),
            nodes: network.nodes().len(),
            edges: network.edges().len(),
            parts: parts(network, |_| true).into_iter().enumerate().filter(|(node, part)| node == part).count(),
        }
    }

    pub(super) fn of_grid(grid: &OccupancyGrid) -> Self {
        let GridFrame { width, height, resolution_m, yaw_rad, .. } = *grid.frame();
        let count = |wanted| grid.data().iter().filter(|&&value| Occupancy::from(value) == wanted).count();
        let [free, occupied, unknown] = [Occupancy::Free, Occupancy::Occupied, Occupancy::Unknown].map(count);
        Self::Grid { width, height, resolution_m, yaw_rad, free, occupied, unknown }
    }
}
