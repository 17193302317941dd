//! Searches on a network.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashSet};

use cordon_core::{Edge, Network, Point, Route, Step};
use petgraph::unionfind::UnionFind;

/// For each node, a node that stands for its connected part.
pub(crate) fn parts(network: &Network, usable: impl Fn(&Edge) -> bool) -> Vec<usize> {
    let mut sets = UnionFind::new(network.nodes().len());
    for edge in network.edges().iter().filter(|edge| usable(edge)) {
        sets.union(edge.from, edge.to);
    }
    sets.into_labeling()
}

/// The network's length, with a stretch that several edges share counted once.
pub(crate) fn length_once_m(network: &Network) -> f64 {
    let mut seen = HashSet::new();
    let segments = network.edges().iter().flat_map(|edge| network.segments(edge));
    let is_new = |&(a, b): &(Point, Point)| seen.insert((a.key().min(b.key()), a.key().max(b.key())));
    segments.filter(is_new).map(|(a, b)| a.distance(b)).sum()
}

#[derive(Clone, Copy, Debug, Default)]
struct Link {
    to: u32,
    edge: u32,
    forward: bool,
    length_m: f64,
}

/// The steps that lead away from each node.
#[derive(Debug)]
pub(crate) struct Graph {
    first: Vec<usize>,
    links: Vec<Link>,
}

/// What a search does at a node whose distance is settled.
pub(crate) enum Next {
    GoOn,
    DeadEnd,
    Stop,
}

impl Graph {
    /// `allows` is asked about each edge, forward and backward.
    pub fn new(network: &Network, allows: impl Fn(&Edge, bool) -> bool) -> Self {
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
        let mut links = vec![Link::default(); first[first.len() - 1]];
        for ((edge, index), forward) in steps() {
            let (from, to) = ends(edge, forward);
            first[from] -= 1;
            links[first[from]] = Link { to: to as u32, edge: index, forward, length_m: network.edge_length_m(edge) };
        }
        Self { first, links }
    }

    fn links(&self, node: usize) -> &[Link] {
        &self.links[self.first[node]..self.first[node + 1]]
    }

    /// Whether each node can be reached from one of `sources`.
    pub fn reachable(&self, sources: &[usize]) -> Vec<bool> {
        let mut reached = vec![false; self.first.len() - 1];
        let mut stack = sources.to_vec();
        while let Some(node) = stack.pop() {
            if !std::mem::replace(&mut reached[node], true) {
                stack.extend(self.links(node).iter().map(|link| link.to as usize));
            }
        }
        reached
    }

    /// Dijkstra's search from nodes with a head start each.
    pub fn search(
        &self,
        sources: impl IntoIterator<Item = (usize, f64)>,
        mut settle: impl FnMut(usize) -> Next,
    ) -> Tree {
        let nodes = self.first.len() - 1;
        let mut tree = Tree { distance_m: vec![f64::INFINITY; nodes], parent: vec![None; nodes] };
        // The bits of floats that are not negative sort as the floats do.
        let mut queue = BinaryHeap::new();
        for (node, distance) in sources {
            tree.distance_m[node] = tree.distance_m[node].min(distance);
            queue.push(Reverse((distance.to_bits(), node)));
        }
        while let Some(Reverse((bits, node))) = queue.pop() {
            let distance = f64::from_bits(bits);
            if distance > tree.distance_m[node] {
                continue;
            }
            match settle(node) {
                Next::GoOn => {}
                Next::DeadEnd => continue,
                Next::Stop => break,
            }
            for link in self.links(node) {
                let (to, farther) = (link.to as usize, distance + link.length_m);
                if farther < tree.distance_m[to] {
                    tree.distance_m[to] = farther;
                    tree.parent[to] = Some((node as u32, link.edge, link.forward));
                    queue.push(Reverse((farther.to_bits(), to)));
                }
            }
        }
        tree
    }
}

pub(crate) struct Tree {
    pub distance_m: Vec<f64>,
    parent: Vec<Option<(u32, u32, bool)>>,
}

impl Tree {
    /// The way from a source to a node that the search reached.
    pub fn route_to(&self, mut node: usize) -> Route {
        let mut steps = Vec::new();
        while let Some((parent, edge, forward)) = self.parent[node] {
            steps.push(Step { edge: edge as usize, forward });
            node = parent as usize;
        }
        steps.reverse();
        Route { start: node, steps }
    }
}
