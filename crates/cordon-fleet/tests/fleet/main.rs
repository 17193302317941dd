//! The state machine against simulated robots, on a simulated clock.

mod bot;
mod cameras;
mod changeover;
mod corridors;
mod cover;
mod doubts;
mod episodes;
mod faults;
mod goals;
mod intruders;
mod kinds;
mod lanes;
mod merge;
mod public_api;
mod random;
mod soak;
mod teams;
mod trial;
mod world;
