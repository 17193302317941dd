//! Names all that is public, so that this stops compiling when a name goes or a signature changes.
#![expect(clippy::type_complexity, reason = "signatures are spelt out")]

use std::fmt::Debug;
use std::hash::Hash;
use std::time::Duration;

use cordon_core::{Formation, GoalGuarantee, Lottery, Plan, Point, Solver};
use cordon_fleet::{
    Cause, Command, Deployment, Dispatch, Draw, Event, Fleet, GoalId, Ground, Level, Order, Outcome, Outset, PlanId,
    ProofId, Record, Report, RobotState, RobotStatus, Settings, State, Status, Way, assign, merge_posts, trial_spot,
    trial_spots,
};
use serde::Serialize;

/// Each function, with its signature.
macro_rules! functions {
    ($($function:expr => $signature:ty;)*) => { $(const _: $signature = $function;)* };
}

/// Each struct, with its fields.
macro_rules! fields {
    ($($owner:ty { $($field:ident: $type:ty),* })*) => { $($(const _: fn($owner) -> $type = |it| it.$field;)*)* };
}

/// Each set of traits, with the types that have them.
macro_rules! traits {
    ($([$($bound:tt)*]: $($type:ty),*;)*) => {$(
        const _: () = {
            const fn has<T: $($bound)*>() {}
            $(has::<$type>();)*
        };
    )*};
}

/// Each enum, with its variants that hold nothing.
macro_rules! variants {
    ($($owner:ident { $($variant:ident),* })*) => { $($(const _: $owner = $owner::$variant;)*)* };
}

type Team<'a> = &'a [(usize, Option<Point>)];
type Distances = fn(&[Point], &[Point]) -> Vec<Vec<f64>>;
type Ways = fn(&[Point], &[Point]) -> Vec<Vec<Way>>;

functions! {
    merge_posts => fn(&Solver, &Plan, &[Formation]) -> Option<Vec<Formation>>;
    |a, b, c, d| trial_spots(a, b, c, d).next() => fn(Point, f64, u32, fn(Point, f64) -> Option<Point>) -> Option<Point>;
    Way::new => fn(&[Point], &[[Point; 2]], f64) -> Way;
    Way::turning_first => fn(Way, f64) -> Way;
    Way::is_closed_by => fn(&Way, Point) -> bool;
    assign => fn(usize, fn(usize, usize) -> f64) -> Vec<usize>;
    trial_spot => fn(&Solver, &Plan, Option<Point>, f64) -> Option<Point>;

    Deployment::new => fn(Plan, Team, Distances) -> Deployment;
    Deployment::from_outset => fn(Plan, &[usize], &Outset, Ways) -> Deployment;
    Deployment::for_kinds => fn(Plan, &[(usize, &str)], &Outset, &mut dyn Ground) -> Deployment;
    Deployment::prove_changeover => fn(&mut Deployment, fn(&[Formation], f64) -> Option<f64>);
    Deployment::plan => fn(&Deployment) -> &Plan;
    Deployment::team_size => fn(&Deployment) -> usize;
    Deployment::post => fn(&Deployment, usize, usize) -> Option<Point>;
    Deployment::heading_deg => fn(&Deployment, usize, usize) -> Option<f64>;

    |it, a, b| it.ways(a, b) => fn(&mut dyn Ground, &[Point], &[Point]) -> Vec<Vec<Way>>;
    |it, a| it.lay_bys(a) => fn(&mut dyn Ground, Point) -> Vec<(Point, Way)>;
    |it, a, b| it.way_on(a, b) => fn(&mut dyn Ground, Point, Point) -> Option<Way>;

    Fleet::new => fn(Settings, Lottery) -> Fleet;
    Fleet::handle => fn(&mut Fleet, Duration, Event);
    Fleet::tick => fn(&mut Fleet, Duration);
    Fleet::poll => fn(&mut Fleet) -> Option<Command>;
    Fleet::deployment => fn(&Fleet) -> Option<&Deployment>;
    |fleet| fleet.stop_orders().next() => fn(&Fleet) -> Option<(&str, Order)>;
    Fleet::outset => fn(&Fleet) -> Outset;
    Fleet::heading_rad => fn(&Fleet, &str) -> f64;
    Fleet::status => fn(&Fleet) -> Status;
    Fleet::state => fn(&Fleet) -> State;

    State::name => fn(State) -> &'static str;
    RobotState::name => fn(RobotState) -> &'static str;
    Cause::name => fn(Cause) -> &'static str;

    GoalId => fn(u64) -> GoalId;
    PlanId => fn(u64) -> PlanId;
    ProofId => fn(u64) -> ProofId;

    Event::Robots => fn(Vec<String>) -> Event;
    Event::Robot => fn(String, Report) -> Event;
    Event::Planned => fn(PlanId, Result<Deployment, String>) -> Event;
    Event::Proven => fn(ProofId, f64) -> Event;

    Report::Available => fn(bool) -> Report;
    Report::Position => fn(Point) -> Report;
    Report::Facing => fn(f64) -> Report;
    Report::Accepted => fn(GoalId) -> Report;
    Report::Rejected => fn(GoalId) -> Report;
    Report::Ended => fn(GoalId, Outcome) -> Report;
    |had_goals| Report::Cleared { had_goals } => fn(bool) -> Report;
    Report::TrialSpot => fn(Option<Point>) -> Report;

    Order::Send => fn(GoalId, Point) -> Order;
    Order::Cancel => fn(GoalId) -> Order;

    Command::Robot => fn(String, Order) -> Command;
    |id, positions| Command::Plan { id, positions } => fn(PlanId, Vec<Option<Point>>) -> Command;
    |id, plan, formations| Command::Prove { id, plan, formations } => fn(ProofId, PlanId, Vec<Formation>) -> Command;
    |robot, position| Command::FindTrialSpot { robot, position } => fn(String, Option<Point>) -> Command;
    Command::NoEpisode => fn(String) -> Command;
    Command::Record => fn(Box<Record>) -> Command;
    Command::Log => fn(Level, String) -> Command;
}

