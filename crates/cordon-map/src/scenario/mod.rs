//! Scenario files: who plays, and where they start.

mod checks;
mod fixtures;
mod keys;
mod place;
mod sensor;
mod team;

use std::path::{Path, PathBuf};
use std::str::FromStr;
use std::sync::Arc;
use std::time::Duration;

use cordon_core::{Kind, Options, Sensor};

pub(crate) use self::fixtures::{BarrierKeys, FixedSensorKeys};
pub(crate) use self::keys::ScenarioKeys;
pub(crate) use self::place::{Anchor, Place, Shape};
use crate::error::{Error, Result};
use crate::formats::read_map;
use crate::geometry::Datum;
use crate::map::{Map, OccupancyGrid, RoadMap};
use crate::sketch::{OutdoorKeys, ReadOptions};
use crate::text::{beside, parse, read_text};

/// A checked scenario file. Cloning is cheap. Parsed from a string, its paths are relative to the working folder.
#[derive(Clone, Debug)]
pub struct Scenario {
    path: Option<PathBuf>,
    map_path: Option<PathBuf>,
    pub(crate) keys: Arc<ScenarioKeys>,
    /// The `team`, or else one kind with no name. There is always one.
    kinds: Vec<Kind>,
    pub(crate) datum: Option<Datum>,
    network: Option<RoadMap>,
    pub(crate) keep_out: Option<OccupancyGrid>,
}

