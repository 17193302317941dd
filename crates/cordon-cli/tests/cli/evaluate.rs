use serde_json::json;

use crate::harness::*;

const BOTH_LANES: &str = "formations: [{positions: [[100, 0], {x: 100, y: 100}]}]";

#[test]
fn fixed_posts_typed_by_hand_are_beaten_on_the_open_lane() {
    let desk = Desk::with_site(&lanes(3, 2));
    desk.write("posts.yaml", BOTH_LANES);
    let answer = desk.json("evaluate site.json posts.yaml");
    assert_eq!((&answer["guarantee"], list(&answer["warnings"]).len()), (&json!(0.0), 1));
    assert_says(answer["warnings"][0].as_str().unwrap(), &["no robot of any formation sees", "(0.00, 200.00)"]);
    assert_eq!(answer["worst_route"]["points"], json!([[0.0, 200.0], [200.0, 200.0]]));
    assert_says(&desk.run("evaluate site.json posts.yaml").out, &["200.0 m from [0, 200] to [200, 200]"]);
}

#[test]
fn a_plan_is_read_however_it_was_saved_and_its_own_claims_are_ignored() {
    let desk = Desk::with_site(&lanes(2, 1));
    let text = "{\"guarantee\": 0.99, \"formations\": [{\"probability\": 0.25, \"positions\": [[100, 0]]},\r\n\
                {\"probability\": 0.75, \"positions\": [[100, 100]]}]}";
    let utf16: Vec<u8> = format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [text.into(), format!("\u{feff}{text}").into_bytes(), utf16] {
        desk.write("plan.json", bytes);
        assert_near(&desk.json("evaluate site.json plan.json")["guarantee"], 0.25 * ONE_PASS, 1e-9);
    }
}

#[test]
fn what_if_factors_scale_the_gain_on_roads_with_their_own_speed_too() {
    let mut scenario = lanes(2, 2);
    scenario["network"]["edges"][1] = json!({"from": "in1", "to": "out1", "speed_mps": 2});
    let desk = Desk::with_site(&scenario);
    desk.write("posts.yaml", BOTH_LANES);
    let detection = |gain: f64| 1.0 - (-gain).exp();
    for (factors, gain) in [
        ("--speed-factor 2", 0.25),
        ("--rate-factor 0.4", 0.2),
        ("--range-factor 0.6", 0.3),
        ("--speed-factor 5 --rate-factor 2 --range-factor 0.5", 0.1),
    ] {
        let answer = desk.json(&format!("evaluate site.json posts.yaml {factors}"));
        assert_near(&answer["guarantee"], detection(gain), 1e-9);
        assert_near(&answer["unchanged_guarantee"], detection(0.5), 1e-9);
    }
}

#[test]
fn broken_rules_get_a_warning_and_the_posts_are_evaluated_as_they_are() {
    let desk = Desk::with_site(&with(lanes(1, 1), json!({"separation_m": 20})));
    desk.write("posts.yaml", "formations: [{positions: [[100, 6], [100, 0]]}]");
    let said = desk.run("evaluate site.json posts.yaml");
    assert_says(&said.err, &["has 2 robots, but the scenario has 1", "`separation_m`", "post at [100, 6]", "[100, 0]"]);
    // The chords are 16 m and 20 m long.
    assert_near(&desk.json("evaluate site.json posts.yaml")["guarantee"], 1.0 - (-1.8_f64).exp(), 1e-9);
}

#[test]
fn positions_in_degrees_or_from_another_origin_land_on_the_same_ground() {
    let desk = Desk::with_site(&with(lanes(1, 1), json!({"origin": {"lat": 0, "lon": 0}})));
    // On the equator, 0.001° is 111.32 m.
    desk.write("degrees.yaml", "formations: [{positions: [{lat: 0, lon: 0.001}]}]");
    desk.write("moved.yaml", "origin: {lat: 0, lon: 0.01}\nformations: [{positions: [[-1000, 0]]}]");
    for plan in ["degrees.yaml", "moved.yaml"] {
        assert_near(&desk.json(&format!("evaluate site.json {plan}"))["guarantee"], ONE_PASS, 1e-6);
    }
    assert_says(&desk.run("evaluate site.json moved.yaml").err, &["origin", "converted"]);
}

