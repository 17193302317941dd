//! A scenario file with its map, ready to solve.

use std::path::{Path, PathBuf};

use cordon_core::{Game, Solver};
use cordon_map::{Overrides, Scenario, Site};

use super::output::Outputs;
use crate::terminal::console;
use crate::terminal::failure::{Failure, Result};

pub struct Loaded {
    pub path: PathBuf,
    pub scenario: Scenario,
    pub site: Site,
}

impl Loaded {
    /// Reads the scenario and its map, and prints their warnings. `defenders` is given the scenario's team size, and
    /// returns the one to use.
    pub fn new(path: &Path, defenders: impl FnOnce(Option<usize>) -> Option<usize>) -> Result<Self> {
        let scenario = Scenario::load(path)?;
        let no_map = "map: is missing; only the planner node can take the map from a topic, so name a map file here";
        let map = scenario.load_map()?.ok_or_else(|| Failure::in_file(path, no_map))?;
        let mut overrides = Overrides::default();
        overrides.defenders = defenders(scenario.defenders());
        let site = scenario.site(&map, &overrides)?;
        console::warn_about(path, &site.warnings);
        Ok(Self { path: path.into(), scenario, site })
    }

    /// Outputs that keep off the scenario, its map and the command's `other_input`.
    pub fn outputs(&self, other_input: Option<&Path>) -> Outputs {
        Outputs::besides([Some(self.path.as_path()), self.scenario.map_path(), other_input].into_iter().flatten())
    }

    pub fn solver(&self) -> Result<Solver> {
        self.solver_for(self.site.game.clone())
    }

    /// A solver for a variant of the scenario's game.
    pub fn solver_for(&self, game: Game) -> Result<Solver> {
        Solver::new(game).map_err(|error| self.failure(error))
    }

    /// Names the scenario as the source of an error that comes from bad input.
    pub fn failure(&self, error: cordon_core::Error) -> Failure {
        Failure::from_core(&self.path, error)
    }
}
