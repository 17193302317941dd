//! Files that are often taken for maps, and how to convert each.

use std::path::Path;

use crate::error::{Error, printable};
use crate::text::Value;

const OGR: &str = "ogr2ogr -f GeoJSON map.geojson FILE";
const OGR_TO_DEGREES: &str = "ogr2ogr -f GeoJSON -t_srs EPSG:4326 map.geojson FILE";
const LAYER: &str = ", with a layer's name at the end if it has several";

/// A format that Cordon does not read.
pub(super) struct Foreign {
    name: &'static str,
    /// `FILE` stands for the file's path.
    command: &'static str,
    remark: &'static str,
}

impl Foreign {
    const RMF_SITE: Self = Self::new("an Open-RMF site file", "rmf_site_editor FILE --export-nav graphs", "");

    const fn new(name: &'static str, command: &'static str, remark: &'static str) -> Self {
        Self { name, command, remark }
    }

    /// From a file's first bytes, whatever its encoding.
    pub fn of_bytes(bytes: &[u8]) -> Option<Self> {
        let head = String::from_utf8_lossy(&bytes[..bytes.len().min(4096)]);
        let lines: Vec<&str> = head.trim_start_matches('\u{feff}').lines().map(str::trim).collect();
        // Each value of a DXF file has a code on the line before, and 999 is that of a comment.
        let first_group = lines.chunks(2).find(|group| group[0] != "999");
        Some(match bytes {
            _ if first_group == Some(&["0", "SECTION"]) || head.starts_with("AutoCAD Binary DXF") => {
                Self::new("DXF", OGR, ", and say `roads: {crs: local}` if it is drawn in metres")
            }
            [b'P', b'K', 3, 4, ..] if head.contains(".kml") => Self::new("packed KML (KMZ)", OGR, LAYER),
            [0, 0, 0x27, 0x0a, ..] => Self::new("a shapefile", OGR_TO_DEGREES, ""),
            [b'S', b'Q', b'L', b'i', b't', b'e', ..] => Self::new("a GeoPackage", OGR_TO_DEGREES, LAYER),
            [b'f', b'g', b'b', 0..=9, ..] => Self::new("FlatGeobuf", OGR_TO_DEGREES, ""),
            [b'(', ..] if head.contains("format_version") => Self::RMF_SITE,
            _ => return None,
        })
    }

    pub fn of_xml(root: &str) -> Option<Self> {
        Some(match root.to_lowercase().as_str() {
            "kml" => Self::new("KML", OGR, LAYER),
            "gpx" => Self::new("GPX", "ogr2ogr -f GeoJSON map.geojson FILE tracks", ", or with `routes` at the end"),
            "featurecollection" => Self::new("GML", OGR_TO_DEGREES, LAYER),
            "osmchange" => Self::new(
                "a list of changes to OpenStreetMap",
                "osmium apply-changes MAP FILE -o map.osm.pbf",
                ", where MAP is the file that it changes",
            ),
            _ => return None,
        })
    }

    /// From JSON or YAML that does not call itself GeoJSON.
    pub fn of_document(document: &Value<'_>) -> Option<Self> {
        let is_esri = |shape: &Value<'_>| ["paths", "rings", "curvePaths"].iter().any(|key| shape.has(key));
        let mut levels = document.get("levels").entries().iter().map(|(_, level)| level);
        // The traffic editor writes [x, y, z, name], in pixels.
        let is_drawn = |vertex: &Value<'_>| matches!(vertex.items(), [_, _, _, Value::Text(_), ..]);
        if document.get("type").word().is_some_and(|name| name.eq_ignore_ascii_case("topology")) {
            Some(Self::new("TopoJSON", OGR, LAYER))
        } else if document.has("geometryType")
            || document.get("features").items().iter().any(|feature| is_esri(feature.get("geometry")))
        {
            Some(Self::new("Esri JSON", OGR_TO_DEGREES, ""))
        } else if document.has("format_version") && document.has("levels") {
            Some(Self::RMF_SITE)
        } else {
            let command = "ros2 run rmf_building_map_tools building_map_generator nav FILE graphs";
            let is_building = levels.any(|level| level.get("vertices").items().iter().any(is_drawn));
            is_building.then_some(Self::new("an Open-RMF building file, the site as it is drawn", command, ""))
        }
    }

    pub fn refusal(self, path: &Path) -> Error {
        let file = printable(&path.to_string_lossy());
        let is_plain = file.chars().all(|letter| letter.is_alphanumeric() || "/._-".contains(letter));
        let file = if is_plain { file } else { format!("'{}'", file.replace('\'', r"'\''")) };
        let (Self { name, remark, .. }, command) = (&self, self.command.replace("FILE", &file));
        Error::new(format!("is {name}, which Cordon does not read; convert it with `{command}`{remark}"))
    }
}

/// What to do with a file that holds a map, or stands for one.
pub(super) fn wrapping(bytes: &[u8]) -> Option<&'static str> {
    match bytes {
        [b'P', b'1'..=b'7', b'\n' | b'\r' | b' ', ..] | [0x89, b'P', b'N', b'G', ..] | [0xff, 0xd8, 0xff, ..] => {
            Some("is an image, which has no scale; give the map_server YAML file that names it")
        }
        [b'P', b'K', 3, 4, ..] | [0xfd, b'7', b'z', b'X', b'Z', ..] | [0x28, 0xb5, 0x2f, 0xfd, ..] => {
            Some("is a zip, xz or zstd archive; unpack it first (gzip and bzip2 are read as they are)")
        }
        _ if bytes.starts_with(b"version https://git-lfs") => {
            Some("is a Git LFS pointer; fetch the file with `git lfs pull`")
        }
        _ => None,
    }
}
