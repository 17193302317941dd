//! The game with robots held to a list of posts, solved by double oracle. What it finds is then given to the proof.

mod beam;
mod column;
mod defender;
mod double_oracle;
mod intruder;
mod link_chances;
mod post_solver;
mod prover;
mod restricted_game;
mod solution;
mod team;

pub(crate) use defender::Choice;
pub(crate) use post_solver::{Limits, ORACLE_WORK, PostSolver, without_rarest};
pub(crate) use prover::{FINAL_PROOF, Prover, QUICK_PROOF, THOROUGH_PROOF};
pub(crate) use solution::{Solution, negligible};
pub(crate) use team::Team;
