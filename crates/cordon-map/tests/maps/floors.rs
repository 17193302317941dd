//! What is promised on a floor: a guarantee for every walk, a bound for every post, and no plateau.

use cordon_core::{Formation, Options, Plan, Point, Sensor, Solver};
use cordon_map::{Map, Site};
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

use crate::free_walk::Crossing;
use crate::support::*;

/// A floor to be crossed from its first metre to its last.
fn end_to_end(map: &Map, defenders: usize, sensor: &str, keys: &str) -> Site {
    let Point { x: length, y: width } = map.bounds().max;
    let strip = |x: f64| format!("[{{polygon: [[{x}, 0], [{0}, 0], [{0}, {width}], [{x}, {width}]]}}]", x + 1.0);
    let (starts, goals) = (strip(0.0), strip(length - 1.0));
    let team = format!("defenders: {defenders}\nsensor: {{{sensor}}}\nintruder: {{speed_mps: 1}}");
    site_on(map, &format!("starts: {starts}\ngoals: {goals}\n{team}\n{keys}")).unwrap()
}

fn solve(site: &Site) -> Plan {
    Solver::new(site.game.clone()).unwrap().solve(&Options::default(), &()).unwrap()
}

fn proven(site: &Site, posts: &[[f64; 2]]) -> f64 {
    let formation = [Formation::new(1.0, posts.iter().copied().map(Point::from).collect())];
    Solver::new(site.game.clone()).unwrap().evaluate(&formation, &Options::default(), &()).unwrap().guarantee
}

/// 8 m by 5 m, with pillars, a wall with doors, slanted corridors or nothing.
fn random_floor(kind: u64, rng: &mut ChaCha8Rng) -> Map {
    let spots = [0; 3].map(|_| (rng.random_range(2.5..5.5), rng.random_range(0.7..4.3), rng.random_range(0.08..0.4)));
    walled(8.0, 5.0, 0.1, |x, y| match kind {
        0 => spots.iter().any(|&(a, b, size)| (x - a).hypot(y - b) < size),
        1 => (3.0..3.2).contains(&x) && spots.iter().all(|&(_, b, size)| (y - b).abs() > 0.3 + size),
        2 => {
            (1.5..6.5).contains(&x)
                && spots[..2].iter().all(|&(a, b, size)| (y - b - (a - 4.0) * (x - 4.0) / 5.0).abs() > 0.6 + size)
        }
        _ => false,
    })
}

#[test]
fn no_free_walk_beats_the_guarantee_and_the_best_comes_near_it() {
    let sensors = [
        "model: gaussian, rate_hz: 0.4, sigma_m: 1, range_m: 3",
        "model: exponential, rate_hz: 0.6, decay_m: 0.8, range_m: 3.2",
        "model: disk, rate_hz: 0.2, range_m: 1.4",
    ];
    let mut positive = 0;
    for seed in 0..12 {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let site = end_to_end(&random_floor(seed % 4, &mut rng), 2, sensors[seed as usize % 3], "");
        let solver = Solver::new(site.game.clone()).unwrap();
        // Most plans are by hand, which is quick: rows of posts whose footprints about touch.
        let mut post = |y: f64| Point::new(rng.random_range(3.6..4.6), y + rng.random_range(-0.15..0.15));
        let mut row = || [1.2, 3.8].map(|y| solver.nearest_allowed(post(y), 3.0).unwrap()).to_vec();
        let by_hand = vec![Formation::new(0.3, row()), Formation::new(0.7, row())];
        let formations = if seed < 3 { solve(&site).formations } else { by_hand };
        let evaluation = solver.evaluate(&formations, &Options::default(), &()).unwrap();

        let (walls, sensor) = (site.game.walls.as_ref().unwrap(), site.game.sensor);
        let crossing = Crossing { walls, radius_m: 0.15, ends: [1.0, 7.0], game: &site.game, formations: &formations };
        let (guarantee, free) =
            (evaluation.guarantee, crossing.least_detection(&evaluation.worst_route.points, &mut rng));
        let least_share = if matches!(sensor, Sensor::Disk { .. }) { 0.9 } else { 0.95 };
        assert!(guarantee <= free && guarantee >= least_share * free - 1e-4, "floor {seed}: {guarantee} of {free}");
        positive += usize::from(guarantee > 0.01);
    }
    assert!(positive >= 9, "{positive}");
}

