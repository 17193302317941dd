//! Input beyond these is refused before memory is set aside for it. docs/maps.md lists them.

use crate::error::{Error, Result};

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
/// How far a level may be from the street's.
pub const LEVEL: u32 = 9999;
/// Places in a scenario that are given by coordinates.
pub const PLACES: usize = 100_000;
/// Circles, plus the corners of polygons, in a scenario. Each costs a pass over the map.
pub const AREA_CORNERS: usize = 10_000;
/// The corners of all of a scenario's barriers.
pub const BARRIER_CORNERS: usize = 10_000;
pub const FIXED_SENSORS: usize = 1000;
/// The letters in the name of a kind, a robot or a goal.
const NAME_LETTERS: usize = 200;

pub fn check(count: usize, limit: usize, things: &str) -> Result<()> {
    if count <= limit {
        return Ok(());
    }
    Err(Error::new(format!("is over the limit of {limit} {things}; cut it down to the site that you guard")))
}

pub fn check_level(level: i32) -> Result<()> {
    let outside = || Error::at("level", format!("is {level}; give -{LEVEL} to {LEVEL}, with 0 for the street"));
    (level.unsigned_abs() <= LEVEL).then_some(()).ok_or_else(outside)
}

/// For a name that is printed as it is.
pub fn check_name(key: &str, name: &str) -> Result<()> {
    let is_fit = !name.trim().is_empty() && name.chars().count() <= NAME_LETTERS && !name.contains(char::is_control);
    let unfit = || Error::at(key, format!("is not a name; give 1 to {NAME_LETTERS} printable characters on one line"));
    is_fit.then_some(()).ok_or_else(unfit)
}

pub fn check_share(key: &str, value: f64) -> Result<()> {
    let outside = || Error::at(key, format!("is {value}; give a share from 0 to 1"));
    (0.0..=1.0).contains(&value).then_some(()).ok_or_else(outside)
}

/// The values that a number may take. The core checks what is in a game. This is for the keys that never reach it,
/// or that must be checked before there is a map to make a game on.
pub struct Allowed {
    least: f64,
    in_words: &'static str,
}

pub const POSITIVE: Allowed = Allowed { least: 1e-12, in_words: "a positive number between 1e-12 and 1e12" };
pub const NOT_NEGATIVE: Allowed = Allowed { least: 0.0, in_words: "a number from 0 to 1e12" };

impl Allowed {
    pub fn check(&self, key: &str, value: f64) -> Result<f64> {
        let outside = || Error::at(key, format!("is {value:?}; give {}", self.in_words));
        (self.least..=1e12).contains(&value).then_some(value).ok_or_else(outside)
    }
}
