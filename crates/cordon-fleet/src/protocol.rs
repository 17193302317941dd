//! What goes into the state machine and what comes out.

use std::collections::VecDeque;

use cordon_core::{Formation, Point};

use crate::deployment::Deployment;
use crate::post::Post;
use crate::status::Record;

/// Tells one robot's goals apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct GoalId(pub u64);

/// Ties a plan to the command that asked for it. Later ones are greater.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct PlanId(pub u64);

/// Ties a proof to the command that asked for it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ProofId(pub u64);

/// Something that has happened. Late, repeated and unexpected events are harmless.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Event {
    /// These robots are the fleet from now on.
    Robots(Vec<String>),
    /// News of the named robot.
    Robot(String, Report),
    /// A usable map or scenario has come. The first starts an episode; later ones wait for the next.
    SiteChanged,
    /// The answer to [`Command::Plan`], or the reason why there is none.
    Planned(PlanId, Result<Deployment, String>),
    /// The answer to [`Command::Prove`]: the guarantee of those formations.
    Proven(ProofId, f64),
    /// Somebody wants a new episode now. [`Command::EpisodeBegan`] or [`Command::NoEpisode`] follows.
    NextEpisode,
    /// Stop the robots and the episode's clock.
    Pause,
    /// Go on with the same draw.
    Resume,
    /// Stop the robots for good.
    Stop,
}

/// News of one robot.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Report {
    /// Whether anything is there to take its goals. At first, nothing is.
    Available(bool),
    /// Where it is.
    Position(Point),
    /// Which way it faces, in radians anticlockwise from x; not a number if that is no longer known. Without this, a
    /// camera is never counted, and a robot that dithers is not turned.
    Facing(f64),
    /// It has accepted a goal.
    Accepted(GoalId),
    /// It has refused a goal.
    Rejected(GoalId),
    /// A goal is over.
    Ended(GoalId, Outcome),
    /// The answer to [`Order::CancelAll`].
    Cleared {
        /// Whether any goal was running.
        had_goals: bool,
    },
    /// The answer to [`Command::FindTrialSpot`].
    TrialSpot(Option<Point>),
}

/// How a goal ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Outcome {
    /// The robot says that it has arrived.
    Succeeded,
    /// The robot gave up, or another goal replaced this one.
    Aborted,
    /// Somebody cancelled it.
    Cancelled,
    /// The robot does not know the goal, or no longer.
    Unknown,
}

/// What to tell one robot.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Order {
    /// Drive here, and face as [`Fleet::heading_rad`](crate::Fleet::heading_rad) says.
    Send(GoalId, Point),
    /// Cancel this goal and report its end, even if it was never accepted.
    Cancel(GoalId),
    /// Cancel every goal, whoever sent it, and report [`Report::Cleared`] when they have ended.
    CancelAll,
}

/// How much a log line matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Level {
    /// Normal work.
    Info,
    /// Trouble that the fleet works around.
    Warning,
    /// Trouble that somebody has to mend.
    Error,
}

/// Something for the caller to do.
#[derive(Clone, Debug, PartialEq)]
pub enum Command {
    /// Pass an order to the named robot.
    Robot(String, Order),
    /// Solve on the newest site and answer with [`Event::Planned`]. Any earlier plan or proof may be abandoned.
    /// [`Fleet::outset`](crate::Fleet::outset) tells more of what the plan starts from.
    Plan {
        /// Goes into the answer.
        id: PlanId,
        /// One entry for each robot of the team: where it is, if that is known.
        positions: Vec<Option<Point>>,
    },
    /// Prove the guarantee of these formations for the status's
    /// [`tolerance_in_force_m`](crate::Status::tolerance_in_force_m), and answer with [`Event::Proven`]. Any earlier
    /// proof may be abandoned.
    Prove {
        /// Goes into the answer.
        id: ProofId,
        /// The proof must use the site of this plan.
        plan: PlanId,
        /// The plan's mix, less the posts that cannot be counted on.
        formations: Vec<Formation>,
    },
    /// Pick one of the [`trial_spots`](crate::trial_spots), another each time, and answer with [`Report::TrialSpot`].
    FindTrialSpot {
        /// The robot that is out.
        robot: String,
        /// Where it is, if that is known.
        position: Option<Point>,
    },
    /// A formation has been drawn from [`Fleet::deployment`](crate::Fleet::deployment).
    EpisodeBegan,
    /// Every robot has its goal, needs none, or cannot be given one now.
    GoalsSent,
    /// The episode that was wanted will not come, for this reason.
    NoEpisode(String),
    /// An episode has finished.
    Record(Box<Record>),
    /// Tell the operator.
    Log(Level, String),
}

/// The commands that wait to be polled.
#[derive(Debug, Default)]
pub(crate) struct Outbox(pub VecDeque<Command>);

impl Outbox {
    pub fn push(&mut self, command: Command) {
        self.0.push_back(command);
    }

    pub fn log(&mut self, level: Level, text: impl Into<String>) {
        self.push(Command::Log(level, text.into()));
    }
}

/// A post as the log shows it.
pub(crate) fn shown(Post { at, heading_deg, .. }: Post) -> String {
    let facing = heading_deg.map(|heading_deg| format!(" facing {}°", heading_deg.round() + 0.0));
    format!("({:.2}, {:.2}){}", at.x, at.y, facing.unwrap_or_default())
}

/// A guarantee to three places, rounded down beyond the noise of the arithmetic so that it stays true.
pub(crate) fn rounded_down(guarantee: f64) -> f64 {
    (guarantee * 1e3 + 1e-6).floor() / 1e3
}