#[test]
fn the_thin_shadow_of_a_speck_is_a_way_in() {
    // The robot stands in the goal, and sees all but a strip a few centimetres wide, at an angle that no edge has.
    let map = walled(8.0, 8.0, 0.02, |x, y| (x - 5.01).abs() < 0.01 && (y - 4.23).abs() < 0.01);
    let text = "starts: [{x: 4, y: 4, beyond_m: 3.5}]\ngoals: [{x: 4, y: 4, radius_m: 0.5}]\ndefenders: 1
sensor: {model: disk, rate_hz: 0.1, range_m: 3}\nintruder: {speed_mps: 1, radius_m: 0.05}";
    let found = proven(&site_on(&map, text).unwrap(), &[[4.0, 4.0]]);
    // It is in sight from 0.06 m behind the speck, which is 1.035 m from the robot.
    let in_sight_m = -f64::ln(1.0 - found) / 0.1;
    assert!((0.55..0.62).contains(&in_sight_m), "{in_sight_m}");
}

#[test]
fn the_bound_holds_for_a_post_between_the_centres_of_cells() {
    // Only from the very middle does one robot reach both walls' routes.
    let site = end_to_end(&walled(5.0, 3.2, 0.1, |_, _| false), 1, "model: disk, rate_hz: 3, range_m: 1.49", "");
    let middle = proven(&site, &[[2.5, 1.6]]);
    let passing = 1.0 - f64::exp(-3.0 * 2.0 * f64::sqrt(1.49 * 1.49 - 1.45 * 1.45));
    assert!(middle > 0.9 * passing && middle <= passing, "{middle}");
    assert!(solve(&site).upper_bound >= passing);
}

#[test]
fn a_view_through_a_slit_counts_only_for_a_robot_that_is_sure_to_be_behind_it() {
    let map = walled(8.0, 4.0, 0.05, |x, y| (1.0..2.0).contains(&y) && !(3.9..4.1).contains(&x));
    let behind_slit = |tolerance_m: f64| {
        let text = format!(
            "starts: [[0.5, 0.5]]\ngoals: [[7.5, 0.5]]\n{}tolerance: {{position_m: {tolerance_m}}}",
            TEAM.replace("0.1", "5")
        );
        proven(&site_on(&map, &text).unwrap(), &[[4.0, 2.5]])
    };
    let (exact, near, far) = (behind_slit(0.0), behind_slit(0.05), behind_slit(0.4));
    assert!(exact > 0.6 && exact > near && near > 0.5 && far == 0.0, "{exact}, {near}, {far}");
}

#[test]
fn a_plateau_is_left_however_far_from_a_row_the_posts_have_stalled() {
    // With so long a range, posts deep in the corners do as well as any until all gaps close.
    let map = walled(18.0, 32.0, 0.1, |_, _| false);
    let guarantee = solve(&end_to_end(&map, 2, "model: disk, rate_hz: 4, range_m: 8", "")).guarantee;
    assert!(guarantee > 0.95, "{guarantee}");
}

#[test]
fn a_better_sensor_gives_no_worse_plan_in_a_hall_that_footprints_only_just_span() {
    for seed in 0..3 {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let ((robots, footprints), range_m) = ([(2, 2), (3, 3), (2, 3)][seed as usize], rng.random_range(1.5..3.0));
        let width_m = 2.0 * range_m * footprints as f64 * rng.random_range(0.93..0.97) + 0.3;
        let map = walled(2.0 * range_m + 2.0, width_m, 0.1, |_, _| false);
        let mut before = 0.0;
        for (gain, longer) in [(25.0, 1.0), (300.0, 1.0), (300.0, 1.03)] {
            let sensor = format!("model: disk, rate_hz: {}, range_m: {}", gain / range_m, range_m * longer);
            let guarantee = solve(&end_to_end(&map, robots, &sensor, "")).guarantee;
            let spanning = robots as f64 / footprints as f64;
            assert!(guarantee >= 0.99 * before && guarantee > 0.97 * spanning, "hall {seed}, {sensor}: {guarantee}");
            before = guarantee;
        }
    }
}
