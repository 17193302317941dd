use serde_json::json;

use crate::harness::*;

#[test]
fn lanes_get_their_closed_form_and_the_file_is_what_json_prints() {
    let desk = Desk::with_site(&lanes(5, 3));
    let plan = desk.json("solve site.json --out plan.json");
    assert_eq!(plan, desk.read_json("plan.json"));
    assert_eq!((&plan["format"], &plan["method"], &plan["proof"]), (&json!(1), &json!("auto"), &json!("complete")));
    assert_near(&plan["guarantee"], 0.6 * ONE_PASS, 1e-6);
    assert_near(&plan["worst_route"]["detection"], 0.6 * ONE_PASS, 1e-6);
    assert!(number(&plan["upper_bound"]) >= 0.6 * ONE_PASS - 1e-9);
    assert!(list(&plan["formations"]).iter().all(|formation| list(&formation["positions"]).len() == 3));
    assert!(plan.get("origin").is_none());
}

#[test]
#[ignore = "needs ../shared"]
fn the_shared_lanes_get_their_closed_form() {
    assert_near(&Desk::new().json("solve @../shared/bench/lanes.json")["guarantee"], 0.6 * ONE_PASS, 1e-6);
}

#[test]
fn the_summary_rounds_the_guarantee_down() {
    // The value is 12.6424%, 25.2848% and 50.5696%.
    for (defenders, floor) in [(1, "12.64%"), (2, "25.28%"), (4, "50.56%")] {
        let said = Desk::with_site(&lanes(5, 3)).run(&format!("solve site.json --defenders {defenders}"));
        assert_says(said.out.lines().next().unwrap(), &["Guarantee", floor]);
        assert_eq!(said.err, "");
    }
}

#[test]
fn a_figure_for_listed_routes_stands_beside_the_guarantee_for_all() {
    let desk = Desk::with_site(&with(lanes(2, 1), json!({"routes": [["in0", "out0"]]})));
    let said = desk.run("solve site.json --report report.html");
    assert_says(&said.out, &["Guarantee     0.00%", "63.21% on the 1 listed route", "those routes only"]);
    assert_says(&desk.read("report.html"), &["at least 0.00%", "63.21% on the 1 listed route", "those routes only"]);
}

#[test]
fn arguments_go_before_the_scenarios_keys() {
    let desk = Desk::with_site(&with(lanes(3, 2), json!({"method": "min-cut"})));
    assert_eq!(desk.json("solve site.json")["method"], "min-cut");
    for method in ["auto", "paper"] {
        assert_eq!(desk.json(&format!("solve site.json --method {method}"))["method"], method);
    }
}

#[test]
fn a_seed_gives_one_plan_whatever_the_threads_and_the_outputs() {
    let desk = Desk::new();
    let plan = desk.json("solve @config/roads.yaml --seed 7 --threads 1");
    assert_eq!(plan, desk.json("solve @config/roads.yaml --seed 7 --threads 3 --report report.html"));
}

#[test]
fn a_time_limit_still_gives_a_plan_with_a_true_guarantee() {
    let desk = Desk::new();
    let said = desk.run("solve @config/floor.yaml --time-limit 0.001 --out plan.json --report report.html");
    assert_says(&said.out, &["time limit"]);
    assert_says(&desk.read("report.html"), &["time limit", "Not computed"]);
    let plan = desk.read_json("plan.json");
    assert_eq!(plan["stop"], "time_limit");
    assert_eq!(plan["proof"] == "stopped", said.err.contains("proof was stopped"));
    let proven = desk.json("evaluate @config/floor.yaml plan.json");
    assert!(number(&plan["guarantee"]) <= number(&proven["guarantee"]) + 1e-9);
    assert_eq!(proven["warnings"], json!([]));
}

#[test]
fn bad_arguments_and_scenarios_are_named() {
    let desk = Desk::with_site(&lanes(2, 1));
    for (arguments, mend) in [
        ("--time-limit -1", "positive"),
        ("--time-limit nan", "positive"),
        ("--time-limit 1e300", "positive"),
        ("--time-limit 0,5", "decimal point"),
        ("--gap 4", "0.9"),
        ("--defenders 0", "1 to 1000"),
        ("--proof-memory 0", "whole number"),
        ("--threads 0", "1..=256"),
        ("--method best", "min-cut"),
    ] {
        desk.refuses(&format!("solve site.json {arguments}"), &[arguments.split(' ').next().unwrap(), mend]);
    }
    desk.refuses("solve absent.yaml --json", &["absent.yaml", "no such file"]);
    desk.write("topic.json", with(lanes(2, 1), json!({"network": null})).to_string());
    desk.refuses("solve topic.json", &["topic.json", "map: is missing"]);
    desk.write("crowd.json", with(lanes(1, 2), json!({"separation_m": 500})).to_string());
    desk.refuses("solve crowd.json", &["crowd.json", "no room"]);
}
