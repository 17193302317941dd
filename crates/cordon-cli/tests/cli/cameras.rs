//! Headings and kinds, from the plan file to the roster.

use serde_json::{Value, json};

use crate::harness::*;

/// A camera of 90° that stands 4 m beside the lane and looks straight at it sees 8 m of it.
const FACING_THE_LANE: &str = "formations: [{positions: [[100, 4]], headings_deg: [-90]}]";

fn camera() -> Value {
    with(disk(0.05), json!({"fov_deg": 90}))
}

fn one_camera(changes: Value) -> Desk {
    Desk::with_site(&with(with(lanes(1, 1), json!({"sensor": camera(), "placement": [[100, 4]]})), changes))
}

/// Two lanes, a robot with a gain of 2 for a pass, and a camera that gains 0.4 as in [`FACING_THE_LANE`].
fn mixed() -> Value {
    let team =
        json!([{"kind": "radar", "count": 1, "sensor": disk(0.1)}, {"kind": "eye", "count": 1, "sensor": camera()}]);
    with_team(with(lanes(2, 1), json!({"placement": "anywhere"})), team)
}

const ONE_OF_EACH: &str =
    "formations: [{positions: [[100, 100], [100, 4]], kinds: [radar, eye], headings_deg: [null, -90]}]";

#[test]
fn a_typed_heading_decides_what_is_seen() {
    let desk = one_camera(json!({}));
    // Looking east it sees from 4 m ahead to the end of its range.
    for (heading_deg, seen_m) in [(-90, 8.0), (270, 8.0), (0, 84f64.sqrt() - 4.0), (90, 0.0)] {
        desk.write("plan.yaml", FACING_THE_LANE.replace("-90", &heading_deg.to_string()));
        assert_near(&desk.json("evaluate site.json plan.yaml")["guarantee"], chance(0.05 * seen_m), 1e-6);
    }
    assert_says(&desk.run("evaluate site.json plan.yaml").out, &["cameras face exactly their headings"]);
}

#[test]
fn the_heading_tolerance_can_be_changed_and_is_named() {
    let desk = one_camera(json!({}));
    desk.write("plan.yaml", FACING_THE_LANE);
    let words = "evaluate site.json plan.yaml --heading-tolerance 15";
    let answer = desk.json(words);
    // What is seen whichever way it errs is a wedge of 60°.
    assert_near(&answer["guarantee"], chance(0.05 * 8.0 * 30f64.to_radians().tan()), 1e-6);
    assert_near(&answer["unchanged_guarantee"], chance(0.4), 1e-6);
    assert_eq!(answer["heading_tolerance_deg"], 15.0);
    assert_says(&desk.run(words).out, &["a heading tolerance of 15°", "anywhere within 15° of their headings"]);
    desk.refuses("evaluate site.json plan.yaml --heading-tolerance 45", &["--heading-tolerance", "less than half"]);
    desk.refuses("evaluate site.json plan.yaml --heading-tolerance -1", &["--heading-tolerance", "0 to 180"]);
}

#[test]
fn a_plan_for_another_heading_tolerance_gets_a_warning() {
    let desk = one_camera(json!({"tolerance": {"heading_deg": 10}}));
    desk.run("solve site.json --out plan.json");
    assert_eq!(desk.run("evaluate site.json plan.json").err, "");
    desk.write("exact.json", with(desk.read_json("site.json"), json!({"tolerance": {}})).to_string());
    assert_says(&desk.run("evaluate exact.json plan.json").err, &["plan.json", "of 10°", "--heading-tolerance"]);
}

