//! Positions on Earth and in the plane, areas, and sets of cells.

mod area;
mod bounds;
mod clearance;
mod crs;
mod datum;
mod figure;
mod figure_index;
mod outline;
mod position;
mod raster;

pub(crate) use self::area::{Area, SAME_M, meeting_points};
pub use self::bounds::Bounds;
pub(crate) use self::crs::Crs;
pub use self::datum::{Datum, LatLon};
pub(crate) use self::figure::{Figure, convex_hull};
pub(crate) use self::figure_index::FigureIndex;
pub(crate) use self::position::{Coordinates, Fix, Position};
pub(crate) use self::raster::Raster;
