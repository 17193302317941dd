//! Maps in memory: roads or a grid, in metres, whatever they were read from.

mod feature;
mod grid;
mod middle;
mod names;
mod roads;
mod source;
mod space;
mod summary;

pub use self::feature::{Feature, FeatureKind};
pub use self::grid::{Occupancy, OccupancyGrid};
pub use self::middle::Middle;
pub(crate) use self::names::{Names, fold};
pub use self::roads::RoadMap;
pub use self::source::Format;
pub(crate) use self::source::Source;
pub(crate) use self::space::Space;
pub(crate) use self::summary::distinct_length_m;
pub use self::summary::{Contents, Summary};
use crate::geometry::{Bounds, Datum};

/// Where robots and intruder can move, in metres. Cloning is cheap. Two maps are equal if they describe the same
/// place, wherever they came from.
#[derive(Clone, Debug, PartialEq)]
pub enum Map {
    /// A network of roads, paths or lanes, with any buildings and other features round it.
    Roads(RoadMap),
    /// A floor plan.
    Grid(OccupancyGrid),
}

impl Map {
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
            Self::Roads(roads) => Contents::of_roads(roads),
            Self::Grid(grid) => Contents::of_grid(grid),
        };
        let Source { format, attribution, warnings, .. } = self.source().clone();
        let origin = self.datum().map(|datum| datum.origin());
        Summary { format, contents, bounds: self.bounds(), origin, attribution, warnings }
    }

    /// The middle of the largest part. A floor plan with no room for a robot has none.
    pub fn middle(&self) -> Option<Middle> {
        match self {
            Self::Roads(roads) if roads.network().edges().is_empty() => Middle::of_features(roads.features()),
            Self::Roads(roads) => Middle::of_roads(roads.network()),
            Self::Grid(grid) => Middle::of_grid(grid),
        }
    }

    pub(crate) fn source(&self) -> &Source {
        match self {
            Self::Roads(roads) => &roads.source,
            Self::Grid(grid) => &grid.source,
        }
    }
}