#[test]
fn each_kind_has_its_own_sensor_and_the_factors_scale_them_all() {
    let desk = Desk::with_site(&mixed());
    desk.write("plan.yaml", ONE_OF_EACH);
    assert_near(&desk.json("evaluate site.json plan.yaml")["guarantee"], chance(0.4), 1e-6);
    assert_near(&desk.json("evaluate site.json plan.yaml --rate-factor 3")["guarantee"], chance(1.2), 1e-6);
    // With a range of 5 m the camera's chord is 6 m.
    assert_near(&desk.json("evaluate site.json plan.yaml --range-factor 0.5")["guarantee"], chance(0.3), 1e-6);
    let played = desk.json("simulate site.json plan.yaml --seed 1 --episodes 2000");
    assert_near(&played["predicted"], chance(0.4), 1e-6);
    assert_near(&played["share_detected"], chance(0.4), 0.015);

    desk.write("plan.yaml", "formations: [{positions: [[100, 100], [100, 0]], kinds: [radar, radar]}]");
    let answer = desk.json("evaluate site.json plan.yaml");
    assert_near(&answer["guarantee"], chance(2.0), 1e-6);
    assert_eq!(answer["warnings"], json!(["formations[0] has 2 robots of the kind `radar`, but the team has 1"]));
}

#[test]
fn a_plan_that_does_not_fit_the_team_is_refused_with_the_mend() {
    let desk = Desk::with_site(&mixed());
    for (keys, parts) in [
        ("headings_deg: [0, 0]", &["formations[0].kinds", "missing", "`radar`, `eye`"][..]),
        ("kinds: [radar, ear]", &["formations[0].kinds[1]", "`ear`", "`radar`, `eye`"]),
        ("kinds: [radar]", &["formations[0].kinds", "for each position"]),
        ("kinds: [radar, eye]", &["formations[0].headings_deg", "missing", "anticlockwise"]),
        ("kinds: [radar, eye], headings_deg: [0, null]", &["formations[0].headings_deg[1]", "camera"]),
        ("kinds: [radar, eye], headings_deg: [0]", &["formations[0].headings_deg", "for each position"]),
        ("kinds: [radar, eye], headings_deg: [0, north]", &["formations[0].headings_deg[1]"]),
        ("kinds: [radar, eye], headings_deg: [0, .inf]", &["formations[0].headings_deg"]),
    ] {
        desk.write("plan.yaml", format!("formations: [{{positions: [[100, 100], [100, 4]], {keys}}}]"));
        for command in ["evaluate", "simulate"] {
            desk.refuses(&format!("{command} site.json plan.yaml"), &[&["plan.yaml"], parts].concat());
        }
    }
}

#[test]
fn headings_and_kinds_that_the_scenario_has_no_use_for_get_a_warning() {
    let desk = Desk::with_site(&with(lanes(2, 2), json!({"placement": "anywhere"})));
    desk.write("plan.yaml", ONE_OF_EACH);
    for command in ["evaluate site.json plan.yaml", "simulate site.json plan.yaml --episodes 1"] {
        assert_says(&desk.run(command).err, &["headings_deg: has no effect", "kinds: has no effect"]);
    }
}

#[test]
fn a_heading_from_another_origin_still_points_the_same_way() {
    // At 80° north, the axes of frames 2° of longitude apart differ by 1.97°.
    let desk = one_camera(json!({"origin": {"lat": 80, "lon": 0}}));
    let plan = "formations: [{positions: [{lat: 80, lon: 0}], headings_deg: [90]}]";
    desk.write("plan.yaml", format!("origin: {{lat: 80, lon: 2}}\n{plan}"));
    desk.run("evaluate site.json plan.yaml --geojson plan.geojson");
    let post = &features(&desk.read_json("plan.geojson"), "post")[0]["properties"];
    assert_near(&post["heading_deg"], 91.97, 0.01);
    assert_eq!(post["bearing_deg"], desk.json("draw plan.yaml")["bearings_deg"][0]);
}

