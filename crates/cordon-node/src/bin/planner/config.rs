//! The planner's parameters. config/planner.yaml and docs/planner.md explain them.

use std::f64::consts::PI;
use std::path::PathBuf;
use std::time::Duration;

use cordon_core::{MAX_DEFENDERS, Method};
use cordon_fleet::{Dispatch, Settings};
use cordon_map::Scenario;
use cordon_node::{ParameterServer, Parameters, Result, Ros, namespaces};
use r2r::ParameterValue;

use crate::team::listed_robots;

pub struct Config {
    pub robots: Vec<String>,
    pub frame_id: String,
    pub record: Option<PathBuf>,
    pub seed: Option<u64>,
    pub use_sim_time: bool,
    pub fleet: Settings,
    pub solving: Solving,
}

/// What the worker needs to know.
#[derive(Clone)]
pub struct Solving {
    pub scenario: PathBuf,
    /// Where these two are `None`, the scenario decides.
    pub method: Option<Method>,
    pub time_limit: Option<Duration>,
    pub goal_tolerance_m: f64,
    pub arrival_tolerance_m: f64,
    pub localisation_error_m: f64,
    /// How far off its heading a camera may truly face when Nav2 is content.
    pub heading_tolerance_deg: f64,
    /// The robots at start-up.
    pub line_up: Vec<String>,
    pub post_margin_m: f64,
    pub episode_period: Duration,
}

/// The time for a solve where neither a parameter nor the scenario sets one.
pub const TIME_LIMIT: Duration = Duration::from_secs(10);
/// Controllers wedge where a robot stops with its edge on a wall's.
const POST_MARGIN_M: f64 = 0.15;
/// Nav2's default `yaw_goal_tolerance`.
const GOAL_TOLERANCE_RAD: f64 = 0.25;
const YEAR_S: f64 = 366.0 * 86_400.0;

impl Config {
    pub fn read(ros: &mut Ros) -> Result<(Self, ParameterServer)> {
        let mut given = Parameters::of(ros);
        let scenario = given.text("scenario", "", "Path of the scenario");
        if scenario.is_empty() {
            given.refuse("scenario", "is missing; give the path of a scenario file");
        }
        let robots = robots(&mut given, &scenario);
        let fleet = fleet_settings(&mut given);
        let about = "Nav2's yaw_goal_tolerance. It counts for cameras";
        let goal_tolerance_rad = given.number("goal_tolerance_rad", GOAL_TOLERANCE_RAD, 0.001..=PI, about);
        let method = given.text("method", "", "auto, paper or min-cut. Empty takes the scenario's");
        let method = Some(method).filter(|name| !name.is_empty()).and_then(|name| {
            name.parse()
                .inspect_err(|_| given.refuse("method", format!("is {name:?}; give auto, paper or min-cut")))
                .ok()
        });
        let about = "The longest time for a solve. 0 takes the scenario's time_limit_s, or else 10";
        let time_limit_s = given.number("solve_time_limit_s", 0.0, 0.0..=YEAR_S, about);
        let about = "How much more than the robots' radius posts keep from walls, where there is room";
        let post_margin_m = given.number("post_margin_m", POST_MARGIN_M, 0.0..=10.0, about);
        let frame_id = given.text("frame_id", "map", "Nav2's global frame");
        if frame_id.is_empty() || frame_id.starts_with('/') {
            given.refuse("frame_id", format!("is {frame_id:?}; give Nav2's global frame with no slash in front"));
        }
        let record = given.text("record", "", "A JSON Lines file that gains a line for each finished episode");
        let seed = given.integer("seed", -1, -1..=i64::MAX, "Makes the draws predictable, for tests. -1 does not");
        let config = Self {
            robots: robots.clone(),
            frame_id,
            record: (!record.is_empty()).then(|| record.into()),
            seed: seed.try_into().ok(),
            use_sim_time: given.use_sim_time(),
            solving: Solving {
                scenario: scenario.into(),
                method,
                time_limit: (time_limit_s > 0.0).then(|| Duration::from_secs_f64(time_limit_s)),
                goal_tolerance_m: fleet.goal_tolerance_m,
                arrival_tolerance_m: fleet.arrival_tolerance_m,
                localisation_error_m: fleet.localisation_error_m,
                heading_tolerance_deg: (goal_tolerance_rad + fleet.localisation_error_rad).to_degrees(),
                line_up: robots,
                post_margin_m,
                episode_period: fleet.episode_period,
            },
            fleet,
        };
        let server = given.finish(ros)?;
        server.allow_changes("robots", |value| namespaces(value).map(ParameterValue::StringArray));
        Ok((config, server))
    }
}

