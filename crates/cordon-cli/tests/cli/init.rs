use std::fs;

use serde_json::Value;

use crate::harness::*;

#[track_caller]
fn assert_first_plan(desk: &Desk, map: &str) {
    desk.run(&format!("init {map} --force"));
    let plan = desk.json("solve scenario.yaml");
    assert!(number(&plan["guarantee"]) > 0.0, "{map}:\n{}", desk.read("scenario.yaml"));
}

#[test]
fn two_commands_lead_from_a_map_to_a_plan() {
    for map in ["@config/maps/harbour.yaml", "@config/maps/floor.yaml"] {
        assert_first_plan(&Desk::new(), map);
    }
}

#[test]
fn one_way_roads_and_stray_parts_do_not_spoil_the_first_plan() {
    let desk = Desk::new();
    let nodes = "nodes: {lone: [900, 900], a: [0, 0], b: [50, 0], c: [100, 0], d: [0, 500], e: [1, 500]}";
    for edges in ["[{from: a, to: b, one_way: true}, {from: b, to: c, one_way: true}]", "[[d, e], [a, c]]"] {
        desk.write("map.yaml", format!("{nodes}\nedges: {edges}"));
        assert_first_plan(&desk, "map.yaml");
    }
}

#[test]
#[ignore = "needs ../shared"]
fn every_shared_map_is_inspected_rightly_and_gets_a_first_plan() {
    let expected: Value =
        serde_json::from_slice(&fs::read(in_checkout("../shared/maps/expected.json")).unwrap()).unwrap();
    let desk = Desk::new();
    for (name, figures) in expected.as_object().unwrap() {
        let map = format!("@../shared/maps/{name}");
        let summary = desk.json(&format!("inspect {map}"));
        for (key, figure) in figures.as_object().unwrap() {
            assert_near(&summary[key], number(figure), if key == "length_m" { 0.02 * number(figure) } else { 0.0 });
        }
        assert_first_plan(&desk, &map);
    }
}

#[test]
fn the_scenario_finds_its_map_from_another_folder_whatever_the_name() {
    let desk = Desk::new();
    fs::create_dir(desk.path("plans")).unwrap();
    desk.write("#1:'Töölö\".yaml", "nodes: {a: [0, 0], b: [50, 0]}\nedges: [[a, b]]");
    assert_eq!(desk.json("init #1:'Töölö\".yaml --out plans/site.yaml")["map"], "../#1:'Töölö\".yaml");
    assert_eq!(desk.json("inspect plans/site.yaml")["length_m"], 50.0);
}

#[test]
fn the_options_in_comments_are_real_keys() {
    for map in ["@config/maps/harbour.yaml", "@config/maps/floor.yaml", "@config/maps/works.geojson"] {
        let desk = Desk::new();
        desk.run(&format!("init {map}"));
        let text = desk.read("scenario.yaml");
        let (head, options) = text.split_once("\nintruder:").unwrap();
        let options = options.lines().filter(|line| !line.contains("Robots stand") && !line.contains("mask.yaml"));
        let uncommented =
            options.map(|line| if line.trim().starts_with('#') { line.replacen("# ", "", 1) } else { line.into() });
        let scenario = format!("{head}\nintruder:{}", uncommented.collect::<Vec<_>>().join("\n"));
        assert_eq!(scenario.parse::<cordon_map::Scenario>().unwrap().separation_m(), 1.0);
    }
}

#[test]
fn an_existing_scenario_is_kept() {
    let desk = Desk::new();
    desk.write("scenario.yaml", "mine");
    desk.refuses("init @config/maps/harbour.yaml", &["scenario.yaml", "--force"]);
    assert_eq!(desk.read("scenario.yaml"), "mine");
}
