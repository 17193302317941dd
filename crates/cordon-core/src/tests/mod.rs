//! The solver against closed forms and brute force.

mod bound;
mod checks;
mod coarse;
mod draws;
mod floor;
mod games;
mod guarantee;
mod hard_cases;
mod methods;
mod paper;
mod sight;
mod simulation;
mod sparse;
mod stopping;
mod tolerance;
