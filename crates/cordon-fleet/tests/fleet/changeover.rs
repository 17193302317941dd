//! From one draw to the next: the timetable, and what is in force meanwhile.

use std::time::Duration;

use cordon_fleet::{Command, Event, Report, RobotState, Settings, State, Way};

use crate::bot::Habit::*;
use crate::intruders::Intruders;
use crate::lanes::{self, DETECTION};
use crate::world::{World, every, in_waves, on_request};

const WHOLE: f64 = 0.75 * DETECTION;

fn with_slot(mut settings: Settings, seconds: u64) -> Settings {
    settings.changeover_slot = Duration::from_secs(seconds);
    settings
}

/// Three robots, just after a draw that moves one of them.
fn changing_over(settings: Settings) -> (World, usize) {
    let mut world = World::with_changeovers(settings, 3, 1);
    loop {
        world.until_on_station();
        world.send(Event::NextEpisode);
        if let Some(mover) = (0..3).find(|&bot| world.robot(bot).post != Some(world.bots[bot].position)) {
            return (world, mover);
        }
    }
}

#[test]
fn robots_whose_post_is_in_both_draws_stay_and_are_what_is_in_force() {
    let mut world = World::with_changeovers(on_request(), 3, 1);
    for _ in 0..30 {
        world.until_on_station();
        assert_eq!((world.in_force(), world.fleet.status().shortfall), (WHOLE, None));
        let before: Vec<_> = world.bots.iter().map(|bot| (bot.position, bot.goals().len())).collect();
        world.send(Event::NextEpisode);
        let posts = world.fleet.status().draw.unwrap().posts;
        // Also when the same formation comes again, since the intruder would gain from a figure that told of that.
        world.until(60.0, |world| {
            let is_over = world.fleet.state() == State::OnStation;
            assert!(is_over || (world.in_force() - 0.75 * WHOLE).abs() < 1e-12, "{:#?}", world.fleet.status());
            assert!(is_over || world.fleet.status().shortfall.unwrap().contains("in both draws"));
            is_over
        });
        for (bot, (post, goals)) in world.bots.iter().zip(before) {
            assert_eq!(bot.goals().len(), goals + usize::from(!posts.contains(&post)));
        }
    }
    assert_eq!(world.logged("0.450 of 0.600 is in force"), 30);
}

#[test]
fn the_timetable_is_the_same_whatever_is_drawn_and_every_wave_is_used() {
    let timetable = |seed| {
        let mut world = World::with_changeovers(with_slot(in_waves(3, every(5)), 30), 3, seed);
        let (mut began_s, mut waves) = (Vec::new(), [0; 3]);
        world.until(400.0, |world| world.episode() == 2);
        let first_s = world.now_s;
        for episode in 2..40 {
            let start_s = world.now_s;
            began_s.push(((start_s - first_s) / 5.0).round());
            world.until(100.0, |world| world.episode() > episode);
            let sent =
                world.bots.iter().flat_map(|bot| bot.goals()).filter(|it| (start_s..world.now_s).contains(&it.0));
            for slots in sent.map(|(time_s, _)| (time_s - start_s) / 30.0 + 1e-6) {
                assert!(slots.fract() < 0.01, "{slots}");
                waves[slots as usize] += 1;
            }
        }
        assert!(waves.iter().all(|&count| count > 2), "{waves:?}");
        began_s
    };
    assert!(timetable(1).iter().zip(timetable(2)).all(|(a, b)| (a - b).abs() <= 1.0));
}

#[test]
fn intruders_at_every_moment_of_a_changeover_are_caught_as_often_as_is_claimed() {
    for (robots, waves) in [(1, 1), (2, 1), (2, 2), (3, 2), (3, 3)] {
        let mut world = World::with_changeovers(in_waves(waves, every(6)), robots, 7);
        // Drives take from 0.2 s to 15 s.
        world.bots.iter_mut().zip([2.0, 50.0, 8.0]).for_each(|(bot, speed_mps)| bot.speed_mps = speed_mps);
        let (mut intruders, mut began) = (Intruders::default(), (0, 0));
        let mut least = f64::INFINITY;
        while world.episode() < 1500 {
            world.pass(1.0);
            world.settle();
            began = if began.0 == world.episode() { (began.0, began.1 + 1) } else { (world.episode(), 0) };
            if began.0 > 10 {
                intruders.play(&world, began.1);
                least = least.min(world.in_force() / world.fleet.status().guarantee);
            }
            world.forget();
        }
        assert!(intruders.check() > 15, "{robots} robots, {waves} waves");
        // A lane is left only by a robot whose post is not drawn again, and for one slot in each changeover.
        let expected = 1.0 - (1.0 - robots as f64 / 4.0) / waves as f64;
        assert!(least > expected - 0.1, "{robots} robots, {waves} waves: {least}");
    }
}

