//! Which nodes are joined to which.

use cordon_core::{Edge, Network};
use petgraph::unionfind::UnionFind;

/// For each node, a node that stands for its connected part.
pub(crate) fn parts(network: &Network, usable: impl Fn(&Edge) -> bool) -> Vec<usize> {
    let mut sets = UnionFind::new(network.nodes().len());
    for edge in network.edges().iter().filter(|edge| usable(edge)) {
        sets.union(edge.from, edge.to);
    }
    sets.into_labeling()
}

/// An edge, as the way out of a node.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Exit {
    pub to: u32,
    pub edge: u32,
    pub forward: bool,
    pub length_m: f64,
}

/// The exits of each node.
#[derive(Debug)]
pub(crate) struct Adjacency {
    first: Vec<usize>,
    exits: Vec<Exit>,
}

impl Adjacency {
    /// Where the intruder can go.
    pub fn downstream(network: &Network) -> Self {
        Self::new(network, |edge, forward| forward || !edge.one_way)
    }

    /// Where the intruder can come from.
    pub fn upstream(network: &Network) -> Self {
        Self::new(network, |edge, forward| !forward || !edge.one_way)
    }

    /// Where robots can go. One-way roads do not bind them.
    pub fn drivable(network: &Network) -> Self {
        Self::new(network, |edge, _| edge.drivable)
    }

    /// `allows` is asked about each edge, forward and backward.
    fn new(network: &Network, allows: impl Fn(&Edge, bool) -> bool) -> Self {
        let steps = || {
            let ways = network.edges().iter().zip(0..).flat_map(|edge| [(edge, true), (edge, false)]);
            ways.filter(|&((edge, _), forward)| allows(edge, forward))
        };
        let ends = |edge: &Edge, forward| if forward { (edge.from, edge.to) } else { (edge.to, edge.from) };
        let mut first = vec![0; network.nodes().len() + 1];
        steps().for_each(|((edge, _), forward)| first[ends(edge, forward).0] += 1);
        for node in 1..first.len() {
            first[node] += first[node - 1];
        }
        let mut exits = vec![Exit::default(); first[first.len() - 1]];
        for ((edge, index), forward) in steps() {
            let (from, to) = ends(edge, forward);
            first[from] -= 1;
            exits[first[from]] = Exit { to: to as u32, edge: index, forward, length_m: network.edge_length_m(edge) };
        }
        Self { first, exits }
    }

    pub fn exits(&self, node: usize) -> &[Exit] {
        &self.exits[self.first[node]..self.first[node + 1]]
    }

    /// Whether each node can be reached from one of `sources`.
    pub fn reachable(&self, sources: &[usize]) -> Vec<bool> {
        let mut reached = vec![false; self.first.len() - 1];
        let mut stack = sources.to_vec();
        while let Some(node) = stack.pop() {
            if !std::mem::replace(&mut reached[node], true) {
                stack.extend(self.exits(node).iter().map(|exit| exit.to as usize));
            }
        }
        reached
    }
}
