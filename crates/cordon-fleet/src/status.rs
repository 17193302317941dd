//! What the fleet tells about itself.

use cordon_core::{GoalGuarantee, Point};
use serde::{Serialize, Serializer};

/// Gives an enum the names by which topics, diagnostics and records know its variants.
macro_rules! named {
    ($kind:ident: $($variant:ident $name:literal),*) => {
        impl $kind {
            /// The name in messages and records.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }
        }

        impl Serialize for $kind {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                serializer.serialize_str(self.name())
            }
        }
    };
}

/// What the fleet as a whole is doing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum State {
    /// There is no usable map yet.
    WaitingForMap,
    /// A plan is being made. The robots keep the posts that they have.
    Planning,
    /// Not all robots have arrived yet, or the changeover's time is not up.
    Deploying,
    /// All have arrived, and the episode's clock runs.
    OnStation,
    /// The operator has stopped the robots and the clock.
    Paused,
    /// No robot is given, or all are out.
    NoRobots,
    /// Planning has failed, and there is no earlier plan.
    NoPlan,
    /// The last goals are being cancelled.
    Stopping,
}

named!(State: WaitingForMap "waiting_for_map", Planning "planning", Deploying "deploying", OnStation "on_station",
    Paused "paused", NoRobots "no_robots", NoPlan "no_plan", Stopping "stopping");

/// What one robot is doing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum RobotState {
    /// It has no post.
    Idle,
    /// It has a post but no goal: it is paused, or waits for its turn, its server or the next try.
    Waiting,
    /// It has a goal.
    Driving,
    /// Its last goal has yet to end.
    Cancelling,
    /// Its reported position is on its post, and a camera faces its heading.
    OnPost,
    /// It should be on its post, but has never reported a position, or a camera its heading.
    Unconfirmed,
    /// It kept failing, and plans are made without it.
    Out,
}

named!(RobotState: Idle "idle", Waiting "waiting", Driving "driving", Cancelling "cancelling", OnPost "on_post",
    Unconfirmed "unconfirmed", Out "out");

/// Why an episode ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cause {
    /// Its time on station was over.
    Timer,
    /// Somebody asked for the next.
    Request,
    /// A robot left the team or joined it.
    TeamChanged,
    /// A post of its plan proved to be out of reach.
    PostBlocked,
    /// The fleet was stopped.
    Shutdown,
}

named!(Cause: Timer "timer", Request "request", TeamChanged "team_changed", PostBlocked "post_blocked",
    Shutdown "shutdown");

/// One robot at one moment.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct RobotStatus {
    /// Its name.
    pub name: String,
    /// What it is doing.
    pub state: RobotState,
    /// Its post in this episode.
    pub post: Option<Point>,
    /// Where it last said that it was.
    pub position: Option<Point>,
    /// Its failures in a row.
    pub failures: u32,
    /// The last of them, in words.
    pub fault: Option<String>,
    /// Its kind, if the plan gives kinds and it has had a post.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub kind: Option<String>,
    /// The way that it has to face on its post, if it carries a camera.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub post_heading_deg: Option<f64>,
    /// Which way it last said that it faced, once it has had a post with a heading.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub heading_deg: Option<f64>,
}

/// An episode's draw.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Draw {
    /// The episode's number, from 1.
    pub episode: u64,
    /// The index of the formation in the plan.
    pub formation: usize,
    /// That formation's positions.
    pub posts: Vec<Point>,
    /// Its headings, if it has any.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub headings_deg: Vec<f64>,
    /// Its kinds, if it has any.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub kinds: Vec<String>,
}

/// The fleet at one moment.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Status {
    /// What it is doing.
    #[serde(skip)]
    pub state: State,
    /// The present episode, if there is one.
    #[serde(flatten)]
    pub draw: Option<Draw>,
    /// The number of robots that `guarantee` is for; with no episode, the number that are not out.
    pub robots_in_use: usize,
    /// The plan's guarantee, with every robot on its post. Zero with no episode. If there are `goals`, neither this nor
    /// the next two figures are probabilities of detection: see [`Plan::guarantee`](cordon_core::Plan::guarantee).
    pub guarantee: f64,
    /// The plan's upper bound. Zero with no episode.
    pub upper_bound: f64,
    /// What is proven for the robots that can be counted on now.
    pub guarantee_in_force: f64,
    /// Why that is less than `guarantee`, if it is.
    pub shortfall: Option<String>,
    /// How far off their posts that lets the robots be: the plan's tolerance, or more if they report more.
    pub tolerance_in_force_m: f64,
    /// Posts that a robot has failed to reach or to hold, and that none has stood on since.
    pub doubted_posts: Vec<Point>,
    /// Why the last plan failed, if it did.
    pub plan_failure: Option<String>,
    /// Every robot.
    pub robots: Vec<RobotStatus>,
    /// The plan's expected loss, if it gives one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub expected_loss: Option<f64>,
    /// What the plan proves of each goal, if they differ in value.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub goals: Vec<GoalGuarantee>,
}

/// A finished episode.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Record {
    /// Why it ended.
    pub ended_by: Cause,
    /// The time from its draw to its end.
    pub duration_s: f64,
    /// The time since the changeover ended, less pauses. Zero if it never did.
    pub on_station_s: f64,
    /// The fleet at the end.
    #[serde(flatten)]
    pub status: Status,
}
