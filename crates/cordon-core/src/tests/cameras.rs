//! Cameras, kinds and fixed sensors, against closed forms.

use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

use super::checks::{assert_near, by};
use super::games::*;
use crate::bound::{RouteMix, Termination, highest_load};
use crate::collections::Weighted;
use crate::exposure::{Credit, Instance, around};
use crate::model::{Post, detection};
use crate::*;

fn facing(at: [f64; 2], heading_deg: f64) -> [Formation; 1] {
    [Formation { headings_deg: vec![heading_deg], ..Formation::new(1.0, vec![at.into()]) }]
}

#[test]
fn a_camera_is_credited_with_what_its_wedge_cuts_from_a_lane() {
    let seen_m = |fov_deg: f64, heading_deg: f64, off_m: f64, off_deg: f64| {
        let solver = Solver::new(Game { fov_deg, ..lanes(1, 1) }).unwrap();
        let proven =
            solver.evaluate_off_by(&facing([100.0, 6.0], heading_deg), off_m, off_deg, &Options::default(), &());
        -(-proven.unwrap().guarantee).ln_1p() / 0.05
    };
    let tan = |angle_deg: f64| angle_deg.to_radians().tan();
    assert_near(seen_m(60.0, -90.0, 0.0, 0.0), 12.0 * tan(30.0), 1e-6);
    assert_near(seen_m(60.0, 630.0, 0.0, 10.0), 12.0 * tan(20.0), 1e-6);
    assert_near(seen_m(90.0, -90.0, 1.0, 0.0), 2.0 * (6.0 - 2f64.sqrt()), 1e-6);
    assert_near(seen_m(300.0, 90.0, 0.0, 0.0), 16.0 - 12.0 * tan(30.0), 1e-6);
    assert_eq!(
        [seen_m(60.0, 90.0, 0.0, 0.0), seen_m(60.0, -90.0, 0.0, 30.0), seen_m(60.0, 90.0, 0.0, 170.0)],
        [0.0; 3]
    );
}

#[test]
fn the_solver_finds_the_heading_at_which_one_edge_just_reaches_the_range() {
    let game = Game { fov_deg: 50.0, placement: Placement::Posts(vec![Point::new(100.0, 6.0)]), ..lanes(1, 1) };
    let plan = Solver::new(game).unwrap().solve(&Options::default(), &()).unwrap();
    let best = detection(0.05 * (8.0 - 6.0 * (0.6f64.acos() - 50f64.to_radians()).tan()));
    assert!(0.985 * best < plan.guarantee && plan.guarantee <= best, "{} of {best}", plan.guarantee);
    assert!(best <= plan.upper_bound && plan.upper_bound < 1.04 * best, "{} for {best}", plan.upper_bound);
}

#[test]
fn a_footprint_is_a_sector() {
    for (fov_deg, heading_deg) in [(90.0, 0.0), (40.0, 171.0), (250.0, -45.0)] {
        let solver = Solver::new(Game { fov_deg, ..lanes(1, 1) }).unwrap();
        let outline =
            solver.footprint_of(&Posting { heading_deg: Some(heading_deg), ..Posting::new(Point::default()) });
        let area: f64 = outline.windows(2).map(|side| side[0].cross(side[1]) / 2.0).sum();
        assert_near(area, 50.0 * f64::to_radians(fov_deg), 0.002);
        let middle = outline[outline.len() / 2];
        assert!(middle.unit().dot(Point::towards(f64::to_radians(heading_deg))) > 0.99);
    }
}

#[test]
fn no_post_of_a_camera_has_a_higher_load_than_branch_and_bound_gives() {
    let mut rng = ChaCha8Rng::seed_from_u64(6);
    for seed in 0..24 {
        let game = Game { fov_deg: rng.random_range(20.0..330.0), ..odd_game(seed) };
        let routes = all_routes(&game);
        let instance = Instance::new(&game).unwrap().on_routes(&routes).with_credit(Credit::Nominal);
        let weighted: Vec<_> = (0..routes.len() as u32).map(|link| Weighted::new(1.0, vec![2 * link])).collect();
        let (mix, mut highest) = (RouteMix::new(&instance, &weighted), 0.0f64);
        instance.allowed.visit_samples(around(Point::new(15.0, 15.0), 22.0), 1.0, &mut |post: Post| {
            for _ in 0..12 {
                let gains = instance.rate(post.facing(rng.random_range(0.0..360.0))).gains;
                highest = highest.max(gains.iter().map(|seen| detection(seen.gain) / routes.len() as f64).sum());
            }
        });
        for work in [100, 10_000, 300_000] {
            let termination = Termination::new(0.0, 0.001, work);
            let load = highest_load(&instance, &mix, 0, termination, &()).load;
            assert!(load >= highest * (1.0 - 1e-9), "game {seed}, work {work}: {load} under {highest}");
        }
    }
}

