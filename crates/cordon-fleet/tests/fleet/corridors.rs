//! Robots that cannot pass each other, in three corridors that meet.

use cordon_core::{Formation, Point};
use cordon_fleet::{Event, State, Way};
use rand::rngs::ChaCha8Rng;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};

use crate::bot::Habit::Healthy;
use crate::lanes::{self, CAMERA, DOME};
use crate::teams::{self, Site, posting};
use crate::world::{World, in_waves, on_request};

const ARMS: [Point; 3] = [Point::new(2.0, 0.0), Point::new(0.0, 2.0), Point::new(-2.0, 0.0)];

fn places() -> Vec<Point> {
    let along_arms = ARMS.into_iter().flat_map(|arm| [1.0, 2.0, 3.0].map(|steps| arm * steps));
    along_arms.chain([Point::default()]).collect()
}

/// The places from one to another, with both.
fn path(from: Point, to: Point) -> Vec<Point> {
    let inwards = |place: Point| {
        let steps = (place.distance(Point::default()) / 2.0).round() as u32;
        (0..=steps).map(|step| place * (f64::from(steps - step) / f64::from(steps.max(1)))).collect::<Vec<_>>()
    };
    let (mut down, mut up) = (inwards(from), inwards(to));
    while down.len() > 1 && up.len() > 1 && down[down.len() - 2].distance(up[up.len() - 2]) < 1e-6 {
        down.pop();
        up.pop();
    }
    down.into_iter().chain(up.into_iter().rev().skip(1)).collect()
}

fn way(from: Point, to: Point) -> Way {
    let path = path(from, to);
    let narrows = path.windows(2).flat_map(|leg| {
        let along = leg[1] - leg[0];
        let left = Point::new(-along.y, along.x) * 0.1;
        (0..20).map(move |step| leg[0] + along * (f64::from(step) / 20.0)).map(move |at| [at + left, at - left])
    });
    Way::new(&path, &narrows.collect::<Vec<_>>(), 0.75)
}

/// `rest` is where each robot last stood.
fn assert_nobody_is_in_the_way(world: &World, rest: &mut [Point], case: usize) {
    let robots = world.bots.len();
    for (bot, rest) in world.bots.iter().zip(&mut *rest) {
        *rest = if bot.goal.is_none() { bot.position } else { *rest };
    }
    let drive = |bot: usize| path(rest[bot], world.bots[bot].goal.map_or(rest[bot], |goal| goal.1));
    for (a, b) in (0..robots).flat_map(|a| (0..robots).map(move |b| (a, b))).filter(|(a, b)| a != b) {
        let (ours, theirs) = (drive(a), drive(b));
        let is_on_ours = |place: &Point| ours.iter().any(|at| at.distance(*place) < 1e-6);
        let is_opposed =
            |leg: &[Point]| ours.windows(2).any(|it| it[0].distance(leg[1]) + it[1].distance(leg[0]) < 1e-6);
        let is_in_the_way = is_on_ours(&theirs[0]) || is_on_ours(&theirs[theirs.len() - 1]);
        assert!(!is_in_the_way && !theirs.windows(2).any(is_opposed), "case {case}: {ours:?} and {theirs:?}");
    }
}

#[test]
fn nobody_has_to_pass_a_teammate_or_meets_one_head_on() {
    let (mut rng, mut shifts) = (ChaCha8Rng::seed_from_u64(3), 0);
    for case in 0..150 {
        let robots = 2 + case % 5;
        let mut some_places = || places().sample(&mut rng, robots).copied().collect::<Vec<_>>();
        let mix: Vec<_> = (0..4).map(|_| Formation::new(0.25, some_places())).collect();
        let mut rest = some_places();
        let mut world = World::without_map(in_waves(1 + case % 3, on_request()), &vec![Healthy; robots], case as u64);
        world.way = Some(way);
        world.plans[robots] = lanes::plan_of(mix);
        for (bot, &place) in world.bots.iter_mut().zip(&rest) {
            bot.move_to(place);
            bot.speed_mps = rng.random_range(1.0..8.0);
        }
        world.settle();
        world.send(Event::SiteChanged);
        while world.episode() < 6 {
            assert_nobody_is_in_the_way(&world, &mut rest, case);
            if world.fleet.state() == State::OnStation {
                world.send(Event::NextEpisode);
                let posts = world.fleet.status().draw.unwrap().posts;
                let moves_on = |&bot: &usize| posts.contains(&rest[bot]) && world.robot(bot).post != Some(rest[bot]);
                shifts += (0..robots).filter(moves_on).count();
            } else {
                world.pass(0.2);
                world.settle();
            }
            assert!(world.now_s < 5000.0 && world.logged("failed") == 0, "case {case}: {:#?}", world.fleet.status());
            world.forget();
        }
    }
    assert!(shifts > 50, "{shifts}");
}

#[test]
fn robots_of_two_kinds_get_past_each_other_by_way_of_lay_bys() {
    // Two short spurs off the crossing.
    let site = Site { way, lay_bys: |_| vec![Point::new(1.2, -1.6), Point::new(-1.2, -1.6)] };
    let (mut rng, mut lay_bys) = (ChaCha8Rng::seed_from_u64(4), 0);
    for case in 0..100 {
        let mut some_places = || places().sample(&mut rng, 2).copied().collect::<Vec<_>>();
        let formation = |at: Vec<Point>| vec![posting(CAMERA, at[0], 90.0), posting(DOME, at[1], 0.0)];
        let mut world = World::of_kinds_without_map(in_waves(1 + case % 2, on_request()), &[CAMERA, DOME], case as u64);
        (world.site, world.mixed_plan) =
            (site, Some(teams::plan_of((0..4).map(|_| formation(some_places())).collect())));
        let mut rest = some_places();
        world.bots.iter_mut().zip(&rest).for_each(|(bot, &place)| bot.move_to(place));
        world.settle();
        world.send(Event::SiteChanged);
        while world.episode() < 6 {
            assert_nobody_is_in_the_way(&world, &mut rest, case);
            world.assert_kinds_are_kept();
            if world.fleet.state() == State::OnStation {
                world.send(Event::NextEpisode);
            } else {
                world.pass(0.2);
                world.settle();
            }
            assert!(world.now_s < 5000.0 && world.logged("failed") == 0, "case {case}: {:#?}", world.fleet.status());
            lay_bys += world.logged("has made way");
            world.forget();
        }
    }
    assert!(lay_bys > 50, "{lay_bys}");
}

#[test]
fn in_the_open_two_short_drives_that_would_run_into_each_other_are_made_in_turn() {
    // Each bends round a pillar, and they touch at the origin.
    let bent: fn(Point, Point) -> Way = |from, to| Way::new(&[from, (from + to) * 0.1, to], &[], 0.75);
    let straight: fn(Point, Point) -> Way = |from, to| Way::new(&[from, to], &[], 0.75);
    for (way, drives_at_once) in [(bent, 1), (straight, 2)] {
        let mut world = World::without_map(on_request(), &[Healthy; 2], 1);
        world.way = Some(way);
        world.plans[2] = lanes::plan_of(vec![Formation::new(1.0, vec![Point::new(0.0, 2.0), Point::new(0.0, -2.0)])]);
        world.bots.iter_mut().zip([-2.0, 2.0]).for_each(|(bot, x)| bot.move_to(Point::new(x, 0.0)));
        world.settle();
        world.send(Event::SiteChanged);
        assert_eq!(world.bots.iter().filter(|bot| bot.goal.is_some()).count(), drives_at_once);
        world.until_on_station();
    }
}
