//! Routes that need not pass from node to node. On a floor they may come from a finer lattice, or from another pitch,
//! and with stakes they stop at barriers and work anywhere in a goal.

use super::itinerary::Leg;
use crate::exposure::{Exposure, Segment, around};
use crate::lattice::IndexedFloor;
use crate::model::{Edge, Footing, Game, Point};

/// How far a route may stray from the roads and floors, where there is no grid.
const LEEWAY_M: f64 = 2e-3;

/// A route as legs between its points, if it leads from a start to a goal, which it misses by `to_goal_m`, over the roads and floors, as nearly as one
/// on any lattice of the same map does.
pub(super) fn legs(game: &Game, exposure: &Exposure, points: &[Point], to_goal_m: f64) -> Option<Vec<Leg>> {
    let leeway_m = game.walls.as_ref().map_or(LEEWAY_M, |walls| 2.0 * walls.frame().resolution_m);
    let within_m = exposure.floors.first().map_or(0.0, |floor| floor.pitch_m(0)) + leeway_m;
    let is_near =
        |nodes: &[usize], at: &Point| nodes.iter().any(|&it| game.network.nodes()[it].distance(*at) <= within_m);
    if !points.iter().all(|at| at.is_sane()) || !is_near(&game.starts, points.first()?) || to_goal_m > within_m {
        return None;
    }
    let leg = |pair: &[Point]| {
        let (ends, edge) = ([pair[0], pair[1]], Edge::new(0, 0));
        let holds = |it: &&Segment| {
            let is_lawful =
                !game.network.edges()[it.edge as usize].one_way || it.unit.dot(ends[1] - ends[0]) >= -LEEWAY_M;
            it.footing != Footing::Lattice
                && is_lawful
                && ends.iter().all(|&end| it.nearest(end).distance(end) <= LEEWAY_M)
        };
        let roads = exposure.segments.touching(around(pair[0], LEEWAY_M)).filter(holds);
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
        road.clone().into_iter().chain(on_floors).reduce(quickest).map(|edge| Leg::along(game, &edge, ends))
    };
    points.windows(2).map(leg).collect()
}

fn stays_on(floor: &IndexedFloor, [a, b]: [Point; 2], leeway_m: f64) -> bool {
    let mut walkable_m = 0.0;
    floor.visit_walkable(a, b, |from, to| walkable_m += from.distance(to));
    let steps = (a.distance(b) / leeway_m).ceil().clamp(1.0, 1e5);
    let mut along = (0..=steps as u32).map(|step| a + (b - a) * (f64::from(step) / steps));
    walkable_m > (1.0 - 1e-6) * a.distance(b) || along.all(|point| floor.distance_m(point) <= leeway_m)
}
