//! The network that stands for all walks on a floor. See "Floors" in `docs/solver.md`.
//!
//! Inside, lengths are in pitches and the axes are the lattice's own.

mod edges;
mod floor;
mod layout;
mod nodes;
mod outline;
mod place;
mod refinement;
mod tracks;

pub(crate) use floor::IndexedFloor;
pub use layout::Lattice;
pub(crate) use layout::refined;
pub(crate) use refinement::Refinement;
