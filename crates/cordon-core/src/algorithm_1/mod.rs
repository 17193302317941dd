//! The paper's Algorithm 1 and its routines. The module `paper` is their public face.

mod density;
mod dominance;
mod enumerate;
mod payoff;
mod refinement;
mod route_graph;
mod route_sample;
mod routes;
mod run;
mod similarity;

pub use density::{SamplingDensity, route_weights};
#[cfg(test)]
pub(crate) use dominance::undominated_rows;
pub use dominance::{Survivors, elim_dominated, iedsms, is_dominated};
pub(crate) use payoff::{check_suits, payoff_matrix};
pub use refinement::{Refinement, Strategy};
pub use routes::RouteSet;
pub(crate) use routes::intruder_routes;
pub(crate) use run::run;
pub use similarity::{are_similar, elim_similar, strategic_distance};
