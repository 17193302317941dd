//! The guarantee. See "Why the guarantee holds" in `docs/solver.md`.
//!
//! It is proven from a finished mix alone. Beyond this folder it rests on the gains of `exposure`, and on the
//! reduction and the shortest paths of `graph`; on nothing that searches for a plan.

mod agenda;
mod certificate;
mod dominance;
mod labels;
mod zones;

pub(crate) use certificate::{Certificate, prove};
pub(crate) use labels::{ProofBudget, setup_work};
pub(crate) use zones::ZoneGraph;
