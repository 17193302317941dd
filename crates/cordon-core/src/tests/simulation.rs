use rand::SeedableRng;
use rand::rngs::ChaCha8Rng;

use super::games::{all_routes, lattice, odd_game, somewhere};
use crate::*;

fn settings(episodes: usize, intruders: usize) -> SimulationSettings {
    SimulationSettings { episodes, intruders, time_step_s: None, seed: Some(7) }
}

/// Within 4.5 standard errors, which chance exceeds once in 150,000 times.
fn assert_agrees(simulation: &Simulation, expected: f64, case: u64) {
    let [low, high] = simulation.confidence_interval;
    assert!((simulation.share_detected - expected).abs() <= 1.15 * (high - low), "{case}: {expected} {simulation:?}");
}

#[test]
fn dice_agree_with_the_integrals_on_odd_games() {
    for seed in 0..60 {
        let solver = Solver::new(odd_game(seed)).unwrap();
        let (game, mut rng) = (solver.game(), ChaCha8Rng::seed_from_u64(seed));
        let formations = [0.2, 0.8].map(|share| Formation::new(share, (0..3).map(|_| somewhere(&mut rng)).collect()));
        let routes: Vec<_> =
            (1..).zip(all_routes(game)).map(|(n, route)| (n.into(), game.network.route_points(&route))).collect();
        let simulation = simulate(&solver, &formations, &routes, &settings(3000, 2), &()).unwrap();
        assert_agrees(&simulation, simulation.predicted, seed);

        let evaluation = solver.evaluate(&formations, &Options::default(), &()).unwrap();
        let worst = [(1.0, evaluation.worst_route.points)];
        let simulation = simulate(&solver, &formations, &worst, &settings(3000, 2), &()).unwrap();
        assert!((simulation.predicted - evaluation.guarantee).abs() < 1e-5, "{seed}: {simulation:?}");
        assert_agrees(&simulation, evaluation.guarantee, seed);
    }
}

#[test]
fn intruders_drawn_from_a_plans_mix_are_detected_as_often_as_it_guarantees() {
    let mut solver = Solver::new(lattice(5, 4, 3)).unwrap();
    let plan = solver.solve(&Options::default(), &()).unwrap();
    let mix: Vec<_> = plan.intruder_mix.into_iter().map(|route| (route.probability, route.points)).collect();
    let simulation = simulate(&solver, &plan.formations, &mix, &settings(5000, 5), &()).unwrap();
    assert!((plan.guarantee - 1e-9..plan.guarantee + 0.01).contains(&simulation.predicted), "{simulation:?}");
    assert_agrees(&simulation, simulation.predicted, 0);
}

/// One road, which a robot at its middle watches for 10 m, with a slow and a fast lane.
fn road() -> (Solver, [(f64, Vec<Point>); 1]) {
    let ends = vec![Point::new(-50.0, 0.0), Point::new(50.0, 0.0)];
    let network = Network::new(ends.clone(), vec![Edge::new(0, 1), Edge { speed_mps: Some(5.0), ..Edge::new(1, 0) }]);
    let game = Game::new(network.unwrap(), vec![0], vec![1], 1, Sensor::Disk { rate_hz: 0.5, range_m: 5.0 }, 1.0);
    (Solver::new(game).unwrap(), [(1.0, ends)])
}

#[test]
fn intruders_take_the_faster_of_two_like_edges() {
    let (solver, route) = road();
    let guard = [Formation::new(1.0, vec![Point::default()])];
    for time_step_s in [None, Some(0.7), Some(1e9)] {
        let settings = SimulationSettings { time_step_s, ..settings(2000, 10) };
        assert_agrees(&simulate(&solver, &guard, &route, &settings, &()).unwrap(), 1.0 - f64::exp(-1.0), 0);
    }
}

#[test]
fn more_intruders_do_not_average_out_the_draw_that_they_share() {
    let (solver, route) = road();
    let guard_or_none = [Formation::new(0.5, vec![Point::default(); 20]), Formation::new(0.5, Vec::new())];
    let simulation = simulate(&solver, &guard_or_none, &route, &settings(400, 100), &()).unwrap();
    let [low, high] = simulation.confidence_interval;
    assert!((high - low - 2.0 * 1.96 * 0.5 / 20.0).abs() < 0.002, "{simulation:?}");
}

#[test]
fn routes_must_lie_on_the_network_but_may_be_rounded() {
    let (solver, _) = road();
    let play = |weight: f64, points: &[[f64; 2]]| {
        let route = [(weight, points.iter().copied().map(Point::from).collect())];
        simulate(&solver, &[Formation::new(1.0, Vec::new())], &route, &settings(1, 1), &())
    };
    assert!(play(1.0, &[[-50.0004, 0.0], [50.0, 0.0004]]).is_ok());
    for wrong in [&[][..], &[[-50.0, 0.0]], &[[50.0, 0.0], [-50.0, 0.0]], &[[-50.0, 0.0], [0.0, 9.0], [50.0, 0.0]]] {
        assert!(play(1.0, wrong).unwrap_err().is_bad_input(), "{wrong:?}");
    }
    for weight in [0.0, -1.0, f64::NAN] {
        assert!(play(weight, &[[-50.0, 0.0], [50.0, 0.0]]).is_err());
    }
}

#[test]
fn a_stopped_simulation_reports_what_it_played() {
    let (solver, route) = road();
    let guard = [Formation::new(1.0, vec![Point::default()])];
    let simulation =
        simulate(&solver, &guard, &route, &settings(1_000_000_000, 9), &|| Some(Stop::Interrupted)).unwrap();
    assert_eq!((simulation.episodes, simulation.stop), (0, Some(Stop::Interrupted)));
    assert_eq!(simulation.confidence_interval, [0.0, 1.0]);
}
