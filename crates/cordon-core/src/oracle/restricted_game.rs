use std::sync::Arc;

use super::column::Column;
use crate::collections::{Weighted, retain};
use crate::exposure::PostIndices;
use crate::matrix_game::IncrementalGame;
use crate::model::Monitor;

/// The matrix game of the formations and routes found so far.
pub(super) struct RestrictedGame {
    pub formations: Vec<PostIndices>,
    pub routes: Vec<Arc<Column>>,
    matrix: IncrementalGame,
    /// About the greatest payoff.
    scale: f64,
    /// The work of earlier matrices.
    spent: u64,
}

impl RestrictedGame {
    pub fn new(formations: Vec<PostIndices>, scale: f64) -> Self {
        let mut game = Self { formations, routes: Vec::new(), matrix: IncrementalGame::new(scale), scale, spent: 0 };
        game.rebuild();
        game
    }

    /// In multiplications.
    pub fn work(&self) -> u64 {
        self.spent + self.matrix.work
    }

    pub fn add_formation(&mut self, formation: PostIndices) {
        self.matrix.add_formation(|route| self.routes[route].payoff(&formation));
        self.formations.push(formation);
    }

    pub fn add_route(&mut self, route: Arc<Column>) {
        self.matrix.add_route(|formation| route.payoff(&self.formations[formation]));
        self.routes.push(route);
    }

    /// Starts the matrix afresh, which clears its rounding errors.
    pub fn rebuild(&mut self) {
        self.spent += self.matrix.work;
        self.matrix = IncrementalGame::new(self.scale);
        self.formations.iter().for_each(|_| self.matrix.add_formation(|_| 0.0));
        std::mem::take(&mut self.routes).into_iter().for_each(|route| self.add_route(route));
    }

    /// Finds the equilibrium, and says whether it did.
    pub fn solve(&mut self, monitor: &dyn Monitor) -> bool {
        let mut solved = !monitor.stopped() && self.matrix.solve(monitor);
        if !solved && !monitor.stopped() {
            self.rebuild();
            solved = self.matrix.solve(monitor);
        }
        solved && !self.matrix.defender_mix().is_empty() && !self.matrix.intruder_mix().is_empty()
    }

    /// Forgets formations and routes that are far from being played, once there are many.
    pub fn trim(&mut self) {
        let played = self.matrix.defender_mix().len();
        let spare = 30 + played / 2;
        if self.formations.len().max(self.routes.len()) > played + 2 * spare {
            let [formations, routes] = self.matrix.trim(spare);
            retain(&mut self.formations, &formations);
            retain(&mut self.routes, &routes);
        }
    }

    pub fn value(&self) -> f64 {
        self.matrix.value()
    }

    pub fn defender_mix(&self) -> Vec<Weighted<PostIndices>> {
        self.matrix.defender_mix().iter().map(|used| used.with(self.formations[used.item].clone())).collect()
    }

    pub fn intruder_mix(&self) -> Vec<Weighted<Arc<Column>>> {
        self.matrix.intruder_mix().iter().map(|used| used.with(self.routes[used.item].clone())).collect()
    }
}
