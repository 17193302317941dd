//! The solver against closed forms and brute force.

mod bound;
mod draws;
mod guarantee;
mod hard_cases;
mod methods;
mod sight;
mod stand_in;
mod stopping;

use std::collections::HashMap;

pub(crate) use crate::paper::tests::games::{all_routes, lattice, odd_game, somewhere};
use crate::{Edge, Formation, Game, Method, Network, Options, Plan, Point, Route, Sensor, Solver};

/// The chance that one robot detects an intruder on its lane of [`lanes`].
const ONE_ROBOT: f64 = 1.0 - 1.0 / std::f64::consts::E;

/// Lanes 200 m long and 100 m apart. A robot on one gains 1.
fn lanes(count: usize, defenders: usize) -> Game {
    let nodes = (0..2 * count).map(|node| Point::new((node % 2) as f64 * 200.0, (node / 2) as f64 * 100.0));
    let edges = (0..count).map(|lane| Edge::new(2 * lane, 2 * lane + 1));
    let network = Network::new(nodes.collect(), edges.collect()).unwrap();
    let ends = |end: usize| (0..count).map(|lane| 2 * lane + end).collect();
    Game::new(network, ends(0), ends(1), defenders, Sensor::Disk { rate_hz: 0.05, range_m: 10.0 }, 1.0)
}

fn by(method: Method) -> Options {
    Options { method, ..Options::default() }
}

/// Solves with the default options, and checks the plan by brute force.
fn solved(game: &Game) -> Plan {
    let mut solver = Solver::new(game.clone()).unwrap();
    let plan = solver.solve(&Options::default(), &()).unwrap();
    assert_sound(&solver, &plan);
    plan
}

/// Each position's gain on each route.
fn route_gains(solver: &Solver, position: Point, routes: &[Route]) -> Vec<f64> {
    let gains: HashMap<usize, f64> = solver.edge_gains(position).into_iter().collect();
    routes.iter().map(|route| route.steps.iter().filter_map(|step| gains.get(&step.edge)).sum()).collect()
}

/// The least detection probability over a list of routes.
fn least_detection(solver: &Solver, formations: &[Formation], routes: &[Route]) -> f64 {
    let mut detection = vec![0.0; routes.len()];
    for formation in formations {
        let gains: Vec<Vec<f64>> = formation.positions.iter().map(|&at| route_gains(solver, at, routes)).collect();
        for (route, detection) in detection.iter_mut().enumerate() {
            *detection -= formation.probability * (-gains.iter().map(|gain| gain[route]).sum::<f64>()).exp_m1();
        }
    }
    detection.into_iter().fold(1.0, f64::min)
}

/// Checks all that must hold of any plan, however its search ended, and gives its true guarantee.
fn assert_sound(solver: &Solver, plan: &Plan) -> f64 {
    let game = solver.game();
    let truth = least_detection(solver, &plan.formations, &all_routes(game));
    assert!(0.0 <= plan.guarantee && plan.guarantee <= truth, "claims {} of {truth}", plan.guarantee);
    assert!(truth <= plan.upper_bound && plan.upper_bound <= 1.0, "bound {} under {truth}", plan.upper_bound);
    assert!(truth <= plan.worst_route.detection + 1e-12);
    assert!((plan.formations.iter().map(|formation| formation.probability).sum::<f64>() - 1.0).abs() < 1e-9);
    for Formation { positions, .. } in &plan.formations {
        assert_eq!(positions.len(), game.defenders);
        for (index, &post) in positions.iter().enumerate() {
            assert!(solver.allows(post) || game.formations.is_some(), "{post:?} is not allowed");
            assert!(positions[..index].iter().all(|other| other.distance(post) >= game.separation_m));
        }
    }
    truth
}

#[track_caller]
fn assert_near(value: f64, expected: f64, share: f64) {
    assert!((value - expected).abs() <= share * expected, "{value} is not {expected}");
}
