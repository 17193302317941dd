use serde_json::{Value, json};

use crate::harness::*;

#[track_caller]
fn assert_detects(answer: &Value, expected: f64) {
    assert_near(&answer["predicted"], expected, 1e-4);
    let [low, high] = [0, 1].map(|end| number(&answer["confidence_interval"][end]));
    assert!(high - low < 0.04, "{answer}");
    assert_near(&answer["share_detected"], expected, high - low);
}

#[test]
fn a_solved_plan_detects_what_it_guarantees_on_either_kind_of_route() {
    let desk = Desk::with_site(&lanes(5, 3));
    desk.run("solve site.json --out plan.json");
    for (flag, route) in [("", "mix"), ("--route worst", "worst")] {
        let words = format!("simulate site.json plan.json --episodes 4000 --intruders 4 --seed 1 {flag}");
        let answer = desk.json(&words);
        assert_eq!(
            (&answer["route"], &answer["episodes"], &answer["intruders"]),
            (&json!(route), &json!(4000), &json!(4))
        );
        assert_detects(&answer, 0.6 * ONE_PASS);
        assert_eq!(answer, desk.json(&words));
    }
    let said = desk.run("simulate site.json plan.json --episodes 100");
    assert_says(&said.out, &["100 episodes of 10 intruders", "95% confidence interval", "Predicted"]);
}

#[test]
fn a_plan_typed_by_hand_is_played_on_its_worst_route() {
    let desk = Desk::with_site(&lanes(2, 1));
    let formations = "[{probability: 0.25, positions: [[100, 0]]}, {probability: 0.75, positions: [[100, 100]]}]";
    desk.write("posts.yaml", format!("formations: {formations}"));
    assert_detects(&desk.json("simulate site.json posts.yaml --seed 2 --time-step 0.5"), 0.25 * ONE_PASS);
    desk.refuses("simulate site.json posts.yaml --route mix", &["posts.yaml", "intruder_mix", "--route worst"]);
    desk.refuses("simulate site.json posts.yaml --episodes 0", &["--episodes"]);
    desk.refuses("simulate site.json posts.yaml --time-step -1", &["--time-step"]);

    let said = desk.run("simulate site.json posts.yaml --episodes 1000000000 --time-limit 0.2");
    assert_says(&said.err, &["stopped after"]);
}

#[test]
fn a_mix_from_another_map_is_refused() {
    let desk = Desk::with_site(&lanes(3, 1));
    desk.run("solve site.json --out plan.json");
    desk.write("other.json", lanes(2, 1).to_string());
    desk.refuses("simulate other.json plan.json", &["plan.json", "does not follow the edges"]);
}

#[test]
fn on_a_floor_a_route_need_not_follow_the_lattice_but_must_keep_out_of_the_walls() {
    let desk = Desk::new();
    let cells = (0..40 * 20).map(|cell| if cell % 40 == 20 && cell / 40 < 8 { 0 } else { 254 });
    desk.write("room.pgm", b"P5 40 20 255\n".iter().copied().chain(cells).collect::<Vec<u8>>());
    desk.write(
        "room.yaml",
        "{image: room.pgm, resolution: 0.1, origin: [0, 0, 0], negate: 0, free_thresh: 0.2, occupied_thresh: 0.6}",
    );
    let team = "defenders: 1, sensor: {model: disk, rate_hz: 0.2, range_m: 9}, intruder: {speed_mps: 1}";
    desk.write("site.yaml", format!("{{map: room.yaml, starts: [[0.5, 0.5]], goals: [[3.5, 0.5]], {team}}}"));
    let play = |middle: [f64; 2]| {
        let mix = json!([{"probability": 1, "points": [[0.5, 0.5], middle, [3.5, 0.5]]}]);
        desk.write("plan.json", json!({"formations": [{"positions": [[2, 0.3]]}], "intruder_mix": mix}).to_string());
        "simulate site.yaml plan.json --episodes 4000 --intruders 4 --seed 1"
    };
    assert_detects(&desk.json(play([2.0, 0.93])), 1.0 - f64::exp(-0.2 * 2.0 * 1.5f64.hypot(0.43)));
    desk.refuses(play([2.0, 2.5]), &["plan.json", "does not stay on the floor"]);
}
