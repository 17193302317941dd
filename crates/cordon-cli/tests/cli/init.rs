use std::fs;

use cordon_core::{Placement, Point};
use cordon_map::{Overrides, Scenario, Site};
use serde_json::{Value, json};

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
        assert_eq!(scenario.parse::<Scenario>().unwrap().separation_m(), 1.0);
    }
}

#[test]
fn an_existing_scenario_is_kept() {
    let desk = Desk::new();
    desk.write("scenario.yaml", "mine");
    desk.refuses("init @config/maps/harbour.yaml", &["scenario.yaml", "--force"]);
    assert_eq!(desk.read("scenario.yaml"), "mine");
}

/// What `init` makes of a map, with all that it said.
fn first_site(desk: &Desk, map: &str) -> (Site, Said) {
    let said = desk.run(&format!("init {map} --force"));
    let scenario = Scenario::load(desk.path("scenario.yaml")).unwrap();
    (scenario.site(&scenario.load_map().unwrap().unwrap(), &Overrides::default()).unwrap(), said)
}

fn positions(site: &Site, nodes: &[usize]) -> Vec<Point> {
    nodes.iter().map(|&node| site.game.network.nodes()[node]).collect()
}

#[test]
fn lines_that_nearly_meet_or_cross_are_joined_in_the_first_plan() {
    let desk = Desk::new();
    let lines = json!([[[-100, 0], [0, 0], [100, 0]], [[0, 0.3], [0, 100]], [[30, 20], [30, -100]]]);
    desk.write("paths", json!({"type": "MultiLineString", "crs": "local", "coordinates": lines}).to_string());
    let (site, said) = first_site(&desk, "paths");
    assert_says(&said.out, &["roads.join_crossings: true", "roads.snap_m: 0.3"]);
    assert_eq!((said.err.as_str(), site.warnings.len()), ("", 0));
    assert_eq!(desk.json("inspect scenario.yaml")["parts"], 1);
}

#[test]
fn one_level_is_chosen_whatever_its_name() {
    let desk = Desk::new();
    let level = "{vertices: [[0, 0], [20, 0], [40, 0]], lanes: [[0, 1]";
    desk.write("graph", format!("levels: {{B: {level}]}}, '1.10 \"é\" #': {level}, [1, 2]]}}}}"));
    assert_first_plan(&desk, "graph");
    assert_eq!(desk.json("inspect scenario.yaml")["length_m"], 40.0);
}

#[test]
fn robots_stand_apart_even_on_one_road() {
    let desk = Desk::new();
    desk.write("road", "nodes: {a: [0, 0], b: [30, 0]}\nedges: [{from: a, to: b, one_way: true}]");
    desk.run("init road");
    let plan = desk.json("solve scenario.yaml");
    for formation in list(&plan["formations"]) {
        let mut along: Vec<f64> = list(&formation["positions"]).iter().map(|post| number(&post[0])).collect();
        along.sort_by(f64::total_cmp);
        assert!(along.windows(2).all(|pair| pair[1] - pair[0] > 0.999), "{along:?}");
    }
    assert_eq!(plan["warnings"], Value::Null);
}

#[test]
fn specks_do_not_shrink_the_site() {
    let desk = Desk::new();
    // Unknown specks everywhere, and occupied ones that leave a robot only a little room in the middle.
    for (speck, spacing_m, clear_m) in [(UNKNOWN, 0.3, 0.0), (WALL, 0.5, 0.5)] {
        desk.write_floor([12, 8], 0.196, |x, y| {
            let is_speck = x % spacing_m < 0.1 && y % spacing_m < 0.1 && (x - 6.0).hypot(y - 4.0) > clear_m;
            if x.min(y).min(12.0 - x).min(8.0 - y) < 0.1 {
                WALL
            } else if is_speck {
                speck
            } else {
                FREE
            }
        });
        let (site, _) = first_site(&desk, "floor.yaml");
        let from_middle = |at: &Point| at.distance(Point::new(6.0, 4.0));
        assert!(positions(&site, &site.game.starts).iter().all(|at| from_middle(at) > 4.0), "{speck}");
        assert!(positions(&site, &site.game.goals).iter().all(|at| from_middle(at) < 1.5), "{speck}");
    }
}

#[test]
fn space_that_was_never_mapped_gets_no_goal_and_no_post() {
    let desk = Desk::new();
    // A corridor round three sides, so that the map's middle is unmapped.
    let depth = |x: f64, y: f64| x.min(12.0 - x).min(y);
    desk.write_floor([12, 12], 0.25, |x, y| match depth(x, y) {
        ..0.2 | 2.0..2.2 => WALL,
        ..2.0 => FREE,
        _ => UNKNOWN,
    });
    let (site, said) = first_site(&desk, "floor.yaml");
    assert_says(&said.out, &["grid.free_thresh: 0.196"]);
    assert!(positions(&site, &site.game.goals).iter().all(|at| depth(at.x, at.y) < 2.0));
    let Placement::Cells(posts) = &site.game.placement else { panic!("not on cells") };
    assert!(posts.contains(Point::new(6.0, 1.0)) && !posts.contains(Point::new(6.0, 6.0)));
}

#[test]
fn a_tiny_map_gets_no_more_robots_than_fit() {
    let desk = Desk::new();
    desk.write("road", "nodes: {a: [0, 0], b: [0.8, 0]}\nedges: [[a, b]]");
    assert_first_plan(&desk, "road");
    // A closet at the end of a passage that is too narrow for a robot.
    desk.write_floor([10, 1], 0.196, |x, y| if x < 1.0 || (0.3..0.7).contains(&y) { FREE } else { WALL });
    assert_first_plan(&desk, "floor.yaml");
    assert_says(&desk.read("scenario.yaml"), &["defenders: 1\n"]);
}
