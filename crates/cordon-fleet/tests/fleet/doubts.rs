//! Posts that a robot has failed to reach.

use cordon_core::Point;
use cordon_fleet::{Cause, Event, Report, RobotState, State};

use crate::bot::Habit::*;
use crate::lanes::{self, DETECTION};
use crate::world::{World, on_request};

/// One robot, just after a draw that lacks the post on the way to which it has aborted a goal.
fn with_a_doubt() -> (World, Point) {
    let mut world = World::with_changeovers(on_request(), 1, 1);
    let post = world.robot(0).post.unwrap();
    world.bots[0].adopt(BlockedAt(post));
    world.until(1.0, |world| world.robot(0).failures == 1);
    world.redraw_until_moved(0);
    world.settle();
    assert_eq!(world.fleet.status().doubted_posts, [post]);
    (world, post)
}

#[test]
fn a_passing_failure_is_settled_before_the_next_episode_is_on_station() {
    let (mut world, _) = with_a_doubt();
    let episode = world.episode();
    world.bots[0].adopt(Healthy);
    world.until(60.0, |world| {
        let status = world.fleet.status();
        assert_eq!(
            (status.guarantee_in_force > 0.0, status.shortfall.is_none()),
            (status.state == State::OnStation, status.state == State::OnStation)
        );
        status.state == State::OnStation
    });
    assert_eq!((world.in_force(), world.episode()), (DETECTION / 4.0, episode));
    assert_eq!((world.logged("is trying the post"), Some(world.bots[0].position)), (1, world.robot(0).post));
}

#[test]
fn a_post_that_fails_again_is_left_out_for_a_while_and_costs_no_robot() {
    let (mut world, post) = with_a_doubt();
    let other_lanes = lanes::plan(1).formations.into_iter().filter(|it| it.positions != [post]);
    let mut without: Vec<_> = other_lanes.collect();
    without.iter_mut().for_each(|formation| formation.probability = 1.0 / 3.0);
    world.plans[1] = lanes::plan_of(without);
    world.until(60.0, |world| world.records().last().is_some_and(|record| record.ended_by == Cause::PostBlocked));
    world.until_on_station();
    assert_eq!((world.fleet.outset().blocked_posts, world.logged("taken out")), (vec![post], 0));
    assert_eq!(world.robot(0).state, RobotState::OnPost);

    world.run(600.0);
    world.bots[0].adopt(Healthy);
    world.plans[1] = lanes::plan(1);
    world.send(Event::NextEpisode);
    assert_eq!(world.fleet.outset().blocked_posts, []);
    world.until_on_station();
    assert_eq!((world.in_force(), world.fleet.status().doubted_posts), (DETECTION / 4.0, vec![]));
}

#[test]
fn a_robot_that_is_out_is_an_obstacle_where_it_was_last_seen() {
    let mut world = World::new(on_request(), &[Healthy, Stuck]);
    assert_eq!(world.fleet.outset().obstacles, []);
    world.until(60.0, |world| world.robot(1).state == RobotState::Out);
    assert_eq!(world.fleet.outset().obstacles, [world.bots[1].position]);
}

#[test]
fn a_robot_that_stopped_far_off_a_post_that_it_keeps_is_sent_there_once_more() {
    for (habit, is_mended) in [(Healthy, true), (Stuck, false)] {
        let mut world = World::with_changeovers(on_request(), 4, 1);
        world.until_on_station();
        let (post, goals) = (world.bots[0].position, world.bots[0].goals().len());
        world.bots[0].adopt(habit);
        world.bots[0].move_to(post + Point::new(0.49, 0.0));
        world.settle();
        for _ in 0..3 {
            world.send(Event::NextEpisode);
            // The feedback of a robot that cannot move.
            world.report(0, Report::Position(world.bots[0].position));
            world.until_on_station();
            assert_eq!(world.in_force() == DETECTION, is_mended);
        }
        assert_eq!((world.bots[0].goals().len(), world.logged("failed")), (goals + 1, 0));
    }
}

/// Puts a lone robot this far off its post, and draws until it is on station at another. Gives the first post.
fn stop_off_and_move_on(world: &mut World, offset_m: f64) -> Point {
    let post = world.bots[0].position;
    world.bots[0].move_to(post + Point::new(offset_m, 0.0));
    world.settle();
    while world.robot(0).post == Some(post) {
        world.send(Event::NextEpisode);
        world.until_on_station();
    }
    post
}

#[test]
fn a_robot_turns_round_before_it_sets_off_on_a_visit() {
    let mut world = World::with_changeovers(on_request(), 1, 1);
    world.until_on_station();
    // Across the line of the posts.
    world.report(0, Report::Facing(0.0));
    let post = stop_off_and_move_on(&mut world, 0.49);
    let sent: Vec<Point> = world.bots[0].goals().into_iter().map(|goal| goal.1).collect();
    let own = world.bots[0].position;
    assert!(sent.ends_with(&[own, own, post, post, own]), "{sent:?}");
}

#[test]
fn a_post_at_which_one_robot_stopped_far_off_is_tried_again_if_that_costs_much() {
    for (offset_m, is_visited) in [(0.3, false), (0.49, true)] {
        let mut world = World::with_changeovers(on_request(), 1, 1);
        world.until_on_station();
        stop_off_and_move_on(&mut world, offset_m);
        assert_eq!(
            (world.logged("is trying the post") == 1, world.in_force() == DETECTION / 4.0),
            (is_visited, is_visited)
        );
    }
}
