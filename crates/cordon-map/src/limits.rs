//! Input beyond these is refused before memory is set aside for it. docs/maps.md lists them.

use crate::{Error, Result};

pub const FILE_BYTES: usize = 1 << 30;
pub const UNPACKED_BYTES: usize = 1 << 30;
/// The YAML parser needs some fifty times a file's size in memory.
pub const YAML_BYTES: usize = 64 << 20;
pub const NESTING: usize = 64;
/// Numbers, names and lists in a JSON or YAML document, with aliases expanded.
pub const VALUES: usize = 50_000_000;
pub const CELLS: usize = 100_000_000;
/// Nodes, corners or straight pieces of a road network.
pub const NODES: usize = 20_000_000;
pub const LATTICE_NODES: usize = 2_000_000;
/// Places in a scenario that are given by coordinates.
pub const PLACES: usize = 100_000;
/// Circles, plus the corners of polygons, in a scenario. Each costs a pass over the map.
pub const AREA_CORNERS: usize = 10_000;

pub fn check(count: usize, limit: usize, things: &str) -> Result<()> {
    if count <= limit {
        return Ok(());
    }
    Err(Error::new(format!("is over the limit of {limit} {things}; cut it down to the site that you guard")))
}
