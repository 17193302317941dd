//! Episodes played out with dice: the paper's equations 1 and 2, as a check on the solver's integrals.

mod episodes;
mod free_routes;
mod interval;
mod itinerary;
mod prediction;
mod sight;
mod timing;
mod trace;
mod walk;

pub use episodes::{Simulation, SimulationSettings, simulate};
