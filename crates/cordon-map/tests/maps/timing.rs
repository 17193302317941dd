//! Barriers, work, worth and wedges on floors, against closed forms. Each game's value is given as the seconds for which
//! the best walk is seen in time, and must lie between the guarantee and the upper bound.

use cordon_core::Plan;
use cordon_map::{Map, Site};

use crate::site_plans::*;
use crate::support::*;

const RATE_HZ: f64 = 0.01;
/// One robot that sees all that is in sight.
const WATCHED: &str = "sensor: {model: disk, rate_hz: 0.01, range_m: 200}\nplacement: [[10.3, 2.6]]\n";
/// One that adds nothing to the fixed sensors.
const UNWATCHED: &str = "sensor: {model: disk, rate_hz: 1e-9, range_m: 1}\nplacement: [[10.3, 2.6]]\n";
const ACROSS: &str = "starts: [[1, 1]]\ngoals: [[19, 1]]\n";

fn disk(range_m: f64, fov_deg: f64) -> String {
    format!("{{model: disk, rate_hz: {RATE_HZ}, range_m: {range_m}, fov_deg: {fov_deg}}}")
}

fn on(map: &Map, keys: &str) -> Site {
    site_on(map, &format!("defenders: 1\nintruder: {{speed_mps: 1}}\nlattice_pitch_m: 0.7\n{keys}")).unwrap()
}

/// An empty hall of 20 m by 6 m, as a grid and as open ground.
fn halls(keys: &str) -> [Site; 2] {
    let yard = load(geojson(&[block("cordon=ground", [0.0, 0.0, 20.0, 6.0])])).unwrap();
    [walled(20.0, 6.0, 0.1, |_, _| false), yard].map(|map| on(&map, keys))
}

fn seconds(detection: f64) -> f64 {
    -(-detection).ln_1p() / RATE_HZ
}

/// The value is between `least_s` and `most_s`, and the guarantee falls short of it by `loss_s` at most.
#[track_caller]
fn assert_value(site: &Site, [least_s, most_s]: [f64; 2], loss_s: f64, case: &str) -> Plan {
    let plan = plan(site);
    let (proven_s, bound_s, is_grid) = (seconds(plan.guarantee), seconds(plan.upper_bound), site.game.walls.is_some());
    let holds = least_s - loss_s <= proven_s && proven_s <= most_s + 1e-4 && bound_s >= least_s - 1e-4;
    assert!(holds, "{proven_s} to {bound_s} s for {least_s} to {most_s} s (on a grid: {is_grid}) with {case}");
    plan
}

#[track_caller]
fn assert_halls(keys: &str, value_s: [f64; 2], loss_s: f64) {
    for site in halls(keys) {
        assert_value(&site, value_s, loss_s, keys);
    }
}

#[test]
fn a_door_across_a_corridor_is_paid_for_once_and_counts_while_there_is_time() {
    let doors = ["[[10, 0], [10, 6]]", "[[7.3, -1], [13.1, 7]]", "[[12, -1], [9.1, 1], [12, 7]]"];
    for (door, response_s) in doors.into_iter().zip([[0.0, 45.0], [5.0, 20.0], [20.0, 49.0]]) {
        for response_s in response_s {
            let keys =
                format!("{ACROSS}{WATCHED}barriers: [{{line: {door}, delay_s: 30}}]\nresponse_time_s: {response_s}");
            assert_halls(&keys, [f64::max(48.0 - response_s, 0.0); 2], 2.0);
        }
    }
}

#[test]
fn barriers_that_meet_cross_or_lie_together_add_up() {
    let cases: [(&[&str], f64); 5] = [
        (&["[[10, 0], [10, 1]]", "[[10, 1], [10, 6]]"], 10.0),
        (&["[[10, 0], [10, 6]]", "[[10, 0], [10, 6]]"], 20.0),
        (&["[[10, 0], [10, 6]]", "[[10.05, 0], [10.05, 6]]"], 20.0),
        (&["[[9, -1], [13, 7]]", "[[11, -1], [7, 7]]"], 20.0),
        (&["[[18.8, 0.8], [19.2, 0.8], [19.2, 1.2], [18.8, 1.2], [18.8, 0.8]]"], 10.0),
    ];
    for (lines, delay_s) in cases {
        let barriers: Vec<_> = lines.iter().map(|line| format!("{{line: {line}, delay_s: 10}}")).collect();
        assert_halls(&format!("{ACROSS}{WATCHED}barriers: [{}]", barriers.join(", ")), [18.0 + delay_s; 2], 2.0);
    }
}

