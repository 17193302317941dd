//! A plan as GeoJSON (RFC 7946), in longitude and latitude.

use cordon_core::Point;
use cordon_map::Datum;
use serde::Serialize;
use serde_json::{Value, json};

use super::antimeridian::{self, Position, cut_line, cut_ring};
use crate::results::findings::Findings;
use crate::results::headings::{bearing_deg, convention};
use crate::results::scene::{Scene, fixed_name, post_name};
use crate::terminal::terms::Terms;

/// Every feature has a `kind`, by which a GIS can filter and style it.
pub fn feature_collection(scene: &Scene, findings: &Findings, datum: Datum, attribution: Option<&str>) -> Value {
    let (terms, mut layers) = (findings.terms, Layers { datum, features: Vec::new() });
    layers.add_posts(scene);
    layers.add_defences(scene);
    layers.add_ends(scene, findings);
    layers.add_routes(scene, terms);
    let has_headings = scene.has_headings() || scene.fixed.iter().any(|fixed| fixed.heading_deg.is_some());
    let mut collection = stated(json!({
        "type": "FeatureCollection",
        "guarantee": findings.guarantee,
        "guarantee_means": terms.weighing(),
        "expected_loss": terms.loss(findings.guarantee),
        "response_time_s": terms.response_time_s,
        "heading_convention": has_headings.then(|| convention(true)),
    }));
    (collection["attribution"], collection["features"]) = (attribution.into(), layers.features.into());
    collection
}

/// An object without its keys that are `null`.
fn stated(mut object: Value) -> Value {
    object.as_object_mut().into_iter().for_each(|keys| keys.retain(|_, value| !value.is_null()));
    object
}

struct Layers {
    datum: Datum,
    features: Vec<Value>,
}

impl Layers {
    fn add_posts(&mut self, scene: &Scene) {
        for (index, post) in scene.posts.iter().enumerate() {
            let kind = post.kind.map(|kind| &scene.game.team[kind].name);
            let properties =
                json!({"name": post_name(index), "probability": post.share, "level": post.level, "robot_kind": kind});
            self.add_sensor(["post", "footprint"], post.position, post.heading_deg, &post.footprint, properties);
        }
        // A position alone may be that of several posts, which differ in kind or heading.
        let needs_names = scene.has_headings() || !scene.game.team.is_empty();
        for (index, formation) in scene.formations.iter().enumerate().filter(|(_, it)| !it.posts.is_empty()) {
            let places = self.positions(formation.posts.iter().map(|&post| scene.posts[post].position));
            let names = needs_names.then(|| Vec::from_iter(formation.posts.iter().copied().map(post_name)));
            let name = format!("Formation {}", index + 1);
            let properties = json!({"name": name, "probability": formation.probability, "posts": names});
            self.add("formation", geometry("MultiPoint", places), properties);
        }
    }

    fn add_defences(&mut self, scene: &Scene) {
        for (index, fixed) in scene.fixed.iter().enumerate() {
            let (kinds, at) = (["fixed_sensor", "fixed_footprint"], fixed.sensor.at);
            let properties = json!({"name": fixed_name(index), "level": fixed.sensor.level});
            self.add_sensor(kinds, at, fixed.heading_deg, &fixed.footprint, properties);
        }
        for barrier in &scene.game.barriers {
            self.add("barrier", self.line(&barrier.line), json!({"delay_s": barrier.delay_s, "level": barrier.level}));
        }
        let roads = scene.late.roads.iter().flat_map(|line| cut_line(&self.positions(line.iter().copied())));
        let roads: Vec<_> = roads.collect();
        if !roads.is_empty() {
            self.add("late_roads", geometry("MultiLineString", roads), json!({}));
        }
        for area in &scene.late.areas {
            self.add("late_area", self.area(area), json!({}));
        }
    }

    fn add_ends(&mut self, scene: &Scene, findings: &Findings) {
        let places = |layers: &Self, nodes: &[usize]| {
            geometry("MultiPoint", layers.positions(nodes.iter().map(|&node| scene.game.network.nodes()[node])))
        };
        self.add("starts", places(self, &scene.game.starts), json!({}));
        self.add("goals", places(self, &scene.game.goals), json!({}));
        for (index, stake) in scene.stakes().iter().enumerate() {
            let guarantee = findings.goals.get(index).map(|goal| goal.guarantee);
            let properties =
                json!({"name": stake.name, "value": stake.value, "delay_s": stake.delay_s, "guarantee": guarantee});
            self.add("goal", places(self, &stake.nodes), properties);
        }
    }

    fn add_routes(&mut self, scene: &Scene, terms: Terms) {
        let mix = scene
            .intruder_mix
            .iter()
            .map(|it| ("route", Some(it.probability), it.detection, it.goal_value, &it.points));
        let worst = [("worst_route_with_no_robots", scene.route_past_fixed), ("worst_route", Some(scene.worst_route))];
        let worst =
            worst.into_iter().filter_map(|(kind, it)| Some((kind, None, it?.detection, it?.goal_value, &it?.points)));
        for (kind, probability, share, goal_value, points) in mix.chain(worst) {
            let properties = json!({
                "probability": probability,
                "detection": terms.detection(share, goal_value),
                "goal_value": goal_value,
                "expected_loss": terms.loss(share),
            });
            self.add(kind, self.line(points), properties);
        }
    }

    /// A sensor and its footprint, as features of these two `kinds`.
    fn add_sensor(
        &mut self,
        kinds: [&str; 2],
        at: Point,
        heading: Option<f64>,
        footprint: &[Point],
        mut properties: Value,
    ) {
        properties["heading_deg"] = heading.into();
        properties["bearing_deg"] = heading.and_then(|heading| bearing_deg(heading, at, self.datum)).into();
        self.add(kinds[0], geometry("Point", self.positions([at])[0]), properties.clone());
        if footprint.len() >= 4 {
            self.add(kinds[1], self.area(&[footprint.to_vec()]), properties);
        }
    }

    fn add(&mut self, kind: &str, geometry: Value, mut properties: Value) {
        properties["kind"] = kind.into();
        self.features.push(json!({"type": "Feature", "properties": stated(properties), "geometry": geometry}));
    }

    fn positions(&self, points: impl IntoIterator<Item = Point>) -> Vec<Position> {
        let places = points.into_iter().map(|point| self.datum.to_lat_lon(point));
        places.map(|place| antimeridian::position(place.lon, place.lat)).collect()
    }

    fn line(&self, points: &[Point]) -> Value {
        // A route from a start that is also a goal has one point, and a line needs two.
        let ends = points.repeat(if points.len() == 1 { 2 } else { 1 });
        one_or_many("LineString", &cut_line(&self.positions(ends)))
    }

    /// An area that is cut at the antimeridian loses its holes.
    fn area(&self, rings: &[Vec<Point>]) -> Value {
        let mut rings = rings.iter().map(|ring| self.positions(ring.iter().copied()));
        let mut parts = cut_ring(&rings.next().unwrap_or_default());
        if let [whole] = &mut parts[..] {
            whole.extend(rings);
        }
        one_or_many("Polygon", &parts)
    }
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
