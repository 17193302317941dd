use super::checks::*;
use super::games::*;
use crate::*;

fn with_network(game: Game, change: impl FnOnce(&mut Vec<Point>, &mut Vec<Edge>)) -> Game {
    let (mut nodes, mut edges) = (game.network.nodes().to_vec(), game.network.edges().to_vec());
    change(&mut nodes, &mut edges);
    Game { network: Network::new(nodes, edges).unwrap().into(), ..game }
}

#[test]
fn lanes_have_their_closed_form_for_every_placement() {
    let middles = (0..5).map(|lane| Point::new(100.0, f64::from(lane) * 100.0)).collect();
    for placement in [Placement::Anywhere, Placement::Roads, Placement::Posts(middles)] {
        let plan = solved(&Game { placement, ..lanes(5, 3) });
        assert_near(plan.guarantee, 0.6 * ONE_ROBOT, 1e-6);
        assert_near(plan.upper_bound, 0.6 * ONE_ROBOT, 1e-4);
    }
}

#[test]
fn one_robot() {
    assert_near(solved(&lanes(7, 1)).guarantee, ONE_ROBOT / 7.0, 1e-6);
    assert_near(solved(&lanes(1, 1)).guarantee, ONE_ROBOT, 1e-6);
}

#[test]
fn more_robots_than_ways_in() {
    for (count, robots) in [(1, 3), (2, 3), (3, 7), (4, 4), (5, 13)] {
        // Every lane has `each` robots, and the rest take turns.
        let (each, rest) = ((robots / count) as f64, (robots % count) as f64 / count as f64);
        let value = 1.0 - (1.0 - rest) * (-each).exp() - rest * (-each - 1.0).exp();
        for separation_m in [0.0, 5.0] {
            let plan = solved(&Game { separation_m, ..lanes(count, robots) });
            assert_near(plan.guarantee, value, 1e-3);
            // The bound lets robots be divided, so it is loosest here.
            assert_near(plan.upper_bound, value, 0.05);
        }
    }
}

#[test]
fn detection_all_but_certain() {
    let sensor = Sensor::Disk { rate_hz: 1e6, range_m: 10.0 };
    assert_near(solved(&Game { sensor, ..lanes(5, 3) }).guarantee, 0.6, 1e-6);
    assert_near(solved(&Game { sensor, ..lanes(3, 5) }).guarantee, 1.0, 1e-9);
}

#[test]
fn detection_all_but_impossible() {
    let plan = solved(&Game { sensor: Sensor::Disk { rate_hz: 1e-10, range_m: 10.0 }, ..lanes(5, 3) });
    assert_near(plan.guarantee, 0.6 * 2e-9, 1e-2);
    assert_near(plan.upper_bound, 0.6 * 2e-9, 1e-2);
}

#[test]
fn a_start_that_is_also_a_goal() {
    let mut game = lanes(3, 2);
    game.goals.push(2);
    let plan = solved(&game);
    assert_eq!((plan.guarantee, plan.upper_bound), (0.0, 0.0));
    assert_eq!(plan.worst_route.points, [Point::new(0.0, 100.0)]);
}

#[test]
fn one_way_edges() {
    let game = with_network(lanes(3, 1), |_, edges| {
        edges[0].one_way = true;
        edges[1] = Edge { one_way: true, ..Edge::new(3, 2) };
    });
    assert_near(solved(&game).guarantee, ONE_ROBOT / 2.0, 1e-6);
    let closed = with_network(lanes(1, 1), |_, edges| edges[0] = Edge { one_way: true, ..Edge::new(1, 0) });
    assert_eq!(Solver::new(closed).err(), Some(Error::NoRoute));
}

#[test]
fn parallel_edges() {
    let twice = with_network(lanes(2, 1), |_, edges| edges.push(Edge::new(1, 0)));
    assert_near(solved(&twice).guarantee, ONE_ROBOT / 2.0, 1e-6);
    let faster = with_network(lanes(1, 1), |_, edges| edges.push(Edge { speed_mps: Some(2.0), ..Edge::new(0, 1) }));
    assert_near(solved(&faster).guarantee, 1.0 - (-0.5f64).exp(), 1e-6);
}

#[test]
fn zero_length_edges() {
    let mut game = with_network(lanes(2, 1), |nodes, edges| {
        nodes.push(nodes[1]);
        edges.extend([Edge::new(1, 4), Edge::new(0, 0)]);
    });
    game.goals = vec![4, 3];
    assert_near(solved(&game).guarantee, ONE_ROBOT / 2.0, 1e-6);
    let no_way_to_see = Game { starts: vec![1], goals: vec![4], ..game };
    assert_eq!(solved(&no_way_to_see).guarantee, 0.0);
}

#[test]
fn coordinates_in_the_millions() {
    let shift = |nodes: &mut Vec<Point>, _: &mut Vec<Edge>| {
        nodes.iter_mut().for_each(|node| *node = *node + Point::new(5.3e6, -7.1e6))
    };
    assert_near(solved(&with_network(lanes(5, 3), shift)).guarantee, 0.6 * ONE_ROBOT, 1e-6);
    assert_near(solved(&with_network(lattice(4, 3, 2), shift)).guarantee, solved(&lattice(4, 3, 2)).guarantee, 0.01);
}

#[test]
fn a_footprint_larger_than_the_map() {
    for placement in [Placement::Anywhere, Placement::Roads] {
        let plan = solved(&Game { sensor: Sensor::Disk { rate_hz: 0.002, range_m: 1e6 }, placement, ..lanes(5, 2) });
        assert_near(plan.guarantee, 1.0 - (-2.0f64 * 0.002 * 200.0).exp(), 1e-6);
        assert_near(plan.upper_bound, plan.guarantee, 0.01);
    }
}

#[test]
fn a_footprint_far_smaller_than_the_map() {
    let sensor = Sensor::Disk { rate_hz: 500.0, range_m: 0.001 };
    for placement in [Placement::Anywhere, Placement::Roads] {
        assert_near(solved(&Game { sensor, placement, ..lanes(2, 1) }).guarantee, ONE_ROBOT / 2.0, 1e-6);
    }
}

#[test]
fn a_lane_on_which_no_robot_may_stand() {
    let out_of_sight = with_network(lanes(2, 2), |_, edges| edges[1].drivable = false);
    let plan = solved(&out_of_sight);
    assert_eq!((plan.guarantee, plan.upper_bound), (0.0, 0.0));

    // The mask covers the first 150 m of the lane, and binds only the robots.
    let frame = GridFrame { origin: Point::new(-50.0, -100.0), yaw_rad: 0.0, resolution_m: 200.0, width: 1, height: 1 };
    let plan = solved(&Game { keep_out: vec![Mask::new(frame, vec![true]).unwrap().into()], ..lanes(1, 1) });
    assert_near(plan.guarantee, ONE_ROBOT, 1e-6);
    assert!(plan.formations[0].positions[0].x >= 150.0);
}

#[test]
fn a_team_that_does_not_fit() {
    let mut solver = Solver::new(Game { separation_m: 150.0, ..lanes(1, 3) }).unwrap();
    assert_eq!(solver.solve(&Options::default(), &()), Err(Error::NoRoom { defenders: 3, separation_m: 150.0 }));
    solver.set_defenders(2).unwrap();
    let plan = solver.solve(&Options::default(), &()).unwrap();
    assert!(assert_sound(&solver, &plan) > 0.6);
}
