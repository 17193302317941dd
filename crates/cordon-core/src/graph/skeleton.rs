//! Where nobody watches, it only matters what is joined to what.

use petgraph::unionfind::UnionFind;

use super::hops::{Side, network_hops};
use super::shortest_paths::ShortestPaths;
use crate::model::Game;

/// Flags the edges that are watched or one-way, and enough of the others to join all that those do. Among them are
/// the shortest unwatched ways from the starts and to the goals, so that a route still looks as one would walk it.
pub(crate) fn skeleton(game: &Game, is_watched: &[bool]) -> Vec<bool> {
    let (network, edges) = (&game.network, game.network.edges());
    let hops = network_hops(network, Side::Start, |_, _| true);
    let lengths_m: Vec<f64> = edges.iter().map(|edge| network.edge_length_m(edge)).collect();
    let is_free = |edge: usize| !is_watched[edge] && !edges[edge].one_way;
    let mut search = ShortestPaths::new(network.nodes().len());
    search.start(game.starts.iter().chain(&game.goals).map(|&node| node as u32));
    while let Some(node) = search.next_node() {
        for &hop in hops[node].iter().filter(|hop| is_free(hop.arc as usize / 2)) {
            search.relax(node, hop, lengths_m[hop.arc as usize / 2]);
        }
    }
    let reached = (0..network.nodes().len() as u32).filter(|&node| search.has_reached(node));
    let mut is_kept: Vec<bool> = (0..edges.len()).map(|edge| !is_free(edge)).collect();
    let mut joined = UnionFind::new(network.nodes().len());
    for edge in reached.filter_map(|node| search.way_back(node).next()).map(|hop| hop.arc as usize / 2) {
        is_kept[edge] |= joined.union(edges[edge].from, edges[edge].to);
    }
    let is_open = |&edge: &usize| is_free(edge) && joined.find_mut(edges[edge].from) != joined.find_mut(edges[edge].to);
    let mut others: Vec<usize> = (0..edges.len()).filter(is_open).collect();
    others.sort_by(|&a, &b| lengths_m[a].total_cmp(&lengths_m[b]));
    others.into_iter().for_each(|edge| is_kept[edge] |= joined.union(edges[edge].from, edges[edge].to));
    is_kept
}
