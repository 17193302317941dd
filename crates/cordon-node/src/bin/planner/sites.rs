//! Which scenario, map and mask are in use. A change is checked at once, takes effect with the next plan, and never
//! replaces a good site with a bad one.

use std::path::Path;

use cordon_map::{Map, OccupancyGrid, RoadMap, Scenario};

use crate::config::Solving;
use crate::ground::Ground;

#[derive(Clone)]
pub enum Change {
    Grid(OccupancyGrid),
    Roads(RoadMap),
    KeepOut(OccupancyGrid),
    /// A scenario, with its own map if it has one.
    Scenario(Box<(Scenario, Option<Map>)>),
}

/// Reads a scenario and the map that it names.
pub fn load(path: &Path) -> Result<(Scenario, Option<Map>), String> {
    let scenario = Scenario::load(path).map_err(|error| error.to_string())?;
    let map = scenario.load_map().map_err(|error| error.to_string())?;
    Ok((scenario, map))
}

#[derive(Clone)]
pub struct Inputs {
    pub scenario: Scenario,
    own_map: Option<Map>,
    roads: Option<RoadMap>,
    grid: Option<OccupancyGrid>,
    pub keep_out: Option<OccupancyGrid>,
}

impl Inputs {
    /// Nav2 always publishes a grid, so whoever gives another map means that one.
    pub fn map(&self) -> Option<Map> {
        self.own_map.clone().or(self.roads.clone().map(Map::Roads)).or(self.grid.clone().map(Map::Grid))
    }

    fn has(&self, change: &Change) -> bool {
        match change {
            Change::Grid(grid) => self.grid.as_ref() == Some(grid),
            Change::Roads(roads) => self.roads.as_ref() == Some(roads),
            Change::KeepOut(mask) => self.keep_out.as_ref() == Some(mask),
            Change::Scenario(..) => false,
        }
    }

    /// What is used in place of the map that a change brings.
    fn outranks(&self, change: &Change) -> Option<&'static str> {
        match change {
            Change::Grid(_) | Change::Roads(_) if self.own_map.is_some() => Some("the scenario has its own map"),
            Change::Grid(_) if self.roads.is_some() => Some("there is a road map"),
            _ => None,
        }
    }

    fn with(&self, change: &Change) -> Self {
        let mut inputs = self.clone();
        match change.clone() {
            Change::Grid(grid) => inputs.grid = Some(grid),
            Change::Roads(roads) => inputs.roads = Some(roads),
            Change::KeepOut(mask) => inputs.keep_out = Some(mask),
            Change::Scenario(loaded) => (inputs.scenario, inputs.own_map) = *loaded,
        }
        inputs
    }
}

/// What became of a change that was not refused.
pub enum Verdict {
    Same,
    Unused(&'static str),
    AwaitsMap,
    Staged { warnings: Vec<String> },
}

pub struct Sites {
    solving: Solving,
    /// The last of everything that has come, since a refused map may suit a later scenario.
    newest: Inputs,
    /// The last that made a site.
    good: Inputs,
    /// Whether those two differ.
    refused: bool,
    pub current: Option<Ground>,
    pub staged: Option<Ground>,
}

impl Sites {
    /// Reads the scenario, and checks it against its own map if it has one.
    pub fn open(solving: Solving) -> Result<Self, String> {
        let (scenario, own_map) = load(&solving.scenario)?;
        let good = Inputs { scenario, own_map, roads: None, grid: None, keep_out: None };
        let staged = Ground::new(&good, &solving)?;
        Ok(Self { solving, newest: good.clone(), good, refused: false, current: None, staged })
    }

    pub fn offer(&mut self, change: &Change) -> Result<Verdict, String> {
        if self.newest.has(change) {
            return Ok(Verdict::Same);
        }
        let newest = self.newest.with(change);
        let verdict = if let Some(reason) = self.good.outranks(change) {
            self.good = self.good.with(change);
            Ok(Verdict::Unused(reason))
        } else {
            match self.stage(newest.clone()) {
                Ok(verdict) => {
                    self.refused = false;
                    Ok(verdict)
                }
                // The fault may lie in what was refused before.
                Err(_) if self.refused => self.stage(self.good.with(change)),
                Err(problem) => Err(problem),
            }
        };
        // A reload that has been answered with a failure must not take effect later.
        if verdict.is_ok() || !matches!(change, Change::Scenario(..)) {
            self.newest = newest;
            self.refused |= verdict.is_err();
        }
        verdict
    }

    fn stage(&mut self, inputs: Inputs) -> Result<Verdict, String> {
        self.staged = Ground::new(&inputs, &self.solving)?;
        self.good = inputs;
        Ok(self.staged.as_ref().map_or(Verdict::AwaitsMap, |ground| Verdict::Staged { warnings: ground.warnings() }))
    }

    /// Gives up the staged site, on which no plan could be made.
    pub fn discard_staged(&mut self) {
        if let Some(current) = &self.current {
            (self.staged, self.good, self.refused) = (None, current.inputs.clone(), true);
        }
    }
}
