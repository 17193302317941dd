//! Posts with headings.

use std::f64::consts::FRAC_PI_2;
use std::time::Duration;

use cordon_core::Point;
use cordon_fleet::{Event, Report, RobotState, Settings, State};

use crate::bot::Habit::{self, *};
use crate::intruders::Intruders;
use crate::lanes::{self, CAMERA, DETECTION};
use crate::teams::{self, posting};
use crate::world::{World, by_topic, every, in_waves, on_request};

/// One camera, which is to stand on the first lane with one of these headings. It starts 10 m away.
fn on_one_mast(settings: Settings, headings_deg: &[f64], habit: Habit) -> World {
    let mut world = World::of_kinds_without_map(settings, &[CAMERA], 1);
    world.mixed_plan =
        Some(teams::plan_of(headings_deg.iter().map(|&it| vec![posting(CAMERA, lanes::post(0), it)]).collect()));
    world.bots[0].adopt(habit);
    world.send(Event::SiteChanged);
    world
}

/// Two cameras on two masts, which both face along x or both along y. That watches each lane half of the time.
fn on_two_masts(settings: Settings, seed: u64) -> World {
    let mut world = World::of_kinds_without_map(settings, &[CAMERA; 2], seed);
    let formation = |heading_deg| [0, 2].map(|lane| posting(CAMERA, lanes::post(lane), heading_deg)).to_vec();
    world.mixed_plan = Some(teams::plan_of(vec![formation(0.0), formation(90.0)]));
    world.send(Event::SiteChanged);
    world
}

fn is_on_post(world: &World) -> bool {
    world.robot(0).state == RobotState::OnPost
}

#[test]
fn the_goal_faces_the_heading_and_a_slow_turn_is_not_cut_short() {
    for settings in [on_request(), by_topic()] {
        let mut world = on_one_mast(settings, &[170.0], Healthy);
        world.bots[0].turn_speed_radps = 0.3;
        world.until(60.0, is_on_post);
        assert_eq!((world.bots[0].goals().len(), world.logged("failed")), (1, 0));
        assert_eq!(world.bots[0].yaw_rad, 170f64.to_radians());
        assert_eq!(world.robot(0).post_heading_deg, Some(170.0));
        assert_eq!(world.logged("arrived on its post (10.00, 0.00) facing 170°"), 1);
    }
}

#[test]
fn a_camera_is_on_its_post_within_the_tolerance_less_the_error_of_localisation() {
    for (off_deg, error_deg, counts) in [(14.9, 0.0, true), (-14.9, 0.0, true), (15.1, 0.0, false), (-12.0, 4.0, false)]
    {
        let mut settings = on_request();
        settings.localisation_error_rad = f64::to_radians(error_deg);
        let mut world = on_one_mast(settings, &[350.0], Askew(off_deg));
        world.until(60.0, |world| is_on_post(world) || world.robot(0).failures > 0);
        assert_eq!(is_on_post(&world), counts, "{off_deg}");
    }
}

#[test]
fn a_camera_that_faces_the_wrong_way_is_sent_again_never_counted_and_taken_out_until_it_can_turn() {
    for settings in [on_request(), by_topic()] {
        let mut world = World::of_kinds(settings, &[CAMERA; 2], 1);
        world.bots[0].adopt(Askew(40.0));
        world.until(120.0, |world| {
            assert!(!is_on_post(world) && world.in_force() <= 0.25 * DETECTION);
            world.robot(0).state == RobotState::Out
        });
        assert!(world.bots[0].goals().len() >= 3 && world.logged("faces 40.0° off its heading") == 2);
        world.run(100.0);
        assert_eq!((world.logged("rejoins"), world.in_force()), (0, 0.25 * DETECTION));
        world.bots[0].adopt(Healthy);
        world.until(200.0, |world| world.in_force() == 0.5 * DETECTION);
    }
}

#[test]
fn a_camera_that_is_turned_on_its_post_stops_counting_at_once_and_turns_back() {
    let mut world = on_two_masts(on_request(), 1);
    world.until_on_station();
    let (heading_rad, goals) = (world.bots[0].yaw_rad, world.bots[0].goals().len());
    world.bots[0].yaw_rad += 0.5;
    world.report(0, Report::Facing(heading_rad + 0.5));
    assert_eq!((world.in_force(), is_on_post(&world)), (0.0, false));
    world.until(10.0, |world| world.in_force() == 0.5 * DETECTION);
    assert_eq!((world.bots[0].yaw_rad, world.bots[0].goals().len()), (heading_rad, goals + 1));
}

