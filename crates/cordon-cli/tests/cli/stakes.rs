//! Response time, barriers, work at the goal, and goals that differ in value.

use serde_json::{Value, json};

use crate::harness::*;

/// One lane with a gate of 20 s at 150 m and 10 s of work at its end. With 126 s for the guards, all beyond 104 m is
/// too late, so a robot at 100 m counts for 14 m.
fn timed() -> Value {
    let keys = json!({
        "goals": [{"node": "out0", "delay_s": 10}],
        "barriers": [{"line": [[150, -3], [150, 3]], "delay_s": 20}],
        "response_time_s": 126,
        "placement": [[100, 0]],
        "origin": {"lat": 0, "lon": 0},
    });
    with(lanes(1, 1), keys)
}

/// Two lanes, to goals worth 4 and 3.
fn unequal() -> Value {
    let goals = json!([{"node": "out0", "value": 4}, {"node": "out1", "value": 3}]);
    with(lanes(2, 1), json!({"goals": goals, "origin": {"lat": 0, "lon": 0}}))
}

#[test]
fn every_command_says_that_it_counts_detections_in_time() {
    let desk = Desk::with_site(&timed());
    let solved = desk.run("solve site.json --out plan.json --report report.html --svg plan.svg").out;
    assert_near(&desk.read_json("plan.json")["guarantee"], chance(0.7), 1e-6);
    let others = ["evaluate site.json plan.json", "sweep site.json --to 1"].map(|words| desk.run(words).out);
    for text in [solved, desk.read("report.html"), desk.read("plan.svg")].iter().chain(&others) {
        assert_says(text, &["50.34%", "in time", "126 s", "takes its full delay", "takes its full time"]);
    }
    assert_says(&desk.read("plan.svg"), &["Seen too late", "Barrier, with its delay", ">20 s<", "out0: 10 s of work"]);
    let words = "simulate site.json plan.json --seed 1 --episodes 2000";
    assert_says(&desk.run(words).out, &["in time", "126 s", "Predicted     50.34%"]);
    assert_near(&desk.json(words)["share_detected"], chance(0.7), 0.015);
    // Three robots give 87.8%, and four 93.9%.
    assert_says(&desk.run("sweep site.json --target 0.9").out, &["guarantee 90% in time has 4 robots"]);
}

#[test]
fn geojson_has_the_barrier_and_the_stretch_that_is_too_late() {
    let desk = Desk::with_site(&timed());
    desk.run("solve site.json --geojson plan.geojson");
    let collection = desk.read_json("plan.geojson");
    assert_eq!(collection["response_time_s"], 126.0);
    assert_eq!(features(&collection, "barrier")[0]["properties"]["delay_s"], 20.0);
    let late = &features(&collection, "late_roads")[0]["geometry"]["coordinates"];
    let mut xs: Vec<f64> = list(late).iter().flat_map(list).map(|at| at_equator_m(at)[0]).collect();
    xs.sort_by(f64::total_cmp);
    assert_near(&json!(xs[0]), 104.0, 0.01);
    assert_near(&json!(xs[xs.len() - 1]), 200.0, 0.01);
}

#[test]
fn on_a_floor_what_is_too_late_is_one_small_shape() {
    let floor = json!({
        "map": "floor.yaml", "starts": [[1, 10]], "goals": [[14, 10]], "response_time_s": 4, "defenders": 1,
        "sensor": with(disk(0.5), json!({"range_m": 3})), "intruder": {"speed_mps": 1}, "origin": {"lat": 0, "lon": 0},
    });
    let desk = Desk::with_site(&floor);
    desk.write_floor([20, 20], 0.196, |_, _| FREE);
    desk.write("plan.yaml", "formations: [{positions: [[1, 10]]}]");
    desk.run("evaluate site.json plan.yaml --geojson plan.geojson --svg plan.svg");
    let [late] = &features(&desk.read_json("plan.geojson"), "late_area")[..] else { panic!("not one area") };
    // A disc of 4 m, and at most a metre more for the lattice.
    let area_m2 = area_at_equator_m2(&late["geometry"]["coordinates"][0]);
    assert!((50.0..79.0).contains(&area_m2), "{area_m2}");
    assert!(desk.read("plan.svg").len() < 30_000);
}

