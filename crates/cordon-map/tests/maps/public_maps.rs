//! The public maps and benchmark scenarios in ../shared, against figures that were measured independently.

use cordon_core::Point;
use cordon_map::{Map, Scenario};
use serde_json::Value;

use crate::support::*;

fn json(name: &str) -> Value {
    serde_json::from_slice(&std::fs::read(repository().join("../shared").join(name)).unwrap()).unwrap()
}

#[test]
#[ignore = "needs ../shared"]
fn every_public_map_has_its_measured_figures() {
    for (name, expected) in json("maps/expected.json").as_object().unwrap() {
        let found =
            serde_json::to_value(Map::load(repository().join("../shared/maps").join(name)).unwrap().summary()).unwrap();
        for (key, expected) in expected.as_object().unwrap() {
            let (found, expected) = (found[key].as_f64().unwrap(), expected.as_f64().unwrap());
            let tolerance = if key == "length_m" { 0.005 * expected } else { 0.0 };
            assert!((found - expected).abs() <= tolerance, "{name}: {key} is {found}, not {expected}");
        }
    }
}

#[test]
#[ignore = "needs ../shared"]
fn inline_networks_are_taken_exactly_as_written() {
    for name in ["lanes", "small", "helsinki", "porto_alegre"].map(|name| format!("bench/{name}.json")) {
        let (file, site) =
            (json(&name), site_of(&Scenario::load(repository().join("../shared").join(&name)).unwrap()).unwrap());
        let point = |name: &Value| {
            serde_json::from_value::<Point>(file["network"]["nodes"][name.as_str().unwrap()].clone()).unwrap()
        };
        let points = |names: &Value| names.as_array().unwrap().iter().map(point).collect::<Vec<_>>();
        let network = &site.game.network;
        let edges: Vec<Vec<Point>> = network.edges().iter().map(|edge| network.polyline(edge).collect()).collect();
        assert_eq!(edges, file["network"]["edges"].as_array().unwrap().iter().map(points).collect::<Vec<_>>());
        for (nodes, key) in [(&site.game.starts, "starts"), (&site.game.goals, "goals")] {
            assert_eq!(nodes.iter().map(|&node| network.nodes()[node]).collect::<Vec<_>>(), points(&file[key]));
        }
    }
}

#[test]
#[ignore = "needs ../shared"]
fn helsinki_plans_straight_from_its_pbf_file_and_its_bare_network_promises_more() {
    let helsinki = |keys: &str| {
        let scenario = format!(
            "map: {:?}
starts: [{{lat: 60.1716, lon: 24.9443, beyond_m: 450}}]
goals: [{{lat: 60.1716, lon: 24.9443, radius_m: 120}}]
defenders: 6
sensor: {{model: gaussian, rate_hz: 0.3, sigma_m: 12, range_m: 36}}
intruder: {{speed_mps: 5}}
{keys}",
            repository().join("../shared/maps/osm/helsinki.osm.pbf")
        );
        site(&scenario).unwrap()
    };
    let bare = helsinki(
        "outdoors: {squares: false, blocks_sight: false, levels: false}
roads: {exclude_classes: [construction, abandoned], robot_classes: [all]}",
    );
    assert!(bare.game.floors.is_empty() && bare.game.obstacles.is_empty() && bare.game.drivable_areas.is_empty());
    assert_near(guarantee(&bare), 0.51, 0.01);
    assert_near(guarantee(&helsinki("")), 0.42, 0.02);
}
