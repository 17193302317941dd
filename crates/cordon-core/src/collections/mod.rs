//! Containers that know nothing of the game.

mod queue;
mod slices;
mod table;
mod tally;
mod weighted;

pub(crate) use queue::Queue;
pub(crate) use slices::{flags, merge_by_index, peak, ranked, retain, sum_pairs};
pub(crate) use table::Table;
pub(crate) use tally::Tally;
pub(crate) use weighted::{Weighted, total_weight};
