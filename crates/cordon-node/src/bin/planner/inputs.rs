//! What a site is made from: the scenario, and what has come on the topics.

use std::path::Path;

use cordon_map::{Map, OccupancyGrid, RoadMap, Scenario};

#[derive(Clone)]
pub enum Change {
    Grid(OccupancyGrid),
    Roads(RoadMap),
    KeepOut(OccupancyGrid),
    /// A scenario that was loaded anew, with its own map if it has one.
    Scenario(Box<Inputs>),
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
    /// Reads a scenario and the map that it names.
    pub fn load(path: &Path) -> Result<Self, String> {
        let scenario = Scenario::load(path).map_err(|error| error.to_string())?;
        let own_map = scenario.load_map().map_err(|error| error.to_string())?;
        Ok(Self { scenario, own_map, roads: None, grid: None, keep_out: None })
    }

    /// Nav2 always publishes a grid, so whoever gives another map means that one.
    pub fn map(&self) -> Option<Map> {
        self.own_map.clone().or(self.roads.clone().map(Map::Roads)).or(self.grid.clone().map(Map::Grid))
    }

    pub fn has(&self, change: &Change) -> bool {
        match change {
            Change::Grid(grid) => self.grid.as_ref() == Some(grid),
            Change::Roads(roads) => self.roads.as_ref() == Some(roads),
            Change::KeepOut(mask) => self.keep_out.as_ref() == Some(mask),
            Change::Scenario(..) => false,
        }
    }

    /// What is used in place of the map that a change brings.
    pub fn outranks(&self, change: &Change) -> Option<&'static str> {
        match change {
            Change::Grid(_) | Change::Roads(_) if self.own_map.is_some() => Some("the scenario has its own map"),
            Change::Grid(_) if self.roads.is_some() => Some("there is a road map"),
            _ => None,
        }
    }

    pub fn with(&self, change: &Change) -> Self {
        let mut inputs = self.clone();
        match change.clone() {
            Change::Grid(grid) => inputs.grid = Some(grid),
            Change::Roads(roads) => inputs.roads = Some(roads),
            Change::KeepOut(mask) => inputs.keep_out = Some(mask),
            Change::Scenario(loaded) => (inputs.scenario, inputs.own_map) = (loaded.scenario, loaded.own_map),
        }
        inputs
    }
}
