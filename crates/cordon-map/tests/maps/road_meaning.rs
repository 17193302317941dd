//! Which lines are roads, how fast they are, and what a map's first scenario should say about them.

use cordon_map::Map;
use serde_json::json;

use crate::site_plans::{geojson, line};
use crate::support::sample::*;
use crate::support::*;

/// Lines of 100 m, side by side.
fn lines(tags: &[&str]) -> String {
    geojson(
        &(0..)
            .zip(tags)
            .map(|(y, tags)| line(tags, &[[0.0, f64::from(y) * 10.0], [100.0, f64::from(y) * 10.0]]))
            .collect::<Vec<_>>(),
    )
}

fn length_m(text: &str) -> f64 {
    measure(&roads(load(text).unwrap())).0
}

#[test]
fn beside_highways_other_lines_are_no_roads() {
    let others = "waterway=canal power=line barrier=fence barrier=kerb railway=rail man_made=pipeline natural=tree_row \
                  boundary=administrative aerialway=chair_lift route=ferry";
    for other in others.split(' ') {
        assert_eq!(length_m(&lines(&["highway=path", other])), 100.0, "{other}");
        assert_eq!(length_m(&lines(&["highway=path", &format!("{other} highway=track")])), 200.0, "{other}");
    }
    for walkable in ["man_made=pier", "railway=platform", "waterway=canal cordon=road", "name=Shortcut"] {
        assert_eq!(length_m(&lines(&["highway=path", walkable])), 200.0, "{walkable}");
    }
    assert_warns(load(lines(&["highway=path", "power=line"])).unwrap().warnings(), "1 lines, such as canals");
    assert_warns(load(lines(&["highway=path", "name=Shortcut"])).unwrap().warnings(), "are taken as roads");
    // With no highway in it, the file is somebody's own choice of lines.
    assert_eq!(length_m(&lines(&["waterway=canal", "railway=rail"])), 200.0);

    let packed = json!({"highway": null, "other_tags": r#""cables"=>"3","power"=>"line""#}).to_string();
    assert_eq!(length_m(&lines(&["highway=path", "name=x"]).replace(r#"{"name":"x"}"#, &packed)), 100.0);
    let canal = GRAPHML
        .replace("<graph ", r#"<key id="w" for="edge" attr.name="waterway"/><graph "#)
        .replace(r#""d4">['service', 'steps']"#, r#""w">canal"#);
    assert_near(length_m(&canal), 200.0, 0.1);
}

#[test]
fn a_road_with_no_usable_limit_is_as_fast_as_the_fastest_that_has_one() {
    let speeds = |tags: &str, keys: &str| {
        let text =
            lines(&[tags, "highway=primary maxspeed=72", "highway=service maxspeed=18", "highway=razed maxspeed=144"]);
        let roads = load_with(text, &format!("roads: {{use_maxspeed: true, {keys}}}")).unwrap();
        let is_warned = Map::Roads(roads.clone()).warnings().iter().any(|it| it.contains("no usable speed limit"));
        (roads.network().edges().iter().map(|edge| edge.speed_mps.unwrap()).collect::<Vec<_>>(), is_warned)
    };
    for limit in ["", "maxspeed=none", "maxspeed=DE:rural", "maxspeed=signals", "maxspeed=0", "maxspeed=30;none"] {
        assert_eq!(speeds(&format!("highway=trunk {limit}"), ""), (vec![20.0, 20.0, 5.0], true), "{limit}");
    }
    // The scenario's word on a class stands, unless the map says that the road has no limit.
    assert_eq!(speeds("highway=footway", "speeds_mps: {footway: 2}"), (vec![2.0, 20.0, 5.0], false));
    assert_eq!(speeds("highway=trunk maxspeed=none", "speeds_mps: {trunk: 2}").0[0], 20.0);
    assert_eq!(speeds("highway=trunk maxspeed=none", "speeds_mps: {trunk: 40}").0[0], 40.0);
}

fn remedied(text: &str) -> (Map, Vec<String>) {
    let (map, remedies) = Map::load_with_remedies(Folder::new().write("map.dat", text)).unwrap();
    (map, remedies.iter().map(|it| format!("{}.{}: {}", it.section, it.key, it.value)).collect())
}

#[test]
fn remedies_leave_nothing_to_warn_about() {
    let road = |points: &[[f64; 2]]| line("", points);
    let text = geojson(&[
        road(&[[0.0, 0.0], [100.0, 0.0]]),
        road(&[[20.0, 0.4], [20.0, 50.0]]),
        road(&[[60.0, -30.0], [60.0, 30.0]]),
    ]);
    let (map, remedies) = remedied(&text);
    assert_eq!(remedies, ["roads.join_crossings: true", "roads.snap_m: 0.42"]);
    assert_eq!((map.warnings().len(), measure(&roads(map.clone())).1), (0, 1));
    assert_eq!(roads(map), load_with(text, "roads: {join_crossings: true, snap_m: 0.42}").unwrap());

    let bridge = [road(&[[0.0, 0.0], [100.0, 0.0]]), line("bridge=yes", &[[60.0, -30.0], [60.0, 30.0]])];
    assert_eq!(remedied(&geojson(&bridge)).1, [""; 0]);
    // As degrees, the first is merely huge, and the second too large to read.
    for far_m in [8.0, 60.0] {
        let plan = format!(r#"{{"type": "LineString", "coordinates": [[0, 0], [{far_m}, 0]]}}"#);
        let (map, remedies) = remedied(&plan);
        assert_eq!((measure(&roads(map)).0, &remedies[..]), (far_m, &["roads.crs: local".to_owned()][..]));
    }
    // These may be feet, so their warning stays.
    assert_eq!(remedied(r#"{"type": "LineString", "coordinates": [[0, 0], [900, 0]]}"#).1, [""; 0]);
    let levels = RMF.replace("levels:\n", "levels:\n  '0': {lanes: [[0, 1]], vertices: [[0, 1], [7, 1]]}\n");
    assert_eq!(remedied(&levels).1, ["roads.level: \"L1\""]);
    assert!(ALL.into_iter().all(|text| remedied(text).1.is_empty()));
}
