use std::panic::{AssertUnwindSafe, catch_unwind};

use osmpbf::{Blob, BlobDecode, PrimitiveBlock, RelMemberType};
use rayon::prelude::*;

use super::blocks::{Block, DATA, HEADER, blocks, damaged};
use super::extract::Extract;
use super::history;
use super::multipolygon::Member;
use crate::error::{Error, Result, quoted};
use crate::geometry::LatLon;
use crate::map::Format;
use crate::sketch::Sketch;

/// A file begins with the length of a block's header, whose first field is as a rule its label.
pub(crate) fn is_pbf(bytes: &[u8]) -> bool {
    bytes.starts_with(&[0, 0]) && bytes.get(4..9).is_some_and(|field| field[0] == 0x0a && &field[2..] == b"OSM")
        || blocks(bytes).flatten().any(|block| block.label == HEADER)
}

pub(crate) fn from_pbf(bytes: &[u8]) -> Result<Sketch> {
    let (mut extract, mut skipped) = (Extract::default(), None);
    let mut blocks = blocks(bytes).peekable();
    while blocks.peek().is_some() {
        let batch = blocks.by_ref().take(8).collect::<Result<Vec<Block<'_>>>>()?;
        let (known, unknown): (Vec<_>, _) = batch.into_iter().partition(|it| [HEADER, DATA].contains(&&*it.label));
        for Block { label, .. } in unknown {
            // The roads in a block with a damaged label would be lost.
            if label.len() <= 2 * DATA.len() && strsim::levenshtein(&label, DATA) <= 2 {
                return Err(damaged(format_args!("a block has the type {}", quoted(&label))));
            }
            skipped.get_or_insert(label);
        }
        for part in known.par_iter().map(|block| read_blob(&block.blob()?)).collect::<Vec<_>>() {
            extract.append(part?)?;
        }
    }
    let mut sketch = extract.into_sketch(Format::OsmPbf)?;
    let note = |label: String| format!("blocks of an unknown type, such as {}, were passed over", quoted(&label));
    sketch.source.warnings.extend(skipped.map(note));
    Ok(sketch)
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
                Some(feature) if feature == "HistoricalInformation" => Err(history::refusal()),
                Some(feature) => {
                    Err(Error::new(format!("needs the PBF feature {}; export a plain extract", quoted(feature))))
                }
                None => Ok(Extract::default()),
            }
        }
        BlobDecode::Unknown(_) => Ok(Extract::default()),
    }
}

fn read_block(block: &PrimitiveBlock) -> Result<Extract> {
    let mut extract = Extract::default();
    let strings: Vec<_> = block.raw_stringtable().iter().map(|bytes| String::from_utf8_lossy(bytes)).collect();
    let text = |index: u32| strings.get(index as usize).map_or("", |text| &**text);
    let pair = |(key, value): (u32, u32)| (text(key), text(value));
    for group in block.groups() {
        for node in group.nodes() {
            extract.add_node(node.id(), LatLon { lat: node.lat(), lon: node.lon() })?;
            extract.tag_node(node.id(), &node.raw_tags().map(pair).collect::<Vec<_>>());
        }
        for node in group.dense_nodes() {
            extract.add_node(node.id(), LatLon { lat: node.lat(), lon: node.lon() })?;
            let pairs = node.raw_tags().map(|(key, value)| pair((key as u32, value as u32)));
            extract.tag_node(node.id(), &pairs.collect::<Vec<_>>());
        }
        for way in group.ways().filter(|way| way.info().visible()) {
            for (id, location) in way.refs().zip(way.node_locations()) {
                let position = LatLon { lat: location.lat(), lon: location.lon() };
                // A node that was missing is stored as a position off the Earth.
                if position.is_valid() {
                    extract.add_node(id, position)?;
                }
            }
            extract.add_way(way.id(), way.refs().collect(), &way.raw_tags().map(pair).collect::<Vec<_>>())?;
        }
        for relation in group.relations().filter(|relation| relation.info().visible()) {
            let ways = relation.members().filter(|member| member.member_type == RelMemberType::Way);
            let members = ways.map(|member| Member {
                way: member.member_id,
                is_inner: text(member.role_sid as u32) == "inner",
                positions: Vec::new(),
            });
            extract.add_relation(members.collect(), &relation.raw_tags().map(pair).collect::<Vec<_>>())?;
        }
    }
    Ok(extract)
}
