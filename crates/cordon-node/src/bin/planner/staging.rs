//! Which scenario, map and mask are in use. A change is checked at once, takes effect with the next plan, and never
//! replaces a good site with a bad one.

use crate::config::Solving;
use crate::inputs::{Change, Inputs};
use crate::site_solver::SiteSolver;
use crate::team::Team;

/// What became of a change that was not refused.
pub enum Uptake {
    Same,
    Unused(&'static str),
    AwaitsMap,
    Staged { warnings: Vec<String> },
}

pub struct Staging {
    solving: Solving,
    /// The last of everything that has come, since a refused map may suit a later scenario.
    newest: Inputs,
    /// The last that made a site.
    good: Inputs,
    /// Whether those two differ.
    refused: bool,
    pub current: Option<SiteSolver>,
    pub staged: Option<SiteSolver>,
}

impl Staging {
    /// Reads the scenario, and checks it against the robots, and against its own map if it has one.
    pub fn open(solving: Solving) -> Result<Self, String> {
        let good = Inputs::load(&solving.scenario)?;
        let team = Team::new(&good.scenario, &solving.line_up)?;
        solving.line_up.iter().try_for_each(|robot| team.kind_of(robot).map(drop))?;
        let staged = SiteSolver::new(&good, &solving)?;
        Ok(Self { solving, newest: good.clone(), good, refused: false, current: None, staged })
    }

    pub fn offer(&mut self, change: &Change) -> Result<Uptake, String> {
        if self.newest.has(change) {
            return Ok(Uptake::Same);
        }
        let newest = self.newest.with(change);
        let uptake = if let Some(reason) = self.good.outranks(change) {
            self.good = self.good.with(change);
            Ok(Uptake::Unused(reason))
        } else {
            match self.stage(newest.clone()) {
                Ok(uptake) => {
                    self.refused = false;
                    Ok(uptake)
                }
                // The fault may lie in what was refused before.
                Err(_) if self.refused => self.stage(self.good.with(change)),
                Err(problem) => Err(problem),
            }
        };
        // A reload that has been answered with a failure must not take effect later.
        if uptake.is_ok() || !matches!(change, Change::Scenario(..)) {
            self.newest = newest;
            self.refused |= uptake.is_err();
        }
        uptake
    }

    fn stage(&mut self, inputs: Inputs) -> Result<Uptake, String> {
        self.staged = SiteSolver::new(&inputs, &self.solving)?;
        self.good = inputs;
        Ok(self.staged.as_ref().map_or(Uptake::AwaitsMap, |site| Uptake::Staged { warnings: site.warnings() }))
    }

    /// Gives up the staged site, on which no plan could be made.
    pub fn discard_staged(&mut self) {
        if let Some(current) = &self.current {
            (self.staged, self.good, self.refused) = (None, current.inputs.clone(), true);
        }
    }
}
