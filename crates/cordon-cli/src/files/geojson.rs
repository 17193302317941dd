//! A plan as GeoJSON (RFC 7946), in longitude and latitude.

use cordon_core::Point;
use cordon_map::Datum;
use serde::Serialize;
use serde_json::{Value, json};

use super::antimeridian::{self, cut_line, cut_ring};
use crate::results::scene::{Scene, post_name};

/// Every feature has a `kind`, by which a GIS can filter and style it.
pub fn feature_collection(scene: &Scene, guarantee: f64, datum: Datum, attribution: Option<&str>) -> Value {
    let position = |point: Point| {
        let place = datum.to_lat_lon(point);
        antimeridian::position(place.lon, place.lat)
    };
    let positions = |points: &[Point]| points.iter().copied().map(position).collect::<Vec<_>>();
    // A route from a start that is also a goal has one point, and a line needs two.
    let line = |points: &[Point]| {
        let ends = points.repeat(if points.len() == 1 { 2 } else { 1 });
        one_or_many("LineString", &cut_line(&positions(&ends)))
    };

    let mut features = Vec::new();
    let mut add = |geometry: Value, properties: Value| {
        features.push(json!({"type": "Feature", "properties": properties, "geometry": geometry}));
    };
    for (index, post) in scene.posts.iter().enumerate() {
        let properties =
            |kind| json!({"kind": kind, "name": post_name(index), "probability": post.share, "level": post.level});
        add(geometry("Point", position(post.position)), properties("post"));
        if post.footprint.len() >= 4 {
            add(one_or_many("Polygon", &cut_ring(&positions(&post.footprint))), properties("footprint"));
        }
    }
    for (index, formation) in scene.formations.iter().enumerate() {
        let posts: Vec<_> = formation.posts.iter().map(|&post| position(scene.posts[post].position)).collect();
        let name = format!("Formation {}", index + 1);
        add(
            geometry("MultiPoint", posts),
            json!({"kind": "formation", "name": name, "probability": formation.probability}),
        );
    }
    for (kind, nodes) in [("starts", &scene.game.starts), ("goals", &scene.game.goals)] {
        let points: Vec<_> = nodes.iter().map(|&node| position(scene.game.network.nodes()[node])).collect();
        add(geometry("MultiPoint", points), json!({"kind": kind}));
    }
    for route in scene.intruder_mix {
        let properties = json!({"kind": "route", "probability": route.probability, "detection": route.detection});
        add(line(&route.points), properties);
    }
    let worst = scene.worst_route;
    add(line(&worst.points), json!({"kind": "worst_route", "detection": worst.detection}));
    json!({"type": "FeatureCollection", "guarantee": guarantee, "attribution": attribution, "features": features})
}

fn geometry(shape: &str, coordinates: impl Serialize) -> Value {
    json!({"type": shape, "coordinates": coordinates})
}

fn one_or_many(shape: &str, parts: &[impl Serialize]) -> Value {
    match parts {
        [whole] => geometry(shape, whole),
        _ => geometry(&format!("Multi{shape}"), parts),
    }
}
