//! The episode state machine that sends a fleet of robots to Cordon's posts.
//!
//! [`Fleet`] has no ROS, no threads and no clock. Its caller hands it each [`Event`] with the time, calls
//! [`Fleet::tick`] often, and carries out every [`Command`] that [`Fleet::poll`] gives. Slow work, such as solving
//! and proving, is a command too, and its result comes back as an event.
//!
//! ```
//! use std::time::Duration;
//!
//! use cordon_core::Lottery;
//! use cordon_fleet::{Command, Event, Fleet, Settings, State};
//!
//! let mut fleet = Fleet::new(Settings::default(), Lottery::new(None)?);
//! let now = Duration::ZERO;
//! fleet.handle(now, Event::Robots(vec!["robot1".into(), "robot2".into()]));
//! assert_eq!(fleet.status().state, State::WaitingForMap);
//!
//! fleet.handle(now, Event::SiteChanged);
//! let mut commands = std::iter::from_fn(|| fleet.poll());
//! assert!(commands.any(|command| matches!(command, Command::Plan { positions, .. } if positions.len() == 2)));
//! # Ok::<(), cordon_core::Error>(())
//! ```
#![warn(missing_docs)]

mod assignment;
mod changeover;
mod cover;
mod deployment;
mod doubts;
mod driver;
mod episode;
mod fault;
mod fleet;
mod ground;
mod headway;
mod knot;
mod merge;
mod outset;
mod pace;
mod pair;
mod pairing;
mod post;
mod protocol;
mod robot;
mod settings;
mod shortfall;
mod status;
mod target;
mod traffic;
mod transit;
mod trial;
mod trouble;
mod visits;
mod way;

pub use assignment::assign;
pub use deployment::Deployment;
pub use fleet::Fleet;
pub use ground::Ground;
pub use merge::merge_posts;
pub use outset::Outset;
pub use protocol::{Command, Event, GoalId, Level, Order, Outcome, PlanId, ProofId, Report};
pub use settings::{Dispatch, Settings};
pub use status::{Cause, Draw, Record, RobotState, RobotStatus, State, Status};
pub use trial::{trial_spot, trial_spots};
pub use way::Way;
