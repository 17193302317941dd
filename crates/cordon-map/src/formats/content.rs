//! Tells a map file's format from its content.

use std::path::Path;

use super::foreign::{self, Foreign};
use super::native::NetworkKeys;
use super::{geojson, graphml, map_server, nav2_route, osm, rmf};
use crate::error::{Error, Result, quoted};
use crate::map::Map;
use crate::sketch::{ReadOptions, Sketch};
use crate::text::{Value, decode_text, parse_sequence, read_bytes, xml};

/// It begins each record of a GeoJSON text sequence (RFC 8142).
const RECORD_SEPARATOR: char = '\u{1e}';

impl Map {
    /// Reads a map file with default settings, telling its format from its content.
    /// [`Scenario::load_map`](crate::Scenario::load_map) applies a scenario's settings.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        read_map(path.as_ref(), &ReadOptions::default())
    }
}

pub(crate) fn read_map(path: &Path, options: &ReadOptions) -> Result<Map> {
    read_bytes(path).and_then(|bytes| by_content(&bytes, path, options)).map_err(|error| error.in_file(path))
}

fn by_content(bytes: &[u8], path: &Path, options: &ReadOptions) -> Result<Map> {
    let roads = |sketch: Result<Sketch>| sketch?.road_map(options).map(Map::Roads);
    if osm::is_pbf(bytes) {
        return roads(osm::from_pbf(bytes));
    }
    let refuse = |foreign: Option<Foreign>| foreign.map_or(Ok(()), |foreign| Err(foreign.refusal(path)));
    refuse(Foreign::of_bytes(bytes))?;
    if let Some(problem) = foreign::wrapping(bytes) {
        return Err(Error::new(problem));
    }
    let mut text = decode_text(bytes)?;
    if text.trim_start().starts_with('<') {
        let root = xml::root(&text)?;
        refuse(Foreign::of_xml(&root))?;
        return match root.as_str() {
            "osm" => roads(osm::from_xml(&text)),
            "graphml" => roads(graphml::read(&text, options)),
            other => Err(Error::new(format!("is XML with the root {}; {FORMATS}", quoted(other)))),
        };
    }
    if text.trim_start().starts_with(RECORD_SEPARATOR) {
        text = text.replace(RECORD_SEPARATOR, " ").into();
    }
    let [document] = match <[_; 1]>::try_from(parse_sequence(&text)?) {
        Ok(one) => one,
        Err(sequence) => return roads(geojson::read(&sequence, options)),
    };
    // GeoJSON may have members of any name, so its type goes before every other sign.
    let is_geojson = geojson::has_own_type(&document);
    if !is_geojson {
        refuse(Foreign::of_document(&document))?;
    }
    let has_any = |keys: &[&str]| keys.iter().any(|key| document.has(key));
    let native = |value: &Value<'_>| value.read::<NetworkKeys>()?.road_map(options).map(Map::Roads);
    let is_grid = document.has("image") || has_any(&["resolution", "occupied_thresh"]) && !document.has("features");
    if is_grid && !is_geojson {
        map_server::read(document, path, options).map(Map::Grid)
    } else if nav2_route::is_graph(&document) {
        roads(nav2_route::read(&document))
    } else if is_geojson || has_any(&["features", "geometry", "geometries", "coordinates"]) {
        roads(geojson::read(&[document], options))
    } else if document.has("elements") {
        roads(osm::from_json(&document))
    } else if document.has("levels") {
        roads(rmf::read(&document, options))
    } else if has_any(&["nodes", "edges"]) {
        native(&document)
    } else if document.has("network") {
        native(document.get("network")).map_err(|error| error.under("network"))
    } else if has_any(&["starts", "goals"]) {
        Err(Error::new("is a scenario with no network in it; give the map file"))
    } else {
        Err(Error::new(format!("is not a map; {FORMATS}")))
    }
}

const FORMATS: &str = "give OpenStreetMap, GeoJSON, GraphML, a Nav2 route graph, an Open-RMF navigation graph, a \
                       map_server YAML file, or a network with `nodes` and `edges`";
