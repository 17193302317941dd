use super::hops::Hop;
use crate::collections::Queue;

const ROOT: Hop = Hop { to: u32::MAX, arc: u32::MAX };

/// Dijkstra's search, on any graph. The caller takes each [`next_node`](Self::next_node) and
/// [`relax`](Self::relax)es its hops. Starting again costs only as much as the last search reached.
pub(crate) struct ShortestPaths {
    distance: Vec<f64>,
    back: Vec<Hop>,
    reached: Vec<u32>,
    queue: Queue,
    /// Nodes that were reached at no cost, which need no sorting.
    tied: Vec<u32>,
    is_exact: bool,
}

impl ShortestPaths {
    /// A search that ignores savings of under a millionth, so that the queue's rounding makes it visit no node twice.
    pub fn new(nodes: usize) -> Self {
        let (reached, queue, tied) = Default::default();
        Self { distance: vec![f64::INFINITY; nodes], back: vec![ROOT; nodes], reached, queue, tied, is_exact: false }
    }

    /// A search whose distances are the least to the last bit, once it has no next node.
    pub fn exact(nodes: usize) -> Self {
        Self { is_exact: true, ..Self::new(nodes) }
    }

    /// Makes room for one more node, in a graph that is found along the way.
    pub fn add_node(&mut self) -> u32 {
        self.distance.push(f64::INFINITY);
        self.back.push(ROOT);
        self.back.len() as u32 - 1
    }

    pub fn start(&mut self, roots: impl IntoIterator<Item = u32>) {
        self.reached.drain(..).for_each(|node| self.distance[node as usize] = f64::INFINITY);
        self.queue.clear();
        self.tied.clear();
        for root in roots {
            (self.distance[root as usize], self.back[root as usize]) = (0.0, ROOT);
            self.reached.push(root);
            self.queue.push(0.0, root);
        }
    }

    /// The nearest node whose hops are still to be relaxed.
    pub fn next_node(&mut self) -> Option<u32> {
        self.tied.pop().or_else(|| {
            loop {
                let (key, node) = self.queue.pop()?;
                if key <= self.distance[node as usize] {
                    break Some(node);
                }
            }
        })
    }

    /// Offers a hop from a node. `cost` must not be negative.
    #[inline]
    pub fn relax(&mut self, from: u32, Hop { to, arc }: Hop, cost: f64) {
        let here = self.distance[from as usize];
        let further = here + cost;
        if further * if self.is_exact { 1.0 } else { 1.0 + 1e-6 } < self.distance[to as usize] {
            (self.distance[to as usize], self.back[to as usize]) = (further, Hop { to: from, arc });
            self.reached.push(to);
            if self.is_exact && further == here { self.tied.push(to) } else { self.queue.push(further, to) }
        }
    }

    /// Each node's distance from the roots, which is infinite if it was not reached.
    pub fn distances(&self) -> &[f64] {
        &self.distance
    }

    pub fn has_reached(&self, node: u32) -> bool {
        self.distance[node as usize].is_finite()
    }

    /// The hops from a node that was reached back to its root.
    pub fn way_back(&self, node: u32) -> impl Iterator<Item = Hop> + Clone {
        let back = |node: u32| Some(self.back[node as usize]).filter(|hop| hop.to != ROOT.to);
        std::iter::successors(back(node), move |hop| back(hop.to))
    }

    /// The root from which a node was reached.
    pub fn root_of(&self, node: u32) -> u32 {
        self.way_back(node).last().map_or(node, |hop| hop.to)
    }

    /// The arcs from that root to the node.
    pub fn arcs_to(&self, node: u32) -> Vec<u32> {
        let mut arcs: Vec<u32> = self.way_back(node).map(|hop| hop.arc).collect();
        arcs.reverse();
        arcs
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};

    use super::*;

    #[test]
    fn exact_distances_equal_bellman_and_fords_though_costs_nearly_tie() {
        let mut rng = rand::rngs::ChaCha8Rng::seed_from_u64(8);
        let mut search = ShortestPaths::exact(30);
        for root in 0..30 {
            let mut arc = |_| {
                let cost = f64::from(rng.random_range(0..3)) * (1.0 + 1e-12 * rng.random::<f64>());
                (rng.random_range(0..30), rng.random_range(0..30), cost)
            };
            let arcs: Vec<(u32, u32, f64)> = (0..90).map(&mut arc).collect();
            let mut expected = vec![f64::INFINITY; 30];
            expected[root as usize] = 0.0;
            for &(from, to, cost) in arcs.iter().cycle().take(30 * arcs.len()) {
                expected[to as usize] = expected[to as usize].min(expected[from as usize] + cost);
            }
            search.start([root]);
            while let Some(node) = search.next_node() {
                for (&(_, to, cost), arc) in arcs.iter().zip(0..).filter(|(arc, _)| arc.0 == node) {
                    search.relax(node, Hop { to, arc }, cost);
                }
            }
            assert_eq!(search.distances(), expected);
            for node in (0..30).filter(|&node| search.has_reached(node)) {
                let length: f64 = search.way_back(node).map(|hop| arcs[hop.arc as usize].2).sum();
                assert!((length - expected[node as usize]).abs() < 1e-13);
            }
        }
    }
}
