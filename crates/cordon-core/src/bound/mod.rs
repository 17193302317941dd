//! The upper bound. See "Why the upper bound holds" in `docs/solver.md`.
//!
//! For any mix σ of routes, each with a knee, no formation beats Σ σ b + n · max over x of Σ σ ψ(g(x)). The last sum
//! is the *load* on the post x. A mixed team has one such term for each kind.

mod branch_and_bound;
mod climb;
mod fringe;
mod occlusion;
mod region;
mod relaxation;
mod route_mix;
mod tuning;
mod upper_bound;

#[cfg(test)]
pub(crate) use branch_and_bound::{Termination, highest_load};
pub(crate) use climb::climb;
pub(crate) use route_mix::RouteMix;
pub(crate) use tuning::Probes;
pub(crate) use upper_bound::UpperBound;
