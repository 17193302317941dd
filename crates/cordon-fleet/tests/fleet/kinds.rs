//! Teams of more than one kind.

use cordon_core::{Formation, Point};
use cordon_fleet::{Command, Event, RobotState, State};
use serde_json::json;

use crate::bot::Habit::*;
use crate::intruders::Intruders;
use crate::lanes::{self, CAMERA, DETECTION, DOME};
use crate::teams::{self, posting};
use crate::world::{World, every, in_waves, on_request};

const TEAM: [&str; 3] = [CAMERA, DOME, CAMERA];

/// A camera and a dome that change lanes at random, so that each wants the other's post.
fn changing_places() -> World {
    let mut world = World::of_kinds_without_map(on_request(), &[CAMERA, DOME], 1);
    let formation = |[a, b]: [usize; 2]| vec![posting(CAMERA, lanes::post(a), 0.0), posting(DOME, lanes::post(b), 0.0)];
    world.mixed_plan = Some(teams::plan_of(vec![formation([0, 1]), formation([1, 0])]));
    world
}

#[test]
fn robots_keep_to_posts_of_their_kind_and_intruders_are_caught_as_often_as_is_claimed() {
    for waves in [1, 3] {
        let mut world = World::of_kinds(in_waves(waves, every(4)), &TEAM, 3);
        world.bots.iter_mut().for_each(|bot| bot.speed_mps = 10.0);
        let (mut intruders, mut began, mut lay_bys) = (Intruders::default(), (0, 0), 0);
        while world.episode() < 400 {
            world.pass(1.0);
            world.settle();
            began = if began.0 == world.episode() { (began.0, began.1 + 1) } else { (world.episode(), 0) };
            world.assert_kinds_are_kept();
            intruders.play(&world, began.1);
            lay_bys += world.logged("has made way");
            assert_eq!(world.logged("failed"), 0);
            world.forget();
        }
        assert!(intruders.check() > 10 && lay_bys > 10, "{waves} waves: {lay_bys} lay-bys");
    }
}

#[test]
fn the_rest_get_a_plan_when_a_kind_has_no_robot_left_and_another_when_it_is_back() {
    let mut world = World::of_kinds(on_request(), &TEAM, 1);
    world.until_on_station();
    world.bots[1].adopt(Absent);
    world.settle();
    let proof = world.commands.iter().rev().find_map(|command| match command {
        Command::Prove { formations, .. } => Some(formations.clone()),
        _ => None,
    });
    assert!(proof.unwrap().iter().all(|it| it.kinds == [CAMERA; 2] && it.headings_deg.len() == 2));
    assert_eq!(world.in_force(), 0.5 * DETECTION);

    world.until(200.0, |world| world.fleet.state() == State::OnStation && world.robot(1).state == RobotState::Out);
    assert_eq!(world.fleet.status().draw.unwrap().kinds, [CAMERA; 2]);
    assert_eq!((world.in_force(), world.robot(1).kind.as_deref()), (0.5 * DETECTION, Some(DOME)));
    world.bots[1].adopt(Healthy);
    world.until(300.0, |world| {
        world.assert_kinds_are_kept();
        world.in_force() > 0.74 * DETECTION
    });
}

#[test]
fn a_spare_robot_is_of_the_kind_that_has_too_many_and_a_plan_with_too_few_is_refused() {
    let mut world = World::of_kinds_without_map(on_request(), &[DOME, DOME, CAMERA], 1);
    world.send(Event::SiteChanged);
    world.until_on_station();
    assert_eq!([0, 1, 2].map(|bot| world.robot(bot).post.is_some()), [true, false, true]);

    let mut world = World::of_kinds_without_map(on_request(), &[DOME, DOME], 1);
    world.mixed_plan = Some(teams::plan(&[DOME, CAMERA]));
    world.send(Event::SiteChanged);
    assert_eq!((world.fleet.state(), world.logged("do not match the robots")), (State::NoPlan, 1));
    assert!(world.bots.iter().all(|bot| bot.goals().is_empty()));
}

#[test]
fn a_doubted_post_is_visited_by_a_robot_of_its_kind_though_another_is_nearer() {
    let (near, far, dome) = (Point::new(0.0, 0.0), Point::new(40.0, 0.0), Point::new(0.0, 5.0));
    let mut world = World::of_kinds_without_map(on_request(), &[CAMERA, DOME], 1);
    let formation = |at| vec![posting(CAMERA, at, 0.0), posting(DOME, dome, 0.0)];
    world.mixed_plan = Some(teams::plan_of(vec![formation(near), formation(far)]));
    world.bots[0].adopt(BlockedAt(near));
    world.send(Event::SiteChanged);
    world.redraw_until(|world| world.robot(0).post == Some(near));
    world.until(60.0, |world| world.robot(0).failures > 0);
    world.redraw_until(|world| world.robot(0).post == Some(far));
    world.bots[0].adopt(Healthy);
    world.until_on_station();
    assert_eq!(world.logged("robot0 has reached the post (0.00, 0.00)"), 1);
    assert!(world.bots[1].goals().iter().all(|goal| goal.1 == dome));
}

#[test]
fn of_two_that_want_each_other_s_posts_one_makes_way() {
    let mut world = changing_places();
    world.send(Event::SiteChanged);
    for _ in 0..20 {
        world.until(200.0, |world| {
            let is_taken = |to: Point| world.bots.iter().any(|bot| bot.goal.is_none() && bot.position == to);
            assert!(!world.bots.iter().filter_map(|bot| bot.goal).any(|goal| is_taken(goal.1)));
            world.fleet.state() == State::OnStation
        });
        world.send(Event::NextEpisode);
    }
    assert!(world.logged("has made way") > 3 && world.logged("overrun") == 0);
}

#[test]
fn with_nowhere_to_make_way_they_leave_together() {
    let mut world = changing_places();
    world.site.lay_bys = |_| Vec::new();
    world.send(Event::SiteChanged);
    world.until_on_station();
    let old = world.robot(0).post;
    while world.robot(0).post == old {
        world.until_on_station();
        world.send(Event::NextEpisode);
    }
    assert!(world.bots.iter().all(|bot| bot.goal.is_some()));
    world.until_on_station();
}

#[test]
fn a_robot_that_a_new_scenario_makes_a_camera_does_not_count_on_its_old_post() {
    let mut world = World::of_kinds(in_waves(2, on_request()), &[DOME], 1);
    world.until_on_station();
    world.bots[0].become_a(CAMERA);
    world.send(Event::NextEpisode);
    assert_eq!(world.in_force(), 0.0);
    world.until(100.0, |world| world.in_force() == 0.25 * DETECTION);
}

#[test]
fn with_unequal_goals_the_log_and_the_status_give_each_goal_s_figure() {
    let mut world = World::without_map(on_request(), &[Healthy], 1);
    let goal = |name, value, least| json!({"name": name, "value": value, "guarantee": least, "proof": "complete"});
    world.plans[1] = lanes::plan_of(vec![Formation::new(1.0, vec![lanes::post(0)])]);
    world.plans[1].goals = serde_json::from_value([goal("safe", 4.0, 0.7509), goal("shed", 1.0, 0.0)].into()).unwrap();
    world.plans[1].expected_loss = Some(1.0001);
    world.send(Event::SiteChanged);
    assert_eq!(world.logged("not a probability of detection"), 1);
    assert_eq!(world.logged("at most 1.001, and each goal's probability is at least: safe 0.750, shed 0.000"), 1);
    let record = json!(world.fleet.status());
    assert_eq!((&record["expected_loss"], &record["goals"][1]["name"]), (&1.0001.into(), &"shed".into()));
}
