//! How goals are sent, replaced and checked.

use std::f64::consts::TAU;

use cordon_core::Point;
use cordon_fleet::{Command, Dispatch, Event, GoalId, Order, Outcome, Report, RobotState, State, Way};

use crate::bot::Habit::*;
use crate::lanes;
use crate::world::{World, by_topic, on_request};

fn goals_sent(world: &World) -> usize {
    world.count(|command| *command == Command::GoalsSent)
}

#[test]
fn a_goal_is_replaced_only_after_its_result() {
    let mut world = World::new(on_request(), &[Healthy]);
    world.redraw_until_moved(0);
    let replies = goals_sent(&world);
    assert_eq!(world.orders, [(0, Order::Cancel(GoalId(1)))]);
    world.pass(1.0);
    assert_eq!(world.bots[0].goals().len(), 1);
    assert_eq!(goals_sent(&world), replies);

    world.settle();
    assert_eq!(world.bots[0].goals().len(), 2);
    assert_eq!(goals_sent(&world), replies + 1);
    assert_eq!(world.robot(0).failures, 0);
}

#[test]
fn the_result_of_an_earlier_goal_changes_nothing() {
    let mut world = World::new(on_request(), &[Healthy]);
    world.redraw_until_moved(0);
    world.settle();
    for outcome in [Outcome::Aborted, Outcome::Succeeded, Outcome::Cancelled] {
        world.report(0, Report::Ended(GoalId(1), outcome));
        assert_eq!((world.robot(0).state, world.robot(0).failures), (RobotState::Driving, 0));
    }
}

#[test]
fn a_goal_that_is_accepted_after_it_was_given_up_is_cancelled() {
    let mut world = World::new(on_request(), &[Healthy]);
    world.redraw_until_moved(0);
    world.settle();
    world.report(0, Report::Accepted(GoalId(1)));
    assert_eq!(world.orders, [(0, Order::Cancel(GoalId(1)))]);
}

#[test]
fn a_robot_keeps_its_goal_or_its_post_when_the_draw_leaves_it_there() {
    let mut world = World::new(on_request(), &[Healthy; 4]);
    world.send(Event::NextEpisode);
    world.until_on_station();
    world.send(Event::NextEpisode);
    assert_eq!((world.episode(), world.fleet.state()), (3, State::OnStation));
    assert!(world.bots.iter().all(|bot| bot.goals().len() == 1));
    assert_eq!(goals_sent(&world), 3);
}

#[test]
fn a_restarted_planner_cancels_old_goals_and_leaves_posted_robots_alone() {
    let mut world = World::without_map(on_request(), &[Healthy; 4], 1);
    world.bots[0].move_to(lanes::post(0));
    // This one is passing its post on the way to an old goal.
    world.bots[1].move_to(lanes::post(1));
    world.bots[1].goal = Some((GoalId(77), Point::new(50.0, 50.0)));
    world.settle();
    world.send(Event::SiteChanged);
    assert!(world.bots.iter().all(|bot| bot.orders[0].1 == Order::CancelAll));
    world.until_on_station();
    assert_eq!(world.bots.iter().map(|bot| bot.goals().len()).collect::<Vec<_>>(), [0, 1, 1, 1]);
    assert_eq!(world.bots[1].position, lanes::post(1));
}

#[test]
fn an_old_position_does_not_excuse_a_robot_that_has_been_driving() {
    let mut world = World::on_station(on_request(), 1);
    let first = world.bots[0].position;
    world.bots[0].adopt(Blind);
    world.redraw_until_moved(0);
    world.run(1.0);
    while world.robot(0).post != Some(first) {
        world.send(Event::NextEpisode);
    }
    assert_eq!(world.robot(0).state, RobotState::Driving);
}

#[test]
fn a_success_far_from_the_post_is_a_failure() {
    let mut world = World::new(on_request(), &[Lying]);
    world.until(6.0, |world| world.robot(0).failures == 1);
    assert!(world.robot(0).fault.unwrap().contains("reported success"));
    assert_eq!((world.fleet.state(), world.in_force()), (State::Deploying, 0.0));
}

