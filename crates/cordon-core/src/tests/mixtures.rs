//! Small seeded games that mix cameras, kinds, fixed sensors, time and worth.

use rand::rngs::ChaCha8Rng;
use rand::{Rng, RngExt, SeedableRng};

use super::brute_force::{BruteForce, Eye, added};
use super::checks::by;
use super::games::{odd_game, somewhere};
use crate::*;

/// What the brute force's short steps may be off by.
const STEP_ERROR: f64 = 1.5e-3;

fn any_optics(rng: &mut impl Rng) -> (Sensor, f64) {
    let (rate_hz, range_m) = (rng.random_range(0.02..0.15), rng.random_range(6.0..16.0));
    let sensor = match rng.random_range(0..3) {
        0 => Sensor::Disk { rate_hz, range_m },
        1 => Sensor::Gaussian { rate_hz, sigma_m: range_m / 2.0, range_m },
        _ => Sensor::Exponential { rate_hz, decay_m: range_m / 1.5, range_m },
    };
    (sensor, if rng.random_bool(0.6) { rng.random_range(30.0..300.0) } else { 360.0 })
}

/// Two robots on an odd network, by chance with each feature.
fn mixture(seed: u64) -> Game {
    let mut rng = ChaCha8Rng::seed_from_u64(!seed);
    let mut game = Game { walls: None, defenders: 2, ..odd_game(seed) };
    (game.sensor, game.fov_deg) = any_optics(&mut rng);
    if rng.random() {
        let kind = |name| {
            let (sensor, fov_deg) = any_optics(&mut rng);
            Kind { fov_deg, ..Kind::new(name, 1, sensor) }
        };
        game.team = ["thermal", "lidar"].map(kind).into();
    }
    for _ in 0..rng.random_range(0..3) {
        let ((sensor, fov_deg), heading_deg) = (any_optics(&mut rng), rng.random_range(0.0..360.0));
        game.fixed_sensors.push(FixedSensor { fov_deg, heading_deg, ..FixedSensor::new(somewhere(&mut rng), sensor) });
    }
    for _ in 0..rng.random_range(0..3) {
        let line = (0..rng.random_range(2..4)).map(|_| somewhere(&mut rng)).collect();
        game.barriers.push(Barrier::new(line, rng.random_range(1.0..12.0)));
    }
    game.response_time_s = if rng.random_bool(0.6) { rng.random_range(1.0..12.0) } else { 0.0 };
    if rng.random_bool(0.7) {
        let stake = |&node: &usize| {
            let (value, delay_s) = (f64::from(rng.random_range(2..5)), rng.random_range(-8.0..14.0f64).max(0.0));
            Stake { value, delay_s, ..Stake::new(format!("at {node}"), vec![node]) }
        };
        game.stakes = game.goals.iter().map(stake).collect();
    }
    game
}

#[test]
fn the_guarantee_and_each_goals_equal_brute_force_over_all_routes() {
    for seed in 0..60 {
        let game = mixture(seed);
        let method = if seed % 5 == 0 { Method::MinCut } else { Method::Auto };
        let mut solver = Solver::new(game.clone()).unwrap();
        let plan = solver.solve(&by(method), &()).unwrap();
        let (truth, by_goal) = BruteForce::new(&game).guarantees(&plan.formations);
        assert!((plan.guarantee - truth).abs() < STEP_ERROR, "game {seed}: {} for {truth}", plan.guarantee);
        assert!(plan.guarantee <= plan.upper_bound, "game {seed}");
        assert_eq!(plan.goals.len(), if game.has_unequal_goals() { game.stakes.len() } else { 0 });
        for (goal, truth) in plan.goals.iter().zip(by_goal) {
            assert!((goal.guarantee - truth).abs() < STEP_ERROR, "game {seed}: {goal:?} for {truth}");
        }
        let again = solver.evaluate(&plan.formations, &Options::default(), &()).unwrap();
        assert!((again.guarantee - plan.guarantee).abs() < 1e-9, "game {seed}");
        for formation in &plan.formations {
            let mut kinds = formation.kinds.clone();
            kinds.sort();
            assert_eq!(kinds, if game.team.is_empty() { &[][..] } else { &["lidar", "thermal"] });
            assert_eq!(formation.headings_deg.len(), if game.has_cameras() { 2 } else { 0 });
            assert!(formation.positions.iter().all(|&at| solver.allows(at)));
            assert!(formation.positions[0].distance(formation.positions[1]) >= game.separation_m);
        }
    }
}

