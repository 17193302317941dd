//! The solver against closed forms and brute force.

mod bound;
mod brute_force;
mod cameras;
mod checks;
mod coarse;
mod draws;
mod floor;
mod floor_bound;
mod games;
mod guarantee;
mod hard_cases;
mod methods;
mod mixtures;
mod paper;
mod ragged_walls;
mod sight;
mod simulation;
mod sparse;
mod stakes;
mod stopping;
mod tolerance;