#[test]
fn a_position_may_come_after_the_success() {
    let mut world = World::new(on_request(), &[Healthy]);
    world.bots[0].adopt(Blind);
    world.until(30.0, |world| world.bots[0].goal.is_none());
    world.run(3.0);
    world.report(0, Report::Position(world.bots[0].position));
    assert_eq!((world.robot(0).state, world.logged("failed")), (RobotState::OnPost, 0));
}

#[test]
fn a_forgotten_goal_is_judged_by_the_position() {
    let mut world = World::new(on_request(), &[Forgetful]);
    world.until_on_station();
    assert_eq!((world.robot(0).state, world.bots[0].goals().len()), (RobotState::OnPost, 1));
}

#[test]
fn a_robot_that_never_tells_its_position_serves_but_is_not_counted() {
    for settings in [on_request(), by_topic()] {
        let mut world = World::new(settings, &[Blind]);
        world.until_on_station();
        world.run(100.0);
        assert_eq!((world.robot(0).state, world.episode(), world.in_force()), (RobotState::Unconfirmed, 1, 0.0));
        assert_eq!(world.logged("never reported a position"), 1);

        world.report(0, Report::Position(world.bots[0].position));
        assert_eq!((world.robot(0).state, world.in_force()), (RobotState::OnPost, lanes::DETECTION / 4.0));
    }
}

#[test]
fn a_position_that_is_no_number_is_ignored() {
    let mut world = World::new(on_request(), &[Lying]);
    world.report(0, Report::Position(Point::new(f64::NAN, 0.0)));
    world.run(1.0);
    assert_eq!(world.robot(0).state, RobotState::Driving);
}

#[test]
fn a_robot_that_is_pushed_off_its_post_goes_back() {
    let mut world = World::on_station(on_request(), 2);
    let post = world.bots[0].position;
    world.bots[0].move_to(post + Point::new(1.0, 0.0));
    world.settle();
    assert_eq!(world.in_force(), 0.0);
    world.until(5.0, |world| world.robot(0).state == RobotState::OnPost);
    assert_eq!((world.bots[0].position, world.episode(), world.in_force()), (post, 1, lanes::DETECTION / 2.0));
}

#[test]
fn by_topic_a_new_pose_goes_out_at_once_and_the_position_tells_the_arrival() {
    let mut world = World::new(by_topic(), &[Healthy]);
    world.redraw_until_moved(0);
    assert!(matches!(world.orders.make_contiguous(), [(0, Order::Send(..))]));
    world.until_on_station();
    assert!(world.bots[0].position.distance(world.robot(0).post.unwrap()) <= 0.5);
}

#[test]
fn by_topic_a_lost_pose_is_sent_again() {
    let mut world = World::new(by_topic(), &[Rejecting]);
    world.bots[0].adopt(Healthy);
    world.until_on_station();
    assert_eq!((world.bots[0].goals().len(), world.episode(), world.logged("failed")), (2, 1, 0));
    assert!(world.bots[0].goals()[1].0 < 6.0);
}

#[test]
fn by_topic_a_pose_waits_until_the_navigator_has_halted() {
    let mut world = World::new(by_topic(), &[Healthy]);
    world.run(1.0);
    world.send(Event::Pause);
    world.send(Event::Resume);
    world.run(2.0);
    let [.., (cancelled_s, Order::CancelAll), (sent_s, Order::Send(..))] = world.bots[0].orders[..] else {
        panic!("{:?}", world.bots[0].orders)
    };
    assert!((0.49..1.0).contains(&(sent_s - cancelled_s)));
}

#[test]
fn a_goal_faces_the_way_that_the_robot_arrives() {
    let post = lanes::plan(4).formations[0].positions[0];
    for (from, turns) in [([0.0, -0.4], 0.25), ([0.4, 0.0], 0.5), ([-3.0, 3.0], -0.125)] {
        let mut world = World::without_map(on_request(), &[Stuck; 4], 1);
        world.bots[0].move_to(post + Point::from(from));
        world.settle();
        world.send(Event::SiteChanged);
        assert!((world.fleet.heading_rad("robot0") - turns * TAU).abs() < 1e-9, "{from:?}");
    }
    // Round a corner, it is the last stretch that counts.
    let mut world = World::without_map(on_request(), &[Stuck; 4], 1);
    world.way = Some(|from, to| Way::new(&[from, to + Point::new(0.0, 2.0), to], &[], 0.75));
    world.send(Event::SiteChanged);
    assert!((world.fleet.heading_rad("robot0") + TAU / 4.0).abs() < 1e-9);
}