#[test]
fn a_robot_that_overruns_its_slot_leaves_the_stayers_and_the_next_slots_are_longer() {
    let (mut world, mover) = changing_over(in_waves(3, on_request()));
    world.bots.iter_mut().for_each(|bot| bot.speed_mps = 0.2);
    assert!(world.in_force() > 0.8 * WHOLE);
    world.until(100.0, |world| world.logged("overrun its slot") == 1);
    assert!((world.in_force() - 0.75 * WHOLE).abs() < 1e-12);
    assert!(world.fleet.status().shortfall.unwrap().starts_with(&world.bots[mover].name));
    for _ in 0..10 {
        world.until(1500.0, |world| world.fleet.state() == State::OnStation);
        world.send(Event::NextEpisode);
    }
    assert_eq!(world.logged("overrun its slot"), 1);
}

#[test]
fn a_robot_that_is_lost_in_a_changeover_is_left_out_of_every_pair_of_draws() {
    for is_the_mover in [false, true] {
        let (mut world, mover) = changing_over(on_request());
        let lost = if is_the_mover { mover } else { (mover + 1) % 3 };
        world.report(lost, Report::Available(false));
        assert_eq!(world.in_force(), 0.0);
        world.settle();
        assert!(world.in_force() <= 0.5 * WHOLE);
        assert!(world.fleet.status().shortfall.unwrap().contains(&format!("robot{lost} cannot be counted on")));
    }
}

#[test]
fn nothing_is_claimed_for_a_changeover_that_is_cut_short_or_paused() {
    for event in [Event::NextEpisode, Event::Pause] {
        let (mut world, _) = changing_over(on_request());
        world.run(1.0);
        world.send(event);
        world.send(Event::Resume);
        world.until(60.0, |world| {
            assert_eq!(world.in_force() > 0.0, world.fleet.state() == State::OnStation);
            world.in_force() == WHOLE
        });
    }
}

#[test]
fn a_request_waits_for_the_last_wave() {
    let (mut world, _) = changing_over(in_waves(3, on_request()));
    let episode = world.episode();
    world.send(Event::NextEpisode);
    world.until(100.0, |world| {
        assert!(world.in_force() > 0.8 * WHOLE);
        world.episode() > episode
    });
    assert_eq!(world.commands.last(), Some(&Command::GoalsSent));
}

#[test]
fn the_cordon_stays_closed_while_a_robot_joins() {
    let mut world = World::with_changeovers(in_waves(3, on_request()), 3, 1);
    world.list(&[0, 1]);
    world.until_on_station();
    world.list(&[0, 1, 2]);
    world.until(200.0, |world| {
        assert!(world.in_force() > 0.5 * lanes::plan(2).guarantee, "{:#?}", world.fleet.status());
        (0..3).all(|bot| world.robot(bot).state == RobotState::OnPost) && world.in_force() == WHOLE
    });
}

#[test]
fn passing_aborts_within_a_slot_cost_nothing() {
    let (mut world, mover) = changing_over(with_slot(in_waves(3, on_request()), 60));
    world.bots[mover].adopt(Flaky);
    world.until(200.0, |world| {
        assert!(world.in_force() > 0.8 * WHOLE);
        world.in_force() == WHOLE
    });
    assert!(world.logged("aborted") > 1);
}

#[test]
fn a_late_start_is_not_taken_for_a_slow_drive() {
    let slot_s = |late_s| {
        let mut world = World::without_map(on_request(), &[Rejecting; 3], 1);
        world.way = Some(|from, to| Way::new(&[from, to], &[], 0.75));
        world.send(Event::SiteChanged);
        world.run(late_s);
        world.bots.iter_mut().for_each(|bot| bot.adopt(Healthy));
        world.until_on_station();
        world.send(Event::NextEpisode);
        assert!(world.in_force() > 0.0);
        world.until_on_station()
    };
    assert!((slot_s(1.0) - slot_s(12.0)).abs() < 0.2);
}
