//! The network that stands for all walks on a floor. See "Floors" in `docs/solver.md`.
//!
//! Inside, lengths are in pitches and the axes are the lattice's own.

mod doorways;
mod edges;
mod floor;
mod layout;
mod nodes;
mod outline;
mod place;
mod refinement;
mod streamlines;
mod taut;
mod tracks;

pub(crate) use floor::IndexedFloor;
pub use layout::Lattice;
pub(crate) use layout::refined;
pub(crate) use refinement::Refinement;

/// How many times as long as a walk the lattice route beside it may be. For a straight walk it is 1.0275 at most.
pub(crate) const STRETCH: f64 = 1.03;