#[test]
fn a_robot_at_rest_within_the_tolerance_has_arrived_and_its_goal_is_ended() {
    for (settings, short_m) in [(on_request(), 0.0), (on_request(), 0.4), (by_topic(), 0.0), (by_topic(), 0.4)] {
        let mut world = World::new(settings, &[Stuck]);
        let post = world.robot(0).post.unwrap();
        world.bots[0].move_to(post - Point::new(short_m, 0.0));
        let rested_s = world.until_on_station();
        assert!((rested_s - if short_m > 0.25 { 5.0 } else { 1.0 }).abs() < 0.2, "{rested_s}");
        assert_eq!((world.bots[0].goal, world.logged("failed")), (None, 0));
    }
}

#[test]
fn by_topic_a_robot_that_still_moves_has_not_arrived_and_a_pause_stops_it() {
    let mut world = World::new(by_topic(), &[Healthy]);
    let post = world.robot(0).post.unwrap();
    world.bots[0].speed_mps = 0.2;
    world.until(300.0, |world| world.bots[0].position.distance(post) < 0.1);
    assert_eq!((world.robot(0).state, world.in_force()), (RobotState::Driving, 0.0));
    world.send(Event::Pause);
    assert_eq!(world.bots[0].goal, None);
}

#[test]
fn by_topic_a_robot_that_is_only_taken_to_have_arrived_is_stopped_too() {
    for event in [Event::Pause, Event::Stop, Event::Robots(Vec::new())] {
        let mut world = World::new(by_topic(), &[Blind]);
        world.bots[0].speed_mps = 0.2;
        world.until_on_station();
        assert!(world.bots[0].goal.is_some());
        world.send(event);
        assert_eq!(world.bots[0].goal, None);
    }
}

#[test]
fn a_robot_that_dithers_with_its_back_to_its_way_is_turned_on_the_spot_once() {
    for (settings, facing_rad, goals) in [(on_request(), 0.3, 1), (on_request(), 3.0, 3), (by_topic(), 3.0, 3)] {
        let pauses_s = if settings.dispatch == Dispatch::Topic { 1.0 } else { 0.0 };
        let mut world = World::new(settings, &[Stuck; 4]);
        let start = world.bots[0].position;
        for tenth in 0..190 {
            let has_turned = tenth > 60 && world.bots[0].goals().len() == 2;
            world.report(0, Report::Position(start));
            world.report(0, Report::Facing(if has_turned { 0.1 } else { facing_rad }));
            world.run(0.099);
        }
        let sent: Vec<Point> = world.bots[0].goals().into_iter().map(|goal| goal.1).collect();
        assert_eq!(sent, [lanes::post(0), start, lanes::post(0)][..goals]);
        assert_eq!(world.robot(0).failures, 0);
        // It gains no time by that, beyond the pauses after cancels by topic.
        world.until(1.5 + pauses_s, |world| world.robot(0).failures == 1);
    }
}

#[test]
fn from_a_cramped_start_a_robot_that_faces_away_turns_before_it_sets_off() {
    for (facing_rad, turns) in [(0.5, false), (2.0, true)] {
        let mut world = World::without_map(on_request(), &[Healthy; 4], 1);
        world.way = Some(|from, to| Way::new(&[from, to], &[], 0.75).turning_first(0.2));
        let start = world.bots[0].position;
        world.settle();
        world.report(0, Report::Facing(facing_rad));
        world.send(Event::SiteChanged);
        assert_eq!(world.fleet.heading_rad("robot0"), if turns { 0.2 } else { 0.0 });
        world.until_on_station();
        let sent: Vec<Point> = world.bots[0].goals().into_iter().map(|goal| goal.1).collect();
        assert_eq!((&sent[..], world.logged("failed")), (&[start, lanes::post(0)][usize::from(!turns)..], 0));
    }
}
