use std::collections::HashSet;

use crate::paper::{intruder_routes, payoff_matrix};
use crate::tests::games::{all_routes, lattice, odd_game};
use crate::{Edge, Game, Network, Point, Route, RouteSource, Sensor, Solver, Step, Stop};

#[test]
fn enumeration_finds_what_brute_force_finds() {
    for game in (0..300).map(odd_game).chain([lattice(5, 4, 1)]) {
        let expected = all_routes(&game);
        let solver = Solver::new(Game { separation_m: 0.0, ..game }).unwrap();
        let mut all = intruder_routes(&solver, expected.len(), 0, &()).unwrap();
        all.routes.sort();
        assert_eq!((all.source, &all.routes), (RouteSource::Enumerated, &expected), "{:?}", solver.game());
        if expected.len() > 1 {
            let sample = intruder_routes(&solver, expected.len() - 1, 0, &()).unwrap();
            assert!(sample.source == RouteSource::Sampled && sample.routes.len() < expected.len());
            assert!(sample.routes.iter().all(|route| expected.contains(route)), "{:?}", solver.game());
        }
    }
}

#[test]
fn a_maze_that_leads_nowhere_does_not_hold_up_the_enumeration() {
    let mut game = lattice(40, 40, 1);
    let nodes = [game.network.nodes(), &[Point::new(-20.0, 0.0), Point::new(0.0, -20.0)]].concat();
    let edges = [game.network.edges(), &[Edge::new(1600, 0), Edge::new(0, 1601)]].concat();
    (game.network, game.starts, game.goals) = (Network::new(nodes, edges).unwrap().into(), vec![1600], vec![1601]);
    let set = intruder_routes(&Solver::new(game).unwrap(), 10, 0, &()).unwrap();
    assert_eq!((set.source, set.routes.len()), (RouteSource::Enumerated, 1));
}

#[test]
fn a_sample_spreads_over_the_map_and_follows_its_seed() {
    let solver = Solver::new(lattice(20, 20, 3)).unwrap();
    let sample = |seed| intruder_routes(&solver, 300, seed, &()).unwrap();
    let set = sample(1);
    assert_eq!((set.source, set.routes.iter().collect::<HashSet<_>>().len()), (RouteSource::Sampled, 300));
    let used: HashSet<usize> = set.routes.iter().flat_map(|route| &route.steps).map(|step| step.edge).collect();
    // The first 380 edges run from west to east.
    assert!((0..380).all(|edge| used.contains(&edge)));
    assert!(set == sample(1) && set != sample(2));
}

#[test]
fn a_stopped_search_still_has_a_route_from_every_start() {
    let solver = Solver::new(lattice(60, 30, 3)).unwrap();
    let set = intruder_routes(&solver, 20_000, 0, &|| Some(Stop::Interrupted)).unwrap();
    assert_eq!((set.source, set.routes.len()), (RouteSource::Sampled, 30));
}

#[test]
fn payoffs_follow_equations_7_to_10() {
    let nodes = vec![Point::new(0.0, 0.0), Point::new(100.0, 0.0)];
    let edges = vec![Edge::new(0, 1), Edge { speed_mps: Some(4.0), ..Edge::new(0, 1) }];
    let sensor = Sensor::Disk { rate_hz: 0.1, range_m: 5.0 };
    let solver = Solver::new(Game::new(Network::new(nodes, edges).unwrap(), vec![0], vec![1], 1, sensor, 2.0)).unwrap();
    let walk = |edges: &[usize]| Route {
        start: 0,
        steps: edges.iter().enumerate().map(|(index, &edge)| Step { edge, forward: index % 2 == 0 }).collect(),
    };
    // Chords of 10 m and 8 m, and half of one on the goal.
    let formations = [vec![], vec![Point::new(50.0, 0.0), Point::new(20.0, 3.0)], vec![Point::new(100.0, 0.0)]];
    let payoffs = payoff_matrix(&solver, &formations, &[walk(&[0]), walk(&[1]), walk(&[0, 1, 0])]).unwrap();
    for (row, metres) in [0.0, 18.0, 5.0].into_iter().enumerate() {
        for (column, seconds_per_metre) in [0.5, 0.25, 1.25].into_iter().enumerate() {
            assert!((payoffs[(row, column)] - (1.0 - f64::exp(-0.1 * metres * seconds_per_metre))).abs() < 1e-7);
        }
    }
    assert!(payoff_matrix(&solver, &formations, &[walk(&[2])]).is_err());
    assert!(payoff_matrix(&solver, &[vec![Point::new(f64::NAN, 0.0)]], &[walk(&[0])]).is_err());
}
