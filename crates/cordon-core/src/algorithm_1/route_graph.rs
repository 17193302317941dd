use crate::collections::{Table, flags};
use crate::graph::{Hop, Side, network_hops};
use crate::model::Game;

/// Routes are kept edge by edge, and no set of them may have more steps than this in all.
pub(super) const MAX_STEPS: usize = 8_000_000;

/// The steps that a simple route may take: none into a start, out of a goal or round a loop.
pub(super) struct RouteGraph {
    pub starts: Vec<usize>,
    pub is_goal: Vec<bool>,
    /// For each node, the hops that leave it, and those that lead back from it.
    pub exits: Table<Hop>,
    pub entries: Table<Hop>,
}

impl RouteGraph {
    pub fn new(game: &Game) -> Self {
        let nodes = game.network.nodes().len();
        let (is_start, is_goal) = (flags(&game.starts, nodes), flags(&game.goals, nodes));
        let is_useful = |tail: usize, head: usize| tail != head && !is_goal[tail] && !is_start[head];
        let [exits, entries] = Side::BOTH.map(|side| network_hops(&game.network, side, is_useful));
        Self { starts: (0..nodes).filter(|&node| is_start[node]).collect(), is_goal, exits, entries }
    }
}
