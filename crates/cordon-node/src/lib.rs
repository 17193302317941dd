//! What the planner and the simulated fleet share: a node's life, its parameters and message conversions.
//!
//! A node runs on one thread. Its loop calls [`Ros::spin`], which takes in at most one message for each
//! subscription and then lets the tokio tasks run. r2r's small queues thus never overflow, entities can be
//! created at any time, and no spin thread outlives the node.
//!
//! ```no_run
//! use cordon_node::{Parameters, Ros};
//!
//! fn main() -> std::process::ExitCode {
//!     cordon_node::run("example", async |ros: &mut Ros| {
//!         let mut parameters = Parameters::of(ros);
//!         let speed_mps = parameters.number("speed_mps", 1.0, 0.01..=100.0, "How fast to drive");
//!         parameters.finish(ros)?;
//!         ros.log.info(format!("driving at {speed_mps} m/s"));
//!         while !ros.is_interrupted() {
//!             ros.spin().await;
//!         }
//!         Ok(())
//!     })
//! }
//! ```
#![warn(missing_docs)]

pub mod convert;
mod parameter_services;
mod parameters;
mod ros;

pub use parameter_services::ParameterServer;
pub use parameters::{Parameters, namespaces, texts};
pub use ros::{Error, Log, Result, Ros, latched, ready, run};
