//! The barrier coverage game between guard robots and an intruder, solved with a proven guarantee.
//!
//! A [`Game`] is a [`Network`] with starts, goals, a team and a [`Sensor`], in metres and seconds. A [`Solver`] makes a
//! [`Plan`] for it: a mix of formations, the detection probability that it guarantees against every route, and an
//! upper bound that no plan can beat. A [`Lottery`] draws a formation for each episode.
//!
//! ```
//! use cordon_core::{Edge, Game, Lottery, Network, Options, Point, Sensor, Solver};
//!
//! // Two lanes, 100 m apart, and one robot.
//! let nodes = [[0.0, 0.0], [200.0, 0.0], [0.0, 100.0], [200.0, 100.0]].map(Point::from).to_vec();
//! let network = Network::new(nodes, vec![Edge::new(0, 1), Edge::new(2, 3)])?;
//! let sensor = Sensor::Disk { rate_hz: 0.05, range_m: 10.0 };
//! let game = Game::new(network, vec![0, 2], vec![1, 3], 1, sensor, 1.0);
//!
//! let plan = Solver::new(game)?.solve(&Options::default(), &())?;
//!
//! // The robot is on the intruder's lane half of the time, and then sees it for 20 s.
//! let value = 0.5 * (1.0 - f64::exp(-0.05 * 20.0));
//! assert!(plan.guarantee <= value && value <= plan.upper_bound);
//! assert!(plan.upper_bound - plan.guarantee < 1e-6);
//!
//! let today = Lottery::new(None)?.draw(&plan.formations)?;
//! println!("post the robot at {:?}", plan.formations[today].positions[0]);
//! # Ok::<(), cordon_core::Error>(())
//! ```
#![warn(missing_docs)]

// The layers, from the bottom up. Each uses only those before it; see `docs/architecture.md`.
mod collections;

mod model;

mod geometry;

mod graph;
mod lattice;
mod matrix_game;
mod stakes;

mod exposure;

mod bound;
mod proof;

mod oracle;

mod search;

mod algorithm_1;

mod solver;
mod survey;

pub mod paper;
mod simulation;

#[cfg(test)]
mod tests;

pub use lattice::Lattice;
pub use matrix_game::{Equilibrium, MatrixGame};
pub use model::{
    ALL_ROUND_DEG, Barrier, Edge, Error, Evaluation, FixedSensor, Floor, Formation, Game, GoalGuarantee, GridFrame,
    Kind, Lottery, MAX_DEFENDERS, MAX_KINDS, Mask, Method, MixedRoute, Monitor, Network, Options, PLAN_FORMAT, Patch,
    Pavement, Placement, Plan, Point, Polygon, Posting, Progress, Proof, RatedRoute, Result, Route, RouteSetValue,
    RouteSource, Sensor, Stake, Step, Stop, Track, polyline_length_m, post_shares, post_shares_by_level,
    posting_shares, validate_formations,
};
pub use nalgebra;
pub use simulation::{Simulation, SimulationSettings, simulate};
pub use solver::Solver;
