//! The guarantee in force.

use cordon_core::Point;
use cordon_fleet::{Event, Report, RobotState, State};

use crate::bot::Habit::*;
use crate::lanes::{self, DETECTION};
use crate::world::{World, on_request};

#[test]
fn nothing_is_claimed_while_a_healthy_robot_is_on_its_way() {
    let mut world = World::new(on_request(), &[Healthy; 3]);
    world.until(60.0, |world| {
        assert_eq!(world.in_force() > 0.0, world.fleet.state() == State::OnStation);
        world.in_force() == 0.75 * DETECTION
    });
}

#[test]
fn a_lost_robot_is_left_out_of_every_formation_once_that_is_proven() {
    let mut world = World::on_station(on_request(), 3);
    world.report(1, Report::Available(false));
    assert_eq!(world.in_force(), 0.0);
    world.settle();
    // The outer robots each stand on an inner lane in one formation of the four.
    assert_eq!(world.in_force(), 0.25 * DETECTION);
    assert_eq!(world.fleet.status().guarantee, 0.75 * DETECTION);
}

#[test]
fn a_proof_for_other_robots_is_not_believed() {
    let mut world = World::on_station(on_request(), 3);
    world.report(1, Report::Available(false));
    let stale = world.events.pop_back().unwrap();
    assert!(matches!(stale, Event::Proven(_, guarantee) if guarantee > 0.0));
    world.report(0, Report::Available(false));
    world.settle();
    world.handle(stale);
    assert_eq!(world.in_force(), 0.0);
}

#[test]
fn a_blocked_post_is_not_hidden_by_draws_that_avoid_it() {
    let blocked = lanes::post(1);
    let mut world = World::new(on_request(), &[BlockedAt(blocked); 3]);
    while !world.fleet.status().draw.unwrap().posts.contains(&blocked) {
        world.send(Event::NextEpisode);
    }
    let episode = world.episode();
    world.until(20.0, |world| world.fleet.status().robots.iter().any(|robot| robot.state == RobotState::Out));
    assert_eq!(world.episode(), episode + 1, "only taking a robot out makes a new draw");

    // No robot ever stands on that lane, so the truth is zero even when all are on the posts of a lucky draw.
    world.until(2000.0, |world| {
        assert_eq!(world.in_force(), 0.0);
        world.fleet.state() == State::OnStation
    });
    assert_eq!(world.fleet.status().doubted_posts, [blocked]);

    world.bots.iter_mut().for_each(|bot| bot.adopt(Healthy));
    world.run(60.0);
    while world.bots.iter().all(|bot| bot.position != blocked) {
        world.send(Event::NextEpisode);
        world.until_on_station();
    }
    assert_eq!((world.in_force(), world.fleet.status().doubted_posts), (0.75 * DETECTION, vec![]));
}

/// Puts a robot this far beside its post, and gives that.
fn nudge(world: &mut World, robot: usize, offset_m: f64) -> Point {
    let post = world.fleet.status().robots[robot].post.unwrap();
    world.bots[robot].position = post + Point::new(offset_m, 0.0);
    world.report(robot, Report::Position(post + Point::new(offset_m, 0.0)));
    post
}

#[test]
fn the_error_of_localisation_is_added_to_the_offsets_reported() {
    let mut settings = on_request();
    settings.localisation_error_m = 0.1;
    let (mut world, whole) = (World::on_station(settings, 3), 0.75 * DETECTION);
    nudge(&mut world, 0, 0.14);
    assert_eq!(world.in_force(), whole);

    nudge(&mut world, 0, 0.24);
    world.settle();
    assert!((world.in_force() - 0.9 * whole).abs() < 1e-9);
}

#[test]
fn an_offset_just_beyond_the_tolerance_is_proven_beforehand_once_robots_have_stopped_near_its_edge() {
    let mut world = World::with_changeovers(on_request(), 3, 1);
    world.until_on_station();
    nudge(&mut world, 0, 0.24);
    world.send(Event::NextEpisode);
    world.until_on_station();
    nudge(&mut world, 1, 0.27);
    assert!((world.in_force() - 0.95 * 0.75 * DETECTION).abs() < 1e-9);
}

#[test]
fn no_more_is_in_force_than_is_proven_for_the_offsets_reported() {
    let (mut world, whole) = (World::on_station(on_request(), 3), 0.75 * DETECTION);
    nudge(&mut world, 0, 0.25);
    assert_eq!(world.in_force(), whole);

    nudge(&mut world, 1, 0.42);
    assert_eq!(world.in_force(), 0.0);
    world.settle();
    assert!((world.fleet.status().tolerance_in_force_m - 0.45).abs() < 1e-9);
    assert!((world.in_force() - 0.8 * whole).abs() < 1e-9);

    // What was proven for a wider offset holds until the better figure is in, and needs no second proof.
    nudge(&mut world, 1, 0.28);
    assert!((world.in_force() - 0.8 * whole).abs() < 1e-9);
    world.settle();
    assert!((world.in_force() - 0.95 * whole).abs() < 1e-9);
    nudge(&mut world, 1, 0.44);
    assert!((world.in_force() - 0.8 * whole).abs() < 1e-9);
    nudge(&mut world, 1, 0.1);
    assert_eq!(world.in_force(), whole);
}

#[test]
fn a_post_where_robots_stop_far_off_is_not_hidden_by_draws_that_avoid_it() {
    let (mut world, whole) = (World::on_station(on_request(), 3), 0.75 * DETECTION);
    let mut draws_without = 0;
    while draws_without < 2 {
        let post = lanes::post(1);
        match world.fleet.status().robots.iter().position(|robot| robot.post == Some(post)) {
            Some(robot) => drop(nudge(&mut world, robot, 0.4)),
            None if world.fleet.status().tolerance_in_force_m > lanes::TOLERANCE_M => {
                world.settle();
                assert!((world.in_force() - 0.85 * whole).abs() < 1e-9);
                draws_without += 1;
            }
            None => {}
        }
        assert!(world.episode() < 100, "the offset is forgotten");
        world.send(Event::NextEpisode);
        world.until_on_station();
    }
}
