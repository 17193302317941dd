//! The search for a plan: the default solver's stages, and the simpler methods. `docs/solver.md` describes them.

mod bidirectional;
mod bottleneck;
mod bounding;
mod candidates;
mod closing;
mod draft;
mod evaluation;
mod finish;
mod fixed;
mod gaps;
mod holes;
mod listed;
mod local_search;
mod losses;
mod min_cut;
mod moves;
mod packing;
mod plateau;
mod prepared;
mod refine;
mod rounds;
mod row;
mod sample;
mod simplify;
mod space;
mod stages;
mod tariff;
mod walks;

pub(crate) use draft::Draft;
pub(crate) use evaluation::Evaluator;
pub(crate) use fixed::best_fixed_formation;
pub(crate) use listed::solve_listed;
pub(crate) use min_cut::solve_on_cut;
#[cfg(test)]
pub(crate) use prepared::CoarseInstance;
pub(crate) use prepared::PreparedGame;
pub(crate) use stages::{Solved, solve, upper_bound};
