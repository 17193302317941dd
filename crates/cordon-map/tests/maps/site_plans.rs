//! Outdoor maps as GeoJSON in metres, and games on them.

use cordon_core::{Formation, Plan, Point, Solver};
use cordon_map::{Overrides, Result, Scenario, Site};
use serde_json::{Value, json};

use crate::support::*;

/// A disk that detects all that passes through it.
pub const KEEN: &str = "sensor: {model: disk, rate_hz: 50, range_m: 12}\n";
pub const ON_ROADS: &str = "intruder: {speed_mps: 1}\n";
pub const ON_FOOT: &str = "intruder: {speed_mps: 1, off_road_speed_mps: 1}\n";

/// `tags` are such as "highway=path tunnel=yes".
fn feature(tags: &str, kind: &str, coordinates: Value) -> Value {
    let properties: serde_json::Map<_, _> = tags
        .split_whitespace()
        .filter_map(|tag| tag.split_once('='))
        .map(|(key, value)| (key.into(), value.into()))
        .collect();
    json!({"type": "Feature", "properties": properties, "geometry": {"type": kind, "coordinates": coordinates}})
}

pub fn line(tags: &str, points: &[[f64; 2]]) -> Value {
    feature(tags, "LineString", json!(points))
}

pub fn point(tags: &str, at: [f64; 2]) -> Value {
    feature(tags, "Point", json!(at))
}

pub fn polygon(tags: &str, rings: &[Vec<[f64; 2]>]) -> Value {
    feature(tags, "Polygon", json!(rings))
}

pub fn ring([left, low, right, high]: [f64; 4]) -> Vec<[f64; 2]> {
    vec![[left, low], [right, low], [right, high], [left, high], [left, low]]
}

pub fn block(tags: &str, sides: [f64; 4]) -> Value {
    polygon(tags, &[ring(sides)])
}

/// A road along x from 0 to 100 m.
pub fn street(tags: &str, y: f64) -> Value {
    line(&format!("highway=service {tags}"), &[[0.0, y], [100.0, y]])
}

pub fn geojson(features: &[Value]) -> String {
    json!({"type": "FeatureCollection", "crs": "local", "features": features}).to_string()
}

pub fn outdoor_with(features: &[Value], keys: &str, overrides: &Overrides) -> Result<Site> {
    let folder = Folder::new();
    folder.write("map.geojson", geojson(features));
    let scenario = Scenario::load(folder.write("scenario.yaml", format!("map: map.geojson\ndefenders: 1\n{keys}")))?;
    scenario.site(&scenario.load_map()?.unwrap(), overrides)
}

pub fn outdoor(features: &[Value], keys: &str) -> Result<Site> {
    outdoor_with(features, keys, &Overrides::default())
}

/// From all that is left of x = 2 to all that is right of x = 98, within 30 m of the x axis.
pub fn west_to_east(features: &[Value], keys: &str) -> Site {
    let [west, east] = [[-1.0, -30.0, 2.0, 30.0], [98.0, -30.0, 101.0, 30.0]].map(|sides| json!(ring(sides)));
    outdoor(features, &format!("starts: [{{polygon: {west}}}]\ngoals: [{{polygon: {east}}}]\n{keys}")).unwrap()
}

pub fn plan(site: &Site) -> Plan {
    let plan = Solver::new(site.game.clone()).unwrap().solve(&Default::default(), &()).unwrap();
    assert!(plan.guarantee <= plan.upper_bound, "{} over {}", plan.guarantee, plan.upper_bound);
    plan
}

/// The guarantee of robots that always stand on these posts, on the given `levels` if there are any.
pub fn fixed(site: &Site, posts: &[[f64; 2]], levels: &[i32]) -> f64 {
    let mut formation = Formation::new(1.0, posts.iter().copied().map(Point::from).collect());
    formation.levels = levels.into();
    Solver::new(site.game.clone()).unwrap().evaluate(&[formation], &Default::default(), &()).unwrap().guarantee
}
