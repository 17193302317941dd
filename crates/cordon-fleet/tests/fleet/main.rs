//! The state machine against simulated robots, on a simulated clock.

mod bot;
mod changeover;
mod corridors;
mod cover;
mod doubts;
mod episodes;
mod faults;
mod goals;
mod intruders;
mod lanes;
mod merge;
mod public_api;
mod random;
mod soak;
mod trial;
mod world;
