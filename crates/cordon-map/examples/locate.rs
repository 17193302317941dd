//! Says where small maps land on Earth, for `bench/coordinates.py`. Each line of input is a GeoJSON file, and each
//! line of output has its nodes and warnings, or the error.

use std::io::{BufRead, Write};

use cordon_map::{Map, RoadMap};
use serde_json::{Value, json};

fn main() -> std::io::Result<()> {
    let folder = tempfile::tempdir()?;
    let path = folder.path().join("map.geojson");
    let mut out = std::io::stdout().lock();
    for line in std::io::stdin().lock().lines() {
        std::fs::write(&path, line?)?;
        let answer = match Map::load(&path) {
            Ok(ref map @ Map::Roads(ref roads)) => json!({"nodes": nodes(roads), "warnings": map.warnings()}),
            Ok(_) => json!({"error": "not a road map"}),
            Err(error) => json!({"error": error.problem()}),
        };
        writeln!(out, "{answer}")?;
        // Some file systems write to disk at once when a file is overwritten.
        std::fs::remove_file(&path)?;
    }
    Ok(())
}

/// Metres east and north, then longitude and latitude.
fn nodes(roads: &RoadMap) -> Value {
    let describe = |&node| {
        let place = roads.datum()?.to_lat_lon(node);
        Some([node.x, node.y, place.lon, place.lat])
    };
    json!(roads.network().nodes().iter().map(describe).collect::<Vec<_>>())
}
