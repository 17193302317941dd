//! A map in figures.

use std::collections::HashSet;

use cordon_core::{GridFrame, Network, Point};
use serde::Serialize;

use super::grid::{Occupancy, OccupancyGrid};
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
        /// The length of all parts, with each stretch of road counted once.
        length_m: f64,
        /// Junctions and ends.
        nodes: usize,
        /// Stretches between nodes.
        edges: usize,
        /// Pieces that no road joins.
        parts: usize,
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

impl Contents {
    pub(super) fn of_roads(network: &Network) -> Self {
        let mut seen = HashSet::new();
        let segments = network.edges().iter().flat_map(|edge| network.segments(edge));
        let is_new = |&(a, b): &(Point, Point)| seen.insert((a.key().min(b.key()), a.key().max(b.key())));
        Self::Network {
            length_m: segments.filter(is_new).map(|(a, b)| a.distance(b)).sum(),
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
