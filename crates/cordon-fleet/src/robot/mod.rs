//! One robot's duty: its failures, its back-off, and its way out of the team and back in.

mod view;

use std::mem::{discriminant, replace, take};
use std::time::Duration;

use cordon_core::Point;

use crate::doubts::Doubts;
use crate::driver::{Driver, Effect, Phase, Wish};
use crate::fault::Fault;
use crate::headway::time_allowed;
use crate::post::{Post, apart_deg};
use crate::protocol::{Command, Level, Outbox, Report, shown};
use crate::settings::Settings;
use crate::target::{Target, bearing_rad};
use crate::trouble::{Setbacks, Trouble};

const FIRST_BACK_OFF: Duration = Duration::from_millis(500);
/// The back-off doubles this often, and then stays.
const DOUBLINGS: u32 = 3;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Duty {
    /// In the team, with its errand once it has one.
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
    To(Target),
}

/// Why a robot of the team is sent somewhere.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Purpose {
    Guarding,
    /// To a doubted post, where a failure is not held against it.
    Visiting,
    MakingWay,
}

/// Whether a robot of the team can be counted on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Presence {
    OnPost,
    OnItsWay,
    Missing,
}

#[derive(Debug)]
pub(crate) struct Robot {
    pub name: String,
    /// Its post in this episode.
    pub post: Option<Post>,
    /// What its last post has shown: its kind, and the tolerance if it carries a camera.
    pub kind: Option<String>,
    pub heading_tolerance_deg: Option<f64>,
    purpose: Purpose,
    duty: Duty,
    driver: Driver,
    trouble: Option<Trouble>,
    setbacks: Setbacks,
    /// The goals that it had had before this errand.
    goals_before: u64,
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
            post: None,
            kind: None,
            heading_tolerance_deg: None,
            purpose: Purpose::Guarding,
            duty: Duty::Team(None),
            driver,
            trouble: None,
            setbacks: Setbacks::default(),
            goals_before: 0,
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
            (self.post, self.trouble, self.not_before) = (None, None, Duration::ZERO);
            self.driver.may_have_moved = true;
        }
    }

    /// Where it is to be now: on its post, on its old one until its turn comes, on one that is doubted, or in a lay-by.
    pub fn errand(&self) -> Option<Post> {
        if let Duty::Team(Some(target)) = self.duty { Some(target.post) } else { None }
    }

    pub fn send_to(&mut self, target: Option<Target>) {
        if self.is_in_team() {
            (self.duty, self.goals_before, self.purpose) =
                (Duty::Team(target), self.driver.goals_sent, Purpose::Guarding);
            if self.driver.phase == (Phase::Holding { confirmed: false }) {
                self.driver.phase = Phase::Idle;
            }
            if target.is_some_and(|target| !self.driver.aims_at(target.post)) {
                self.setbacks = Setbacks::default();
            }
        }
    }

    /// Sends a robot that stands to a post that is in doubt. That may be the one that it has stopped far from.
    pub fn visit(&mut self, target: Target) {
        self.send_to(Some(target));
        (self.purpose, self.driver.phase) = (Purpose::Visiting, Phase::Idle);
    }

    pub fn make_way(&mut self, lay_by: Target) {
        self.send_to(Some(lay_by));
        self.purpose = Purpose::MakingWay;
    }

    pub fn forgive(&mut self) {
        self.trouble = None;
    }

    /// A pause uses up none of the patience.
    pub fn resume(&mut self, now: Duration) {
        self.trouble.iter_mut().for_each(|trouble| trouble.since = now);
    }

    pub fn report(&mut self, now: Duration, report: Report) {
        match report {
            Report::Available(true) if !self.driver.available => self.not_before = now,
            Report::TrialSpot(spot) if self.duty == Duty::Out(Trial::SpotWanted) => {
                // By topic, only a drive shows that anybody has heard the goal.
                let is_there = |spot: &Point| {
                    self.driver.position.is_some_and(|at| at.distance(*spot) <= self.settings.arrival_tolerance_m)
                };
                let spot = spot.filter(|spot| !(self.driver.by_topic() && is_there(spot)));
                self.duty = Duty::Out(spot.map_or(Trial::Later, |spot| Trial::To(self.trial_at(spot))));
                self.not_before = if spot.is_some() { now } else { now.saturating_add(self.rest()) };
                self.driver.may_have_moved = true;
            }
            Report::Position(position) if self.trouble.is_some() && self.is_in_team() && position.is_sane() => {
                let is_driving = matches!(self.driver.phase, Phase::Driving { .. });
                if is_driving && self.setbacks.is_progress(now, position) {
                    self.forgive();
                }
            }
            _ => {}
        }
        self.driver.report(now, report);
    }

    /// Does all that is due. Returns once the robot waits for an event or for a later time.
    pub fn advance(&mut self, now: Duration, halt: bool, doubts: &mut Doubts, out: &mut Outbox) {
        let mut before = None;
        while before != Some(self.driver.phase) || !self.driver.effects.is_empty() {
            for effect in take(&mut self.driver.effects) {
                match effect {
                    Effect::Order(order) => out.push(Command::Robot(self.name.clone(), order)),
                    Effect::UnderWay if self.is_in_team() => {
                        self.trouble = self.trouble.filter(|trouble| !trouble.ends_with_acceptance);
                    }
                    Effect::UnderWay => {}
                    Effect::Arrived => self.arrive(doubts, out),
                    Effect::Failed(fault) => self.fail(now, fault, halt, doubts, out),
                }
            }
            before = Some(self.driver.phase);
            let target = match self.duty {
                Duty::Team(post) => post,
                Duty::Out(Trial::To(target)) => Some(target),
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

    /// A camera has to show that it can turn too, to a heading that is far from its own and from the way there.
    fn trial_at(&self, at: Point) -> Target {
        let Some(tolerance_deg) = self.heading_tolerance_deg else { return Target::new(Post::at(at), 0.0) };
        let way_deg = self.driver.position.map_or(0.0, |from| bearing_rad(from, at).to_degrees());
        let turn_deg = |heading_deg| apart_deg(heading_deg, self.driver.yaw_rad.unwrap_or(0.0).to_degrees());
        let [left_deg, right_deg] = [way_deg + 120.0, way_deg - 120.0];
        let heading_deg = if turn_deg(left_deg) >= turn_deg(right_deg) { left_deg } else { right_deg };
        Target::new(Post { heading_deg: Some(heading_deg), ..Post::at(at) }, tolerance_deg)
    }

    /// The time between tries of a robot that is not in the team.
    fn rest(&self) -> Duration {
        self.settings.retry_period.max(FIRST_BACK_OFF)
    }

    fn arrive(&mut self, doubts: &mut Doubts, out: &mut Outbox) {
        (self.trouble, self.setbacks) = (None, Setbacks::default());
        let name = &self.name;
        match self.errand() {
            Some(lay_by) if self.purpose == Purpose::MakingWay => {
                if self.driver.is_located() {
                    doubts.trust(lay_by);
                }
                out.log(Level::Info, format!("{name} has made way at {}", shown(lay_by)));
            }
            Some(post) if self.driver.is_located() => {
                doubts.trust(post);
                let whither = if self.post == Some(post) { "arrived on its post" } else { "has reached the post" };
                out.log(Level::Info, format!("{name} {whither} {}", shown(post)));
            }
            Some(post) => {
                out.log(Level::Info, format!("{name} should be on its post {}", shown(post)));
                if !replace(&mut self.known_to_be_unlocated, true) {
                    let advice = "so it is not counted in the guarantee in force; publish its amcl_pose";
                    let lack = if self.driver.position.is_some() {
                        "reports no heading"
                    } else {
                        "has never reported a position"
                    };
                    out.log(Level::Warning, format!("{name} {lack}, {advice}"));
                }
            }
            None if self.is_in_team() => {}
            None => {
                self.duty = Duty::Team(None);
                out.log(Level::Info, format!("{name} works again and rejoins the team"));
            }
        }
    }

    fn fail(&mut self, now: Duration, fault: Fault, halt: bool, doubts: &mut Doubts, out: &mut Outbox) {
        let earlier = self.trouble;
        let trouble @ Trouble { since, failures, .. } = Trouble::after(earlier, now, fault);
        let back_off = FIRST_BACK_OFF * 2u32.pow((failures - 1).min(DOUBLINGS));
        self.not_before = now.saturating_add(if self.is_in_team() { back_off } else { self.rest() });
        if halt || !self.is_listed() {
            return;
        }
        self.trouble = Some(trouble);
        let mut is_expected = false;
        if let Duty::Team(Some(target)) = self.duty {
            let (place, allowed) = (self.driver.position, time_allowed(self.driver.position, target, &self.settings));
            self.setbacks.note(place.filter(|_| earlier.is_none()), now.saturating_add(allowed));
            if fault == Fault::TooSlow {
                self.setbacks.forgive_no_more();
            }
            if fault.may_be_the_post() {
                is_expected = self.purpose == Purpose::Visiting;
                // A late failure may be that of the last episode's goal.
                let aim = self.driver.aim.unwrap_or(target.post);
                // Only a robot that has got there can have failed at the heading.
                let is_there = self.driver.is_within(self.settings.arrival_tolerance_m);
                doubts.doubt(Post { heading_deg: aim.heading_deg.filter(|_| is_there), kind: target.post.kind, ..aim });
            }
        }
        let name = &self.name;
        let is_news = earlier.is_none_or(|trouble| discriminant(&trouble.last) != discriminant(&fault));
        if self.is_in_team() && !is_expected && failures > 1 && now.saturating_sub(since) >= self.settings.patience {
            out.log(Level::Error, format!("{name} is taken out after {failures} failures: {fault}"));
            self.not_before = now.saturating_add(self.rest());
            (self.duty, self.post) = (Duty::Out(Trial::Later), None);
        } else if is_news {
            out.log(Level::Warning, format!("{name} failed and will be tried again: {fault}"));
        }
        if let Duty::Out(trial) = &mut self.duty {
            *trial = Trial::Later;
        }
    }
}
