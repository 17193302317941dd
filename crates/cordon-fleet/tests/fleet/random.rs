//! Random orders of events. `World` checks that no robot has two live goals; this checks the guarantee in force.

use std::collections::HashMap;

use cordon_core::{Formation, Point};
use cordon_fleet::{Dispatch, Event, Report, RobotState, Settings};
use rand::rngs::ChaCha8Rng;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};

use crate::bot::Habit::{self, *};
use crate::lanes;
use crate::world::{World, by_topic, every};

const ROBOTS: usize = 4;
const HABITS: [Habit; 10] =
    [Absent, Rejecting, Mute, Aborting, Stuck, Lying, Circling, IgnoringCancels, Blind, Forgetful];

struct Chaos {
    world: World,
    rng: ChaCha8Rng,
    settings: Settings,
    /// What the fleet has been told of each robot.
    positions: HashMap<String, Point>,
    available: HashMap<String, bool>,
}

impl Chaos {
    fn step(&mut self) {
        let (world, rng) = (&mut self.world, &mut self.rng);
        let bot = rng.random_range(0..ROBOTS);
        match rng.random_range(0..1000) {
            0..600 => self.deliver_event(),
            600..750 => world.orders.pop_front().into_iter().for_each(|(bot, order)| world.bots[bot].obey(order)),
            750..754 => drop(world.orders.pop_front()),
            754..820 => world.pass(rng.random_range(0.0..3.0)),
            820..822 => world.bots[bot].adopt(*HABITS.choose(rng).unwrap()),
            822..832 => world.bots[bot].adopt(Healthy),
            832 => world.bots[bot].goal = None,
            833 => world.bots[bot].move_to(lanes::post(rng.random_range(0..4)) + Point::new(rng.random(), 0.0)),
            834..836 => world.handle(Event::NextEpisode),
            836 => world.handle(Event::SiteChanged),
            837 => world.handle(Event::Pause),
            838..848 => world.handle(Event::Resume),
            848 => world.solver_fails = rng.random_bool(0.2),
            849 => {
                let listed = world.bots.iter().filter(|_| rng.random_bool(0.8));
                world.handle(Event::Robots(listed.map(|bot| bot.name.clone()).collect()));
            }
            _ => {}
        }
        self.world.take_reports();
    }

    /// Delivers one of the first few waiting events; or loses it, or delivers it now and again later.
    fn deliver_event(&mut self) {
        let index = self.rng.random_range(0..self.world.events.len().clamp(1, 6));
        let Some(event) = self.world.events.remove(index) else { return };
        let is_local = matches!(event, Event::Planned(..) | Event::Robot(_, Report::TrialSpot(_)));
        match self.rng.random_range(0..100) {
            0 if !is_local => return,
            1 => self.world.events.push_back(event.clone()),
            _ => {}
        }
        match &event {
            Event::Robot(name, Report::Position(position)) => drop(self.positions.insert(name.clone(), *position)),
            Event::Robot(name, Report::Available(available)) => drop(self.available.insert(name.clone(), *available)),
            _ => {}
        }
        self.world.handle(event);
    }

    /// The guarantee of the robots that are reachable, on their posts by their last report, and have no goal.
    fn true_guarantee(&self) -> f64 {
        let world = &self.world;
        let (Some(deployment), Some(draw)) = (world.fleet.deployment(), world.fleet.status().draw) else { return 0.0 };
        let is_present = |&slot: &usize| {
            let name = &world.team[slot];
            let post = deployment.post(draw.formation, slot).unwrap();
            let at_rest = world.bots.iter().any(|bot| bot.name == *name && bot.goal.is_none());
            self.positions.get(name).is_some_and(|at| at.distance(post) <= self.settings.arrival_tolerance_m)
                && self.available[name]
                && (at_rest || self.settings.dispatch == Dispatch::Topic)
        };
        let present: Vec<usize> = (0..world.team.len()).filter(is_present).collect();
        let formations = deployment.plan().formations.iter().enumerate().map(|(index, formation)| {
            let posts = present.iter().map(|&slot| deployment.post(index, slot).unwrap());
            Formation::new(formation.probability, posts.collect())
        });
        lanes::guarantee(&formations.collect::<Vec<_>>())
    }
}

#[test]
fn no_order_of_events_gives_two_live_goals_or_too_high_a_guarantee_or_a_hang() {
    let (mut whole_claims, mut partial_claims, mut outs) = (0, 0, 0);
    for seed in 0..120 {
        let settings = if seed % 4 == 3 { by_topic() } else { every(20 * (seed % 4)) };
        let world = World::without_map(settings.clone(), &[Healthy; ROBOTS], seed);
        let mut chaos = Chaos {
            positions: world.bots.iter().map(|bot| (bot.name.clone(), bot.position)).collect(),
            available: world.bots.iter().map(|bot| (bot.name.clone(), true)).collect(),
            rng: ChaCha8Rng::seed_from_u64(seed),
            world,
            settings,
        };
        chaos.world.handle(Event::SiteChanged);
        for step in 0..6000 {
            chaos.step();
            let status = chaos.world.fleet.status();
            let claim = status.guarantee_in_force;
            assert!(claim == 0.0 || claim <= chaos.true_guarantee() + 1e-12, "seed {seed}, step {step}: {status:#?}");
            whole_claims += usize::from(claim > 0.0 && claim == status.guarantee);
            partial_claims += usize::from(claim > 0.0 && claim < status.guarantee);
        }
        outs += chaos.world.logged("taken out");

        // Once the faults are over, the whole fleet gets back to work.
        let mut world = chaos.world;
        world.solver_fails = false;
        for bot in &mut world.bots {
            bot.adopt(Healthy);
            bot.move_to(bot.position);
        }
        world.list(&[0, 1, 2, 3]);
        world.send(Event::Resume);
        world.until(200.0, |world| world.fleet.status().robots.iter().all(|robot| robot.state == RobotState::OnPost));
    }
    assert!(whole_claims > 1000 && partial_claims > 100 && outs > 20, "{whole_claims} {partial_claims} {outs}");
}
