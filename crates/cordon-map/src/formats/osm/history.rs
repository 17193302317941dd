//! Files with several versions of a thing, in which roads that are gone would look present.

use crate::error::{Error, Result};

/// The kind, the id and the version of each thing that states one.
#[derive(Default)]
pub(super) struct Versions(Vec<(u8, i64, u32)>);

impl Versions {
    /// `kind` is `node`, `way` or `relation`.
    pub fn note(&mut self, kind: &str, id: Option<i64>, version: Option<u32>) {
        let initial = kind.bytes().next().unwrap_or_default().to_ascii_lowercase();
        self.0.extend(id.zip(version).map(|(id, version)| (initial, id, version)));
    }

    pub fn check(mut self) -> Result<()> {
        self.0.sort_unstable();
        let has_two =
            self.0.windows(2).any(|pair| (pair[0].0, pair[0].1) == (pair[1].0, pair[1].1) && pair[0] != pair[1]);
        if has_two { Err(refusal()) } else { Ok(()) }
    }
}

pub(super) fn refusal() -> Error {
    Error::new(
        "is OpenStreetMap history, with several versions of a thing; keep today's with \
         `osmium time-filter FILE -o map.osm.pbf`",
    )
}