#[test]
fn a_plan_for_another_response_time_gets_a_warning() {
    let desk = Desk::with_site(&timed());
    desk.write("instant.json", with(timed(), json!({"response_time_s": 0})).to_string());
    desk.run("solve site.json --out timed.json");
    desk.run("solve instant.json --out untimed.json");
    desk.write("typed.yaml", "formations: [{positions: [[100, 0]]}]");
    assert_says(&desk.run("evaluate instant.json timed.json").err, &["response time of 126 s", "has 0 s"]);
    assert_says(&desk.run("evaluate site.json untimed.json").err, &["response time of 0 s", "has 126 s"]);
    assert_eq!(desk.run("evaluate site.json timed.json").err + &desk.run("evaluate site.json typed.yaml").err, "");
}

#[test]
fn with_unequal_goals_no_weighted_figure_is_called_a_detection() {
    let desk = Desk::with_site(&unequal());
    let formations =
        json!([{"probability": 0.9, "positions": [[100, 0]]}, {"probability": 0.1, "positions": [[100, 100]]}]);
    desk.write("plan.json", json!({"formations": formations}).to_string());
    // The lesser goal is detected 6.32% of the time, which loses 2.8104 and is a guarantee of 29.74%.
    let words = "evaluate site.json plan.json --report report.html --svg plan.svg --geojson plan.geojson";
    let said = desk.run(words).out;
    assert_says(&said, &["Expected loss 2.811 ", "29.74%  is 1 − that loss / 4", "Worst route   6.32%  detected"]);
    assert_says(&said, &["56.89%  detected on every way to out0, worth 4", "6.32%  detected on every way to out1"]);
    assert!(!said.lines().any(|line| line.contains("29.74%") && line.contains("detected")), "{said}");
    assert_says(&desk.read("report.html"), &["expected loss to 2.811 or less", "is detected 6.32%", "56.89%"]);
    assert_says(&desk.read("plan.svg"), &["expected loss to 2.811 or less", "out0: worth 4", "out1: worth 3"]);

    let (collection, loss) = (desk.read_json("plan.geojson"), 3.0 * (1.0 - 0.1 * ONE_PASS));
    assert_near(&desk.json(words)["expected_loss"], loss, 1e-6);
    assert_near(&collection["expected_loss"], loss, 1e-6);
    assert_near(&features(&collection, "worst_route")[0]["properties"]["detection"], 0.1 * ONE_PASS, 1e-6);
    assert_near(&features(&collection, "goal")[0]["properties"]["guarantee"], 0.9 * ONE_PASS, 1e-6);

    let words = "simulate site.json plan.json --seed 1 --episodes 5000";
    assert_says(&desk.run(words).out, &["Predicted     6.32%", "where 2.81 was predicted"]);
    assert_near(&desk.json(words)["mean_loss"], loss, 0.04);
}

#[test]
fn solve_and_sweep_give_the_loss_with_its_bound_and_each_goals_figure() {
    // The robot evens out 4 (1 − q p) and 3 (1 − (1 − q) p).
    let loss = 12.0 / 7.0 * (2.0 - ONE_PASS);
    let desk = Desk::with_site(&unequal());
    assert_says(&desk.run("solve site.json").out, &["Expected loss 2.345 ", "or an expected loss below 2.3"]);
    for proven in [&desk.json("solve site.json"), &desk.json("sweep site.json --to 1")["teams"][0]] {
        assert_near(&proven["expected_loss"], loss, 1e-5);
        assert!((0.98 * loss..=loss + 1e-9).contains(&number(&proven["expected_loss_bound"])));
        assert_near(&proven["goals"][0]["guarantee"], 1.0 - loss / 4.0, 1e-5);
        assert_near(&proven["goals"][1]["guarantee"], 1.0 - loss / 3.0, 1e-5);
    }
    let said = desk.run("sweep site.json --target 0.4 --report sweep.html").out;
    for text in [said, desk.read("sweep.html")] {
        let verdict = "40% (an expected loss of 2.4) has 1 robot";
        assert_says(&text, &["At out1", "2.345", verdict, "only 21.83% at out1", "--equal-goals"]);
    }
    let levelled = desk.json("sweep site.json --target 0.4 --equal-goals");
    assert_eq!(levelled["smallest_team"], 2);
    assert_near(&levelled["teams"][1]["guarantee"], ONE_PASS, 1e-6);
}
