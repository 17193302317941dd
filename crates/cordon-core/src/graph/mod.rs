//! The intruder's network as a graph: reduction, shortest paths, the minimum cut, coarsening. No sensor is known here.

mod clusters;
mod coarse;
mod cut;
mod hops;
mod prune;
mod reduced;
mod shortest_paths;
mod skeleton;
mod thinning;

pub(crate) use coarse::CoarseNetwork;
pub(crate) use cut::{Cut, minimum_node_cut, minimum_node_cut_clear_of_ends};
pub(crate) use hops::{Hop, Side, network_hops, step_of};
pub(crate) use reduced::{Graph, Path, link_of};
pub(crate) use shortest_paths::ShortestPaths;
pub(crate) use skeleton::skeleton;