impl Scenario {
    /// Reads a YAML or JSON scenario with its keep-out mask, and checks all that can be checked without the map.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        Self::parse(&read_text(path)?, Some(path)).map_err(|error| error.in_file(path))
    }

    /// The JSON Schema of scenario files, for editors.
    pub fn json_schema() -> serde_json::Value {
        schemars::schema_for!(ScenarioKeys).to_value()
    }

    /// The inline network or the map file, read with this scenario's settings. `None` means that the scenario
    /// names no map, and expects one from a topic.
    pub fn load_map(&self) -> Result<Option<Map>> {
        let Some(path) = self.map_path() else { return Ok(self.network.clone().map(Map::Roads)) };
        let names = self.keys.places().filter_map(Place::node_name).map(str::to_owned).collect();
        let options = ReadOptions {
            roads: self.keys.roads.clone().unwrap_or_default(),
            outdoors: self.outdoors(),
            grid: self.keys.grid.clone().unwrap_or_default(),
            datum: self.datum,
            names,
            intruder_speed_mps: Some(self.keys.intruder.speed_mps),
        };
        read_map(path, &options).map(Some).map_err(|error| self.trace(error, "map", path))
    }

    /// The map file, if the scenario names one.
    pub fn map_path(&self) -> Option<&Path> {
        self.map_path.as_deref()
    }

    /// The solver's settings: `method`, `gap` and `paper`.
    pub fn options(&self) -> Options {
        let mut options = Options::default();
        options.method = self.keys.method.unwrap_or_default();
        options.gap = self.keys.gap;
        options.paper = self.keys.paper.clone().unwrap_or_default();
        options
    }

    /// The longest time for one solve, if the scenario sets one.
    pub fn time_limit(&self) -> Option<Duration> {
        self.keys.time_limit_s.map(Duration::from_secs_f64)
    }

    /// The number of robots, if the scenario gives it, has a team or lists formations.
    pub fn defenders(&self) -> Option<usize> {
        let of_team = self.team().iter().map(|kind| kind.count).reduce(|sum, count| sum + count);
        self.keys.defenders.or(of_team).or_else(|| self.keys.formations.as_ref()?.first().map(Vec::len))
    }

    /// The sensor that every robot carries, or that of the team's first kind.
    pub fn sensor(&self) -> Sensor {
        self.kinds[0].sensor
    }

    /// How wide [`sensor`](Self::sensor) sees.
    pub fn fov_deg(&self) -> f64 {
        self.kinds[0].fov_deg
    }

    /// The kinds of robot. There are none without the key `team`.
    pub fn team(&self) -> &[Kind] {
        if self.keys.team.is_some() { &self.kinds } else { &[] }
    }

    /// The namespaces that the kind with this index in the [`team`](Self::team) lists, if any.
    pub fn robots_of_kind(&self, index: usize) -> &[String] {
        self.keys.team.as_ref().and_then(|team| team.get(index)).map_or(&[], |kind| kind.robots())
    }

    /// How far from its heading the scenario lets a robot face.
    pub fn heading_tolerance_deg(&self) -> f64 {
        self.keys.heading_tolerance_deg()
    }

    /// The clearance that a post needs on a grid, and off the roads.
    pub fn robot_radius_m(&self) -> f64 {
        self.keys.robot_radius_m.unwrap_or(0.25)
    }

    /// The least distance between two robots that the scenario asks for.
    pub fn separation_m(&self) -> f64 {
        self.keys.separation_m.unwrap_or(0.0)
    }

    /// How far from its post the scenario lets a robot stand.
    pub fn position_tolerance_m(&self) -> f64 {
        self.keys.position_tolerance_m().unwrap_or(0.0)
    }

    pub(crate) fn kinds(&self) -> &[Kind] {
        &self.kinds
    }

    /// How far the robot that sees farthest sees.
    pub(crate) fn longest_range_m(&self) -> f64 {
        self.kinds.iter().map(|kind| kind.sensor.range_m()).fold(0.0, f64::max)
    }

    pub(crate) fn outdoors(&self) -> OutdoorKeys {
        self.keys.outdoors.clone().unwrap_or_default()
    }

    pub(crate) fn intruder_radius_m(&self) -> f64 {
        self.keys.intruder.radius_m.unwrap_or(0.15)
    }

    pub(crate) fn has_map(&self) -> bool {
        self.keys.map.is_some() || self.network.is_some()
    }

    /// Names this scenario's file as the one at fault, if it came from one.
    pub(crate) fn in_own_file(&self, error: Error) -> Error {
        self.path.iter().fold(error, |error, path| error.in_file(path))
    }

    fn parse(text: &str, path: Option<&Path>) -> Result<Self> {
        let document = parse(text)?;
        if let Some(format) = document.read_key::<Option<u32>>("format")?.filter(|&format| format != 1) {
            return Err(Error::at("format", format!("is {format}; this Cordon reads format 1, so update Cordon")));
        }
        if !document.has("starts") && ["image", "features", "levels", "nodes"].iter().any(|key| document.has(key)) {
            return Err(Error::new("is a map; give a scenario that names it under `map:`"));
        }
        let mut keys: ScenarioKeys = document.read()?;
        drop(document);
        checks::validate(&keys)?;
        let datum = keys.origin.map(Datum::new).transpose()?;
        let options = ReadOptions { roads: keys.roads.clone().unwrap_or_default(), datum, ..ReadOptions::default() };
        let network = keys.network.take().map(|network| network.road_map(&options));
        let network = network.transpose().map_err(|error| error.under("network"))?;
        let map_path = keys.map.as_ref().map(|name| beside(path, name));
        let (path, kinds) = (path.map(Path::to_owned), checks::checked_kinds(&keys)?);
        let mut scenario = Self { path, map_path, keys: keys.into(), kinds, datum, network, keep_out: None };
        if let Some(name) = &scenario.keys.keep_out {
            let path = beside(scenario.path.as_deref(), name);
            scenario.keep_out = match Map::load(&path).map_err(|error| scenario.trace(error, "keep_out", &path))? {
                Map::Grid(mask) => Some(mask),
                Map::Roads(_) => return Err(Error::at("keep_out", "is a road map; give a map_server YAML file")),
            };
        }
        Ok(scenario)
    }

    /// A file that is not there, or a setting that does not fit it, is the scenario's fault.
    fn trace(&self, error: Error, key: &str, named: &Path) -> Error {
        let ours = match error.place() {
            _ if !named.exists() => {
                Error::at(key, format!("{} does not exist; give its path relative to the scenario", named.display()))
            }
            Some(place) if place.starts_with("roads.") => Error::at(place, error.problem()),
            _ => return error,
        };
        self.in_own_file(ours)
    }
}

impl FromStr for Scenario {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::parse(text, None)
    }
}
