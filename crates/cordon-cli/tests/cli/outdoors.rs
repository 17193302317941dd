use serde_json::{Value, json};

use crate::harness::*;

/// Two lanes 5 m apart, of which the second is a tunnel.
fn tunnel() -> Desk {
    let network = json!({
        "nodes": {"in0": [0, 0], "out0": [200, 0], "in1": [0, 5], "out1": [200, 5]},
        "edges": [["in0", "out0"], {"from": "in1", "to": "out1", "level": -1}],
    });
    Desk::with_site(&with(lanes(2, 1), json!({"network": network, "origin": {"lat": 60, "lon": 25}})))
}

fn yard(features: &[(&str, [i32; 4])]) -> String {
    let feature = |&(kind, [left, low, right, high]): &(&str, [i32; 4])| {
        let ring = [[left, low], [right, low], [right, high], [left, high], [left, low]];
        json!({"properties": {"cordon": kind}, "geometry": {"type": "Polygon", "coordinates": [ring]}})
    };
    json!({"crs": "local", "features": features.iter().map(feature).collect::<Value>()}).to_string()
}

#[test]
fn a_plans_levels_reach_its_roster_its_exports_and_its_evaluation() {
    let desk = tunnel();
    let plan = desk.json("solve site.json --out plan.json --geojson plan.geojson --report report.html");
    assert_near(&plan["guarantee"], ONE_PASS / 2.0, 1e-6);
    for formation in list(&plan["formations"]) {
        assert_eq!(formation["levels"], json!([if formation["positions"][0][1] == 0.0 { 0 } else { -1 }]));
    }
    let again = desk.json("evaluate site.json plan.json");
    assert_eq!((&again["guarantee"], &again["warnings"]), (&plan["guarantee"], &json!([])));
    let roster = desk.run("draw plan.json --episodes 40 --seed 1").out;
    assert!(
        roster.starts_with("episode,formation,robot,x_m,y_m,lat,lon,level\n") && roster.contains(",-1\n"),
        "{roster}"
    );
    assert_says(&desk.read("plan.geojson"), &["\"level\":-1"]);
    assert_says(&desk.read("report.html"), &[">Level<", "Tunnel or way indoors"]);
}

#[test]
fn a_post_by_hand_takes_the_level_that_is_typed_or_else_that_of_its_road() {
    let desk = tunnel();
    let evaluate = |levels: &str| {
        desk.write("plan.yaml", format!("formations: [{{positions: [[100, 0], [100, 5]], {levels}}}]"));
        desk.json("evaluate site.json plan.yaml")
    };
    assert_near(&evaluate("")["guarantee"], ONE_PASS, 1e-6);
    assert_says(&evaluate("")["warnings"].to_string(), &["[100, 5] is taken to be on level -1"]);
    assert_eq!(evaluate("levels: [0, 0]")["guarantee"], 0.0);
    assert_says(&evaluate("levels: [0, 0]")["warnings"].to_string(), &["[100, 5] on level 0"]);
    desk.write("plan.yaml", "formations: [{positions: [[100, 0], [100, 5]], levels: [0]}]");
    desk.refuses("evaluate site.json plan.yaml", &["plan.yaml", "formations[0].levels"]);
}

#[test]
fn on_bare_roads_nothing_claims_every_route() {
    let desk = Desk::with_site(&lanes(2, 1));
    let commands = ["solve site.json --out plan.json", "evaluate site.json plan.json", "sweep site.json --to 2"];
    for command in commands {
        let said = desk.run(&format!("{command} --report report.html")).out;
        for text in [said, desk.read("report.html")] {
            assert_says(&text, &["on every road route", "nothing was taken to block sight"]);
            assert!(!text.contains("every route") && !text.contains("whichever route"), "{text}");
        }
    }
    assert_says(&desk.read_json("plan.json")["assumes"].to_string(), &["centre lines"]);
}

#[test]
fn a_site_plan_of_a_few_polygons_leads_to_a_plan_for_every_route() {
    let desk = Desk::new();
    desk.write(
        "yard.geojson",
        yard(&[("ground", [0, 0, 30, 20]), ("building", [4, 4, 9, 9]), ("water", [20, 12, 26, 16])]),
    );
    assert_says(&desk.run("inspect yard.geojson").out, &["1 building, 1 ground area, 1 water area"]);
    desk.run("init yard.geojson");
    assert_says(&desk.read("scenario.yaml"), &["\n  off_road_speed_mps:"]);
    let said = desk.run("solve scenario.yaml --out plan.json --svg plan.svg").out;
    assert_says(&said, &["on every route", "Buildings, walls and hedges block sight"]);
    assert!(number(&desk.read_json("plan.json")["guarantee"]) > 0.1);
    assert_says(&desk.read("plan.svg"), &[">Building<", ">Water<", ">Ground<"]);

    desk.run("init @config/maps/harbour.yaml --force");
    assert_says(&desk.read("scenario.yaml"), &["\n  # off_road_speed_mps:"]);
}

#[test]
fn roads_that_ring_the_goal_give_a_guarantee_and_others_a_hint() {
    let ring = json!({"from": "a", "to": "a", "via": [[40, -40], [40, 40], [-40, 40]]});
    let site = |edge: Value| {
        let changes = json!({
            "network": {"nodes": {"a": [-40, -40], "b": [-40, 40]}, "edges": [edge]},
            "starts": [{"x": 0, "y": 0, "beyond_m": 70}],
            "goals": [{"x": 0, "y": 0, "radius_m": 3}],
            "sensor": {"model": "gaussian", "rate_hz": 0.5, "sigma_m": 6, "range_m": 18},
            "intruder": {"speed_mps": 1, "off_road_speed_mps": 1},
            "lattice_pitch_m": 3,
        });
        Desk::with_site(&with(lanes(1, 1), changes))
    };
    // No robot can stand within range of the cut, which lies round the goal.
    assert!(number(&site(ring).json("solve site.json")["guarantee"]) > 0.04);
    assert_says(&site(json!(["a", "b"])).run("solve site.json").err, &["`placement: anywhere`"]);
}
