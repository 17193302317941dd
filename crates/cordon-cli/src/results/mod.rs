//! Plans and sweeps, prepared for showing.

pub mod comparisons;
pub mod doubts;
pub mod findings;
pub mod headings;
pub mod late;
pub mod scene;
pub mod spacing;
pub mod sweep_table;
pub mod team_sizes;
