use serde::{Deserialize, Serialize};

use super::formation::Formation;
use super::monitor::Stop;
use super::options::Method;
use super::point::Point;
use super::team::Kind;

/// The version of the plan format that this crate writes.
pub const PLAN_FORMAT: u32 = 1;

/// A route and the chance that a plan detects an intruder on it.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct RatedRoute {
    /// The detection probability, less what the guarantee sets aside for the tolerance and for a floor's lattice. On
    /// the way to a lesser goal it is, like the guarantee, 1 − the route's expected loss / the greatest value.
    pub detection: f64,
    /// The detection probability with nothing set aside, where that is another figure.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub nominal_detection: Option<f64>,
    /// The value of its goal, where goals differ.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub goal_value: Option<f64>,
    /// The route from its start to its goal.
    pub points: Vec<Point>,
}

/// A route of the intruder's mix σ_A.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct MixedRoute {
    /// Its share of σ_A.
    pub probability: f64,
    /// The chance that robots exactly on their posts detect an intruder on it, weighed as a [`RatedRoute`]'s is.
    pub detection: f64,
    /// The value of its goal, where goals differ.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub goal_value: Option<f64>,
    /// The route from its start to its goal.
    pub points: Vec<Point>,
}

/// How far the proof of a guarantee got. The guarantee is true in every case.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Proof {
    /// The guarantee is the worst route's detection probability.
    Complete,
    /// The proof reached its cap on memory or work, so the guarantee is lower than it need be.
    Capped,
    /// The proof was stopped early, so the guarantee is lower than it need be.
    Stopped,
}

/// Where a finite set of routes came from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum RouteSource {
    /// The scenario lists them.
    Listed,
    /// They are all the simple routes.
    Enumerated,
    /// There were too many simple routes, so these are a diverse sample.
    Sampled,
}

/// The value of a plan against a finite set of routes. It says nothing of any other route.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct RouteSetValue {
    /// Where the routes came from.
    pub source: RouteSource,
    /// How many there are.
    pub count: usize,
    /// The least detection probability on any of them.
    pub value: f64,
}

/// What is proven of the routes to one goal.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct GoalGuarantee {
    /// The [name](crate::Stake::name) of the goal.
    pub name: String,
    /// What it is worth.
    pub value: f64,
    /// No route to it is detected in time with a lower probability. It is 1 if no route leads there.
    pub guarantee: f64,
    /// How far the proof got.
    pub proof: Proof,
}

/// A mixed strategy σ_D, with what is proven about it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Plan {
    /// The version of this format.
    pub format: u32,
    /// The method that made it.
    pub method: Method,
    /// Why the search ended.
    pub stop: Stop,
    /// No route is detected with a lower probability. Where goals differ in value, it is 1 − `expected_loss` / the
    /// greatest value, and the routes to a lesser goal may be detected less.
    pub guarantee: f64,
    /// No plan with these robots can guarantee more.
    pub upper_bound: f64,
    /// No route's value × (1 − detection) is greater. It is given if the game has [stakes](crate::Game::stakes).
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub expected_loss: Option<f64>,
    /// Each goal's own guarantee, where goals differ in value.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub goals: Vec<GoalGuarantee>,
    /// Only detections that leave the guards this long are counted.
    #[serde(default, skip_serializing_if = "is_zero")]
    pub response_time_s: f64,
    /// The game's [kinds](crate::Game::kinds), if it has a team or cameras.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub team: Vec<Kind>,
    /// The guarantee holds wherever within this distance of its post each robot stands.
    #[serde(default, skip_serializing_if = "is_zero")]
    pub position_tolerance_m: f64,
    /// And whichever way within this angle of its heading each camera faces.
    #[serde(default, skip_serializing_if = "is_zero")]
    pub heading_tolerance_deg: f64,
    /// How far the proof of the guarantee got.
    pub proof: Proof,
    /// The value against the finite set of routes that the plan was made for, if there was one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub these_routes_only: Option<RouteSetValue>,
    /// The best route found for the intruder.
    pub worst_route: RatedRoute,
    /// σ_D, the likeliest formation first.
    pub formations: Vec<Formation>,
    /// σ_A, the likeliest route first.
    #[serde(default)]
    pub intruder_mix: Vec<MixedRoute>,
}

fn is_zero(value: &f64) -> bool {
    *value == 0.0
}

/// What is proven about given formations.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Evaluation {
    /// As a [plan's](Plan::guarantee).
    pub guarantee: f64,
    /// As a [plan's](Plan::expected_loss).
    #[serde(skip_serializing_if = "Option::is_none")]
    pub expected_loss: Option<f64>,
    /// Each goal's own guarantee, where goals differ in value.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub goals: Vec<GoalGuarantee>,
    /// How far the proof got.
    pub proof: Proof,
    /// The value against the game's listed routes, if it has any.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub these_routes_only: Option<RouteSetValue>,
    /// The best route found for the intruder.
    pub worst_route: RatedRoute,
}