#[test]
fn a_strong_and_a_weak_kind_take_turns_on_three_lanes() {
    let kind = |name, count, gain: f64| Kind::new(name, count, Sensor::Disk { rate_hz: gain / 20.0, range_m: 10.0 });
    let game = Game { team: vec![kind("strong", 1, 2.0), kind("weak", 2, 0.3)], ..lanes(3, 3) };
    let plan = Solver::new(game).unwrap().solve(&Options::default(), &()).unwrap();
    let value = (detection(2.0) + 2.0 * detection(0.3)) / 3.0;
    assert_near(plan.guarantee, value, 0.003);
    assert!(value <= plan.upper_bound && plan.upper_bound < 1.02 * value, "{}", plan.upper_bound);
}

#[test]
fn a_robot_covers_what_a_fixed_sensor_leaves_open_by_every_method() {
    let fixed = FixedSensor::new(Point::new(30.0, 0.0), Sensor::Disk { rate_hz: 0.02, range_m: 10.0 });
    let mut solver = Solver::new(Game { fixed_sensors: vec![fixed], ..lanes(2, 1) }).unwrap();
    // On the watched lane for a share s: 1 − m (1 − s q) = (1 − s) q, where m is what the fixed sensor misses.
    let missed = (-0.4f64).exp();
    let value = ONE_ROBOT * (1.0 - (ONE_ROBOT - 1.0 + missed) / (ONE_ROBOT * (1.0 + missed)));
    let plan = solver.solve(&Options::default(), &()).unwrap();
    assert_near(plan.guarantee, value, 0.003);
    assert!(value <= plan.upper_bound && plan.upper_bound < 1.02 * value, "{}", plan.upper_bound);
    for method in [Method::MinCut, Method::Paper] {
        let plan = solver.solve(&by(method), &()).unwrap();
        assert!(0.5 * ONE_ROBOT < plan.guarantee && plan.guarantee <= value, "{method}: {}", plan.guarantee);
    }
    let alone = solver.evaluate(&[Formation::new(1.0, Vec::new())], &Options::default(), &()).unwrap();
    assert_eq!((alone.guarantee, alone.worst_route.points[0].y), (0.0, 100.0));
}

#[test]
fn what_is_missing_or_beyond_a_method_is_named() {
    let key_of = |error: Error| if let Error::Invalid { key, .. } = error { key } else { error.to_string() };
    let camera = Kind { fov_deg: 90.0, ..Kind::new("camera", 1, lanes(1, 1).sensor) };
    let game = Game { team: vec![Kind::new("lidar", 1, camera.sensor), camera], ..lanes(2, 2) };
    let mut solver = Solver::new(game.clone()).unwrap();
    let with_kind = |kind: &str| Formation { kinds: vec![kind.into()], ..Formation::new(1.0, vec![Point::default()]) };
    let [bare] = facing([0.0, 0.0], 0.0);
    for (formation, key) in [(bare, "kinds"), (with_kind("drone"), "kinds"), (with_kind("camera"), "headings_deg")] {
        let error = solver.evaluate(&[formation], &Options::default(), &()).unwrap_err();
        assert_eq!(key_of(error), format!("formations[0].{key}"));
    }
    assert!(solver.evaluate(&[with_kind("lidar")], &Options::default(), &()).is_ok());
    assert_eq!(key_of(solver.solve(&by(Method::Paper), &()).unwrap_err()), "fov_deg");
    let contradictions = [
        (Game { defenders: 3, ..game.clone() }, "team"),
        (Game { heading_tolerance_deg: 45.0, ..game.clone() }, "tolerance.heading_deg"),
        (Game { formations: Some(vec![vec![Point::default(); 2]]), ..game.clone() }, "formations"),
        (Game { response_time_s: f64::NAN, ..game.clone() }, "response_time_s"),
        (Game { stakes: vec![Stake::new("one of two", vec![1])], ..game }, "stakes"),
    ];
    for (game, key) in contradictions {
        assert_eq!(key_of(game.validate().unwrap_err()), key);
    }
}
