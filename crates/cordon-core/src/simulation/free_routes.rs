//! On a floor, a plan's routes need not follow the lattice: they may come from a finer one, or from another pitch.

use crate::lattice::IndexedFloor;
use crate::model::{Edge, Game, Network, Point, Result};

/// Whether a route stays on the floor from a start to a goal, as nearly as one on any lattice of the same map does.
pub(super) fn is_walkable(game: &Game, floor: &IndexedFloor, points: &[Point]) -> bool {
    let (Some(&first), Some(&last)) = (points.first(), points.last()) else { return false };
    let leeway_m = 2.0 * game.walls.as_ref().map_or(1e-3, |walls| walls.frame().resolution_m);
    let is_near = |nodes: &[usize], point: Point| {
        nodes.iter().any(|&node| game.network.nodes()[node].distance(point) <= floor.pitch_m(0) + leeway_m)
    };
    let stays_on = |leg: &[Point]| {
        let steps = (leg[0].distance(leg[1]) / leeway_m).ceil().clamp(1.0, 1e5);
        let mut along = (0..=steps as u32).map(|step| leg[0] + (leg[1] - leg[0]) * (f64::from(step) / steps));
        along.all(|point| point.is_sane() && floor.distance_m(point) <= leeway_m)
    };
    is_near(&game.starts, first) && is_near(&game.goals, last) && points.windows(2).all(stays_on)
}

/// The game with only these routes for a network, each as one edge. None may be empty.
pub(super) fn on_routes<'a>(game: &Game, routes: impl Iterator<Item = &'a [Point]>) -> Result<Game> {
    let (mut nodes, mut edges) = (Vec::new(), Vec::new());
    for points in routes {
        let via = points.get(1..points.len() - 1).unwrap_or_default().to_vec();
        edges.push(Edge { via, ..Edge::new(nodes.len(), nodes.len() + 1) });
        nodes.extend([points[0], points[points.len() - 1]]);
    }
    let (starts, goals) = edges.iter().map(|edge| (edge.from, edge.to)).unzip();
    let network = Network::new(nodes, edges)?;
    let walls = game.walls.clone();
    Ok(Game { walls, ..Game::new(network, starts, goals, game.defenders, game.sensor, game.intruder_speed_mps) })
}
