//! Finds the links of a lattice that a rough search can do without.

use rayon::prelude::*;

use super::hops::{Hop, Side};
use super::reduced::{Graph, link_of};
use crate::model::{Footing, Network};

/// How many times as long as a link the two that stand in for it may be.
const DETOUR: f32 = 1.15;

/// All links but those of a lattice for which two shorter ones stand in. Whatever was joined stays so.
pub(super) fn needed(network: &Network, graph: &Graph) -> Vec<u32> {
    let length = |hop: &Hop| graph.lengths_m[link_of(hop.arc) as usize];
    let has_stand_in = |arc: u32| {
        let (whole, to) = (graph.lengths_m[link_of(arc) as usize], graph.end(arc, Side::Goal));
        let shorter = |node: u32| graph.hops(node, Side::Start).iter().filter(move |hop| length(hop) < 0.98 * whole);
        let leads_there =
            |first: &Hop| shorter(first.to).any(|next| next.to == to && length(first) + length(next) <= DETOUR * whole);
        shorter(graph.end(arc, Side::Start)).any(leads_there)
    };
    let is_spare = |link: u32| {
        let is_lattice = || graph.edges_of(link).all(|edge| network.edges()[edge].footing == Footing::Lattice);
        is_lattice() && (0..2).all(|way| !graph.links[link as usize].open[way as usize] || has_stand_in(2 * link + way))
    };
    (0..graph.links.len() as u32).into_par_iter().with_min_len(4096).filter(|&link| !is_spare(link)).collect()
}
