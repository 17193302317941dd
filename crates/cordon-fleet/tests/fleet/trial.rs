//! Where a robot that is out is sent.

use cordon_core::{Edge, Game, Network, Placement, Point, Sensor, Solver};
use cordon_fleet::{trial_spot, trial_spots};

use crate::lanes;

/// One road, through the first lane's post.
fn solver(placement: Placement) -> Solver {
    let network = Network::new(vec![Point::new(0.0, 0.0), Point::new(20.0, 0.0)], vec![Edge::new(0, 1)]).unwrap();
    let mut game = Game::new(network, vec![0], vec![1], 1, Sensor::Disk { rate_hz: 1.0, range_m: 2.0 }, 1.0);
    game.placement = placement;
    Solver::new(game).unwrap()
}

#[test]
fn a_trial_makes_the_robot_move_to_an_allowed_spot_that_is_no_post() {
    let solver = solver(Placement::Roads);
    for robot in [None, Some(lanes::post(0)), Some(Point::new(8.5, 0.0)), Some(Point::new(10.0, -500.0))] {
        let spot = trial_spot(&solver, &lanes::plan(1), robot, 1.0).unwrap();
        assert!(solver.allows(spot), "{robot:?}: {spot:?}");
        assert!(robot.into_iter().chain([lanes::post(0)]).all(|taken| taken.distance(spot) >= 1.0), "{robot:?}");
    }
}

#[test]
fn where_only_posts_are_allowed_the_robot_is_sent_to_where_it_is() {
    let robot = Some(Point::new(3.0, 0.0));
    assert_eq!(trial_spot(&solver(Placement::Posts(vec![lanes::post(0)])), &lanes::plan(1), robot, 1.0), robot);
}

#[test]
fn each_attempt_leads_another_way() {
    let first = |attempt| trial_spots(Point::default(), 1.0, attempt, |spot, _| Some(spot)).next().unwrap();
    for attempt in 0..8 {
        assert!(first(attempt).dot(first(attempt + 1)) < 0.0);
        assert!((0..attempt).all(|earlier| first(earlier).distance(first(attempt)) > 1.0));
    }
}
