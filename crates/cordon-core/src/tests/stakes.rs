//! Time and worth, against closed forms.

use super::checks::{assert_near, by};
use crate::model::detection;
use crate::*;

fn points(corners: &[[f64; 2]]) -> Vec<Point> {
    corners.iter().map(|&corner| corner.into()).collect()
}

/// From the first node to the last, at 1 m/s, past a robot that detects all within 1 km at 0.001 Hz.
fn in_plain_view(nodes: &[[f64; 2]], edges: &[[usize; 2]]) -> Game {
    let network = Network::new(points(nodes), edges.iter().map(|&[from, to]| Edge::new(from, to)).collect()).unwrap();
    Game::new(network, vec![0], vec![nodes.len() - 1], 1, Sensor::Disk { rate_hz: 1e-3, range_m: 1e3 }, 1.0)
}

/// The least time that the intruder spends in such a game while a detection counts, by the proof and by the simulation.
#[track_caller]
fn assert_timely_s(game: &Game, expected_s: f64) {
    let (solver, formations) = (Solver::new(game.clone()).unwrap(), [Formation::new(1.0, vec![Point::new(3.0, 4.0)])]);
    let proven = solver.evaluate(&formations, &Options::default(), &()).unwrap();
    assert_near(proven.guarantee, detection(1e-3 * expected_s), 1e-6);
    let (routes, settings) =
        ([(1.0, proven.worst_route.points)], SimulationSettings { episodes: 1, ..Default::default() });
    assert_near(simulate(&solver, &formations, &routes, &settings, &()).unwrap().predicted, proven.guarantee, 1e-5);
}

fn barred(game: &Game, lines: &[(&[[f64; 2]], f64)]) -> Game {
    Game {
        barriers: lines.iter().map(|&(line, delay_s)| Barrier::new(points(line), delay_s)).collect(),
        ..game.clone()
    }
}

#[test]
fn a_barrier_through_a_node_holds_up_only_those_who_cross_it() {
    let fence: &[[f64; 2]] = &[[10.0, -20.0], [10.0, 20.0]];
    let through = in_plain_view(&[[0.0, 0.0], [10.0, 0.0], [20.0, 0.0]], &[[0, 1], [1, 2]]);
    assert_timely_s(&barred(&through, &[(fence, 30.0)]), 50.0);
    assert_timely_s(&barred(&through, &[(fence, 30.0), (fence, 7.0)]), 57.0);
    assert_timely_s(&barred(&through, &[(&[[5.0, -5.0], [10.0, 0.0], [5.0, 5.0]], 30.0)]), 50.0);
    // Past its tip, and past a corner that only touches the road.
    assert_timely_s(&barred(&through, &[(&[[10.0, 0.0], [10.0, 20.0]], 30.0)]), 20.0);
    assert_timely_s(&barred(&through, &[(&[[12.0, 5.0], [15.0, 0.0], [18.0, 5.0]], 30.0)]), 20.0);
    for side in [-1.0, 1.0] {
        let touching =
            in_plain_view(&[[10.0 + 6.0 * side, -8.0], [10.0, 0.0], [10.0 + 6.0 * side, 8.0]], &[[0, 1], [1, 2]]);
        assert_timely_s(&barred(&touching, &[(fence, 30.0)]), 20.0);
        let along = in_plain_view(
            &[[0.0, 0.0], [10.0, 0.0], [10.0, 5.0], [10.0 + 10.0 * side, 5.0]],
            &[[0, 1], [1, 2], [2, 3]],
        );
        assert_timely_s(&barred(&along, &[(fence, 30.0)]), if side > 0.0 { 55.0 } else { 25.0 });
    }
}

#[test]
fn the_intruder_goes_round_a_barrier_or_under_it_if_that_is_better() {
    let game = in_plain_view(&[[0.0, 0.0], [15.0, 20.0], [30.0, 0.0]], &[[0, 2], [0, 1], [1, 2]]);
    let door: &[[f64; 2]] = &[[10.0, -1.0], [10.0, 1.0]];
    assert_timely_s(&barred(&game, &[(door, 5.0)]), 35.0);
    assert_timely_s(&barred(&game, &[(door, 60.0)]), 50.0);
    let mut above = barred(&game, &[(door, 60.0)]);
    above.barriers[0].level = 1;
    assert_timely_s(&above, 30.0);
}

#[test]
fn the_guards_time_is_taken_off_the_walk_the_door_and_the_work_from_the_end() {
    let lane = barred(&in_plain_view(&[[0.0, 0.0], [40.0, 0.0]], &[[0, 1]]), &[(&[[30.0, -1.0], [30.0, 1.0]], 25.0)]);
    let stakes = vec![Stake { delay_s: 12.0, ..Stake::new("safe", vec![1]) }];
    for response_time_s in [0.0, 5.0, 12.0, 17.0, 22.0, 30.0, 47.0, 60.0] {
        assert_timely_s(&Game { response_time_s, stakes: stakes.clone(), ..lane.clone() }, 77.0 - response_time_s);
    }
    let solver = Solver::new(Game { response_time_s: 60.0, stakes, ..lane }).unwrap();
    let late_m: f64 = solver.late_stretches().iter().map(|([a, b], _)| a.distance(*b)).sum();
    assert_near(late_m, 23.0, 1e-9);
}

