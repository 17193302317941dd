//! When episodes begin and end, and what the operator can do.

use cordon_fleet::{Cause, Command, Event, RobotState, State};

use crate::bot::Habit::*;
use crate::lanes;
use crate::world::{World, by_topic, every, on_request};

fn plans(world: &World) -> usize {
    world.count(|command| matches!(command, Command::Plan { .. }))
}

#[test]
fn the_first_episode_waits_for_the_map_only() {
    let mut world = World::without_map(on_request(), &[Blind, Absent], 1);
    world.run(100.0);
    world.send(Event::NextEpisode);
    assert_eq!((world.fleet.state(), plans(&world)), (State::WaitingForMap, 0));
    assert!(matches!(world.commands.last(), Some(Command::NoEpisode(reason)) if reason.contains("map")));
    world.send(Event::SiteChanged);
    assert_eq!((world.episode(), world.bots[0].goals().len()), (1, 1));
}

#[test]
fn time_on_station_starts_with_the_last_arrival() {
    let mut world = World::new(every(30), &[Healthy; 3]);
    let deploying_s = world.until_on_station();
    assert!(deploying_s >= 5.0);
    let on_station_s = world.until(31.0, |world| world.episode() == 2);
    assert!(on_station_s > 29.9);
    let record = world.records()[0];
    assert_eq!((record.ended_by, record.status.guarantee_in_force), (Cause::Timer, lanes::plan(3).guarantee));
    assert!((record.on_station_s - on_station_s).abs() < 1e-6);
    assert!((record.duration_s - deploying_s - on_station_s).abs() < 1e-6);
}

#[test]
fn with_no_period_robots_hold_their_posts_until_asked() {
    let mut world = World::on_station(on_request(), 3);
    world.run(1000.0);
    assert_eq!(world.episode(), 1);
    assert!(world.bots.iter().all(|bot| bot.goals().len() == 1));
}

#[test]
fn draws_follow_the_mix_wherever_the_robots_are_and_whatever_came_before() {
    let draws = |habit| {
        let mut world = World::new(on_request(), &[habit; 3]);
        let draw = |_| {
            world.run(0.3);
            world.send(Event::NextEpisode);
            world.fleet.status().draw.unwrap().formation
        };
        (0..1600).map(draw).collect::<Vec<_>>()
    };
    let seen = draws(Healthy);
    assert_eq!(seen, draws(Blind));
    let mut pairs = [0.0f64; 16];
    seen.windows(2).for_each(|pair| pairs[4 * pair[0] + pair[1]] += 1.0);
    assert!(pairs.iter().all(|count| (count - 100.0).abs() < 40.0), "{pairs:?}");
}

#[test]
fn robots_take_the_posts_that_make_the_longest_drive_shortest() {
    let mut world = World::without_map(on_request(), &[Healthy; 4], 1);
    for (bot, lane) in [2, 0, 3, 1].into_iter().enumerate() {
        world.bots[bot].move_to(lanes::post(lane) * 1.2);
    }
    world.settle();
    world.send(Event::SiteChanged);
    assert_eq!([0, 1, 2, 3].map(|bot| world.robot(bot).post.unwrap()), [2, 0, 3, 1].map(lanes::post));
}

#[test]
fn a_new_map_waits_for_the_next_episode() {
    let mut world = World::on_station(on_request(), 2);
    world.send(Event::SiteChanged);
    world.run(100.0);
    assert_eq!((plans(&world), world.fleet.state()), (1, State::OnStation));
}

#[test]
fn requests_share_a_plan_that_is_under_way_unless_the_map_has_changed() {
    let mut world = World::on_station(on_request(), 2);
    world.handle(Event::NextEpisode);
    world.handle(Event::NextEpisode);
    assert_eq!(plans(&world), 2);
    world.handle(Event::SiteChanged);
    world.send(Event::NextEpisode);
    assert_eq!((plans(&world), world.episode()), (3, 2));
}

#[test]
fn when_planning_fails_the_last_good_plan_stays() {
    let mut world = World::on_station(every(10), 2);
    let before = world.fleet.status();
    world.solver_fails = true;
    world.run(60.0);
    let after = world.fleet.status();
    assert_eq!((after.draw, after.guarantee_in_force, after.robots), (before.draw, before.guarantee, before.robots));
    assert_eq!((plans(&world), world.logged("no route")), (5, 1));

    world.solver_fails = false;
    world.send(Event::SiteChanged);
    assert_eq!((world.episode(), world.fleet.status().plan_failure), (2, None));
}

#[test]
fn a_pause_stops_the_robots_and_resuming_keeps_the_draw() {
    for settings in [on_request(), by_topic()] {
        let mut world = World::new(settings, &[Healthy; 2]);
        world.run(1.0);
        world.send(Event::Pause);
        assert!(world.bots.iter().all(|bot| bot.goal.is_none()));
        world.run(100.0);
        world.send(Event::NextEpisode);
        assert!(matches!(world.commands.last(), Some(Command::NoEpisode(reason)) if reason.contains("paused")));
        assert_eq!((world.fleet.state(), world.robot(0).state), (State::Paused, RobotState::Waiting));

        world.send(Event::Resume);
        world.until_on_station();
        assert_eq!((world.episode(), world.logged("failed")), (1, 0));
    }
}

#[test]
fn a_pause_is_no_time_on_station_and_robots_on_their_posts_still_count() {
    let mut world = World::on_station(every(30), 2);
    world.run(10.0);
    world.send(Event::Pause);
    world.run(100.0);
    assert_eq!(world.in_force(), lanes::plan(2).guarantee);
    world.send(Event::Resume);
    assert!(world.until(20.5, |world| world.episode() == 2) > 19.5);
}

#[test]
fn a_plan_that_comes_during_a_pause_moves_no_robot() {
    let mut world = World::on_station(on_request(), 2);
    world.handle(Event::NextEpisode);
    world.send(Event::Pause);
    world.run(10.0);
    assert_eq!(world.episode(), 1);
    world.send(Event::Resume);
    assert_eq!(world.episode(), 2);
}

#[test]
fn while_the_clock_stands_nothing_times_out_and_requests_are_served() {
    let mut world = World::new(every(1), &[Stuck, Rejecting]);
    for _ in 0..1000 {
        world.pass(0.0);
        world.settle();
    }
    world.send(Event::NextEpisode);
    assert_eq!((world.episode(), world.robot(0).failures, world.robot(1).failures), (2, 0, 1));
}

#[test]
fn stopping_cancels_every_goal_and_sends_no_more() {
    for settings in [on_request(), by_topic()] {
        let mut world = World::new(settings, &[Healthy, Healthy, Absent]);
        world.handle(Event::Stop);
        assert_eq!(world.fleet.stop_orders().count(), 2);
        world.bots[2].adopt(Healthy);
        world.send(Event::Resume);
        world.run(100.0);
        assert_eq!(world.fleet.stop_orders().count(), 0);
        assert_eq!(world.bots.iter().map(|bot| bot.goals().len()).collect::<Vec<_>>(), [1, 1, 0]);
        assert!(world.bots.iter().all(|bot| bot.goal.is_none()));
        assert_eq!(world.records()[0].ended_by, Cause::Shutdown);
    }
}
