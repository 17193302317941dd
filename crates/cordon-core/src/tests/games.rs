//! Games to test on, and their routes by brute force.

use std::sync::Arc;

use rand::rngs::ChaCha8Rng;
use rand::{Rng, RngExt, SeedableRng};

use crate::{Edge, Game, GridFrame, Mask, Network, Placement, Point, Route, Sensor, Step};

/// Streets 20 m apart, to be crossed from the west side to the east side.
pub fn lattice(columns: usize, rows: usize, defenders: usize) -> Game {
    let at = |node: usize| Point::new((node % columns) as f64, (node / columns) as f64) * 20.0;
    let count = columns * rows;
    let along = (0..count).filter(|node| node % columns + 1 < columns).map(|node| Edge::new(node, node + 1));
    let across = (columns..count).map(|node| Edge::new(node - columns, node));
    let network = Network::new((0..count).map(at).collect(), along.chain(across).collect()).unwrap();
    let side = |column: usize| (0..rows).map(|row| row * columns + column).collect();
    let sensor = Sensor::Gaussian { rate_hz: 0.06, sigma_m: 6.0, range_m: 18.0 };
    Game { placement: Placement::Anywhere, ..Game::new(network, side(0), side(columns - 1), defenders, sensor, 1.0) }
}

/// A small game with a way in, and by chance any of: one-way, parallel, bent, looping and zero-length edges, edge
/// speeds, walls, separation, and a start that is a goal.
pub fn odd_game(seed: u64) -> Game {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    loop {
        let network = odd_network(&mut rng);
        let count = network.nodes().len();
        let starts = (0..rng.random_range(1..=3)).map(|_| rng.random_range(0..count / 2)).collect();
        let first_goal = if rng.random_bool(0.1) { 0 } else { count / 2 };
        let goals = (0..rng.random_range(1..=3)).map(|_| rng.random_range(first_goal..count)).collect();
        let (rate_hz, range_m) = (rng.random_range(0.02..0.4), rng.random_range(3.0..14.0));
        let sensor = match rng.random_range(0..3) {
            0 => Sensor::Disk { rate_hz, range_m },
            1 => Sensor::Gaussian { rate_hz, sigma_m: range_m / rng.random_range(1.0..4.0), range_m },
            _ => Sensor::Exponential { rate_hz, decay_m: range_m / rng.random_range(1.0..4.0), range_m },
        };
        let mut game = Game::new(network, starts, goals, rng.random_range(1..=3), sensor, rng.random_range(0.5..2.0));
        game.placement = match rng.random_range(0..3) {
            0 => Placement::Anywhere,
            1 => Placement::Roads,
            _ => Placement::Posts((0..9).map(|_| somewhere(&mut rng)).collect()),
        };
        game.walls = rng.random_bool(0.35).then(|| odd_walls(&mut rng));
        game.separation_m = if rng.random_bool(0.3) { rng.random_range(0.5..6.0) } else { 0.0 };
        if !all_routes(&game).is_empty() {
            return game;
        }
    }
}

pub fn somewhere(rng: &mut impl Rng) -> Point {
    Point::new(rng.random_range(0.0..30.0), rng.random_range(0.0..30.0))
}

fn odd_network(rng: &mut impl Rng) -> Network {
    let count = rng.random_range(4..=9);
    let mut nodes: Vec<Point> = (0..count).map(|_| somewhere(rng)).collect();
    let mut ends: Vec<_> =
        (0..count + rng.random_range(0..8)).map(|_| (rng.random_range(0..count), rng.random_range(0..count))).collect();
    if rng.random_bool(0.3) {
        nodes[ends[0].1] = nodes[ends[0].0];
    }
    ends.push(ends[1]);
    let edges = ends.into_iter().map(|(from, to)| Edge {
        via: if rng.random_bool(0.2) { vec![somewhere(rng)] } else { Vec::new() },
        one_way: rng.random_bool(0.25),
        speed_mps: rng.random_bool(0.3).then(|| rng.random_range(0.3..4.0)),
        ..Edge::new(from, to)
    });
    Network::new(nodes, edges.collect()).unwrap()
}

pub fn odd_walls(rng: &mut impl Rng) -> Arc<Mask> {
    let yaw_rad = if rng.random() { 0.0 } else { rng.random_range(-0.4..0.4) };
    let frame = GridFrame { origin: Point::new(1.0, 0.5), yaw_rad, resolution_m: 1.5, width: 18, height: 20 };
    Arc::new(Mask::new(frame, (0..18 * 20).map(|_| rng.random_bool(0.08)).collect()).unwrap())
}

/// Every route that visits no node twice and meets no start or goal between its ends, sorted.
pub fn all_routes(game: &Game) -> Vec<Route> {
    let mut open: Vec<_> = game.starts.iter().map(|&start| (Route { start, steps: Vec::new() }, vec![start])).collect();
    let mut routes = Vec::new();
    while let Some((route, nodes)) = open.pop() {
        if game.goals.contains(&nodes[nodes.len() - 1]) {
            routes.push(route);
            continue;
        }
        for (edge, forward) in (0..game.network.edges().len()).flat_map(|edge| [(edge, true), (edge, false)]) {
            let longer = Route { start: route.start, steps: [&route.steps[..], &[Step { edge, forward }]].concat() };
            let end = game.network.route_end(&longer).filter(|end| !nodes.contains(end) && !game.starts.contains(end));
            open.extend(end.map(|end| (longer, [&nodes[..], &[end]].concat())));
        }
    }
    routes.sort();
    routes.dedup();
    routes
}

/// The chance that one robot detects an intruder on its lane of [`lanes`].
pub const ONE_ROBOT: f64 = 1.0 - 1.0 / std::f64::consts::E;

/// Lanes 200 m long and 100 m apart. A robot on one gains 1.
pub fn lanes(count: usize, defenders: usize) -> Game {
    let nodes = (0..2 * count).map(|node| Point::new((node % 2) as f64 * 200.0, (node / 2) as f64 * 100.0));
    let edges = (0..count).map(|lane| Edge::new(2 * lane, 2 * lane + 1));
    let network = Network::new(nodes.collect(), edges.collect()).unwrap();
    let ends = |end: usize| (0..count).map(|lane| 2 * lane + end).collect();
    Game::new(network, ends(0), ends(1), defenders, Sensor::Disk { rate_hz: 0.05, range_m: 10.0 }, 1.0)
}
