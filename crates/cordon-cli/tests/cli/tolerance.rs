use serde_json::json;

use crate::harness::*;

/// What one robot of [`lanes`] is sure of if it may be this far off its post.
fn one_pass_within(tolerance_m: f64) -> f64 {
    1.0 - f64::exp(-0.1 * (10.0 - tolerance_m))
}

#[test]
fn the_summaries_the_plan_and_the_reports_name_the_tolerance() {
    let desk = Desk::with_site(&with(lanes(2, 1), json!({"tolerance": {"position_m": 1.5}})));
    let words = "anywhere within 1.5 m of their posts";
    assert_says(&desk.run("solve site.json --out plan.json --report plan.html").out, &["Tolerance     1.5 m", words]);
    assert_says(&desk.run("sweep site.json --to 2 --report sweep.html").out, &[words]);
    ["plan.html", "sweep.html"].into_iter().for_each(|report| assert_says(&desk.read(report), &[words]));

    let plan = desk.read_json("plan.json");
    assert_eq!(plan["position_tolerance_m"], 1.5);
    assert_near(&plan["guarantee"], one_pass_within(1.5) / 2.0, 1e-6);
    assert_near(&desk.json("sweep site.json --to 2")["teams"][1]["guarantee"], one_pass_within(1.5), 1e-6);

    desk.write("exact.json", lanes(2, 1).to_string());
    let said = desk.run("evaluate exact.json plan.json");
    assert_says(&said.out, &["robots stand exactly on their posts"]);
    assert_says(&said.err, &["plan.json", "was made for a tolerance of 1.5 m", "--tolerance"]);
}

#[test]
fn evaluate_takes_another_tolerance() {
    let desk = Desk::with_site(&with(lanes(1, 1), json!({"tolerance": {"position_m": 1}})));
    desk.write("posts.yaml", "formations: [{positions: [[100, 0]]}]");
    for tolerance_m in [0.0, 3.0] {
        let answer = desk.json(&format!("evaluate site.json posts.yaml --tolerance {tolerance_m}"));
        assert_near(&answer["guarantee"], one_pass_within(tolerance_m), 1e-9);
        assert_near(&answer["unchanged_guarantee"], one_pass_within(1.0), 1e-9);
        assert_eq!(answer["position_tolerance_m"], tolerance_m);
    }
    desk.refuses("evaluate site.json posts.yaml --tolerance -1", &["--tolerance", "metres"]);
    desk.write("bad.json", with(lanes(1, 1), json!({"tolerance": {"position_m": -1}})).to_string());
    desk.refuses("solve bad.json", &["bad.json", "tolerance.position_m", "from 0"]);
}

#[test]
fn a_first_scenario_allows_for_nav2s_goal_tolerance() {
    let desk = Desk::new();
    desk.run("init @config/maps/harbour.yaml");
    assert_eq!(desk.json("solve scenario.yaml")["position_tolerance_m"], 0.25);
}
