//! Reading a map with the settings that it calls for.

use std::path::Path;

use serde::de::DeserializeOwned;

use super::content::read_map;
use crate::error::Result;
use crate::map::Map;
use crate::remedy::Remedy;
use crate::sketch::ReadOptions;
use crate::text::parse;

impl Map {
    /// Reads a map file with the settings that mend what [`load`](Self::load) would warn about, and gives those too.
    pub fn load_with_remedies(path: impl AsRef<Path>) -> Result<(Self, Vec<Remedy>)> {
        let mut taken: Vec<Remedy> = Vec::new();
        // One at a time, since each changes what the next should be.
        loop {
            let (roads, grid) = (section("roads", &taken)?, section("grid", &taken)?);
            let map = read_map(path.as_ref(), &ReadOptions { roads, grid, ..ReadOptions::default() });
            let offered = match &map {
                Ok(map) => &map.source().remedies[..],
                Err(error) => error.remedies(),
            };
            match offered.iter().find(|remedy| taken.iter().all(|earlier| earlier.key != remedy.key)) {
                Some(remedy) => taken.push(remedy.clone()),
                None => return Ok((map?, taken)),
            }
        }
    }
}

/// Read as a scenario's text is, so that the map is the one which that scenario will give.
fn section<T: DeserializeOwned>(name: &str, remedies: &[Remedy]) -> Result<T> {
    let own = remedies.iter().filter(|remedy| remedy.section == name);
    let settings: Vec<_> = own.map(|remedy| format!("{}: {}", remedy.key, remedy.value)).collect();
    parse(&format!("{{{}}}", settings.join(", ")))?.read()
}