#[test]
fn a_camera_whose_heading_is_unknown_is_not_counted() {
    let mut world = on_two_masts(on_request(), 1);
    world.bots[0].adopt(Disoriented);
    for _ in 0..5 {
        let goals = world.bots[0].goals().len();
        world.until(100.0, |world| {
            assert_eq!((world.in_force(), is_on_post(world)), (0.0, false));
            world.fleet.state() == State::OnStation
        });
        assert_eq!(world.robot(0).state, RobotState::Unconfirmed);
        world.send(Event::NextEpisode);
        world.until(30.0, |world| world.bots[0].goals().len() > goals);
    }
    assert_eq!(world.logged("robot0 reports no heading"), 1);
    world.bots[0].adopt(Healthy);
    world.until(100.0, |world| world.in_force() == 0.5 * DETECTION);
    world.report(0, Report::Facing(f64::NAN));
    assert_eq!((world.in_force(), world.robot(0).state), (0.0, RobotState::Unconfirmed));
}

#[test]
fn a_camera_that_only_turns_is_no_stayer_and_has_time_for_its_turn() {
    let mut world = on_two_masts(on_request(), 1);
    world.bots.iter_mut().for_each(|bot| (bot.speed_mps, bot.turn_speed_radps) = (1000.0, 0.4));
    let mut turns = 0;
    for _ in 0..30 {
        world.until_on_station();
        let (before, goals) = (world.fleet.status().draw.unwrap(), world.bots[0].goals().len());
        world.send(Event::NextEpisode);
        let has_to_turn = world.fleet.status().draw.unwrap().formation != before.formation;
        // A lane stays watched only if its heading is drawn twice running.
        assert_eq!(world.in_force(), 0.25 * DETECTION);
        assert!(world.until_on_station() > FRAC_PI_2 / 0.4);
        assert_eq!(world.bots[0].goals()[goals..].len(), usize::from(has_to_turn));
        assert!(before.posts.contains(&world.bots[0].position));
        turns += usize::from(has_to_turn);
    }
    assert!(turns > 5 && world.logged("overrun") == 0);
}

#[test]
fn turns_that_take_longer_than_is_allowed_for_lengthen_the_slots() {
    let mut settings = in_waves(2, every(1));
    settings.turn_time = Duration::ZERO;
    let mut world = on_two_masts(settings, 2);
    world.bots.iter_mut().for_each(|bot| bot.speed_mps = 1000.0);
    world.until_on_station();
    world.bots.iter_mut().for_each(|bot| bot.turn_speed_radps = 0.15);
    world.until(2000.0, |world| world.episode() == 30);
    assert!((1..=2).contains(&world.logged("overrun its slot")), "{}", world.logged("overrun its slot"));
}

#[test]
fn intruders_during_turns_are_caught_as_often_as_is_claimed() {
    for waves in [1, 2] {
        let mut world = on_two_masts(in_waves(waves, every(3)), 5);
        let (mut intruders, mut began) = (Intruders::default(), (0, 0));
        while world.episode() < 1000 {
            world.pass(0.5);
            world.settle();
            began = if began.0 == world.episode() { (began.0, began.1 + 1) } else { (world.episode(), 0) };
            intruders.play(&world, began.1);
            world.forget();
        }
        assert!(intruders.check() > 10, "{waves} waves");
    }
}

#[test]
fn a_heading_that_cannot_be_taken_stays_doubted_when_another_is_taken_at_that_place() {
    let mut world = on_one_mast(on_request(), &[0.0, 90.0], Healthy);
    let failed_deg = world.robot(0).post_heading_deg;
    world.bots[0].adopt(Askew(40.0));
    world.until(60.0, |world| world.robot(0).failures > 0);
    world.redraw_until(|world| world.robot(0).post_heading_deg != failed_deg);
    world.bots[0].adopt(Healthy);
    world.until(60.0, |world| world.logged("arrived on its post") == 1);
    assert_eq!(world.fleet.status().doubted_posts, [lanes::post(0)]);
    world.until_on_station();
    assert_eq!(world.fleet.status().doubted_posts, []);
    assert_eq!(world.logged(&format!("has reached the post (10.00, 0.00) facing {}°", failed_deg.unwrap())), 1);
}

#[test]
fn before_a_short_drive_a_camera_turns_to_face_its_way() {
    let (mut world, start) =
        (World::of_kinds_without_map(on_request(), &[CAMERA], 1), lanes::post(0) - Point::new(0.0, 0.4));
    world.mixed_plan = Some(teams::plan_of(vec![vec![posting(CAMERA, lanes::post(0), 0.0)]]));
    world.bots[0].move_to(start);
    world.settle();
    world.send(Event::SiteChanged);
    assert_eq!((world.bots[0].goal.unwrap().1, world.bots[0].goal_yaw_rad), (start, FRAC_PI_2));
    world.until_on_station();
    assert_eq!((world.bots[0].position, world.bots[0].yaw_rad, world.bots[0].goals().len()), (lanes::post(0), 0.0, 2));
}
