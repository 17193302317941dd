//! Robots that fail, leave the team and come back.

use cordon_core::Point;
use cordon_fleet::{Command, Event, Outcome, Report, RobotState, State};

use crate::bot::Habit::{self, *};
use crate::lanes;
use crate::world::{World, by_topic, every, on_request};

/// A minute, less the default time limit of a solve.
const TAKEN_OUT_WITHIN_S: f64 = 50.0;

#[track_caller]
fn is_taken_out_and_rejoins(mut world: World, fault: &str) {
    let episode = world.episode();
    world.until(TAKEN_OUT_WITHIN_S, |world| world.robot(1).state == RobotState::Out);
    assert!(world.logged(fault) > 0, "{:#?}", world.commands);
    let status = world.fleet.status();
    assert_eq!((world.episode(), status.robots_in_use), (episode + 1, 2));
    assert_eq!(status.guarantee, lanes::plan(2).guarantee);

    world.run(300.0);
    assert_eq!((world.episode(), world.fleet.state()), (episode + 1, State::OnStation), "a failed trial is no rejoin");

    world.bots[1].adopt(Healthy);
    world.until(45.0, |world| world.fleet.status().robots_in_use == 3);
    world.until_on_station();
    assert_eq!((world.episode(), world.robot(1).state), (episode + 2, RobotState::OnPost));
}

fn with_one(habit: Habit) -> World {
    World::new(on_request(), &[Healthy, habit, Healthy])
}

#[test]
fn an_absent_robot() {
    is_taken_out_and_rejoins(with_one(Absent), "nothing is there");
}

#[test]
fn an_inactive_robot() {
    is_taken_out_and_rejoins(with_one(Rejecting), "rejected");
}

#[test]
fn a_robot_that_never_answers() {
    is_taken_out_and_rejoins(with_one(Mute), "did not answer");
}

#[test]
fn a_robot_that_aborts() {
    is_taken_out_and_rejoins(with_one(Aborting), "aborted");
}

#[test]
fn a_stuck_robot() {
    is_taken_out_and_rejoins(with_one(Stuck), "no movement");
    is_taken_out_and_rejoins(World::new(by_topic(), &[Healthy, Stuck, Healthy]), "no movement");
}

#[test]
fn a_stuck_robot_does_not_hide_behind_short_episodes() {
    let mut world = World::new(on_request(), &[Stuck]);
    for _ in 0..9 {
        world.redraw_until_moved(0);
        world.run(5.0);
        if world.robot(0).state == RobotState::Out {
            return;
        }
    }
    panic!("{:#?}", world.fleet.status());
}

#[test]
fn a_robot_that_claims_false_successes() {
    is_taken_out_and_rejoins(with_one(Lying), "reported success");
}

#[test]
fn a_robot_that_vanishes_on_the_way() {
    let mut world = with_one(Healthy);
    world.run(1.0);
    world.bots[1].adopt(Absent);
    is_taken_out_and_rejoins(world, "vanished");
}

#[test]
fn a_robot_that_vanishes_from_its_post() {
    let mut world = World::on_station(on_request(), 3);
    world.bots[1].adopt(Absent);
    is_taken_out_and_rejoins(world, "nothing is there");
}

#[test]
fn a_drive_that_moves_but_never_ends_has_a_deadline() {
    let mut world = World::new(on_request(), &[Circling]);
    let allowed_s = 60.0 + world.bots[0].position.distance(world.robot(0).post.unwrap()) / 0.1;
    let took_s = world.until(allowed_s + 1.0, |world| world.robot(0).failures == 1);
    assert!(took_s > allowed_s - 1.0);
    assert_eq!(world.logged("took too long"), 1);
}

#[test]
fn a_server_that_restarts_unseen_gets_the_goal_again() {
    let mut world = World::new(on_request(), &[Healthy]);
    world.run(1.0);
    world.bots[0].goal = None;
    world.until_on_station();
    assert_eq!((world.episode(), world.bots[0].goals().len()), (1, 2));
}

#[test]
fn a_robot_that_ignores_a_cancel_gets_no_second_goal_and_delays_only_one_reply() {
    let mut world = World::new(on_request(), &[Stuck]);
    world.bots[0].adopt(Mute);
    world.redraw_until_moved(0);
    world.until(5.2, |world| world.commands.last() == Some(&Command::GoalsSent));
    world.send(Event::NextEpisode);
    assert_eq!(world.commands.last(), Some(&Command::GoalsSent));
    world.run(100.0);
    assert_eq!((world.bots[0].goals().len(), world.robot(0).state), (1, RobotState::Out));
}

