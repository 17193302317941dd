//! Where a map came from.

use std::fmt;

use serde::{Serialize, Serializer};

use crate::remedy::Remedy;

/// Where a map came from, and what its reader has to say about it.
#[derive(Clone, Debug)]
pub(crate) struct Source {
    pub format: Format,
    pub attribution: Option<String>,
    pub warnings: Vec<String>,
    /// The settings that would mend some of those, in the order in which to try them.
    pub remedies: Vec<Remedy>,
    /// The length of the roads, where the network has edges that do not count as such.
    pub length_m: Option<f64>,
}

impl Source {
    pub fn new(format: Format) -> Self {
        Self { format, attribution: None, warnings: Vec::new(), remedies: Vec::new(), length_m: None }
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
    /// GeoJSON lines and polygons.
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
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}
