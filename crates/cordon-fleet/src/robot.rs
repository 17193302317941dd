//! One robot's standing: its failures, its back-off, and its way out of the team and back in.

use std::mem::{discriminant, replace, take};
use std::time::Duration;

use cordon_core::Point;

use crate::cover::{Cover, Presence};
use crate::deployment::Target;
use crate::driver::{Driver, Effect, Phase, Wish};
use crate::fault::Fault;
use crate::protocol::{Command, Level, Order, Outbox, Report, shown};
use crate::settings::{Dispatch, Settings};
use crate::status::{RobotState, RobotStatus};

const FIRST_BACK_OFF: Duration = Duration::from_millis(500);
/// The back-off doubles this often, and then stays.
const DOUBLINGS: u32 = 3;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Duty {
    /// In the team, with its post once it has one.
    Team(Option<Target>),
    Out(Trial),
    /// No longer in the fleet. It is remembered, since its last goal may still be live.
    Dismissed,
}

/// A short drive by which a robot that is out shows that it works.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Trial {
    Later,
    SpotWanted,
    To(Point),
}

#[derive(Clone, Copy, Debug)]
struct Trouble {
    since: Duration,
    failures: u32,
    last: Fault,
    ends_with_acceptance: bool,
}

#[derive(Debug)]
pub(crate) struct Robot {
    pub name: String,
    duty: Duty,
    driver: Driver,
    trouble: Option<Trouble>,
    not_before: Duration,
    /// Whether the operator has been told that it reports no position.
    known_to_be_unlocated: bool,
    settings: Settings,
}

impl Robot {
    pub fn new(name: String, settings: &Settings) -> Self {
        let (driver, settings) = (Driver::new(settings.clone()), settings.clone());
        Self {
            name,
            duty: Duty::Team(None),
            driver,
            trouble: None,
            not_before: Duration::ZERO,
            known_to_be_unlocated: false,
            settings,
        }
    }

    pub fn is_in_team(&self) -> bool {
        matches!(self.duty, Duty::Team(_))
    }

    pub fn is_listed(&self) -> bool {
        self.duty != Duty::Dismissed
    }

    pub fn set_listed(&mut self, listed: bool) {
        if listed != self.is_listed() {
            self.duty = if listed { Duty::Team(None) } else { Duty::Dismissed };
            (self.trouble, self.not_before) = (None, Duration::ZERO);
            self.driver.may_have_moved = true;
        }
    }

    pub fn post(&self) -> Option<Point> {
        if let Duty::Team(Some(target)) = self.duty { Some(target.point) } else { None }
    }

    pub fn set_post(&mut self, post: Option<Target>) {
        if self.is_in_team() {
            self.duty = Duty::Team(post);
            if self.driver.phase == (Phase::Holding { confirmed: false }) {
                self.driver.phase = Phase::Idle;
            }
        }
    }

    /// The best guess of where it is: as reported, or else where it was last sent.
    pub fn whereabouts(&self) -> Option<Point> {
        self.driver.position.or(self.driver.aim)
    }

    /// Whether it has got as far as it will in this episode.
    pub fn has_arrived(&self) -> bool {
        self.post().is_some() && matches!(self.driver.phase, Phase::Holding { .. })
    }

    /// Whether a goal for its post is about to go out.
    pub fn awaits_goal(&self) -> bool {
        let has_goal =
            matches!(self.driver.phase, Phase::Sending { .. } | Phase::Driving { .. } | Phase::Verifying { .. });
        let is_served = |post| self.driver.aims_at(post) && (has_goal || self.has_arrived());
        // A robot that merely failed its last drive still answers promptly.
        let is_unresponsive = self.trouble.is_some_and(|trouble| trouble.last.ends_with_acceptance());
        let is_backing_off = self.trouble.is_some() && self.driver.phase == Phase::Idle;
        self.post().is_some_and(|post| !is_served(post)) && self.driver.available && !is_unresponsive && !is_backing_off
    }

    /// The order that stops it, if it may be driving and can be reached.
    pub fn stop_order(&self) -> Option<Order> {
        let order = match self.driver.phase {
            Phase::Clearing { .. } => Some(Order::CancelAll),
            _ if self.settings.dispatch == Dispatch::Topic => self.driver.live_goal().map(|_| Order::CancelAll),
            _ => self.driver.live_goal().map(Order::Cancel),
        };
        order.filter(|_| self.driver.available)
    }

    pub fn presence(&self) -> Presence {
        match self.state() {
            RobotState::OnPost => Presence::OnPost,
            RobotState::Waiting | RobotState::Driving | RobotState::Cancelling
                if self.post().is_some() && self.trouble.is_none() =>
            {
                Presence::OnItsWay
            }
            _ => Presence::Missing,
        }
    }

    fn state(&self) -> RobotState {
        match (self.duty, self.driver.phase) {
            (Duty::Out(_), _) => RobotState::Out,
            (_, Phase::Clearing { .. } | Phase::Cancelling { .. }) => RobotState::Cancelling,
            (_, Phase::Sending { .. } | Phase::Driving { .. } | Phase::Verifying { .. }) => RobotState::Driving,
            (Duty::Team(None) | Duty::Dismissed, _) => RobotState::Idle,
            (_, Phase::Idle) => RobotState::Waiting,
            (_, Phase::Holding { confirmed: true }) => RobotState::OnPost,
            (_, Phase::Holding { confirmed: false }) => RobotState::Unconfirmed,
        }
    }

