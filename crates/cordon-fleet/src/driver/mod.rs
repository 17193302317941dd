//! One robot's goals: at most one is live, each ends before the next is sent, and every wait has a deadline.

mod facing;
mod reports;
mod watch;

use std::time::Duration;

use cordon_core::Point;

use crate::fault::Fault;
use crate::headway::Headway;
use crate::post::Post;
use crate::protocol::{GoalId, Order};
use crate::settings::{Dispatch, Settings};
use crate::target::Target;

/// Targets this near to each other are not worth a new goal.
const SAME_TARGET_M: f64 = 0.05;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Phase {
    /// No goal of ours is live.
    Idle,
    /// All goals are being cancelled, whoever sent them.
    Clearing {
        deadline: Duration,
    },
    Sending {
        goal: GoalId,
        deadline: Duration,
    },
    Driving {
        goal: GoalId,
        headway: Headway,
    },
    Cancelling {
        goal: GoalId,
        deadline: Duration,
    },
    /// The goal is over, and the position has yet to bear that out.
    Verifying {
        deadline: Duration,
        is_forgotten: bool,
    },
    /// Arrived. It is not `confirmed` while the robot has never reported a position, or a camera its heading.
    Holding {
        confirmed: bool,
    },
}

/// When its path begins behind the robot, a controller may dither for ever, or swing into a wall. A goal on the spot
/// gets it round.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Turn {
    Untried,
    /// Each with the way to face.
    Wanted(f64),
    Running(f64),
    Tried,
}

/// What a driver tells the robot that owns it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Effect {
    Order(Order),
    UnderWay,
    Arrived,
    Failed(Fault),
}

/// What is wanted of a driver now.
#[derive(Clone, Copy)]
pub(crate) struct Wish {
    pub target: Option<Target>,
    /// No goal may run, though a robot on its post still counts as there.
    pub halt: bool,
    /// No request is sent before this time.
    pub not_before: Duration,
}

#[derive(Debug)]
pub(crate) struct Driver {
    pub phase: Phase,
    pub available: bool,
    pub position: Option<Point>,
    /// Which way it faces, if it has said.
    pub yaw_rad: Option<f64>,
    turn: Turn,
    /// The target of the last goal, or of the last stay.
    pub aim: Option<Post>,
    /// Which way the last goal faces.
    pub heading_rad: f64,
    /// Whether the robot may have moved since its position was last borne out.
    pub may_have_moved: bool,
    /// Whether the goals of an earlier planner have been cancelled.
    taken_over: bool,
    pub goals_sent: u64,
    /// Whether a pose on the topic may still be moving the robot. No answer ever tells that it is over.
    pub pose_is_live: bool,
    /// Where the last goal leads, which for a turn is where the robot is.
    goal_at: Point,
    /// No pose is sent before this time.
    clear_at: Duration,
    /// Whether the goal is being cancelled because the robot has come to rest near enough.
    is_settling: bool,
    /// How long the robot had stood still under the goals that the next one replaces.
    stood: Duration,
    pub effects: Vec<Effect>,
    settings: Settings,
}

impl Driver {
    pub fn new(settings: Settings) -> Self {
        Self {
            phase: Phase::Idle,
            available: false,
            position: None,
            yaw_rad: None,
            turn: Turn::Untried,
            aim: None,
            heading_rad: 0.0,
            may_have_moved: false,
            taken_over: false,
            goals_sent: 0,
            pose_is_live: false,
            goal_at: Point::default(),
            clear_at: Duration::ZERO,
            is_settling: false,
            stood: Duration::ZERO,
            effects: Vec::new(),
            settings,
        }
    }

    /// The goal that may still be moving the robot.
    pub fn live_goal(&self) -> Option<GoalId> {
        match self.phase {
            Phase::Sending { goal, .. } | Phase::Driving { goal, .. } | Phase::Cancelling { goal, .. } => Some(goal),
            _ => None,
        }
    }

    /// Whether the robot is aimed at this target already.
    pub fn aims_at(&self, target: Post) -> bool {
        self.aim.is_some_and(|aim| is_same_aim(aim, target))
    }