#[test]
fn retries_back_off() {
    let mut world = World::new(on_request(), &[Rejecting]);
    world.run(12.0);
    let goals = world.bots[0].goals();
    let waits_s: Vec<f64> = goals.windows(2).map(|pair| ((pair[1].0 - pair[0].0) * 2.0).round() / 2.0).collect();
    assert_eq!(waits_s, [0.5, 1.0, 2.0, 4.0, 4.0]);
    assert_eq!(world.logged("rejected"), 1);
}

#[test]
fn a_late_robot_holds_up_nobody_and_gets_its_goal_when_it_appears() {
    let mut world = with_one(Absent);
    assert_eq!((world.bots[0].goals().len(), world.bots[2].goals().len()), (1, 1));
    assert!(world.commands.contains(&Command::GoalsSent));
    world.run(9.0);
    world.bots[1].adopt(Healthy);
    world.settle();
    assert_eq!(world.bots[1].goals().len(), 1);
    world.until_on_station();
    assert_eq!(world.episode(), 1);
}

#[test]
fn a_late_start_is_not_held_against_a_robot() {
    let mut world = World::new(on_request(), &[Absent]);
    world.run(9.0);
    world.bots[0].adopt(Stuck);
    world.until(21.0, |world| world.logged("no movement") == 1);
    assert_ne!(world.robot(0).state, RobotState::Out);
}

#[test]
fn with_no_robot_left_the_fleet_says_so_and_waits() {
    let mut world = World::new(every(5), &[Aborting, Rejecting]);
    world.until(TAKEN_OUT_WITHIN_S, |world| world.fleet.state() == State::NoRobots);
    world.run(100.0);
    let status = world.fleet.status();
    assert_eq!((status.robots_in_use, status.guarantee, status.draw), (0, 0.0, None));
    assert_eq!(world.logged("no robot is left"), 1);
    world.send(Event::NextEpisode);
    assert_eq!(world.commands.last(), Some(&Command::NoEpisode("no robot is left".into())));

    world.bots[1].adopt(Healthy);
    world.until_on_station();
    assert_eq!(world.fleet.status().robots_in_use, 1);
}

#[test]
fn the_list_of_robots_may_change() {
    let mut world = World::new(on_request(), &[Healthy; 3]);
    world.list(&[2, 0, 1]);
    assert_eq!(world.episode(), 1, "the order of the list means nothing");

    world.list(&[0, 2]);
    assert_eq!((world.episode(), world.fleet.status().robots.len(), world.bots[1].goal), (2, 2, None));
    world.list(&[]);
    assert_eq!(world.fleet.state(), State::NoRobots);
    assert!(world.bots.iter().all(|bot| bot.goal.is_none()));

    world.list(&[1]);
    world.until_on_station();
    assert_eq!((world.episode(), world.robot(1).state), (3, RobotState::OnPost));
}

#[test]
fn progress_forgives_earlier_failures_but_pacing_does_not() {
    let mut world = World::without_map(on_request(), &[Flaky], 1);
    world.bots[0].move_to(Point::new(-50.0, 0.0));
    world.settle();
    world.send(Event::SiteChanged);
    assert!(world.until_on_station() > 30.0);
    assert!(world.logged("aborted") > 20 && world.logged("taken out") == 0);

    let mut world = World::new(on_request(), &[Pacing]);
    world.until(TAKEN_OUT_WITHIN_S, |world| world.robot(0).state == RobotState::Out);
}

#[test]
fn a_goal_that_a_restarted_server_does_not_know_is_sent_again_and_no_post_is_doubted() {
    let mut world = World::new(on_request(), &[Healthy]);
    let (goal, _) = world.bots[0].goal.take().unwrap();
    world.report(0, Report::Ended(goal, Outcome::Unknown));
    world.until(2.0, |world| world.bots[0].goal.is_some());
    assert_eq!((world.logged("forgot the goal"), world.fleet.status().doubted_posts), (1, vec![]));
}

#[test]
fn by_topic_standing_still_passes_no_trial() {
    let mut world = World::new(by_topic(), &[Rejecting]);
    world.until(TAKEN_OUT_WITHIN_S, |world| world.robot(0).state == RobotState::Out);
    while !world.events.iter().any(|event| matches!(event, Event::Robot(_, Report::TrialSpot(_)))) {
        world.settle();
        world.pass(1.0);
    }
    world.events.clear();
    world.report(0, Report::TrialSpot(Some(world.bots[0].position)));
    world.run(14.0);
    assert_eq!(world.logged("rejoins"), 0);
}
