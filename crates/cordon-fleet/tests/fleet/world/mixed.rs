//! A world whose robots have kinds.

use cordon_core::Posting;
use cordon_fleet::{Deployment, Event, Settings};

use super::{World, prove};
use crate::bot::Habit;
use crate::teams;

impl World {
    /// Healthy robots of these kinds that have not been given a map.
    pub fn of_kinds_without_map(settings: Settings, kinds: &[&'static str], seed: u64) -> Self {
        let mut world = Self::without_map(settings, &vec![Habit::Healthy; kinds.len()], seed);
        world.bots.iter_mut().zip(kinds).for_each(|(bot, kind)| bot.become_a(kind));
        world.settle();
        world
    }

    /// The same, with the first episode just begun.
    pub fn of_kinds(settings: Settings, kinds: &[&'static str], seed: u64) -> Self {
        let mut world = Self::of_kinds_without_map(settings, kinds, seed);
        world.send(Event::SiteChanged);
        world
    }

    /// Fails unless the robots have the drawn posts, each one of its own kind.
    #[track_caller]
    pub fn assert_kinds_are_kept(&self) {
        let status = self.fleet.status();
        let (Some(plan), Some(draw)) = (self.fleet.deployment().map(Deployment::plan), &status.draw) else { return };
        for robot in status.robots.iter().filter(|robot| robot.post.is_some()) {
            let kind = Some(self.kind_of(&robot.name)).filter(|kind| !kind.is_empty());
            let own = (robot.post, robot.post_heading_deg, kind);
            let is_own = |it: Posting| (Some(it.at), it.heading_deg, it.kind.as_deref()) == own;
            assert!(plan.formations[draw.formation].postings(&plan.team).any(is_own), "{status:#?}");
            assert_eq!(robot.kind.as_deref(), kind);
        }
    }

    fn kind_of(&self, name: &str) -> &'static str {
        self.bots.iter().find(|bot| bot.name == name).unwrap().kind
    }

    pub(super) fn deploy_kinds(&self) -> Deployment {
        let outset = self.fleet.outset();
        let kinds: Vec<&str> = outset.robots.iter().map(|name| self.kind_of(name)).collect();
        let plan = self.mixed_plan.clone().unwrap_or_else(|| teams::plan(&kinds));
        let team: Vec<_> = kinds.into_iter().enumerate().collect();
        let mut deployment = Deployment::for_kinds(plan, &team, &outset, &mut { self.site });
        deployment.prove_changeover(|formations, tolerance_m| Some(prove(formations, tolerance_m)));
        deployment
    }
}
