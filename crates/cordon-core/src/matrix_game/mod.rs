//! Finite zero-sum games: the paper's equations 10 to 13. The defender picks rows, and the intruder columns.

mod exact;
mod game;
mod generation;
mod incremental;
mod lp;
mod profile;
#[cfg(test)]
mod tests;

pub use game::{Equilibrium, MatrixGame};
pub(crate) use generation::equilibrium;
pub(crate) use incremental::IncrementalGame;
pub(crate) use lp::EPSILON;
pub(crate) use profile::Profile;