#[test]
fn a_gate_narrower_than_the_pitch_is_found_and_taken_only_if_it_is_quicker() {
    let round_s = 2.0 * f64::hypot(9.0, 3.37);
    for (delay_s, response_s) in [(30.0, 0.0), (30.0, 14.0), (0.5, 3.0)] {
        let fence =
            ["[[10, -1], [10, 4.37]]", "[[10, 4.39], [10, 7]]"].map(|it| format!("{{line: {it}, delay_s: {delay_s}}}"));
        let keys = format!("{ACROSS}{WATCHED}barriers: [{}]\nresponse_time_s: {response_s}", fence.join(", "));
        assert_halls(&keys, [round_s.min(18.0 + delay_s) - response_s; 2], 2.0);
    }
}

#[test]
fn a_fence_that_is_quicker_to_go_round_buys_only_that_time() {
    // The way round is watched, and the fence is not. Only the first 3 m from the start count all the same.
    let (round_s, near, far) = (2.0 * f64::hypot(9.0, 4.0), disk(5.0, 360.0), disk(2.0, 360.0).replace("0.01", "9"));
    let keys = format!(
        "{ACROSS}{UNWATCHED}barriers: [{{line: [[10, -1], [10, 5]], delay_s: 60}}]\nresponse_time_s: {}
fixed_sensors: [{{at: [1, 1], sensor: {near}}}, {{at: [10, 5.5], sensor: {far}}}]",
        round_s - 3.0
    );
    assert_halls(&keys, [3.0; 2], 1.5);
}

#[test]
fn a_fence_is_crossed_at_the_one_spot_that_is_unseen() {
    let keys = |range_m: f64| {
        let sensor = disk(range_m, 360.0);
        format!(
            "{ACROSS}{UNWATCHED}barriers: [{{line: [[10, -1], [10, 7]], delay_s: 100}}]
fixed_sensors: [{{at: [10, 0.23], sensor: {sensor}}}, {{at: [10, 5.83], sensor: {sensor}}}]"
        )
    };
    assert_halls(&keys(2.79), [0.0; 2], 0.0);
    assert_halls(&keys(4.0), [100.0, 106.0], 0.0);
}

#[test]
fn the_work_is_done_in_the_one_corner_or_hole_of_a_goal_that_is_unseen() {
    let keys = |range_m: f64, posts: &[[f64; 2]], sides: [f64; 4]| {
        let fixed: Vec<_> =
            posts.iter().map(|at| format!("{{at: {at:?}, sensor: {}}}", disk(range_m, 360.0))).collect();
        let goal = format!("{{polygon: {:?}, delay_s: 120}}", ring(sides));
        format!(
            "starts: [[1, 1]]\ngoals: [{goal}]\n{UNWATCHED}response_time_s: 20\nfixed_sensors: [{}]",
            fixed.join(", ")
        )
    };
    // The far corner, at (19.85, 5.85), is 5.44 m from the sensor.
    assert_halls(&keys(5.41, &[[16.0, 2.0]], [15.0, 0.0, 20.0, 6.0]), [0.0, 11.0], 0.0);
    assert_halls(&keys(6.5, &[[16.0, 2.0]], [15.0, 0.0, 20.0, 6.0]), [100.0, 106.0], 0.0);
    // Four discs leave a hole of a few centimetres round (15.13, 3.07), which is 2.83 m from each.
    let four = [[13.13, 1.07], [17.13, 1.07], [17.13, 5.07], [13.13, 5.07]];
    assert_halls(&keys(2.81, &four, [14.0, 2.0, 16.0, 4.0]), [0.0, 10.0], 0.0);
    // These leave a smaller one at (14, 3.07) that only two of them see.
    assert_halls(&keys(3.7, &four, [14.0, 2.0, 16.0, 4.0]), [200.0, 208.0], 0.0);
}

#[test]
fn a_seam_between_two_cameras_is_a_way_in() {
    let pair = |apart_m: f64, fov_deg: f64| {
        let (sensor, (sin, cos)) = (disk(30.0, fov_deg), 7f64.to_radians().sin_cos());
        let camera = |side: f64| {
            let at = [10.0 - side * sin * apart_m / 2.0, 3.0 + side * cos * apart_m / 2.0];
            format!("{{at: {at:?}, heading_deg: {}, sensor: {sensor}}}", 7.0 + side * 90.0)
        };
        let ends = format!("starts: [[5.5, {}]]\ngoals: [[14.5, {}]]\n", 3.0 - 4.5 * sin / cos, 3.0 + 4.5 * sin / cos);
        format!("{ends}{UNWATCHED}fixed_sensors: [{}, {}]", camera(1.0), camera(-1.0))
    };
    assert_halls(&pair(0.02, 180.0), [0.0; 2], 0.0);
    // Both see a band of 3 m, which the best walk leaves and enters again as Snell's law has it.
    assert_halls(&pair(-3.0, 180.0), [9.0 / 7f64.to_radians().cos() + 3.0 * 3f64.sqrt(); 2], 1.5);
}

