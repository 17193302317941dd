//! A plan as GeoJSON (RFC 7946), in longitude and latitude.

use cordon_core::Point;
use cordon_map::Datum;
use serde_json::{Value, json};

use crate::results::scene::{Scene, post_name};
use crate::terminal::wording::rounded;

/// Every feature has a `kind`, by which a GIS can filter and style it.
pub fn feature_collection(scene: &Scene, guarantee: f64, datum: Datum, attribution: Option<&str>) -> Value {
    let position = |point: Point| {
        let place = datum.to_lat_lon(point);
        [rounded(place.lon, 8), rounded(place.lat, 8)]
    };
    let positions = |points: &[Point]| points.iter().copied().map(position).collect::<Vec<_>>();
    // A route from a start that is also a goal has one point, and a line needs two.
    let line = |points: &[Point]| positions(&points.repeat(if points.len() == 1 { 2 } else { 1 }));

    let mut features = Vec::new();
    let mut add = |shape: &str, coordinates: Value, properties: Value| {
        let geometry = json!({"type": shape, "coordinates": coordinates});
        features.push(json!({"type": "Feature", "properties": properties, "geometry": geometry}));
    };
    for (index, post) in scene.posts.iter().enumerate() {
        let properties =
            |kind| json!({"kind": kind, "name": post_name(index), "probability": post.share, "level": post.level});
        add("Point", json!(position(post.position)), properties("post"));
        if post.footprint.len() >= 4 {
            add("Polygon", json!([positions(&post.footprint)]), properties("footprint"));
        }
    }
    for (index, formation) in scene.formations.iter().enumerate() {
        let posts: Vec<_> = formation.posts.iter().map(|&post| position(scene.posts[post].position)).collect();
        let name = format!("Formation {}", index + 1);
        add(
            "MultiPoint",
            json!(posts),
            json!({"kind": "formation", "name": name, "probability": formation.probability}),
        );
    }
    for (kind, nodes) in [("starts", &scene.game.starts), ("goals", &scene.game.goals)] {
        let points: Vec<_> = nodes.iter().map(|&node| position(scene.game.network.nodes()[node])).collect();
        add("MultiPoint", json!(points), json!({"kind": kind}));
    }
    for route in scene.intruder_mix {
        let properties = json!({"kind": "route", "probability": route.probability, "detection": route.detection});
        add("LineString", json!(line(&route.points)), properties);
    }
    let worst = scene.worst_route;
    add("LineString", json!(line(&worst.points)), json!({"kind": "worst_route", "detection": worst.detection}));
    json!({"type": "FeatureCollection", "guarantee": guarantee, "attribution": attribution, "features": features})
}
