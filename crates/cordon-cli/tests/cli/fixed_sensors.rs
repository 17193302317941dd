use serde_json::{Value, json};

use crate::harness::*;

/// Two lanes, whose fixed sensors gain 1.5 and 0.25 on a pass. The second is a camera that looks along its lane.
fn site() -> Value {
    let camera = with(disk(0.025), json!({"fov_deg": 40}));
    let fixed =
        json!([{"at": [50, 0], "sensor": disk(0.075)}, {"at": [50, 100], "heading_deg": 180, "sensor": camera}]);
    with(lanes(2, 1), json!({"fixed_sensors": fixed, "origin": {"lat": 0, "lon": 0}}))
}

#[test]
fn with_no_plan_or_an_empty_one_they_are_scored_alone() {
    let desk = Desk::with_site(&site());
    desk.write("empty.yaml", "formations: [{positions: []}]");
    for words in ["evaluate site.json", "evaluate site.json empty.yaml"] {
        let answer = desk.json(words);
        for proven in [&answer, &answer["fixed_sensors_alone"]] {
            assert_near(&proven["guarantee"], chance(0.25), 1e-6);
            assert_eq!(proven["worst_route"]["points"], json!([[0.0, 100.0], [200.0, 100.0]]));
        }
        assert_eq!(answer["warnings"], json!([]));
        let said = desk.run(&format!("{words} --report report.html --svg plan.svg")).out;
        assert_says(&said, &["22.11%", "from [0, 100] to [200, 100]", "Fixed sensors always work"]);
        let picture = desk.read("plan.svg");
        assert_says(&picture, &["2 fixed sensors alone detect at least 22.11%", "What a fixed sensor sees"]);
        assert!(!picture.contains("Post:") && !said.contains("Tolerance"));
    }
    let played = desk.json("simulate site.json empty.yaml --seed 1 --episodes 2000");
    assert_near(&played["share_detected"], chance(0.25), 0.015);
}

#[test]
fn with_neither_a_plan_nor_fixed_sensors_evaluate_says_what_is_missing() {
    Desk::with_site(&lanes(1, 1)).refuses("evaluate site.json", &["site.json", "fixed_sensors", "SCENARIO PLAN"]);
}

#[test]
fn beside_a_plan_they_have_their_own_figure_and_route() {
    let desk = Desk::with_site(&site());
    desk.write("plan.yaml", "formations: [{positions: [[100, 100], [150, 100]]}]");
    let words = "evaluate site.json plan.yaml --report report.html --svg plan.svg --geojson plan.geojson";
    let answer = desk.json(words);
    assert_near(&answer["guarantee"], chance(1.5), 1e-6);
    assert_near(&answer["fixed_sensors_alone"]["guarantee"], chance(0.25), 1e-6);
    assert_says(&desk.run(words).out, &["from [0, 0] to [200, 0]", "No robots     22.11%", "from [0, 100] to"]);
    assert_says(&desk.read("report.html"), &["<dt>Fixed sensors alone</dt><dd class=\"value\">22.11%"]);
    assert_says(&desk.read("plan.svg"), &["Worst route with no robots"]);

    let collection = desk.read_json("plan.geojson");
    assert_near(&features(&collection, "worst_route_with_no_robots")[0]["properties"]["detection"], chance(0.25), 1e-6);
    let footprints = features(&collection, "fixed_footprint");
    for (footprint, fov_deg) in footprints.iter().zip([360.0_f64, 40.0]) {
        let area_m2 = area_at_equator_m2(&footprint["geometry"]["coordinates"][0]);
        assert_near(&json!(area_m2 / (50.0 * fov_deg.to_radians())), 1.0, 0.02);
    }
    assert_eq!(
        Vec::from_iter(footprints.iter().map(|it| it["properties"]["bearing_deg"].as_f64())),
        [None, Some(270.0)]
    );
}

#[test]
fn the_factors_scale_them_too() {
    let answer = Desk::with_site(&site()).json("evaluate site.json --rate-factor 4 --range-factor 0.5");
    assert_near(&answer["guarantee"], chance(0.5), 1e-6);
    assert_near(&answer["unchanged_guarantee"], chance(0.25), 1e-6);
}

#[test]
fn a_sweep_starts_with_no_robots() {
    let desk = Desk::with_site(&site());
    let rows = desk.json("sweep site.json --to 1")["teams"].clone();
    assert_eq!([&rows[0]["defenders"], &rows[1]["defenders"]], [0, 1]);
    assert_near(&rows[0]["guarantee"], chance(0.25), 1e-6);
    assert_near(&rows[0]["upper_bound"], chance(0.25), 1e-6);
    // Even with the robot, the second lane is the weaker.
    assert_near(&rows[1]["guarantee"], chance(1.25), 1e-6);
    assert_says(&desk.run("sweep site.json --target 0.7").out, &["has 1 robot. The fixed sensors alone cannot."]);

    let said = desk.run("sweep site.json --target 0.2 --out plan.json --svg chart.svg");
    assert_says(&said.out, &["The fixed sensors alone guarantee 20%."]);
    assert_says(&said.err, &["needs no robots"]);
    assert!(!desk.path("plan.json").exists() && !desk.read("chart.svg").contains("NaN"));
}