    /// Takes one step towards the wish. The caller repeats this until nothing changes.
    pub fn step(&mut self, now: Duration, wish: Wish) {
        let target = wish.target.filter(|target| self.aims_at(target.post));
        match (self.phase, target) {
            (Phase::Idle | Phase::Holding { .. }, _) if self.pose_is_live && (wish.halt || wish.target.is_none()) => {
                self.clear(now);
            }
            (Phase::Idle, _) if wish.halt || now < wish.not_before.max(self.clear_at) => {}
            (Phase::Idle, _) => wish.target.into_iter().for_each(|target| self.start(now, target)),
            (Phase::Clearing { deadline }, _) if now >= deadline => {
                self.may_have_moved = true;
                self.stopped(now);
            }
            (Phase::Sending { goal, deadline }, _) if now >= deadline => self.abandon(now, goal, Fault::NoAnswer),
            (Phase::Cancelling { goal, deadline }, _) if now >= deadline.max(wish.not_before) => {
                self.abandon(now, goal, if self.available { Fault::NotStopping } else { Fault::Absent });
            }
            (Phase::Clearing { .. } | Phase::Sending { .. } | Phase::Cancelling { .. }, _) => {}
            (Phase::Driving { goal, headway }, Some(target)) if !wish.halt => self.watch(now, goal, headway, target),
            (Phase::Driving { goal, headway }, _) => {
                self.stood = headway.stood_to_carry_over(now);
                // A new pose replaces the old one, and nothing would answer a wait.
                if self.by_topic() && wish.target.is_some() && !wish.halt {
                    self.phase = Phase::Idle;
                } else {
                    self.cancel(now, goal);
                }
            }
            (Phase::Verifying { .. } | Phase::Holding { .. }, None) => self.phase = Phase::Idle,
            (Phase::Verifying { deadline, is_forgotten }, Some(target)) => match self.miss(target, Fault::FalseSuccess)
            {
                None => self.arrive(),
                Some(_) if now >= deadline && is_forgotten => self.fail(Fault::Forgotten),
                Some(fault) if now >= deadline => self.fail(fault),
                Some(_) => {}
            },
            (Phase::Holding { confirmed }, Some(target)) => match self.miss(target, Fault::Strayed) {
                _ if !self.available => self.fail(Fault::Absent),
                Some(fault) => self.fail(fault),
                None if confirmed != self.is_located() => self.arrive(),
                None => {}
            },
        }
    }

    fn start(&mut self, now: Duration, target: Target) {
        if !self.available {
            return self.fail(Fault::Absent);
        }
        if !self.taken_over {
            self.taken_over = true;
            return self.clear(now);
        }
        let last = self.aim.replace(target.post);
        if !self.may_have_moved && self.is_there(target) {
            return self.arrive();
        }
        self.goals_sent += 1;
        self.may_have_moved = true;
        self.choose_goal(target, last);
        let goal = GoalId(self.goals_sent);
        self.effects.push(Effect::Order(Order::Send(goal, self.goal_at)));
        self.phase = Phase::Sending { goal, deadline: self.reply_due(now) };
        if self.by_topic() {
            self.pose_is_live = true;
            self.drive(now, goal);
        }
    }

    fn drive(&mut self, now: Duration, goal: GoalId) {
        let headway = Headway::new(now, self.position, std::mem::take(&mut self.stood));
        self.phase = Phase::Driving { goal, headway };
        self.effects.push(Effect::UnderWay);
    }

    pub fn is_within(&self, tolerance_m: f64) -> bool {
        let tolerance_m = tolerance_m.min(self.settings.arrival_tolerance_m);
        self.position.zip(self.aim).is_some_and(|(position, aim)| position.distance(aim.at) <= tolerance_m)
    }

    /// No goal is live any more.
    fn stopped(&mut self, now: Duration) {
        self.phase = Phase::Idle;
        if std::mem::take(&mut self.is_settling) && self.is_within(self.settings.arrival_tolerance_m) {
            self.verify(now, false);
        }
    }

    fn verify(&mut self, deadline: Duration, is_forgotten: bool) {
        self.phase = Phase::Verifying { deadline, is_forgotten };
    }

    /// How far the robot is known to be from a target, if that is too far.
    fn miss_m(&self, target: Point) -> Option<f64> {
        Some(self.position?.distance(target)).filter(|&distance| distance > self.settings.arrival_tolerance_m)
    }

    /// Why the robot is known not to be on a target, if it is. `too_far` makes the fault for a distance.
    fn miss(&self, target: Target, too_far: fn(f64) -> Fault) -> Option<Fault> {
        self.miss_m(target.post.at).map(too_far).or(self.miss_deg(target).map(Fault::FacingAway))
    }

    fn arrive(&mut self) {
        self.phase = Phase::Holding { confirmed: self.is_located() };
        self.may_have_moved = !self.is_located();
        self.stood = Duration::ZERO;
        self.effects.push(Effect::Arrived);
    }

    fn fail(&mut self, fault: Fault) {
        (self.phase, self.is_settling, self.turn) = (Phase::Idle, false, Turn::Untried);
        self.may_have_moved |= fault != Fault::Absent;
        self.effects.push(Effect::Failed(fault));
    }

    fn abandon(&mut self, now: Duration, goal: GoalId, fault: Fault) {
        self.fail(fault);
        self.cancel(now, goal);
    }

    fn cancel(&mut self, now: Duration, goal: GoalId) {
        if self.by_topic() {
            return self.clear(now);
        }
        self.phase = Phase::Cancelling { goal, deadline: self.reply_due(now) };
        if self.available {
            self.effects.push(Effect::Order(Order::Cancel(goal)));
        }
    }

    fn clear(&mut self, now: Duration) {
        (self.phase, self.pose_is_live) = (Phase::Clearing { deadline: self.reply_due(now) }, false);
        self.effects.push(Effect::Order(Order::CancelAll));
    }

    fn reply_due(&self, asked: Duration) -> Duration {
        asked.saturating_add(self.settings.reply_timeout)
    }

    pub fn by_topic(&self) -> bool {
        self.settings.dispatch == Dispatch::Topic
    }
}

fn is_same_aim(a: Post, b: Post) -> bool {
    a.at.distance(b.at) <= SAME_TARGET_M && a.heading_deg == b.heading_deg
}