/// Left out, they are those that the scenario's team names.
fn robots(given: &mut Parameters, scenario: &str) -> Vec<String> {
    let mut default = Vec::new();
    if !given.is_given("robots") {
        let listed = Scenario::load(scenario).map(|scenario| listed_robots(&scenario)).unwrap_or_default();
        match namespaces(&ParameterValue::StringArray(listed)) {
            Ok(listed) if !listed.is_empty() => default = listed,
            Ok(_) => given.refuse("robots", "is missing; give the robots' namespaces, such as [robot1, robot2]"),
            Err(problem) => given.refuse("robots", format!("is missing, and the scenario's `team[].robots` {problem}")),
        }
    }
    given.namespaces_or("robots", default, "The robots' namespaces. May change at run time")
}

fn fleet_settings(given: &mut Parameters) -> Settings {
    let mut fleet = Settings::default();
    match given.text("dispatch", "action", "How goals are sent: action or topic").to_lowercase().as_str() {
        "action" => fleet.dispatch = Dispatch::Action,
        "topic" => fleet.dispatch = Dispatch::Topic,
        other => given.refuse("dispatch", format!("is {other:?}; give action or topic")),
    }
    let about = "The number of groups in which robots move to a new draw";
    fleet.changeover_waves = given.integer("changeover_waves", 1, 1..=MAX_DEFENDERS as i64, about) as usize;
    for (name, time, least_s, about) in [
        ("episode_period_s", &mut fleet.episode_period, 0.0, "Time on station. 0 waits for ~/next_episode"),
        ("changeover_slot_s", &mut fleet.changeover_slot, 0.0, "The least time for a wave of the changeover"),
        ("turn_time_s", &mut fleet.turn_time, 0.0, "What the changeover allows for a camera's turn to its heading"),
        ("reply_timeout_s", &mut fleet.reply_timeout, 0.01, "The longest wait for a robot's reply"),
        ("stall_timeout_s", &mut fleet.stall_timeout, 0.01, "The longest time that a driving robot may stand"),
        ("drive_timeout_s", &mut fleet.drive_timeout, 0.01, "The time for a drive, beyond its length at min_speed_mps"),
        ("patience_s", &mut fleet.patience, 0.0, "How long a robot may keep failing before it is taken out"),
        ("retry_period_s", &mut fleet.retry_period, 0.5, "The time between trials of a robot that is out"),
    ] {
        *time = Duration::from_secs_f64(given.number(name, time.as_secs_f64(), least_s..=YEAR_S, about));
    }
    for (name, value, about) in [
        ("min_speed_mps", &mut fleet.min_speed_mps, "The lowest mean speed of a healthy robot"),
        ("goal_tolerance_m", &mut fleet.goal_tolerance_m, "Nav2's xy_goal_tolerance"),
        ("arrival_tolerance_m", &mut fleet.arrival_tolerance_m, "A robot this near to its post is on it"),
    ] {
        *value = given.number(name, *value, 0.001..=1000.0, about);
    }
    let about = "How far a robot may be from where it says that it is";
    fleet.localisation_error_m = given.number("localisation_error_m", 0.0, 0.0..=1000.0, about);
    let about = "How far a robot may face from the way that it says. It counts for cameras";
    fleet.localisation_error_rad = given.number("localisation_error_rad", 0.0, 0.0..=PI, about);
    if fleet.arrival_tolerance_m < fleet.goal_tolerance_m {
        given.refuse("arrival_tolerance_m", "is below goal_tolerance_m, so robots would stop short of it; raise it");
    }
    fleet
}