/// Each kind's gains from the plan's posts, and from a grid of others in a few headings.
fn gains_by_kind(solver: &Solver, plan: &Plan, truth: &BruteForce) -> Vec<Vec<Vec<f64>>> {
    let grid = (0..16).map(|cell| Point::new(f64::from(cell % 4), f64::from(cell / 4)) * 8.0 + Point::new(3.0, 3.0));
    let places: Vec<Point> = grid.filter_map(|at| solver.nearest_allowed(at, 6.0)).collect();
    let of_kind = |kind: &Kind| {
        let name = Some(kind.name.clone()).filter(|name| !name.is_empty());
        let headings = (0..if kind.is_camera() { 3 } else { 1 }).map(|turn| Some(f64::from(turn) * 120.0 + 17.0));
        let on_grid =
            headings.flat_map(|heading_deg| places.iter().map(move |&at| Posting { heading_deg, ..Posting::new(at) }));
        let planned = posting_shares(&plan.formations, &plan.team).into_iter().map(|(posting, _)| posting);
        let postings = on_grid.chain(planned).map(|posting| Posting { kind: name.clone(), ..posting });
        postings.map(|posting| truth.gains(Eye::of(solver.game(), &posting))).collect()
    };
    solver.game().kinds().iter().map(of_kind).collect()
}

#[test]
fn exhaustive_search_neither_beats_the_bound_nor_does_much_better_than_the_plan() {
    for seed in 100..124 {
        let game = Game { separation_m: 0.0, ..mixture(seed) };
        let mut solver = Solver::new(game.clone()).unwrap();
        let (plan, truth) = (solver.solve(&Options::default(), &()).unwrap(), BruteForce::new(&game));
        let (gains, fixed) = (gains_by_kind(&solver, &plan, &truth), truth.fixed_gains());
        let pairs = gains[0].iter().flat_map(|first| gains[gains.len() - 1].iter().map(|second| added(first, second)));
        let rows: Vec<Vec<f64>> = pairs.map(|gains| truth.payoffs(&added(&gains, &fixed))).collect();
        let value = MatrixGame::from_rows(&rows).unwrap().solve().unwrap().value;
        assert!(value <= plan.upper_bound + STEP_ERROR, "game {seed}: {value} beats {}", plan.upper_bound);
        assert!(plan.guarantee >= 0.95 * value - STEP_ERROR, "game {seed}: {} of {value}", plan.guarantee);
    }
}

#[test]
fn the_dice_agree_with_the_plan() {
    for seed in 200..256 {
        let game = mixture(seed);
        let mut solver = Solver::new(game.clone()).unwrap();
        let plan = solver.solve(&Options::default(), &()).unwrap();
        let settings = SimulationSettings { episodes: 2500, intruders: 1, seed: Some(seed), time_step_s: None };
        let route = &plan.worst_route;
        let played = simulate(&solver, &plan.formations, &[(1.0, route.points.clone())], &settings, &()).unwrap();
        let share = route.goal_value.map_or(1.0, |value| value / game.greatest_value());
        let expected = 1.0 - (1.0 - plan.guarantee) / share;
        assert!((played.predicted - expected).abs() < 1e-4, "game {seed}: {} for {expected}", played.predicted);
        let spread = (expected * (1.0 - expected) / 2500.0).max(0.0).sqrt();
        assert!((played.share_detected - expected).abs() <= 4.0 * spread + 2e-3, "game {seed}: {played:?}");
        assert_eq!(played.mean_loss.is_some(), game.has_unequal_goals());
    }
}

#[test]
fn no_offset_within_the_tolerances_beats_the_guarantee() {
    let mut rng = ChaCha8Rng::seed_from_u64(3);
    for seed in 300..315 {
        let game = Game { position_tolerance_m: 0.6, heading_tolerance_deg: 8.0, ..mixture(seed) };
        let plan = Solver::new(game.clone()).unwrap().solve(&Options::default(), &()).unwrap();
        let truth = BruteForce::new(&game);
        for _ in 0..4 {
            let (offset, turn) =
                (Point::towards(rng.random_range(0.0..6.3)) * 0.6, if rng.random() { 8.0 } else { -8.0 });
            let mut formations = plan.formations.clone();
            for formation in &mut formations {
                formation.positions.iter_mut().for_each(|at| *at = *at + offset);
                formation.headings_deg.iter_mut().for_each(|heading| *heading += turn);
            }
            assert!(plan.guarantee <= truth.guarantees(&formations).0 + STEP_ERROR, "game {seed}");
        }
    }
}

#[test]
fn a_team_that_loses_a_kind_is_planned_without_it() {
    let game = (0..).map(mixture).find(|game| !game.team.is_empty() && game.separation_m == 0.0).unwrap();
    let mut solver = Solver::new(game).unwrap();
    for counts in [[1, 1], [0, 1], [2, 1], [2, 0], [1, 1]] {
        solver.set_counts(&counts).unwrap();
        let plan = solver.solve(&Options::default(), &()).unwrap();
        let truth = BruteForce::new(solver.game()).guarantees(&plan.formations).0;
        assert!((plan.guarantee - truth).abs() < STEP_ERROR && plan.guarantee <= plan.upper_bound, "{counts:?}");
        for formation in &plan.formations {
            assert_eq!(
                ["thermal", "lidar"].map(|name| formation.kinds.iter().filter(|it| *it == name).count()),
                counts
            );
        }
    }
    assert!(solver.set_counts(&[0, 0]).is_err() && solver.set_counts(&[1]).is_err());
    assert_eq!(solver.game().defenders, 2);
}
