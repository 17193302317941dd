//! Work on networks: searching them, finding and adding points on their edges, and laying one over a grid.

mod adjacency;
mod index;
mod lattice;
mod pieces;
mod search;
mod split;

pub(crate) use self::adjacency::{Adjacency, Exit, parts};
pub(crate) use self::index::{Foot, RoadIndex, corners_between};
pub(crate) use self::lattice::Lattice;
pub(crate) use self::search::{Departure, ShortestPaths};
pub(crate) use self::split::{Split, split};