#[test]
fn a_start_that_is_too_late_already_leaves_nothing() {
    let game = Game { response_time_s: 41.0, ..in_plain_view(&[[0.0, 0.0], [40.0, 0.0]], &[[0, 1]]) };
    let plan = Solver::new(game).unwrap().solve(&Options::default(), &()).unwrap();
    assert_eq!((plan.guarantee, plan.upper_bound), (0.0, 0.0));
    assert_eq!(plan.worst_route.points, points(&[[0.0, 0.0], [40.0, 0.0]]));
}

#[test]
fn the_intruder_works_where_it_is_hidden_though_no_node_is_there() {
    let mut game = in_plain_view(&[[0.0, 0.0], [10.0, 0.0], [30.0, 0.0]], &[[0, 1], [1, 2]]);
    game.goals = vec![1, 2];
    game.stakes = vec![Stake { delay_s: 100.0, edges: vec![1], ..Stake::new("yard", vec![1, 2]) }];
    game.sensor = Sensor::Disk { rate_hz: 1e-3, range_m: 40.0 };
    // A post halfway to the robot hides 4 cm of the road.
    let pole = points(&[[19.99, 4.99], [20.01, 4.99], [20.01, 5.0], [19.99, 5.0]]);
    game.obstacles = vec![Polygon::new(0, vec![pole])].into();
    let formations = [Formation::new(1.0, vec![Point::new(20.0, 10.0)])];
    let proven = Solver::new(game).unwrap().evaluate(&formations, &Options::default(), &()).unwrap();
    assert!((detection(0.019)..=detection(0.01998)).contains(&proven.guarantee), "{}", proven.guarantee);
}

#[test]
fn a_route_passes_a_lesser_goal_and_is_still_in_time_for_the_greater() {
    let mut game = in_plain_view(&[[0.0, 0.0], [100.0, 0.0], [300.0, 0.0]], &[[0, 1], [1, 2]]);
    (game.goals, game.response_time_s) = (vec![1, 2], 60.0);
    game.stakes = vec![Stake::new("shed", vec![1]), Stake { value: 4.0, ..Stake::new("safe", vec![2]) }];
    let mut solver = Solver::new(game.clone()).unwrap();
    let plan = solver.solve(&Options::default(), &()).unwrap();
    assert_near(plan.expected_loss.unwrap(), 4.0 * (-0.24f64).exp(), 1e-6);
    assert_eq!(plan.worst_route.goal_value, Some(4.0));
    for (goal, gain) in plan.goals.iter().zip([0.04, 0.24]) {
        assert_near(goal.guarantee, detection(gain), 1e-6);
    }
    assert!(
        matches!(solver.solve(&by(Method::Paper), &()), Err(Error::Invalid { key, .. }) if key == "response_time_s")
    );

    game.routes = Some(vec![Route { start: 0, steps: vec![Step { edge: 0, forward: true }] }]);
    let listed = Solver::new(game).unwrap().solve(&Options::default(), &()).unwrap();
    assert_near(listed.these_routes_only.unwrap().value, 1.0 - 0.25 * (-0.04f64).exp(), 1e-6);
    assert_near(listed.guarantee, plan.guarantee, 1e-6);
}

/// A hall of 20 by 10 m, to be crossed from west to east, all in view.
fn hall(barriers: Vec<Barrier>) -> Game {
    let strip = |from: f64, to: f64| vec![points(&[[from, 0.0], [to, 0.0], [to, 10.0], [from, 10.0]])];
    let mut floor = Floor::new(strip(0.0, 20.0), vec![strip(0.0, 1.0)], vec![strip(19.0, 20.0)], 0.7);
    floor.barriers = barriers.iter().map(|barrier| barrier.line.clone()).collect();
    let Lattice { network, places } = floor.lattice().unwrap();
    let game =
        Game::new(network, places[0].clone(), places[1].clone(), 1, Sensor::Disk { rate_hz: 1e-3, range_m: 60.0 }, 1.0);
    Game { floors: vec![floor.into()], barriers, placement: Placement::Posts(points(&[[3.0, 4.0]])), ..game }
}

#[test]
fn on_a_floor_both_numbers_hold_and_no_gate_is_too_narrow() {
    let fence = |from: f64, to: f64| Barrier::new(points(&[[10.1, from], [10.1, to]]), 40.0);
    let cases = [(vec![fence(-1.0, 11.0)], 58.0), (vec![fence(-1.0, 5.02), fence(5.05, 11.0)], 18.0)];
    for ((barriers, whole_s), response_time_s) in cases.into_iter().flat_map(|case| [(case.clone(), 0.0), (case, 12.0)])
    {
        let plan =
            Solver::new(Game { response_time_s, ..hall(barriers) }).unwrap().solve(&Options::default(), &()).unwrap();
        let truth = detection(1e-3 * (whole_s - response_time_s));
        assert!(
            plan.guarantee <= truth && truth <= plan.upper_bound,
            "{} {truth} {}",
            plan.guarantee,
            plan.upper_bound
        );
        assert!(plan.guarantee >= detection(1e-3 * (0.96 * whole_s - response_time_s - 1.0)), "{}", plan.guarantee);
    }
}