#[test]
fn a_camera_on_a_wall_is_passed_close_by() {
    // The intruder's centre keeps 0.15 m from the wall, or 0.14 m outdoors, and the camera hangs 0.02 m from it.
    let keys = format!(
        "{ACROSS}{UNWATCHED}fixed_sensors: [{{at: [10, 0.02], heading_deg: 90, sensor: {}}}]",
        disk(30.0, 150.0)
    );
    assert_halls(&keys, [0.11 * 2.0 * 75f64.to_radians().sin(), 0.13 * 2.0 * 75f64.to_radians().tan()], 0.3);
}

#[test]
fn a_lesser_goal_on_the_way_does_not_end_the_watch_for_a_greater() {
    let goals = format!("[{{polygon: {:?}}}, {{x: 19, y: 1, value: 20, delay_s: 30}}]", ring([8.0, -1.0, 9.0, 7.0]));
    for site in halls(&format!("starts: [[1, 1]]\ngoals: {goals}\n{WATCHED}response_time_s: 12")) {
        let plan = assert_value(&site, [36.0; 2], 2.0, "two goals");
        assert_near(plan.expected_loss.unwrap(), 20.0 * (1.0 - plan.guarantee), 1e-9);
        assert_eq!(plan.goals[0].guarantee, 0.0);
        assert!((34.0..=36.0).contains(&seconds(plan.goals[1].guarantee)), "{:?}", plan.goals);
    }
}

#[test]
fn a_barrier_bars_the_road_and_the_square_of_its_own_level() {
    let road = |tags: &str, points: &[[f64; 2]]| line(&format!("highway=service {tags}"), points);
    let (street, square) = (road("", &[[1.0, 1.0], [19.0, 1.0]]), block("amenity=parking", [6.0, -2.0, 14.0, 6.0]));
    let with_square = load(geojson(&[street, square])).unwrap();
    let fence =
        |x: f64, top: f64, level: i32| format!("{{line: [[{x}, -20], [{x}, {top}]], delay_s: 40, level: {level}}}");
    let cases = [
        (fence(10.0, 9.0, 0), 0.0, 58.0),
        (fence(6.0, 9.0, 0), 5.0, 53.0),
        (fence(10.0, 3.0, 0), 0.0, 10.0 + 2.0 * f64::hypot(4.0, 2.0)),
        (fence(10.0, 9.0, -1), 3.0, 15.0),
    ];
    for (barriers, response_s, value_s) in cases {
        let keys = format!("{ACROSS}{WATCHED}barriers: [{barriers}]\nresponse_time_s: {response_s}");
        assert_value(&on(&with_square, &keys), [value_s - 0.05, value_s], 1.5, &keys);
    }
    // The tunnel takes 30 s, and sets the time that is left on the 10 m of street before it.
    let lead_in = "starts: [[-9, 1]]\ngoals: [[19, 1]]\n";
    let map = [
        road("", &[[-9.0, 1.0], [1.0, 1.0], [19.0, 1.0]]),
        road("tunnel=yes", &[[1.0, 1.0], [10.0, -11.0], [19.0, 1.0]]),
    ];
    for (barriers, value_s) in
        [(fence(9.0, 9.0, 0), 4.0), (format!("{}, {}", fence(9.0, 9.0, 0), fence(9.0, 9.0, -1)), 10.0)]
    {
        let keys = format!("{lead_in}{WATCHED}barriers: [{barriers}]\nresponse_time_s: 36");
        assert_value(&on(&load(geojson(&map)).unwrap(), &keys), [value_s; 2], 0.01, &keys);
    }
}

#[test]
fn a_quick_road_over_open_ground_sets_the_time_that_is_left_and_is_barred_too() {
    let yard = |tags: &str| {
        let road = line(&format!("highway=service {tags}"), &[[1.0, 1.0], [19.0, 1.0]]);
        load(geojson(&[block("cordon=ground", [0.0, 0.0, 20.0, 6.0]), road])).unwrap()
    };
    let fence = "barriers: [{line: [[9.7, -1], [10.4, 7]], delay_s: 10}]\n";
    for (tags, response_s, value_s) in [("", 0.0, 14.5), ("", 6.0, 8.5), ("bridge=yes", 0.0, 0.0)] {
        let keys = format!(
            "{ACROSS}{WATCHED}{fence}response_time_s: {response_s}\ndefenders: 1\nlattice_pitch_m: 0.7
intruder: {{speed_mps: 4, off_road_speed_mps: 1}}"
        );
        assert_value(&site_on(&yard(tags), &keys).unwrap(), [value_s; 2], 1.5, &keys);
    }
}
