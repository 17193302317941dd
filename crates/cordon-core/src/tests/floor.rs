//! Floors without walls, where the best walk is known.

use std::sync::Arc;

use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

use super::checks::by;
use crate::*;

pub(super) fn rectangle(low: [f64; 2], high: [f64; 2]) -> Patch {
    vec![[low, [high[0], low[1]], high, [low[0], high[1]]].map(Point::from).to_vec()]
}

pub(super) fn game_on(floor: Floor, defenders: usize, sensor: Sensor) -> Game {
    let Lattice { network, places } = floor.lattice().unwrap();
    let mut game = Game::new(network, places[0].clone(), places[1].clone(), defenders, sensor, 1.0);
    let frame = GridFrame { origin: Point::default(), yaw_rad: 0.0, resolution_m: 0.05, width: 200, height: 400 };
    game.placement = Placement::Cells(Mask::new(frame, vec![true; 80_000]).unwrap().into());
    Game { floors: vec![Arc::new(floor)], ..game }
}

/// A hall 6 m long, to be crossed from end to end. The lattice may lie at any angle to it.
pub(super) fn hall(width_m: f64, pitch_m: f64, yaw_rad: f64) -> Floor {
    let ends = [[-1.0, 0.5], [5.5, 7.0]].map(|[from, to]| vec![rectangle([from, -1.0], [to, width_m + 1.0])]);
    let [starts, goals] = ends;
    Floor { yaw_rad, ..Floor::new(rectangle([0.0, 0.0], [6.0, width_m]), starts, goals, pitch_m) }
}

fn guarantee(game: Game, posts: &[[f64; 2]]) -> f64 {
    let formation = [Formation::new(1.0, posts.iter().copied().map(Point::from).collect())];
    Solver::new(game).unwrap().evaluate(&formation, &Options::default(), &()).unwrap().guarantee
}

#[test]
fn between_any_two_points_the_lattice_claims_no_more_than_the_straight_way() {
    let (mut rng, everywhere) = (ChaCha8Rng::seed_from_u64(1), Sensor::Disk { rate_hz: 1e-3, range_m: 100.0 });
    for _ in 0..400 {
        let [a, b] = [0; 2].map(|_| Point::new(rng.random_range(0.0..9.0), rng.random_range(0.0..9.0)));
        let floor = Floor::new(rectangle([0.0, 0.0], [9.0, 9.0]), vec![vec![vec![a]]], vec![vec![vec![b]]], 1.0);
        let share = guarantee(game_on(floor, 1, everywhere), &[[4.0, 4.0]]) / -(-1e-3 * a.distance(b)).exp_m1();
        assert!((0.97..=1.0).contains(&share), "{share} from {a:?} to {b:?}");
    }
}

#[test]
fn a_seam_between_two_footprints_is_found_however_narrow_and_an_overlap_is_not_lost() {
    let mut rng = ChaCha8Rng::seed_from_u64(2);
    for overlap_m in [-0.05, -1e-4, 0.01, 0.1, 0.5] {
        let (yaw_rad, range_m) = (rng.random_range(0.0..1.0), 2.0);
        let posts = [[3.0, 1.0], [3.0, 1.0 + 2.0 * range_m - overlap_m]];
        let floor = hall(posts[1][1] + 1.0, 0.2, yaw_rad);
        let found = guarantee(game_on(floor, 2, Sensor::Disk { rate_hz: 0.1, range_m }), &posts);
        // The best walk follows one rim through the other footprint.
        let arc_m = 2.0 * range_m * (1.0 - overlap_m / (2.0 * range_m)).min(1.0).acos();
        let best = -(-0.1 * arc_m).exp_m1();
        assert!(found <= best && found >= 0.9 * best, "{found} for {best} at {overlap_m}");
    }
}

#[test]
fn a_valley_between_two_lines_of_the_lattice_is_allowed_for() {
    let sensor = Sensor::Gaussian { rate_hz: 0.1, sigma_m: 0.6, range_m: 5.0 };
    for (pitch_m, shift_m) in [(0.2, 0.0), (0.2, 0.1), (0.5, 0.25), (1.5, 0.75)] {
        // The valley is at y = 3, and the lattice's rows are `shift_m` beside it.
        let floor = Floor { origin: Point::new(0.0, 3.0 + shift_m), ..hall(6.0, pitch_m, 0.0) };
        let found = guarantee(game_on(floor, 2, sensor), &[[3.0, 1.4], [3.0, 4.6]]);
        let gain = 2.0 * 0.1 * 0.6 * std::f64::consts::TAU.sqrt() * f64::exp(-0.5 * (1.6f64 / 0.6).powi(2));
        assert!((0.95..=1.0).contains(&(found / -(-gain).exp_m1())), "{found} for a gain of {gain} at {pitch_m}");
    }
}

#[test]
fn every_method_ends_on_the_figure_that_its_formations_are_given_alone() {
    let game = game_on(hall(3.0, 0.3, 0.0), 1, Sensor::Gaussian { rate_hz: 0.5, sigma_m: 0.7, range_m: 2.0 });
    for method in [Method::Auto, Method::MinCut, Method::Paper] {
        let (mut solver, mut options) = (Solver::new(game.clone()).unwrap(), by(method));
        (options.paper.iterations, options.paper.max_routes) = (5, 30);
        let plan = solver.solve(&options, &()).unwrap();
        let alone = solver.evaluate(&plan.formations, &options, &()).unwrap();
        assert!(plan.guarantee > 0.1 && (plan.guarantee - alone.guarantee).abs() < 1e-9, "{method}: {plan:?}");
        assert!((plan.guarantee - plan.worst_route.detection).abs() < 1e-9);
        assert!(plan.guarantee < plan.worst_route.nominal_detection.unwrap() && plan.guarantee < plan.upper_bound);
    }
}

#[test]
fn a_floor_that_makes_no_sense_is_refused() {
    let good = hall(3.0, 0.5, 0.0);
    let backwards = vec![good.outline[0].iter().rev().copied().collect()];
    for bad in [
        Floor { pitch_m: 0.0, ..good.clone() },
        Floor { pitch_m: 1e-4, ..good.clone() },
        Floor { yaw_rad: f64::NAN, ..good.clone() },
        Floor { outline: backwards, ..good.clone() },
        Floor { outline: Vec::new(), ..good.clone() },
        Floor { starts: vec![vec![Vec::new()]], ..good.clone() },
        Floor { waypoints: vec![Point::new(f64::INFINITY, 0.0)], ..good.clone() },
    ] {
        assert!(bad.lattice().is_err_and(|error| error.is_bad_input()), "{bad:?}");
    }
}

#[test]
fn a_search_that_is_short_of_time_leaves_the_rest_to_a_whole_proof_and_goes_on_later() {
    struct Late;
    impl Monitor for Late {
        fn should_stop(&self) -> Option<Stop> {
            None
        }
        fn time_used(&self) -> f64 {
            0.9
        }
    }
    let game = game_on(hall(3.0, 0.3, 0.0), 1, Sensor::Gaussian { rate_hz: 0.5, sigma_m: 0.7, range_m: 2.0 });
    let (mut solver, options) = (Solver::new(game).unwrap(), Options::default());
    let hurried = solver.solve(&options, &Late).unwrap();
    assert_eq!((hurried.stop, hurried.proof), (Stop::TimeLimit, Proof::Complete));
    assert_eq!(solver.evaluate(&hurried.formations, &options, &()).unwrap().guarantee, hurried.guarantee);
    let whole = solver.solve(&options, &()).unwrap();
    assert!(whole.stop == Stop::Converged && whole.guarantee > hurried.guarantee);
}
