use crate::collections::Table;
use crate::model::{Network, Step};

/// The end from which a search sets out. It indexes arrays that hold something for each.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Side {
    Start = 0,
    Goal = 1,
}

impl Side {
    pub const BOTH: [Self; 2] = [Self::Start, Self::Goal];

    pub fn opposite(self) -> Self {
        Self::BOTH[1 - self as usize]
    }
}

/// A move to a neighbouring node, in any kind of graph.
#[derive(Clone, Copy, Default)]
pub(crate) struct Hop {
    pub to: u32,
    /// The number of the arc that it takes.
    pub arc: u32,
}

/// The step along an arc of a network. Arc `2 × edge` runs along its edge, and `2 × edge + 1` against it.
pub(crate) fn step_of(arc: u32) -> Step {
    Step { edge: arc as usize / 2, forward: arc.is_multiple_of(2) }
}

/// For each node of a network, the lawful hops of a search from `side`, on the arcs that are `wanted` by their tail
/// and head.
pub(crate) fn network_hops(network: &Network, side: Side, wanted: impl Fn(usize, usize) -> bool) -> Table<Hop> {
    let arcs = network.edges().iter().zip(0..).flat_map(|(edge, index)| {
        let backward = (!edge.one_way).then_some(([edge.to, edge.from], 2 * index + 1));
        [([edge.from, edge.to], 2 * index)].into_iter().chain(backward)
    });
    let hops = (arcs.filter(|&([tail, head], _)| wanted(tail, head)))
        .map(|(ends, arc)| (ends[side as usize] as u32, Hop { to: ends[side.opposite() as usize] as u32, arc }));
    Table::grouped(network.nodes().len(), hops)
}
