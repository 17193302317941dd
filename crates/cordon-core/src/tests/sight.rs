use std::collections::HashMap;

use rand::SeedableRng;
use rand::rngs::ChaCha8Rng;

use super::checks::*;
use super::games::*;
use crate::*;

/// Whether the line between two points misses every wall cell, by clipping it to each.
pub(super) fn in_sight(walls: &Mask, a: Point, b: Point) -> bool {
    let frame = walls.frame();
    let (a, b) = (frame.to_cells(a), frame.to_cells(b));
    let inside = |from: f64, to: f64, cell: usize| {
        let ends = [cell as f64, cell as f64 + 1.0].map(|side| (side - from) / (to - from));
        (ends[0].min(ends[1]), ends[0].max(ends[1]))
    };
    walls.cells().iter().enumerate().filter(|(_, wall)| **wall).all(|(cell, _)| {
        let (x, y) = (inside(a.x, b.x, cell % frame.width), inside(a.y, b.y, cell / frame.width));
        x.0.max(y.0).max(0.0) > x.1.min(y.1).min(1.0)
    })
}

#[test]
fn gains_match_a_sum_over_the_points_in_sight() {
    let mut rng = ChaCha8Rng::seed_from_u64(2);
    let mut among_walls = 0.0;
    for game in (0..60).map(odd_game) {
        let (solver, robot) = (Solver::new(game.clone()).unwrap(), somewhere(&mut rng));
        let gains: HashMap<usize, f64> = solver.edge_gains(robot).into_iter().collect();
        for (index, edge) in game.network.edges().iter().enumerate() {
            let (mut sum, mut step_gain) = (0.0, 0.0f64);
            for (a, b) in game.network.segments(edge) {
                let seconds = a.distance(b) / 2000.0 / edge.speed_mps.unwrap_or(game.intruder_speed_mps);
                let points = (0..2000).map(|step| a + (b - a) * ((f64::from(step) + 0.5) / 2000.0));
                let seen =
                    points.filter(|&point| game.walls.as_ref().is_none_or(|walls| in_sight(walls, robot, point)));
                sum += seen.map(|point| game.sensor.rate_hz_at(point.distance(robot)) * seconds).sum::<f64>();
                step_gain = step_gain.max(game.sensor.rate_hz_at(0.0) * seconds);
            }
            let gain = gains.get(&index).copied().unwrap_or(0.0);
            assert!(gain <= sum + 3.0 * step_gain, "{gain} exceeds {sum}");
            assert!(gain >= sum - 3.0 * step_gain, "{gain} is short of {sum}");
            among_walls += if game.walls.is_some() { sum } else { 0.0 };
        }
    }
    assert!(among_walls > 10.0, "{among_walls}");
}

#[test]
fn one_robot_cannot_guard_two_corridors_through_a_wall() {
    let nodes = [[0.0, 1.0], [20.0, 1.0], [0.0, 2.0], [20.0, 2.0]].map(Point::from).to_vec();
    let network = Network::new(nodes, vec![Edge::new(0, 1), Edge::new(2, 3)]).unwrap();
    let game = Game::new(network, vec![0, 2], vec![1, 3], 1, Sensor::Disk { rate_hz: 0.25, range_m: 2.0 }, 1.0);
    assert!(solved(&game).guarantee > 0.6);

    let frame = GridFrame { origin: Point::new(-5.0, 1.45), yaw_rad: 0.0, resolution_m: 0.1, width: 300, height: 1 };
    let walls = Some(Mask::new(frame, vec![true; 300]).unwrap().into());
    let game = Game { walls, placement: Placement::Roads, ..game };
    let plan = solved(&game);
    assert_near(plan.guarantee, ONE_ROBOT / 2.0, 1e-3);
    assert_near(plan.upper_bound, ONE_ROBOT / 2.0, 0.02);
    let footprint = Solver::new(game).unwrap().footprint(Point::new(10.0, 1.0));
    assert!(footprint.iter().all(|point| point.y < 1.45 + 1e-9 && point.distance(Point::new(10.0, 1.0)) < 2.001));
}

#[test]
fn a_diagonal_wall_one_cell_thick_lets_no_sight_through_its_corners() {
    let frame = GridFrame { origin: Point::new(0.0, 0.0), yaw_rad: 0.0, resolution_m: 1.0, width: 20, height: 20 };
    let walls = Some(Mask::new(frame, (0..400).map(|cell| cell % 20 == cell / 20).collect()).unwrap().into());
    let network = Network::new(vec![Point::new(9.0, 11.0), Point::new(6.0, 14.0)], vec![Edge::new(0, 1)]).unwrap();
    let game = Game::new(network, vec![0], vec![1], 1, Sensor::Disk { rate_hz: 1.0, range_m: 9.0 }, 1.0);
    assert_eq!(Solver::new(Game { walls, ..game }).unwrap().edge_gains(Point::new(11.0, 9.0)), []);
}