#[test]
fn a_solved_plan_keeps_its_kinds_and_headings_through_every_command() {
    let desk = Desk::with_site(&with(mixed(), json!({"origin": {"lat": 0, "lon": 0}, "placement": "roads"})));
    let said = desk.run("solve site.json --out plan.json --geojson plan.geojson --report report.html");
    assert_says(&said.out, &["Team          1 radar, 1 eye"]);
    assert!(!desk.read("report.html").contains("Not computed"));
    let (plan, collection) = (desk.read_json("plan.json"), desk.read_json("plan.geojson"));
    assert_near(&desk.json("evaluate site.json plan.json")["guarantee"], number(&plan["guarantee"]), 1e-6);
    // They change lanes at random. Standing on its lane, the camera sees 10 m of it.
    assert_near(&plan["guarantee"], (chance(2.0) + chance(0.5)) / 2.0, 2e-3);

    for post in features(&collection, "post").iter().map(|feature| &feature["properties"]) {
        assert_eq!(post["robot_kind"] == "eye", post["heading_deg"].is_number(), "{post}");
    }
    for episode in list(&desk.json("draw plan.json --episodes 20 --seed 1")["episodes"]) {
        let formation = &plan["formations"][number(&episode["formation"]) as usize - 1];
        assert_eq!(episode["kinds"], formation["kinds"]);
        for robot in 0..2 {
            let heading =
                if episode["kinds"][robot] == "eye" { &formation["headings_deg"][robot] } else { &Value::Null };
            assert_eq!(&episode["headings_deg"][robot], heading);
        }
    }
    desk.refuses("solve site.json --method paper", &["site.json", "paper"]);
}

#[test]
fn a_cameras_footprint_is_a_wedge() {
    let desk = one_camera(json!({"origin": {"lat": 0, "lon": 0}}));
    desk.write("plan.yaml", FACING_THE_LANE);
    desk.run("evaluate site.json plan.yaml --geojson plan.geojson");
    let footprint = &features(&desk.read_json("plan.geojson"), "footprint")[0];
    assert_near(&json!(area_at_equator_m2(&footprint["geometry"]["coordinates"][0])), 78.54, 1.0);
    assert_eq!(footprint["properties"]["bearing_deg"], 180.0);
}

#[test]
fn a_roster_gives_kinds_as_text_and_headings_with_their_bearings() {
    let desk = Desk::new();
    let robots = json!({"positions": [[0, 0], [0, 0]], "kinds": ["=1+1", "a \"b\", c"], "headings_deg": [null, 120]});
    desk.write("plan.json", json!({"origin": {"lat": 60, "lon": 25}, "formations": [robots]}).to_string());
    let said = desk.run("draw plan.json --episodes 1");
    let rows = ["1,1,1,0,0,60,25,'=1+1,,", "1,1,2,0,0,60,25,\"a \"\"b\"\", c\",120,330"];
    let head = "episode,formation,robot,x_m,y_m,lat,lon,kind,heading_deg,bearing_deg";
    assert_eq!(Vec::from_iter(said.out.lines()), [head, rows[0], rows[1]]);
    let convention = ["anticlockwise from the map's x axis", "clockwise from true north"];
    assert_says(&said.err, &convention);
    assert_says(&desk.run("draw plan.json").out, &["heading 120°  bearing 330°", convention[0], convention[1]]);
    let drawn = desk.json("draw plan.json");
    assert_eq!([&drawn["headings_deg"], &drawn["bearings_deg"]], [&json!([null, 120.0]), &json!([null, 330.0])]);
}

#[test]
fn a_mixed_team_grows_in_its_own_proportions() {
    let team = json!([
        {"kind": "weak", "count": 2, "sensor": disk(0.005)},
        {"kind": "fair", "count": 1, "sensor": disk(0.02)},
    ]);
    let desk = Desk::with_site(&with_team(lanes(1, 1), team));
    let answer = desk.json("sweep site.json --to 6");
    let counts = [[1, 0], [1, 1], [2, 1], [3, 1], [3, 2], [4, 2]];
    assert_eq!(list(&answer["teams"]).len(), counts.len());
    for (row, [weak, fair]) in list(&answer["teams"]).iter().zip(counts) {
        assert_eq!(row["team"], json!([{"kind": "weak", "count": weak}, {"kind": "fair", "count": fair}]));
        assert_near(&row["guarantee"], chance(0.1 * f64::from(weak) + 0.4 * f64::from(fair)), 1e-6);
    }
    let said = desk.run("sweep site.json --target 0.6").out;
    assert_says(&said, &["Robots  weak  fair  Guarantee", "has 5 robots: 3 weak, 2 fair.", "in these proportions"]);
}
