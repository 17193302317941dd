//! Equations 8 to 10: from formations and routes to the payoff matrix.

use std::collections::HashMap;

use nalgebra::DMatrix;

use crate::exposure::Credit;
use crate::model::{Error, Network, Point, Post, Result, Route, detection};
use crate::search::PreparedGame;

pub(crate) fn payoff_matrix(
    prepared: &PreparedGame,
    formations: &[Vec<Point>],
    routes: &[Route],
) -> Result<DMatrix<f64>> {
    check_walks(&prepared.game.network, routes)?;
    if let Some(index) = formations.iter().position(|positions| !positions.iter().all(|post| post.is_sane())) {
        return Err(Error::invalid(format!("formations[{index}]"), "must have finite positions"));
    }
    let index = RouteIndex::new(routes);
    let rows = formations.iter().flat_map(|positions| index.detections(prepared, positions));
    Ok(DMatrix::from_row_iterator(formations.len(), routes.len(), rows))
}

pub(super) fn check_walks(network: &Network, routes: &[Route]) -> Result<()> {
    match routes.iter().position(|route| network.route_end(route).is_none()) {
        Some(index) => Err(Error::invalid(format!("routes[{index}]"), "must follow the edges of the network")),
        None => Ok(()),
    }
}

/// Routes by the edges that they pass, so that a robot costs only as much as the routes that it sees.
pub(crate) struct RouteIndex {
    count: usize,
    /// A route stands here once for each time that it passes the edge.
    by_edge: HashMap<usize, Vec<u32>>,
}

impl RouteIndex {
    pub fn new(routes: &[Route]) -> Self {
        let mut by_edge: HashMap<usize, Vec<u32>> = HashMap::new();
        for (route, index) in routes.iter().zip(0..) {
            route.steps.iter().for_each(|step| by_edge.entry(step.edge).or_default().push(index));
        }
        Self { count: routes.len(), by_edge }
    }

    /// Equations 8 and 9 for every route: one row of the payoff matrix.
    pub fn detections(&self, prepared: &PreparedGame, positions: &[Point]) -> Vec<f64> {
        self.detections_of(prepared, positions.iter().map(|&at| prepared.all_routes.allowed.post_at(at)), Credit::Safe)
    }

    pub fn detections_of(
        &self,
        prepared: &PreparedGame,
        posts: impl Iterator<Item = Post>,
        credit: Credit,
    ) -> Vec<f64> {
        let mut gains = vec![0.0; self.count];
        for (edge, gain) in posts.flat_map(|post| prepared.all_routes.exposure.edge_gains(post, credit)) {
            self.by_edge.get(&edge).into_iter().flatten().for_each(|&route| gains[route as usize] += gain);
        }
        gains.into_iter().map(detection).collect()
    }
}
