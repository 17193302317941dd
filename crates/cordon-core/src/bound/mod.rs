//! The upper bound. See "Why the upper bound holds" in `docs/solver.md`.
//!
//! For any mix σ of routes, each with a knee, no formation beats Σ σ b + n · max over x of Σ σ ψ(g(x)). The last sum
//! is the *load* on the post x. A mixed team has one such term for each kind.

mod all_round;
mod attack;
mod branch_and_bound;
mod climb;
mod crowds;
mod effort;
mod fringe;
mod majorant;
mod occlusion;
mod region;
mod relaxation;
mod route_mix;
mod tuning;
mod upper_bound;
mod whole_robots;

pub(crate) use attack::{Attack, Trial};
#[cfg(test)]
pub(crate) use branch_and_bound::{Termination, highest_load};
pub(crate) use climb::climb;
pub(crate) use effort::Effort;
#[cfg(test)]
pub(crate) use majorant::Majorant;
pub(crate) use route_mix::RouteMix;
pub(crate) use tuning::Probes;
pub(crate) use upper_bound::UpperBound;
pub(crate) use whole_robots::{TeamBound, bound_whole_robots};
