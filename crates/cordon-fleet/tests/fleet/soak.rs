//! 110,000 episodes with random faults. `World` checks that no robot has two live goals.

use cordon_core::Point;
use cordon_fleet::{Command, Dispatch, Event, RobotState, Settings, State};
use rand::rngs::ChaCha8Rng;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};

use crate::bot::Habit::{self, *};
use crate::intruders::Intruders;
use crate::lanes::{self, CAMERA, DOME};
use crate::world::{World, every, in_waves};

const EPISODES: u64 = 25_000;
const ROBOTS: usize = 3;
/// No fault lasts longer than a minute, and no episode may last longer than this.
const HANG_S: f64 = 3000.0;
const FAULTS: [Habit; 12] =
    [Absent, Rejecting, Mute, Aborting, Stuck, Lying, Circling, IgnoringCancels, Blind, Forgetful, Flaky, Spinning];

fn soak(settings: Settings, seed: u64) {
    soak_with(World::with_changeovers(settings, ROBOTS, seed), &FAULTS, EPISODES, seed);
}

fn soak_with(mut world: World, faults: &[Habit], episodes: u64, seed: u64) {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    world.bots.iter_mut().for_each(|bot| bot.speed_mps = 20.0);
    let (mut intruders, mut mended_s, mut began, mut outs) = (Intruders::default(), [0.0; ROBOTS], (0, 0.0), 0);
    while world.episode() < episodes {
        let bot = rng.random_range(0..ROBOTS);
        match rng.random_range(0..3000) {
            0..20 => {
                world.bots[bot].adopt(*faults.choose(&mut rng).unwrap());
                mended_s[bot] = world.now_s + rng.random_range(1.0..60.0);
            }
            20 if world.bots[bot].habit == Healthy => {
                let pushed = world.bots[bot].position + Point::new(rng.random_range(0.6..3.0), 0.0);
                world.bots[bot].move_to(pushed);
            }
            21 => world.bots[bot].goal = None,
            22 => world.handle(Event::NextEpisode),
            23 => world.handle(Event::Pause),
            500 if world.bots[bot].kind == CAMERA && world.bots[bot].habit == Healthy => {
                let bot = &mut world.bots[bot];
                bot.yaw_rad += rng.random_range(0.0..6.0);
                bot.move_to(bot.position);
            }
            24..500 => world.handle(Event::Resume),
            _ => {}
        }
        for (bot, mended_s) in world.bots.iter_mut().zip(mended_s) {
            if bot.habit != Healthy && world.now_s >= mended_s {
                bot.adopt(Healthy);
                bot.move_to(bot.position);
            }
        }
        world.pass(1.0);
        world.settle();

        let status = world.fleet.status();
        let episode = status.draw.as_ref().map_or(began.0, |draw| draw.episode);
        began = if episode == began.0 { began } else { (episode, world.now_s) };
        assert!(world.now_s - began.1 < HANG_S, "{status:#?}");
        assert_eq!(status.shortfall.is_some(), status.guarantee_in_force < status.guarantee, "{status:#?}");
        if status.guarantee_in_force > 0.0 && status.guarantee_in_force == status.guarantee {
            let is_held =
                |&post: &Point| world.bots.iter().any(|bot| bot.position.distance(post) <= lanes::TOLERANCE_M);
            assert!(status.draw.as_ref().unwrap().posts.iter().all(is_held), "{status:#?}");
            let mut cameras =
                status.robots.iter().zip(&world.bots).filter_map(|it| Some((it.0.post_heading_deg?, it.1)));
            assert!(cameras.all(|(heading_deg, bot)| bot.faces(heading_deg)), "{status:#?}");
        }
        if !world.bots[0].kind.is_empty() {
            world.assert_kinds_are_kept();
        }
        intruders.play(&world, 0);
        outs += world.count(|command| matches!(command, Command::Log(_, text) if text.contains("taken out")));
        world.forget();
    }
    assert!(intruders.check() >= 3 && outs > 50, "{} claims judged, {outs} taken out", intruders.check());

    world.bots.iter_mut().for_each(|bot| bot.adopt(Healthy));
    world.send(Event::Resume);
    world.until(HANG_S, |world| {
        let status = world.fleet.status();
        status.state == State::OnStation && status.robots.iter().all(|robot| robot.state == RobotState::OnPost)
    });
}

#[test]
fn all_at_once() {
    soak(every(3), 1);
}

#[test]
fn in_two_waves() {
    soak(in_waves(2, every(3)), 2);
}

#[test]
fn one_robot_to_a_wave() {
    soak(in_waves(3, every(3)), 3);
}

#[test]
fn by_topic() {
    let mut settings = every(3);
    settings.dispatch = Dispatch::Topic;
    soak(settings, 4);
}

#[test]
fn cameras_in_a_mixed_team() {
    let faults = [&FAULTS[..], &[Askew(40.0), Askew(-16.0), Disoriented]].concat();
    for (waves, dispatch) in [(1, Dispatch::Topic), (2, Dispatch::Action)] {
        let mut settings = in_waves(waves, every(3));
        settings.dispatch = dispatch;
        soak_with(World::of_kinds(settings, &[CAMERA, DOME, CAMERA], 5), &faults, 5000, 5);
    }
}
