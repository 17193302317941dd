//! The network that stands for all walks on a floor. See "Floors" in `docs/solver.md`.
//!
//! Inside, lengths are in pitches and the axes are the lattice's own.

mod edges;
mod layout;
mod nodes;
mod outline;
mod place;
mod refinement;

pub(crate) use layout::IndexedFloor;
pub use layout::Lattice;
pub(crate) use refinement::Refinement;
