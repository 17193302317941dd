//! The intruder's strategy set U_A.

use super::enumerate::simple_routes;
use super::route_graph::RouteGraph;
use super::route_sample::diverse_routes;
use crate::model::{Error, Monitor, Result, Route, RouteSource};
use crate::search::PreparedGame;

/// A finite set of routes: the paper's U_A.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct RouteSet {
    /// Where the routes came from.
    pub source: RouteSource,
    /// At least one route.
    pub routes: Vec<Route>,
}

pub(crate) fn intruder_routes(
    prepared: &PreparedGame,
    max_routes: usize,
    seed: u64,
    monitor: &dyn Monitor,
) -> Result<RouteSet> {
    let game = &prepared.game;
    if let Some(routes) = &game.routes {
        return Ok(RouteSet { source: RouteSource::Listed, routes: routes.clone() });
    }
    let graph = RouteGraph::new(game);
    let (source, routes) = match simple_routes(&graph, max_routes, monitor) {
        Some(routes) => (RouteSource::Enumerated, routes),
        None => {
            // The starts are a cut too, and one that takes no time to find.
            let cut = if monitor.stopped() { graph.starts.clone() } else { prepared.cut(&()).nodes.clone() };
            (RouteSource::Sampled, diverse_routes(game, &graph, &cut, max_routes.max(1), seed, monitor))
        }
    };
    if routes.is_empty() { Err(Error::NoRoute) } else { Ok(RouteSet { source, routes }) }
}