    pub fn status(&self) -> RobotStatus {
        RobotStatus {
            name: self.name.clone(),
            state: self.state(),
            post: self.post(),
            position: self.driver.position,
            failures: self.trouble.map_or(0, |trouble| trouble.failures),
            fault: self.trouble.map(|trouble| trouble.last.to_string()),
        }
    }

    /// A pause uses up none of the patience.
    pub fn resume(&mut self, now: Duration) {
        self.trouble.iter_mut().for_each(|trouble| trouble.since = now);
    }

    pub fn report(&mut self, now: Duration, report: Report) {
        match report {
            Report::Available(true) if !self.driver.available => self.not_before = now,
            Report::TrialSpot(spot) if self.duty == Duty::Out(Trial::SpotWanted) => {
                self.duty = Duty::Out(spot.map_or(Trial::Later, Trial::To));
                self.not_before = if spot.is_some() { now } else { now.saturating_add(self.rest()) };
                self.driver.may_have_moved = true;
            }
            _ => {}
        }
        self.driver.report(now, report);
    }

    /// Does all that is due. Returns once the robot waits for an event or for a later time.
    pub fn advance(&mut self, now: Duration, halt: bool, cover: &mut Cover, out: &mut Outbox) {
        let mut before = None;
        while before != Some(self.driver.phase) || !self.driver.effects.is_empty() {
            for effect in take(&mut self.driver.effects) {
                match effect {
                    Effect::Order(order) => out.push(Command::Robot(self.name.clone(), order)),
                    Effect::UnderWay if self.is_in_team() => {
                        self.trouble = self.trouble.filter(|trouble| !trouble.ends_with_acceptance);
                    }
                    Effect::UnderWay => {}
                    Effect::Arrived => self.arrive(cover, out),
                    Effect::Failed(fault) => self.fail(now, fault, halt, cover, out),
                }
            }
            before = Some(self.driver.phase);
            let target = match self.duty {
                Duty::Team(post) => post,
                Duty::Out(Trial::To(point)) => Some(Target { point, level: None, drive_m: None }),
                Duty::Out(_) | Duty::Dismissed => None,
            };
            self.driver.step(now, Wish { target, halt, not_before: self.not_before });
        }
        let is_ready = self.driver.available && self.driver.phase == Phase::Idle && now >= self.not_before;
        if self.duty == Duty::Out(Trial::Later) && is_ready && !halt {
            self.duty = Duty::Out(Trial::SpotWanted);
            out.push(Command::FindTrialSpot { robot: self.name.clone(), position: self.driver.position });
        }
    }

    /// The time between tries of a robot that is not in the team.
    fn rest(&self) -> Duration {
        self.settings.retry_period.max(FIRST_BACK_OFF)
    }

    fn arrive(&mut self, cover: &mut Cover, out: &mut Outbox) {
        self.trouble = None;
        let name = &self.name;
        match self.post() {
            Some(post) if self.driver.position.is_some() => {
                cover.trust(post);
                out.log(Level::Info, format!("{name} arrived on its post {}", shown(post)));
            }
            Some(post) => {
                out.log(Level::Info, format!("{name} should be on its post {}", shown(post)));
                if !replace(&mut self.known_to_be_unlocated, true) {
                    let advice = "so it is not counted in the guarantee in force; publish its amcl_pose";
                    out.log(Level::Warning, format!("{name} has never reported a position, {advice}"));
                }
            }
            None => {
                self.duty = Duty::Team(None);
                out.log(Level::Info, format!("{name} works again and rejoins the team"));
            }
        }
    }

    fn fail(&mut self, now: Duration, fault: Fault, halt: bool, cover: &mut Cover, out: &mut Outbox) {
        let earlier = self.trouble;
        let failures = earlier.map_or(1, |trouble| trouble.failures.saturating_add(1));
        let back_off = FIRST_BACK_OFF * 2u32.pow((failures - 1).min(DOUBLINGS));
        self.not_before = now.saturating_add(if self.is_in_team() { back_off } else { self.rest() });
        if halt || !self.is_listed() {
            return;
        }
        let since = earlier.map_or(now, |trouble| trouble.since);
        let ends_with_acceptance = fault.ends_with_acceptance() && earlier.is_none_or(|old| old.ends_with_acceptance);
        self.trouble = Some(Trouble { since, failures, last: fault, ends_with_acceptance });
        if let Some(post) = self.post().filter(|_| fault.may_be_the_post()) {
            // A late failure may be that of the last episode's goal.
            cover.doubt(self.driver.aim.unwrap_or(post));
        }
        let name = &self.name;
        let is_news = earlier.is_none_or(|trouble| discriminant(&trouble.last) != discriminant(&fault));
        if self.is_in_team() && failures > 1 && now.saturating_sub(since) >= self.settings.patience {
            out.log(Level::Error, format!("{name} is taken out after {failures} failures: {fault}"));
            self.not_before = now.saturating_add(self.rest());
            self.duty = Duty::Out(Trial::Later);
        } else if is_news {
            out.log(Level::Warning, format!("{name} failed and will be tried again: {fault}"));
        }
        if let Duty::Out(trial) = &mut self.duty {
            *trial = Trial::Later;
        }
    }
}
