use std::collections::HashMap;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};

use super::checks::*;
use crate::exposure::Instance;
use crate::graph::{CoarseNetwork, link_of};
use crate::model::Post;
use crate::search::{CoarseInstance, PreparedGame};
use crate::*;

const COLUMNS: usize = 31;
const ROWS: usize = 25;

/// A hall with a node every metre, crossed from west to east. A wall across its middle has a door of one node and a
/// wider one, and a wall between two rows divides its western end.
fn hall(sensor: Sensor, on_cells: bool) -> Game {
    let is_wall = |column: usize, row: usize| column == 15 && row != 3 && !(14..21).contains(&row);
    let cell = |node: usize| (node % COLUMNS, node / COLUMNS);
    let nodes = (0..COLUMNS * ROWS).map(cell).map(|(column, row)| Point::new(column as f64, row as f64));
    let pairs = (0..COLUMNS * ROWS).flat_map(|a| [1, COLUMNS - 1, COLUMNS, COLUMNS + 1].map(|step| (a, a + step)));
    let is_open = |&(a, b): &(usize, usize)| {
        let ((x, y), (other_x, other_y)) = (cell(a), cell(b));
        let is_divided = x.min(other_x) < 15 && y == 6 && other_y == 7;
        other_y < ROWS && x.abs_diff(other_x) <= 1 && !is_wall(x, y) && !is_wall(other_x, other_y) && !is_divided
    };
    let network = Network::new(nodes.collect(), pairs.filter(is_open).map(|(a, b)| Edge::new(a, b)).collect()).unwrap();
    let side = |column: usize| (0..ROWS).map(|row| row * COLUMNS + column).collect();
    let mut game = Game::new(network, side(0), side(COLUMNS - 1), 2, sensor, 1.0);
    if on_cells {
        let origin = Point::new(-0.5, -0.5);
        let frame = GridFrame { origin, yaw_rad: 0.0, resolution_m: 1.0, width: COLUMNS, height: ROWS };
        let mask = |wall: bool| {
            let cells = (0..COLUMNS * ROWS).map(cell).map(|(column, row)| is_wall(column, row) == wall);
            Arc::new(Mask::new(frame, cells.collect()).unwrap())
        };
        (game.walls, game.placement) = (Some(mask(true)), Placement::Cells(mask(false)));
    }
    game
}

const GAUSSIAN: Sensor = Sensor::Gaussian { rate_hz: 0.15, sigma_m: 3.0, range_m: 9.0 };
const DISK: Sensor = Sensor::Disk { rate_hz: 0.05, range_m: 6.0 };

/// A solver that searches on a coarse network, however small the real one is.
fn coarsened(game: &Game) -> Solver {
    let mut solver = Solver::new(game.clone()).unwrap();
    solver.prepared.coarse = Some(with_hubs(&solver.prepared, 2.0).unwrap()).into();
    solver
}

/// The plan's guarantee, proven by a solver that does not coarsen.
fn real_guarantee(game: &Game, plan: &Plan) -> f64 {
    let solver = Solver::new(game.clone()).unwrap();
    assert!(plan.formations.iter().flat_map(|formation| &formation.positions).all(|&post| solver.allows(post)));
    let evaluation = solver.evaluate(&plan.formations, &Options::default(), &()).unwrap();
    assert_eq!(evaluation.proof, Proof::Complete);
    evaluation.guarantee
}

#[test]
fn each_link_of_a_coarse_network_is_a_real_walk_with_the_same_gain() {
    let game = hall(GAUSSIAN, true);
    let prepared = PreparedGame::new(game.clone()).unwrap();
    let (fine, coarse) = (&prepared.all_routes, with_hubs(&prepared, 3.0).unwrap());
    assert!(coarse.instance.graph.links.len() < fine.graph.links.len() / 2);
    for at in [[3.2, 6.4], [14.0, 3.0], [17.5, 15.5]].map(Point::from) {
        let gains = |instance: &Instance| {
            instance.rate(Post::from(at)).gains.iter().map(|seen| (seen.link, seen.gain)).collect::<HashMap<u32, f64>>()
        };
        let (real, rough) = (gains(fine), gains(&coarse.instance));
        for (link, index) in coarse.instance.graph.links.iter().zip(0..) {
            let arc = 2 * index + u32::from(!link.open[0]);
            let walk = coarse.network.real_walk(&coarse.instance.graph.route(&[arc]));
            assert!(game.network.route_end(&fine.graph.route(&walk)).is_some(), "link {index} is broken");
            let sum: f64 = walk.iter().filter_map(|&arc| real.get(&link_of(arc))).sum();
            assert!((rough.get(&index).unwrap_or(&0.0) - sum).abs() < 1e-3, "link {index} from {at:?}");
        }
    }
}

#[test]
fn a_search_on_a_coarse_network_gives_true_figures_that_are_nearly_as_good() {
    for (sensor, on_cells) in [(GAUSSIAN, true), (DISK, true), (GAUSSIAN, false)] {
        let game = hall(sensor, on_cells);
        let plain = Solver::new(game.clone()).unwrap().solve(&Options::default(), &()).unwrap();
        let mut solver = coarsened(&game);
        let plan = solver.solve(&Options::default(), &()).unwrap();
        assert_near(plan.guarantee, real_guarantee(&game, &plan), 1e-8);
        assert!(plan.guarantee >= 0.97 * plain.guarantee, "{} for {}", plan.guarantee, plain.guarantee);
        assert!(plan.upper_bound >= plain.guarantee.max(plan.guarantee));
        assert!(plan.guarantee >= solver.solve(&by(Method::MinCut), &()).unwrap().guarantee);

        solver.set_defenders(1).unwrap();
        let warm = solver.solve(&Options::default(), &()).unwrap();
        assert_near(warm.guarantee, real_guarantee(&game, &warm), 1e-8);
        assert!(warm.guarantee > 0.45 * plan.guarantee && warm.guarantee <= warm.upper_bound);
    }
}

/// Stops after so many polls, and keeps the highest guarantee that it is told of.
struct Impatient {
    polls_left: AtomicUsize,
    highest: Mutex<f64>,
}

impl Monitor for Impatient {
    fn should_stop(&self) -> Option<Stop> {
        let left = self.polls_left.fetch_update(Ordering::Relaxed, Ordering::Relaxed, |left| left.checked_sub(1));
        left.is_err().then_some(Stop::TimeLimit)
    }

    fn progress(&self, progress: Progress) {
        let mut highest = self.highest.lock().unwrap();
        *highest = highest.max(progress.guarantee);
    }
}

#[test]
fn no_guarantee_of_the_coarse_network_gets_out_whenever_the_search_is_stopped() {
    let game = hall(DISK, true);
    let run = |polls: usize| {
        let monitor = Impatient { polls_left: polls.into(), highest: Mutex::new(0.0) };
        let plan = coarsened(&game).solve(&Options::default(), &monitor).unwrap();
        let truth = real_guarantee(&game, &plan);
        assert!(plan.guarantee <= truth + 1e-9 && truth <= plan.upper_bound, "after {polls} polls");
        assert!(monitor.highest.into_inner().unwrap() <= truth * 1.01, "after {polls} polls");
        polls - monitor.polls_left.into_inner()
    };
    let all = run(usize::MAX);
    for tenths in [0, 2, 4, 6, 8, 9] {
        run(all * tenths / 10);
    }
}

fn with_hubs(real: &PreparedGame, spacing_m: f64) -> Option<CoarseInstance> {
    CoarseInstance::new(real, CoarseNetwork::new(&real.game, &real.all_routes.graph, spacing_m, &[])?)
}
