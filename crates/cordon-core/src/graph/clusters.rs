use petgraph::unionfind::UnionFind;

use super::hops::Side;
use super::reduced::Graph;
use crate::collections::Table;
use crate::model::Point;

/// Nodes of one role that are joined within one square of a grid. The node nearest to its middle is the hub.
pub(super) struct Clusters {
    pub of_node: Vec<u32>,
    pub hubs: Vec<u32>,
    /// For each cluster, those that one link leads to, with repeats.
    pub beside: Table<u32>,
}

impl Clusters {
    /// A node that `is_kept` is a cluster by itself.
    pub fn new(graph: &Graph, at: &[Point], spacing: f64, is_kept: &[bool]) -> Self {
        // Starts, goals and nodes along a wall keep to themselves, since the best routes use them most.
        let mut roles: Vec<u8> = (0..at.len() as u32).map(|node| u8::from(is_at_edge(graph, at, node))).collect();
        for (terminals, role) in graph.terminals.iter().zip([2, 3]) {
            terminals.iter().for_each(|&node| roles[node as usize] = role);
        }
        // The odd offset keeps a lattice's nodes off the borders of the squares, and their distances from ties.
        let in_squares = |node: u32| (at[node as usize] - at[0]) * (1.0 / spacing) + Point::new(0.0137, 0.0171);
        let role = |node: u32| if is_kept[node as usize] { 4 + node } else { roles[node as usize].into() };
        let keys: Vec<_> =
            (0..at.len() as u32).map(|it| (in_squares(it).x.floor(), in_squares(it).y.floor(), role(it))).collect();
        let key = |node: u32| keys[node as usize];
        let mut sets = UnionFind::new(at.len());
        for link in graph.links.iter().filter(|link| key(link.ends[0]) == key(link.ends[1])) {
            sets.union(link.ends[0], link.ends[1]);
        }
        // No link joins two starts or two goals, so those are joined by a neighbour that they share.
        for side in Side::BOTH {
            for node in 0..at.len() as u32 {
                let ends = graph.hops(node, side).iter().map(|hop| hop.to).filter(|&end| roles[end as usize] > 1);
                for (a, b) in ends.clone().flat_map(|a| ends.clone().take(16).map(move |b| (a, b))) {
                    if key(a) == key(b) {
                        sets.union(a, b);
                    }
                }
            }
        }
        let off_middle = |node: u32| in_squares(node).distance(Point::new(key(node).0 + 0.5, key(node).1 + 0.5));
        let (mut numbers, mut hubs) = (vec![None; at.len()], Vec::new());
        let mut join = |node: u32| {
            let cluster = *numbers[sets.find_mut(node) as usize].get_or_insert(hubs.len());
            match hubs.get_mut(cluster) {
                Some(hub) if off_middle(node) < off_middle(*hub) => *hub = node,
                Some(_) => {}
                None => hubs.push(node),
            }
            cluster as u32
        };
        let of_node: Vec<u32> = (0..at.len() as u32).map(&mut join).collect();
        let pairs = graph.links.iter().map(|link| link.ends.map(|end| of_node[end as usize]));
        let beside = Table::grouped(hubs.len(), pairs.filter(|[a, b]| a != b).flat_map(|[a, b]| [(a, b), (b, a)]));
        Self { of_node, hubs, beside }
    }

    pub fn is_hub(&self, node: u32) -> bool {
        self.hubs[self.of_node[node as usize] as usize] == node
    }
}

/// Whether a node's links lead mostly to one side.
fn is_at_edge(graph: &Graph, at: &[Point], node: u32) -> bool {
    let (here, hops) = (at[node as usize], graph.hops(node, Side::Start));
    let towards = |next: Point| (next - here) * (1.0 / here.distance(next).max(1e-30));
    let pull = hops.iter().fold(Point::default(), |sum, hop| sum + towards(at[hop.to as usize]));
    pull.distance(Point::default()) > 0.4 * hops.len() as f64
}
