//! What the fleet's caller may ask of it.

use super::{Fleet, Next, RunMode};
use crate::deployment::Deployment;
use crate::episode::Episode;
use crate::protocol::Order;
use crate::robot::Robot;
use crate::status::{State, Status};

impl Fleet {
    /// The plan and the assignments of the present episode.
    pub fn deployment(&self) -> Option<&Deployment> {
        self.episode.as_ref().map(|episode| &episode.deployment)
    }

    /// Which way the named robot's last [`Order::Send`] should face, anticlockwise from x: its post's heading, or
    /// for a robot that sees all round the way that it arrives.
    pub fn heading_rad(&self, robot: &str) -> f64 {
        self.robots.iter().find(|other| other.name == robot).map_or(0.0, Robot::heading_rad)
    }

    /// For each robot that can be reached and may still be driving, the order that stops it. After [`Event::Stop`],
    /// wait for this to be empty; if that takes too long, send what is left and go.
    pub fn stop_orders(&self) -> impl Iterator<Item = (&str, Order)> {
        self.robots.iter().filter_map(|robot| Some((robot.name.as_str(), robot.stop_order()?)))
    }

    /// How things stand.
    pub fn status(&self) -> Status {
        let plan = self.deployment().map(Deployment::plan);
        // While a plan for a new team is being made, the old count belongs with the old guarantee.
        let robots_in_use = match &self.episode {
            Some(episode) if self.plan_failure.is_none() => episode.team().count(),
            Some(_) => self.robots.iter().filter_map(|robot| robot.post).count(),
            None => self.team().len(),
        };
        Status {
            state: self.state(),
            draw: self.episode.as_ref().map(|episode| episode.draw.clone()),
            robots_in_use,
            guarantee: plan.map_or(0.0, |plan| plan.guarantee),
            upper_bound: plan.map_or(0.0, |plan| plan.upper_bound),
            guarantee_in_force: self.cover.in_force(),
            shortfall: self.episode.as_ref().and_then(|episode| episode.shortfall.text.clone()),
            tolerance_in_force_m: self.cover.tolerance_m(),
            doubted_posts: self.doubts.posts().map(|post| post.at).collect(),
            plan_failure: self.plan_failure.clone(),
            robots: self.robots.iter().filter(|robot| robot.is_listed()).map(Robot::status).collect(),
            expected_loss: plan.and_then(|plan| plan.expected_loss),
            goals: plan.map(|plan| plan.goals.clone()).unwrap_or_default(),
        }
    }

    /// What the fleet as a whole is doing.
    pub fn state(&self) -> State {
        match (self.mode, self.next, &self.episode) {
            (RunMode::Stopping, ..) => State::Stopping,
            (RunMode::Paused, ..) => State::Paused,
            _ if self.team().is_empty() => State::NoRobots,
            _ if !self.has_site => State::WaitingForMap,
            (_, Next::Planning { .. }, _) => State::Planning,
            (.., None) => State::NoPlan,
            (.., Some(Episode { on_station: None, .. })) => State::Deploying,
            _ => State::OnStation,
        }
    }
}
