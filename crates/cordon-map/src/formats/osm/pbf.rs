use std::panic::{AssertUnwindSafe, catch_unwind};

use osmpbf::{Blob, BlobDecode, BlobReader, PrimitiveBlock};
use rayon::prelude::*;

use super::extract::Extract;
use crate::error::{Error, Result, quoted};
use crate::geometry::LatLon;
use crate::map::Format;
use crate::sketch::{Sketch, Tags};

/// A file begins with the length of a header whose first field is its type.
pub(crate) fn is_pbf(bytes: &[u8]) -> bool {
    bytes.starts_with(&[0, 0]) && bytes.get(4..9).is_some_and(|field| field[0] == 0x0a && &field[2..] == b"OSM")
}

pub(crate) fn from_pbf(bytes: &[u8]) -> Result<Sketch> {
    let mut extract = Extract::default();
    let mut blobs = BlobReader::new(bytes).peekable();
    while blobs.peek().is_some() {
        let batch = blobs.by_ref().take(8).collect::<osmpbf::Result<Vec<Blob>>>().map_err(damaged)?;
        for part in batch.par_iter().map(read_blob).collect::<Vec<_>>() {
            extract.append(part?)?;
        }
    }
    extract.into_sketch(Format::OsmPbf)
}

fn damaged(cause: impl std::fmt::Display) -> Error {
    Error::new(format!("is a truncated or damaged PBF file ({cause}); copy it again, or convert it with `osmium cat`"))
}

fn read_blob(blob: &Blob) -> Result<Extract> {
    match blob.decode().map_err(damaged)? {
        // osmpbf adds up differences unchecked, which panics in builds with overflow checks.
        BlobDecode::OsmData(block) => {
            catch_unwind(AssertUnwindSafe(|| read_block(&block))).unwrap_or_else(|_| Err(damaged("numbers overflow")))
        }
        BlobDecode::OsmHeader(header) => {
            let is_known =
                |feature: &&String| ["OsmSchema-V0.6", "DenseNodes", "LocationsOnWays"].contains(&feature.as_str());
            match header.required_features().iter().find(|feature| !is_known(feature)) {
                Some(feature) => {
                    Err(Error::new(format!("needs the PBF feature {}; export a plain extract", quoted(feature))))
                }
                None => Ok(Extract::default()),
            }
        }
        // The roads in a block with a damaged label would be lost without a word.
        BlobDecode::Unknown(label) => Err(damaged(format_args!("a block has the type {}", quoted(label)))),
    }
}

fn read_block(block: &PrimitiveBlock) -> Result<Extract> {
    let mut extract = Extract::default();
    let strings = block.raw_stringtable();
    let text = |index: u32| strings.get(index as usize).map(|bytes| String::from_utf8_lossy(bytes));
    for group in block.groups() {
        let plain = group.nodes().map(|node| (node.id(), node.lat(), node.lon()));
        for (id, lat, lon) in plain.chain(group.dense_nodes().map(|node| (node.id(), node.lat(), node.lon()))) {
            extract.add_node(id, LatLon { lat, lon })?;
        }
        for way in group.ways() {
            let tag = |wanted: &str| {
                let is_wanted = |key: u32| strings.get(key as usize).is_some_and(|key| key == wanted.as_bytes());
                way.raw_tags().find(|&(key, _)| is_wanted(key)).and_then(|(_, value)| text(value))
            };
            if tag("highway").is_some() && way.info().visible() {
                for (id, location) in way.refs().zip(way.node_locations()) {
                    let position = LatLon { lat: location.lat(), lon: location.lon() };
                    // A node that was missing is stored as a position off the Earth.
                    if position.is_valid() {
                        extract.add_node(id, position)?;
                    }
                }
                extract.add_way(way.refs().collect(), Tags::from_osm(tag))?;
            }
        }
    }
    Ok(extract)
}
