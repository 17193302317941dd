//! The state machine against simulated robots, on a simulated clock.

mod bot;
mod cover;
mod episodes;
mod faults;
mod goals;
mod lanes;
mod public_api;
mod random;
mod trial;
mod world;