variants! {
    Event { SiteChanged, NextEpisode, Pause, Resume, Stop }
    Outcome { Succeeded, Aborted, Cancelled, Unknown }
    Order { CancelAll }
    Level { Info, Warning, Error }
    Command { EpisodeBegan, GoalsSent }
    Dispatch { Action, Topic }
    State { WaitingForMap, Planning, Deploying, OnStation, Paused, NoRobots, NoPlan, Stopping }
    RobotState { Idle, Waiting, Driving, Cancelling, OnPost, Unconfirmed, Out }
    Cause { Timer, Request, TeamChanged, PostBlocked, Shutdown }
}

fields! {
    Settings {
        dispatch: Dispatch, episode_period: Duration, reply_timeout: Duration, stall_timeout: Duration,
        drive_timeout: Duration, min_speed_mps: f64, patience: Duration, retry_period: Duration,
        goal_tolerance_m: f64, arrival_tolerance_m: f64, changeover_waves: usize, changeover_slot: Duration,
        localisation_error_m: f64, localisation_error_rad: f64, turn_time: Duration
    }
    Outset { robots: Vec<String>, obstacles: Vec<Point>, blocked_posts: Vec<Point>, formations: Vec<Formation> }
    RobotStatus {
        name: String, state: RobotState, post: Option<Point>, position: Option<Point>, failures: u32,
        fault: Option<String>, kind: Option<String>, post_heading_deg: Option<f64>, heading_deg: Option<f64>
    }
    Draw { episode: u64, formation: usize, posts: Vec<Point>, headings_deg: Vec<f64>, kinds: Vec<String> }
    Status {
        state: State, draw: Option<Draw>, robots_in_use: usize, guarantee: f64, upper_bound: f64,
        guarantee_in_force: f64, tolerance_in_force_m: f64, shortfall: Option<String>,
        doubted_posts: Vec<Point>, plan_failure: Option<String>, robots: Vec<RobotStatus>,
        expected_loss: Option<f64>, goals: Vec<GoalGuarantee>
    }
    Record { ended_by: Cause, duration_s: f64, on_station_s: f64, status: Status }
}

traits! {
    [Debug + Send]: Fleet;
    [Debug + Send + Clone]: Deployment, Event;
    [Debug + Send + Clone + PartialEq]: Command, Draw, Outset, Record, RobotStatus, Settings, Status, Way;
    [Debug + Send + Copy + PartialEq]: Order, Report;
    [Debug + Send + Copy + Eq]: Cause, Dispatch, GoalId, Level, Outcome, PlanId, ProofId, RobotState, State;
    [Ord]: GoalId, PlanId;
    [Hash]: GoalId;
    [Default]: Dispatch, PlanId, ProofId, Settings;
    [Serialize]: Cause, Draw, Record, RobotState, RobotStatus, State, Status;
}