#[test]
fn a_proof_that_reaches_its_memory_cap_says_so_and_claims_less() {
    // A chain of 18 forks, with a formation on every branch: all 2^18 routes tie, and none dominates another.
    let name = |fork: i32, part: &str| format!("{part}{fork}");
    let mut nodes = serde_json::Map::from_iter([(name(18, "join"), json!([1800, 0]))]);
    let (mut edges, mut formations) = (Vec::new(), Vec::new());
    for fork in 0..18 {
        nodes.insert(name(fork, "join"), json!([100 * fork, 0]));
        for (branch, y) in [("north", 50), ("south", -50)] {
            nodes.insert(name(fork, branch), json!([100 * fork + 50, y]));
            edges.extend([[name(fork, "join"), name(fork, branch)], [name(fork, branch), name(fork + 1, "join")]]);
            formations.push(json!({"probability": 1.0 / 36.0, "positions": [[100 * fork + 50, y]]}));
        }
    }
    let chain = json!({"network": {"nodes": nodes, "edges": edges}, "starts": ["join0"], "goals": ["join18"]});
    let desk = Desk::with_site(&with(lanes(1, 1), chain));
    desk.write("plan.json", json!({"formations": formations}).to_string());
    assert_says(&desk.run("evaluate site.json plan.json --proof-memory 1").err, &["capped", "--proof-memory"]);
    let answer = desk.json("evaluate site.json plan.json --proof-memory 1");
    assert_eq!(answer["proof"], "capped");
    assert!(number(&answer["guarantee"]) <= ONE_PASS / 2.0 + 1e-9);
    assert_near(&answer["worst_route"]["detection"], ONE_PASS / 2.0, 1e-9);
}

#[test]
fn bad_plans_are_refused_with_the_place_and_the_mend() {
    let desk = Desk::with_site(&lanes(2, 1));
    for (text, parts) in [
        ("{format: 2, formations: {new: shape}}", &["format", "newer", "update Cordon"][..]),
        ("", &["is empty"]),
        ("guarantee: 0.5", &["formations", "missing"]),
        ("formations: []", &["formations", "empty"]),
        ("formations: [{probability: 0.5, positions: [[0, 0]]}]", &["add up to 0.5"]),
        ("formations: [{probability: -1, positions: [[0, 0]]}]", &["formations[0].probability"]),
        ("formations: [{positions: [[0, 0]]}, {positions: [[1, 0]]}]", &["formations[0].probability", "missing"]),
        ("formations: [{positions: [[0, 0], [1,5, 2]]}]", &["formations[0].positions[1]", "decimal point"]),
        ("formations: [{positions: [{x: 1,5, y: 2}]}]", &["formations[0].positions[0]", "comma"]),
        ("formations: [{positions: [[.nan, 0]]}]", &["formations[0].positions", "finite"]),
        ("formations: [{positions: [{lat: 60, lon: 25}]}]", &["formations[0].positions[0]", "origin"]),
        ("{\"formations\": [{\"positions\": [[0,", &["truncated"]),
    ] {
        desk.write("plan.yaml", text);
        for command in ["evaluate site.json plan.yaml", "draw plan.yaml"] {
            desk.refuses(command, &[&["plan.yaml"], parts].concat());
        }
    }
}

/// These two files are never to be changed: they stand for what users have saved.
#[test]
fn a_saved_scenario_and_plan_of_format_1_still_open() {
    let desk = Desk::new();
    let [scenario, plan] =
        ["scenario.yaml", "plan.json"].map(|name| format!("crates/cordon-cli/tests/fixtures/format-1-{name}"));
    let saved: cordon_core::Plan = serde_json::from_slice(&std::fs::read(in_checkout(&plan)).unwrap()).unwrap();
    let answer = desk.json(&format!("evaluate @{scenario} @{plan}"));
    assert_near(&answer["guarantee"], saved.guarantee, 1e-6);
    assert_eq!(answer["warnings"], json!([]));
    assert_eq!(list(&desk.json(&format!("draw @{plan}"))["lat_lon"]).len(), 2);
    assert!(number(&desk.json(&format!("solve @{scenario}"))["guarantee"]) > 0.98 * saved.guarantee);
}
