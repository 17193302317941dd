//! Reads maps and scenario files into a validated Cordon game in metres.
//!
//! A [`Scenario`] says who plays and where they start, a [`Map`] says where they can move, and a [`Site`] joins
//! the two into a [`cordon_core::Game`]. A [`DriveMap`] finds the robots' ways to their posts.
//!
//! ```
//! use cordon_map::{Overrides, Scenario};
//!
//! let scenario: Scenario = "
//!     network: {nodes: {gate: [0, 0], yard: [50, 0]}, edges: [[gate, yard]]}
//!     starts: [gate]
//!     goals: [{x: 50, y: 0, radius_m: 10}]
//!     defenders: 1
//!     sensor: {model: disk, rate_hz: 0.1, range_m: 5}
//!     intruder: {speed_mps: 1.0}
//! "
//! .parse()?;
//! let map = scenario.load_map()?.expect("the network is inline");
//! let game = scenario.site(&map, &Overrides::default())?.game;
//!
//! // The road is split where it enters the goal.
//! assert!(game.goals.iter().any(|&node| game.network.nodes()[node].x == 40.0));
//! # Ok::<(), cordon_map::Error>(())
//! ```
#![warn(missing_docs)]

// Each layer uses only those before it: remedy, error, limits, text, geometry, network, map, terrain, sketch,
// formats, scenario, drive, site.
mod drive;
mod error;
mod formats;
mod geometry;
mod limits;
mod map;
mod network;
mod remedy;
mod scenario;
mod site;
mod sketch;
mod terrain;
mod text;

pub use drive::DriveMap;
pub use error::{Error, Result};
pub use geometry::{Bounds, Datum, LatLon};
pub use map::{Contents, Feature, FeatureKind, Format, Map, Middle, Occupancy, OccupancyGrid, RoadMap, Summary};
pub use remedy::Remedy;
pub use scenario::Scenario;
pub use site::{Opening, Overrides, Review, Site};
pub use text::{decode_text, read_document, read_text};
