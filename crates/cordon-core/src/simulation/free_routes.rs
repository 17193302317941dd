//! On a floor, a plan's routes need not follow the lattice: they may come from a finer one, or from another pitch.

use crate::exposure::{Exposure, Segment, around};
use crate::lattice::IndexedFloor;
use crate::model::{Edge, Footing, Game, Network, Point, Result};

/// How far a route may stray from the roads and floors, where there is no grid.
const LEEWAY_M: f64 = 2e-3;

/// A route as edges between its points, if it leads from a start to a goal over the roads and floors, as nearly as one
/// on any lattice of the same map does.
pub(super) fn legs(game: &Game, exposure: &Exposure, points: &[Point]) -> Option<Vec<Edge>> {
    let leeway_m = game.walls.as_ref().map_or(LEEWAY_M, |walls| 2.0 * walls.frame().resolution_m);
    let within_m = exposure.floors.first()?.pitch_m(0) + leeway_m;
    let is_near =
        |nodes: &[usize], at: &Point| nodes.iter().any(|&it| game.network.nodes()[it].distance(*at) <= within_m);
    if !points.iter().all(|at| at.is_sane())
        || !is_near(&game.starts, points.first()?)
        || !is_near(&game.goals, points.last()?)
    {
        return None;
    }
    let leg = |(index, pair): (usize, &[Point])| {
        let (ends, edge) = ([pair[0], pair[1]], Edge::new(index, index + 1));
        let holds = |it: &&Segment| {
            it.footing != Footing::Lattice && ends.iter().all(|&end| it.nearest(end).distance(end) <= LEEWAY_M)
        };
        let roads = exposure.segments_in(around(pair[0], LEEWAY_M)).filter(holds);
        let on_roads =
            roads.map(|road| Edge { level: road.level, speed_mps: Some(1.0 / road.seconds_per_m), ..edge.clone() });
        let quickest = |a: Edge, b: Edge| if game.speed_mps_on(&b) > game.speed_mps_on(&a) { b } else { a };
        let road = on_roads.reduce(quickest);
        let floors = exposure.floors.iter().filter(|floor| road.as_ref().is_none_or(|road| road.level == floor.level));
        let on_floors = floors.filter(|floor| stays_on(floor, ends, leeway_m)).map(|floor| Edge {
            level: floor.level,
            speed_mps: floor.speed_mps_along([ends].into_iter()),
            ..edge.clone()
        });
        road.clone().into_iter().chain(on_floors).reduce(quickest)
    };
    points.windows(2).enumerate().map(leg).collect()
}

fn stays_on(floor: &IndexedFloor, [a, b]: [Point; 2], leeway_m: f64) -> bool {
    let mut walkable_m = 0.0;
    floor.visit_walkable(a, b, |from, to| walkable_m += from.distance(to));
    let steps = (a.distance(b) / leeway_m).ceil().clamp(1.0, 1e5);
    let mut along = (0..=steps as u32).map(|step| a + (b - a) * (f64::from(step) / steps));
    walkable_m > (1.0 - 1e-6) * a.distance(b) || along.all(|point| floor.distance_m(point) <= leeway_m)
}

/// The game with only these routes for a network, each given by its points and its [`legs`].
pub(super) fn on_routes<'a>(game: &Game, routes: impl Iterator<Item = (&'a [Point], Vec<Edge>)>) -> Result<Game> {
    let (mut nodes, mut edges, mut starts, mut goals) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
    for (points, legs) in routes {
        let first = nodes.len();
        edges.extend(legs.into_iter().map(|leg| Edge { from: first + leg.from, to: first + leg.to, ..leg }));
        nodes.extend(points);
        starts.push(first);
        goals.push(nodes.len() - 1);
    }
    let bare =
        Game::new(Network::new(nodes, edges)?, starts, goals, game.defenders, game.sensor, game.intruder_speed_mps);
    Ok(Game { walls: game.walls.clone(), obstacles: game.obstacles.clone(), ..bare })
}
