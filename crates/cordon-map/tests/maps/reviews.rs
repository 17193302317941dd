//! The review of plans with cameras, fixed sensors and stakes.

use cordon_core::{Formation, Point, Solver};
use cordon_map::{Map, Review, Site};

use crate::support::*;

const LANE: &str =
    "network: {nodes: {gate: [0, 0], shed: [10, 0], safe: [100, 0]}, edges: [[gate, shed], [shed, safe]]}
starts: [gate]\ndefenders: 1\nintruder: {speed_mps: 1}\nsensor: {model: disk, rate_hz: 0.1, range_m: 5}\n";

/// The guarantee and the review of robots that are given as x, y and heading.
fn reviewed(site: &Site, robots: &[[f64; 3]]) -> (f64, Review) {
    let mut formation = Formation::new(1.0, robots.iter().map(|&[x, y, _]| Point::new(x, y)).collect());
    formation.headings_deg = robots.iter().map(|robot| robot[2]).collect();
    let (solver, formations) = (Solver::new(site.game.clone()).unwrap(), [formation]);
    let evaluation = solver.evaluate(&formations, &Default::default(), &()).unwrap();
    (evaluation.guarantee, site.review_evaluation(&solver, &formations, &evaluation))
}

#[test]
fn a_guarantee_of_zero_is_blamed_on_its_own_cause() {
    let fixed =
        "fixed_sensors: [{at: [80, 3], heading_deg: -90, sensor: {model: disk, rate_hz: 1, range_m: 5, fov_deg: 90}}]";
    let (near, far, off) = ([[80.0, 0.0, 0.0]], [[30.0, 0.0, 0.0]], [[30.0, 9.0, 0.0]]);
    let cases: [(&str, &[[f64; 3]], &str); 10] = [
        ("goals: [safe]\nresponse_time_s: 101", &far, "too late already at the start at (0.00, 0.00)"),
        ("goals: [shed, {node: safe, value: 2}]\nresponse_time_s: 101", &far, "too late already at the start"),
        ("goals: [shed, {node: safe, value: 2}]\nresponse_time_s: 40", &off, "no robot of any formation sees"),
        ("goals: [safe]\nresponse_time_s: 40", &near, "is seen only after (60.0"),
        ("goals: [safe]\nresponse_time_s: 40\nplacement: [[80, 0]]", &near, "in range only from (60.0"),
        (&format!("goals: [safe]\nresponse_time_s: 40\n{fixed}"), &[], "is seen only after (60.0"),
        (&format!("goals: [safe]\n{}", fixed.replace("-90", "90")), &[], "no fixed sensor sees the route"),
        ("goals: [{node: gate, delay_s: 40}]\nresponse_time_s: 40", &far, "a start is also a goal"),
        ("goals: [{node: gate, delay_s: 41}]\nresponse_time_s: 40", &far, "sees the work at (0.00, 0.00)"),
        ("goals: [gate, {node: safe, value: 2}]", &off, "no robot of any formation sees"),
    ];
    for (keys, robots, cause) in cases {
        let (guarantee, review) = reviewed(&site(&format!("{LANE}{keys}")).unwrap(), robots);
        assert!(guarantee < 1e-9, "{keys}: {guarantee}");
        assert_warns(&review.warnings, cause);
    }
    let camera = site(&(LANE.replace("range_m: 5", "range_m: 5, fov_deg: 90") + "goals: [safe]")).unwrap();
    assert_warns(&reviewed(&camera, &[[30.0, 3.0, 90.0]]).1.warnings, "and that faces it");
    assert_eq!(reviewed(&camera, &[[30.0, 3.0, -90.0]]).1, Review::default());
}

/// A corridor 2 m wide, and beside it between two values of x a way round that was not scanned.
fn corridor_with_bypass([from, to]: [f64; 2]) -> Map {
    Map::Grid(floor(20.0, 4.0, 0.1, |x, y| match y {
        0.2..2.2 => 0,
        2.2..2.6 if (from..from + 1.0).contains(&x) || (to - 1.0..to).contains(&x) => -1,
        2.6..3.6 if (from..to).contains(&x) => -1,
        _ => 100,
    }))
}

#[test]
fn an_opening_is_judged_by_headings_fixed_sensors_work_worth_and_time() {
    let sensor = "{model: disk, rate_hz: 0.3, range_m: 3, fov_deg: 180}";
    let keys = format!("starts: [[0.5, 1]]\ndefenders: 1\nintruder: {{speed_mps: 1}}\nsensor: {sensor}\n");
    // Each case is checked against the proof for an intruder that does cross the unknown cells.
    let check = |more: &str, robots: &[[f64; 3]], matters: bool| {
        let (map, keys) = (corridor_with_bypass([8.0, 14.0]), format!("{keys}{more}"));
        let (guarantee, review) = reviewed(&site_on(&map, &keys).unwrap(), robots);
        let open = site_on(&map, &keys.replace("speed_mps: 1", "speed_mps: 1, crosses_unknown: true")).unwrap();
        let if_open = reviewed(&open, robots).0;
        assert!(guarantee > 0.3 && (if_open < 0.9 * guarantee) == matters, "{more}: {if_open} of {guarantee}");
        assert_eq!(!review.openings.is_empty(), matters, "{more}: {review:?}");
        review.openings.iter().take(1).for_each(|opening| assert_near(opening.detection, if_open, 0.1));
    };
    let goal = "goals: [[19, 1]]\n";
    check(goal, &[[9.5, 1.2, 0.0]], true);
    check(goal, &[[8.0, 1.2, 180.0]], false);
    let fixed = |x: f64| format!("{goal}fixed_sensors: [{{at: [{x}, 1.2], heading_deg: 0, sensor: {sensor}}}]");
    check(&fixed(9.5), &[], true);
    check(&fixed(2.0), &[], false);
    let both = [[9.5, 1.2, 0.0], [19.5, 1.2, 180.0]];
    check("goals: [{x: 19, y: 1, delay_s: 30}]", &both, false);
    check("goals: [{x: 19, y: 1}, {x: 19, y: 2, value: 0.5}]", &[[9.5, 1.2, 0.0]], true);
    let before_bypass = [[2.0, 1.2, 0.0], [9.5, 1.2, 0.0]];
    check("goals: [{x: 19, y: 1}, {x: 7, y: 1, value: 20}]", &before_bypass, false);
    let door = format!("{goal}barriers: [{{line: [[11, 0], [11, 2.4]], delay_s: 60}}]\nresponse_time_s:");
    check(&format!("{door} 40"), &[[2.0, 1.2, 0.0]], true);
    check(&format!("{door} 10"), &[[2.0, 1.2, 0.0]], false);
}
