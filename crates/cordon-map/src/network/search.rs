//! Dijkstra's search.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use cordon_core::{Route, Step};

use super::adjacency::Exit;

/// A node at which a search begins, and the distance that it counts as having come already.
pub(crate) struct Departure {
    pub node: usize,
    pub distance_m: f64,
}

/// What the last search found. A search costs time only for the nodes that it touches, so keep one for many.
pub(crate) struct ShortestPaths {
    distance_m: Vec<f64>,
    /// The node before, and the step from there.
    parent: Vec<Option<(usize, Step)>>,
    touched: Vec<usize>,
}

impl ShortestPaths {
    pub fn new(nodes: usize) -> Self {
        Self { distance_m: vec![f64::INFINITY; nodes], parent: vec![None; nodes], touched: Vec::new() }
    }

    /// `leave` is given each node with its distance, nearest first, and returns the exits to follow from there, or
    /// `None` to end the search.
    pub fn search<'a>(
        &mut self,
        departures: impl IntoIterator<Item = Departure>,
        mut leave: impl FnMut(usize, f64) -> Option<&'a [Exit]>,
    ) {
        for node in self.touched.drain(..) {
            (self.distance_m[node], self.parent[node]) = (f64::INFINITY, None);
        }
        // The bits of floats that are not negative sort as the floats do.
        let mut queue = BinaryHeap::new();
        for Departure { node, distance_m } in departures {
            if self.improve(node, distance_m, None) {
                queue.push(Reverse((distance_m.to_bits(), node)));
            }
        }
        while let Some(Reverse((bits, node))) = queue.pop() {
            let distance_m = f64::from_bits(bits);
            if distance_m > self.distance_m[node] {
                continue;
            }
            let Some(exits) = leave(node, distance_m) else { break };
            for &Exit { to, edge, forward, length_m } in exits {
                let (to, farther_m) = (to as usize, distance_m + length_m);
                if self.improve(to, farther_m, Some((node, Step { edge: edge as usize, forward }))) {
                    queue.push(Reverse((farther_m.to_bits(), to)));
                }
            }
        }
    }

    fn improve(&mut self, node: usize, distance_m: f64, parent: Option<(usize, Step)>) -> bool {
        let is_shorter = distance_m < self.distance_m[node];
        if is_shorter {
            (self.distance_m[node], self.parent[node]) = (distance_m, parent);
            self.touched.push(node);
        }
        is_shorter
    }

    /// Infinite for a node that the search did not reach.
    pub fn distance_m(&self, node: usize) -> f64 {
        self.distance_m[node]
    }

    /// The way from a departure to a node that the search reached.
    pub fn route_to(&self, mut node: usize) -> Route {
        let mut steps = Vec::new();
        while let Some((parent, step)) = self.parent[node] {
            steps.push(step);
            node = parent;
        }
        steps.reverse();
        Route { start: node, steps }
    }
}
