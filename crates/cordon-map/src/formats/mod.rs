//! Map files, with one reader to a format. A file's content tells which it is.

mod geojson;
mod graphml;
mod map_server;
mod native;
mod nav2_route;
mod osm;
mod picture;
mod rmf;

use std::path::Path;

pub(crate) use self::native::NetworkKeys;
use crate::error::{Error, Result, quoted};
use crate::map::Map;
use crate::sketch::{ReadOptions, Sketch};
use crate::text::{Value, decode_text, parse, read_bytes, xml};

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
    if let Some(problem) = foreign(bytes) {
        return Err(Error::new(problem));
    }
    let text = decode_text(bytes)?;
    if text.trim_start().starts_with('<') {
        return match xml::root(&text)?.as_str() {
            "osm" => roads(osm::from_xml(&text)),
            "graphml" => roads(graphml::read(&text, options)),
            other => Err(Error::new(format!("is XML with the root {}; {FORMATS}", quoted(other)))),
        };
    }
    let document = parse(&text)?;
    let has_any = |keys: &[&str]| keys.iter().any(|key| document.has(key));
    let native = |value: &Value<'_>| value.read::<NetworkKeys>()?.road_map(options).map(Map::Roads);
    if has_any(&["image", "resolution", "occupied_thresh"]) {
        map_server::read(&document, path).map(Map::Grid)
    } else if nav2_route::is_graph(&document) {
        roads(nav2_route::read(&document))
    } else if has_any(&["features", "geometry", "geometries", "coordinates"]) {
        roads(geojson::read(&document, options))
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

/// What to do with a file that is often mistaken for a map.
fn foreign(bytes: &[u8]) -> Option<&'static str> {
    match bytes {
        [b'P', b'1'..=b'7', b'\n' | b'\r' | b' ', ..] | [0x89, b'P', b'N', b'G', ..] | [0xff, 0xd8, 0xff, ..] => {
            Some("is an image, which has no scale; give the map_server YAML file that names it")
        }
        [b'P', b'K', 3, 4, ..] | [0xfd, b'7', b'z', b'X', b'Z', ..] | [0x28, 0xb5, 0x2f, 0xfd, ..] => {
            Some("is a zip, xz or zstd archive; unpack it first (gzip and bzip2 are read as they are)")
        }
        [0, 0, 0x27, 0x0a, ..] | [b'S', b'Q', b'L', b'i', b't', b'e', ..] => {
            Some("is a shapefile or a GeoPackage; export its roads as GeoJSON, with QGIS or ogr2ogr")
        }
        _ if bytes.starts_with(b"version https://git-lfs") => {
            Some("is a Git LFS pointer; fetch the file with `git lfs pull`")
        }
        _ => None,
    }
}
