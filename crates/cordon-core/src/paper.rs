//! The system of Shishika, Macharet, Sadler and Kumar, "Game Theoretic Formation Design for Probabilistic Barrier
//! Coverage": Algorithm 1 and its routines. [`Method::Paper`](crate::Method::Paper) runs it all.
//!
//! ```
//! use cordon_core::{MatrixGame, paper};
//!
//! // An even mix of the first two formations beats the third on both routes.
//! let game = MatrixGame::from_rows(&[[0.8, 0.0], [0.0, 0.8], [0.3, 0.3], [0.79, 0.02]])?;
//! assert_eq!(paper::elim_dominated(&game)?, [0, 1, 3]);
//! assert!(paper::are_similar(&game, 0, 3, 0.05)?);
//! # Ok::<(), cordon_core::Error>(())
//! ```

use nalgebra::DMatrix;

use crate::algorithm_1;
pub use crate::algorithm_1::{
    Refinement, RouteSet, SamplingDensity, Strategy, Survivors, are_similar, elim_dominated, elim_similar, iedsms,
    is_dominated, route_weights, strategic_distance,
};
use crate::model::{Monitor, Options, Point, Result, Route};
pub use crate::model::{PaperSettings, SampleOver};
use crate::search::{solve_listed, solve_on_cut};
use crate::solver::Solver;

/// Equation 10: the chance that each formation (a row) detects an intruder on each route (a column).
///
/// The routes may be any walks on the game's network, and the formations may be of any size. As in a guarantee, the
/// tolerance and a floor's margins are set aside.
pub fn payoff_matrix(solver: &Solver, formations: &[Vec<Point>], routes: &[Route]) -> Result<DMatrix<f64>> {
    algorithm_1::payoff_matrix(&solver.prepared, formations, routes)
}

/// The game's listed routes; else all its simple routes; else, if there are more than `max_routes`, a diverse
/// sample of at most that many.
///
/// A simple route visits no node twice, and meets no start or goal between its ends. Every other route has a simple
/// one among its edges that is detected no more often. If the monitor stops the search, the result is a sample.
pub fn intruder_routes(solver: &Solver, max_routes: usize, seed: u64, monitor: &dyn Monitor) -> Result<RouteSet> {
    algorithm_1::check_suits(solver.game())?;
    algorithm_1::intruder_routes(&solver.prepared, max_routes, seed, monitor)
}

impl<'a> SamplingDensity<'a> {
    /// The density for one weight a route. If all weights are zero, all routes count alike.
    pub fn new(solver: &'a Solver, routes: &'a [Route], weights: &[f64], settings: &PaperSettings) -> Result<Self> {
        algorithm_1::check_suits(solver.game())?;
        Self::of_game(&solver.prepared, routes, weights, settings)
    }
}

impl<'a> Refinement<'a> {
    /// Line 1: starts from the min-cut strategy, or from the game's listed formations. Of `options` it uses
    /// `paper`, `seed` and `proof_memory_bytes`.
    pub fn new(solver: &'a Solver, options: &Options, monitor: &dyn Monitor) -> Result<Self> {
        options.paper.validate()?;
        algorithm_1::check_suits(solver.game())?;
        let (prepared, post_solver) = (&solver.prepared, solver.prepared.post_solver(options, monitor));
        let start = match &prepared.game.formations {
            Some(listed) => solve_listed(post_solver, listed).0,
            None => solve_on_cut(post_solver, prepared.cut_posts(monitor))?,
        };
        Self::starting_from(prepared, start.mix.to_formations(post_solver.instance), options, monitor)
    }
}
