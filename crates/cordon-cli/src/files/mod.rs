//! The files that commands read and write, other than pictures and reports.

mod antimeridian;
pub mod geojson;
pub mod loaded;
pub mod output;
pub mod plan;
pub mod starter;
