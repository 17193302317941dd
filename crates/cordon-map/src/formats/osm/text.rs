//! OpenStreetMap as XML, and as Overpass's JSON.

use super::extract::Extract;
use crate::error::{Error, Result, each, quoted};
use crate::geometry::LatLon;
use crate::map::Format;
use crate::sketch::{Sketch, Tags};
use crate::text::xml::{self, Element, Item};
use crate::text::{Value, number};

/// A way whose end has not come yet.
#[derive(Default)]
struct OpenWay {
    nodes: Vec<i64>,
    tags: Vec<(String, String)>,
}

pub(crate) fn from_xml(text: &str) -> Result<Sketch> {
    let (mut extract, mut way, mut in_remark) = (Extract::default(), None, false);
    xml::walk(text, |item| {
        match (item, &mut way) {
            (Item::Open(element, 1), _) if !element.is("action", "delete") && !element.is("visible", "false") => {
                match element.name {
                    "node" => add_node(&mut extract, id(element, "id")?, element)?,
                    "way" => way = Some(OpenWay::default()),
                    name => in_remark = name == "remark",
                }
            }
            (Item::Open(element, 2), Some(way)) if element.name == "nd" => {
                let id = id(element, "ref")?;
                way.nodes.push(id);
                // Overpass's `out geom` puts positions here.
                add_node(&mut extract, id, element)?;
            }
            (Item::Open(element, 2), Some(way)) if element.name == "tag" => {
                way.tags.push((element.require("k")?.into(), element.require("v")?.into()));
            }
            (Item::Text(remark), _) if in_remark => check_remark(remark)?,
            (Item::Close(1), _) => {
                in_remark = false;
                if let Some(OpenWay { nodes, tags }) = way.take() {
                    let tag = |wanted: &str| {
                        tags.iter().find(|(key, _)| key.eq_ignore_ascii_case(wanted)).map(|(_, value)| value)
                    };
                    extract.add_way(nodes, Tags::from_osm(tag))?;
                }
            }
            _ => {}
        }
        Ok(())
    })?;
    extract.into_sketch(Format::OsmXml)
}

fn id(element: &Element<'_>, key: &str) -> Result<i64> {
    let text = element.require(key)?;
    text.parse().map_err(|_| Error::at(key, format!("is {}; give a whole number", quoted(text))))
}

/// A node with no position counts as missing.
fn add_node(extract: &mut Extract, id: i64, element: &Element<'_>) -> Result<()> {
    if element.get("lat").or(element.get("lon")).is_none() {
        return Ok(());
    }
    let degrees = |key: &str| number(element.require(key)?).map_err(|error| error.under(key));
    extract.add_node(id, LatLon { lat: degrees("lat")?, lon: degrees("lon")? })
}

/// Overpass ends a query that ran out of time or memory with a remark, in a file that is otherwise well formed.
fn check_remark(remark: &str) -> Result<()> {
    if remark.contains("error") {
        return Err(Error::new(format!(
            "the export is incomplete, as it says {}; run the query again",
            quoted(remark.trim())
        )));
    }
    Ok(())
}

pub(crate) fn from_json(document: &Value<'_>) -> Result<Sketch> {
    check_remark(&document.get("remark").word().unwrap_or_default())?;
    let mut extract = Extract::default();
    let add_node = |extract: &mut Extract, id: i64, at: &Value<'_>| {
        if at.has("lat") {
            extract.add_node(id, LatLon { lat: at.read_key("lat")?, lon: at.read_key("lon")? })
        } else {
            Ok(())
        }
    };
    each("elements", document.get("elements").items(), |element| {
        match element.read_key::<String>("type")?.to_lowercase().as_str() {
            "node" => add_node(&mut extract, element.read_key("id")?, element),
            "way" => {
                let nodes: Vec<i64> = element.read_key("nodes")?;
                nodes
                    .iter()
                    .zip(element.get("geometry").items())
                    .try_for_each(|(&id, at)| add_node(&mut extract, id, at))?;
                extract.add_way(nodes, Tags::from_osm(|key| element.get("tags").get(key).word()))
            }
            _ => Ok(()),
        }
    })?;
    extract.into_sketch(Format::OsmJson)
}
