//! Equations 8 to 10: from formations and routes to the payoff matrix.

use std::collections::HashMap;

use nalgebra::DMatrix;

use crate::exposure::{Credit, Instance};
use crate::model::{Error, Game, Network, Point, Result, Route, detection};
use crate::search::PreparedGame;

pub(crate) fn payoff_matrix(
    prepared: &PreparedGame,
    formations: &[Vec<Point>],
    routes: &[Route],
) -> Result<DMatrix<f64>> {
    check_suits(&prepared.game)?;
    check_walks(&prepared.game.network, routes)?;
    if let Some(index) = formations.iter().position(|positions| !positions.iter().all(|post| post.is_sane())) {
        return Err(Error::invalid(format!("formations[{index}]"), "must have finite positions"));
    }
    let index = RouteIndex::new(routes);
    let rows = formations.iter().flat_map(|positions| index.detections(prepared, positions));
    Ok(DMatrix::from_row_iterator(formations.len(), routes.len(), rows))
}

/// Algorithm 1 samples bare positions, and its routes end where they reach a goal.
pub(crate) fn check_suits(game: &Game) -> Result<()> {
    let kinds = game.kinds();
    let beyond = [
        (game.has_cameras(), "fov_deg", "chooses no headings"),
        (kinds.len() > 1, "team", "knows one kind of robot"),
        (game.response_time_s > 0.0, "response_time_s", "counts every detection"),
        (game.barriers.iter().any(|barrier| barrier.delay_s > 0.0), "barriers", "knows no delays"),
        (game.has_stakes(), "goals", "knows no `value` or `delay_s`"),
    ];
    beyond.into_iter().find(|(applies, ..)| *applies).map_or(Ok(()), |(_, key, limit)| {
        Err(Error::invalid(
            key,
            format!("is beyond the paper's Algorithm 1, which {limit}; use the method auto or min-cut"),
        ))
    })
}

pub(super) fn check_walks(network: &Network, routes: &[Route]) -> Result<()> {
    match routes.iter().position(|route| network.route_end(route).is_none()) {
        Some(index) => Err(Error::invalid(format!("routes[{index}]"), "must follow the edges of the network")),
        None => Ok(()),
    }
}

/// Routes by the edges that they pass, so that a robot costs only as much as the routes that it sees.
pub(super) struct RouteIndex {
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
        let Instance { exposure, allowed, .. } = &prepared.all_routes;
        let posts = positions.iter().map(|&at| allowed.post_at(at)).chain(exposure.fixed_posts.iter().copied());
        let mut gains = vec![0.0; self.count];
        for (edge, gain) in posts.flat_map(|post| exposure.edge_gains(post, Credit::Safe)) {
            self.by_edge.get(&edge).into_iter().flatten().for_each(|&route| gains[route as usize] += gain);
        }
        gains.into_iter().map(detection).collect()
    }
}
