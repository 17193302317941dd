use std::fmt;
use std::path::Path;

use serde::{Serialize, Serializer};

use crate::read::{self, ReadOptions};
use crate::{Bounds, Datum, LatLon, Occupancy, OccupancyGrid, Result, RoadMap, graph};

/// Where robots and intruder can move, in metres. Cloning is cheap. Two maps are equal if they describe the same
/// ground, wherever they came from.
#[derive(Clone, Debug, PartialEq)]
pub enum Map {
    /// A network of roads, paths or lanes.
    Roads(RoadMap),
    /// A floor plan.
    Grid(OccupancyGrid),
}

/// Where a map came from, and what its reader has to say about it.
#[derive(Clone, Debug)]
pub(crate) struct Source {
    pub format: Format,
    pub attribution: Option<String>,
    pub warnings: Vec<String>,
}

impl Source {
    pub fn new(format: Format) -> Self {
        Self { format, attribution: None, warnings: Vec::new() }
    }
}

impl Map {
    /// Reads a map file with default settings, telling its format from its content.
    /// [`Scenario::load_map`](crate::Scenario::load_map) applies a scenario's settings.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        read::map(path.as_ref(), &ReadOptions::default())
    }

    /// The box that holds the whole map.
    pub fn bounds(&self) -> Bounds {
        match self {
            Self::Roads(roads) => roads.bounds(),
            Self::Grid(grid) => grid.bounds(),
        }
    }

    /// Where the map lies on Earth, if it says.
    pub fn datum(&self) -> Option<Datum> {
        match self {
            Self::Roads(roads) => roads.datum(),
            Self::Grid(_) => None,
        }
    }

    /// The credit that must be shown with the map's data.
    pub fn attribution(&self) -> Option<&str> {
        self.source().attribution.as_deref()
    }

    /// What looked doubtful in the map.
    pub fn warnings(&self) -> &[String] {
        &self.source().warnings
    }

    /// What was read, in figures.
    pub fn summary(&self) -> Summary {
        let contents = match self {
            Self::Roads(roads) => {
                let network = roads.network();
                Contents::Network {
                    length_m: graph::length_once_m(network),
                    nodes: network.nodes().len(),
                    edges: network.edges().len(),
                    parts: graph::parts(network, |_| true).into_iter().enumerate().filter(|(a, b)| a == b).count(),
                }
            }
            Self::Grid(grid) => Contents::Grid {
                width: grid.frame().width,
                height: grid.frame().height,
                resolution_m: grid.frame().resolution_m,
                yaw_rad: grid.frame().yaw_rad,
                free: grid.count(Occupancy::Free),
                occupied: grid.count(Occupancy::Occupied),
                unknown: grid.count(Occupancy::Unknown),
            },
        };
        let Source { format, attribution, warnings } = self.source().clone();
        let origin = self.datum().map(|datum| datum.origin());
        Summary { format, contents, bounds: self.bounds(), origin, attribution, warnings }
    }

    fn source(&self) -> &Source {
        match self {
            Self::Roads(roads) => &roads.source,
            Self::Grid(grid) => &grid.source,
        }
    }
}

/// The kind of file that a map was read from. It is shown and saved as a short name, such as `osm-pbf`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// OpenStreetMap PBF.
    OsmPbf,
    /// OpenStreetMap XML.
    OsmXml,
    /// Overpass JSON.
    OsmJson,
    /// GeoJSON lines.
    GeoJson,
    /// A Nav2 route graph.
    Nav2Route,
    /// GraphML as OSMnx saves it.
    GraphMl,
    /// An Open-RMF navigation graph.
    Rmf,
    /// Cordon's own network, or one made from plain values.
    Network,
    /// A map_server YAML file with its image, or a grid made from plain values.
    OccupancyGrid,
}

impl fmt::Display for Format {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(match self {
            Self::OsmPbf => "osm-pbf",
            Self::OsmXml => "osm-xml",
            Self::OsmJson => "osm-json",
            Self::GeoJson => "geojson",
            Self::Nav2Route => "nav2-route",
            Self::GraphMl => "graphml",
            Self::Rmf => "open-rmf",
            Self::Network => "cordon-network",
            Self::OccupancyGrid => "occupancy-grid",
        })
    }
}

impl Serialize for Format {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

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
