//! The intruder's strategy set U_A.

mod enumerate;
mod sample;

use crate::table::flags;
use crate::{Error, Game, Monitor, Network, Result, Route, RouteSource, Solver, Step};

/// Routes are kept edge by edge, and no set of them may have more steps than this in all.
const MAX_STEPS: usize = 8_000_000;

/// A finite set of routes: the paper's U_A.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct RouteSet {
    /// Where the routes came from.
    pub source: RouteSource,
    /// At least one route.
    pub routes: Vec<Route>,
}

/// The game's listed routes; else all its simple routes; else, if there are more than `max_routes`, a diverse
/// sample of at most that many.
///
/// A simple route visits no node twice, and meets no start or goal between its ends. Every other route has a simple
/// one among its edges that is detected no more often. If the monitor stops the search, the result is a sample.
pub fn intruder_routes(solver: &Solver, max_routes: usize, seed: u64, monitor: &dyn Monitor) -> Result<RouteSet> {
    let game = solver.game();
    if let Some(routes) = &game.routes {
        return Ok(RouteSet { source: RouteSource::Listed, routes: routes.clone() });
    }
    let moves = Moves::new(game);
    let (source, routes) = match enumerate::simple_routes(&moves, max_routes, monitor) {
        Some(routes) => (RouteSource::Enumerated, routes),
        None => {
            // The starts are a cut too, and one that takes no time to find.
            let cut = if monitor.should_stop().is_some() { moves.starts.clone() } else { solver.minimum_node_cut() };
            (RouteSource::Sampled, sample::diverse_routes(game, &moves, &cut, max_routes.max(1), seed, monitor))
        }
    };
    if routes.is_empty() { Err(Error::NoRoute) } else { Ok(RouteSet { source, routes }) }
}

/// The steps that a simple route may take: none into a start, out of a goal or round a loop.
struct Moves {
    starts: Vec<usize>,
    is_goal: Vec<bool>,
    /// For each node, the steps from it and the nodes that they reach.
    exits: Vec<Vec<(Step, usize)>>,
    /// For each node, the steps to it and the nodes that they leave.
    entries: Vec<Vec<(Step, usize)>>,
}

impl Moves {
    fn new(game: &Game) -> Self {
        let nodes = game.network.nodes().len();
        let (is_start, is_goal) = (flags(&game.starts, nodes), flags(&game.goals, nodes));
        let (mut exits, mut entries) = (vec![Vec::new(); nodes], vec![Vec::new(); nodes]);
        for (tail, step, head) in lawful_steps(&game.network) {
            if tail != head && !is_goal[tail] && !is_start[head] {
                exits[tail].push((step, head));
                entries[head].push((step, tail));
            }
        }
        Self { starts: (0..nodes).filter(|&node| is_start[node]).collect(), is_goal, exits, entries }
    }
}

/// Every way to pass an edge, between the node that it leaves and the node that it reaches.
pub(crate) fn lawful_steps(network: &Network) -> impl Iterator<Item = (usize, Step, usize)> + '_ {
    network.edges().iter().enumerate().flat_map(|(index, edge)| {
        let backward = (!edge.one_way).then_some((edge.to, Step { edge: index, forward: false }, edge.from));
        [(edge.from, Step { edge: index, forward: true }, edge.to)].into_iter().chain(backward)
    })
}
