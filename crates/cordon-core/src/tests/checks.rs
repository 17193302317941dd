//! What must hold of a plan, checked by brute force.

use std::collections::HashMap;

use super::games::all_routes;
use crate::{Formation, Game, MatrixGame, Method, Options, Plan, Point, Route, Solver};

pub fn by(method: Method) -> Options {
    Options { method, ..Options::default() }
}

/// Solves with the default options, and checks the plan by brute force.
pub fn solved(game: &Game) -> Plan {
    let mut solver = Solver::new(game.clone()).unwrap();
    let plan = solver.solve(&Options::default(), &()).unwrap();
    assert_sound(&solver, &plan);
    plan
}

/// Each position's gain on each route.
pub fn route_gains(solver: &Solver, position: Point, routes: &[Route]) -> Vec<f64> {
    let gains: HashMap<usize, f64> = solver.edge_gains(position).into_iter().collect();
    routes.iter().map(|route| route.steps.iter().filter_map(|step| gains.get(&step.edge)).sum()).collect()
}

/// The least detection probability over a list of routes.
pub fn least_detection(solver: &Solver, formations: &[Formation], routes: &[Route]) -> f64 {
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
pub fn assert_sound(solver: &Solver, plan: &Plan) -> f64 {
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

/// The game's value with one or two robots held to `posts`, from the whole payoff matrix.
pub fn exhaustive_value(solver: &Solver, posts: &[Point]) -> f64 {
    let routes = all_routes(solver.game());
    let gains: Vec<Vec<f64>> = posts.iter().map(|&at| route_gains(solver, at, &routes)).collect();
    let mut formations = gains.clone();
    if solver.game().defenders == 2 {
        let add = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a + b).collect();
        let pairs = (0..posts.len()).flat_map(|a| (0..=a).map(move |b| (a, b)));
        let apart = pairs.filter(|&(a, b)| posts[a].distance(posts[b]) >= solver.game().separation_m);
        formations = apart.map(|(a, b)| add(&gains[a], &gains[b])).collect();
    }
    let rows: Vec<Vec<f64>> =
        formations.iter().map(|gains| gains.iter().map(|gain| 1.0 - (-gain).exp()).collect()).collect();
    MatrixGame::from_rows(&rows).unwrap().solve().unwrap().value
}

#[track_caller]
pub fn assert_near(value: f64, expected: f64, share: f64) {
    assert!((value - expected).abs() <= share * expected, "{value} is not {expected}");
}
