//! The files that commands read and write, other than pictures and reports.

mod antimeridian;
pub mod geojson;
mod lineup;
pub mod loaded;
pub mod output;
pub mod plan;
pub mod roster;
pub mod saved_plan;
pub mod starter;
