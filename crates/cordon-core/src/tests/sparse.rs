//! The two ways in which a network of roads and lattices is made smaller.

use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

use crate::exposure::Instance;
use crate::graph::{CoarseNetwork, skeleton};
use crate::*;

/// A yard with a house, and quick tracks of which some are one-way and some on a bridge.
fn yard(rng: &mut ChaCha8Rng) -> Game {
    let ring = |corners: &[[f64; 2]]| corners.iter().copied().map(Point::from).collect::<Vec<_>>();
    let outline = vec![
        ring(&[[0.0, 0.0], [30.0, 0.0], [30.0, 12.0], [0.0, 12.0]]),
        ring(&[[12.0, 4.0], [13.0, 9.0], [17.0, 5.0]]),
    ];
    let end = |x: f64| vec![vec![ring(&[[x, -1.0], [x + 3.0, -1.0], [x + 3.0, 13.0], [x, 13.0]])]];
    let mut floor = Floor::new(outline, end(-1.0), end(28.0), 1.5);
    for index in 0..5 {
        let points = [0, 1].map(|_| Point::new(rng.random_range(0.0..30.0), rng.random_range(0.0..12.0)));
        floor.tracks.push(Track { one_way: index == 0, ..Track::new(points.into(), i32::from(index == 1), 3.0) });
    }
    let Lattice { network, places } = floor.lattice().unwrap();
    let sensor = Sensor::Gaussian { rate_hz: 0.3, sigma_m: 3.0, range_m: 7.0 };
    Game::new(network, places[0].clone(), places[1].clone(), 2, sensor, 1.0)
}

#[test]
fn a_skeleton_has_the_same_guarantee_as_its_network() {
    let mut rng = ChaCha8Rng::seed_from_u64(5);
    for _ in 0..8 {
        let game = yard(&mut rng);
        let mut post = |y: f64| Point::new(rng.random_range(8.0..11.0), y);
        let formations =
            [Formation::new(0.4, vec![post(2.0), post(9.0)]), Formation::new(0.6, vec![post(4.0), post(11.0)])];
        let solver = Solver::new(game.clone()).unwrap();
        let mut is_watched = vec![false; game.network.edges().len()];
        let seen = formations.iter().flat_map(|formation| &formation.positions).flat_map(|&at| solver.edge_gains(at));
        seen.for_each(|(edge, _)| is_watched[edge] = true);
        let mut edges = game.network.edges().to_vec();
        crate::collections::retain(&mut edges, &skeleton(&game, &is_watched));
        let network = Network::new(game.network.nodes().to_vec(), edges).unwrap();
        assert!(network.edges().len() * 3 < game.network.edges().len() * 2);

        let lean = Solver::new(Game { network: network.into(), ..game }).unwrap();
        let [whole, lean] =
            [solver, lean].map(|it| it.evaluate(&formations, &Options::default(), &()).unwrap().guarantee);
        assert!(whole > 0.0 && (whole - lean).abs() < 1e-12, "{whole} and {lean}");
    }
}

#[test]
fn a_thinned_network_keeps_every_track_and_its_routes_are_real() {
    let mut rng = ChaCha8Rng::seed_from_u64(6);
    for _ in 0..4 {
        let game = yard(&mut rng);
        let real = Instance::new(&game).unwrap();
        let coarse = CoarseNetwork::thinned(&game, &real.graph).unwrap();
        let used_tracks = |instance: &Instance| {
            let edges = instance.network.edges().iter().zip(0..);
            edges
                .filter(|&(edge, index)| edge.speed_mps.is_some() && !instance.graph.links_on(index).is_empty())
                .count()
        };
        let thin = Instance::new(&coarse.game).unwrap();
        assert_eq!(used_tracks(&thin), used_tracks(&real));
        for path in crate::graph::minimum_node_cut(&thin.graph, &()).unwrap().paths {
            let route = thin.graph.route(&path);
            let walk = real.graph.route(&coarse.real_walk(&route));
            assert_eq!(game.network.route_points(&walk), thin.network.route_points(&route));
        }
    }
}
