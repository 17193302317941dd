//! Plans and sweeps, prepared for showing.

pub mod comparisons;
pub mod findings;
pub mod scene;
pub mod spacing;
pub mod team_sizes;
