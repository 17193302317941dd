mod keys;
mod place;

use std::path::{Path, PathBuf};
use std::str::FromStr;
use std::sync::Arc;
use std::time::Duration;

use cordon_core::paper::PaperSettings;
use cordon_core::{MAX_DEFENDERS, Options, Sensor};

pub(crate) use self::keys::{Ground, Keys, PlacementKey, RoadKeys};
pub(crate) use self::place::{Anchor, Fix, Place, Position, Shape};
use crate::error::{each, not_negative, positive};
use crate::read::{self, ReadOptions};
use crate::{Datum, Error, Map, OccupancyGrid, Overrides, Result, RoadMap, Site, document, limits, read_text};

/// A checked scenario file. Cloning is cheap. Parsed from a string, its paths are relative to the working folder.
#[derive(Clone, Debug)]
pub struct Scenario {
    path: Option<PathBuf>,
    map_path: Option<PathBuf>,
    pub(crate) keys: Arc<Keys>,
    sensor: Sensor,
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
        schemars::schema_for!(Keys).to_value()
    }

    /// The inline network or the map file, read with this scenario's settings. `None` means that the scenario
    /// names no map, and expects one from a topic.
    pub fn load_map(&self) -> Result<Option<Map>> {
        let Some(path) = self.map_path() else { return Ok(self.network.clone().map(Map::Roads)) };
        let names = places(&self.keys).filter_map(Place::node_name).map(str::to_owned).collect();
        let options = ReadOptions {
            roads: self.keys.roads.clone().unwrap_or_default(),
            datum: self.datum,
            names,
            intruder_speed_mps: Some(self.keys.intruder.speed_mps),
        };
        read::map(path, &options).map(Some).map_err(|error| self.blame(error, "map", path))
    }

    /// The map file, if the scenario names one.
    pub fn map_path(&self) -> Option<&Path> {
        self.map_path.as_deref()
    }

    /// The game on a map.
    pub fn site(&self, map: &Map, overrides: &Overrides) -> Result<Site> {
        Site::new(self, map, overrides).map_err(|error| match &self.path {
            Some(path) => error.in_file(path),
            None => error,
        })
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

    /// The number of robots, if the scenario gives it or lists formations.
    pub fn defenders(&self) -> Option<usize> {
        self.keys.defenders.or_else(|| self.keys.formations.as_ref()?.first().map(Vec::len))
    }

    /// The sensor that every robot carries.
    pub fn sensor(&self) -> Sensor {
        self.sensor
    }

    /// The clearance that a post needs on a grid.
    pub fn robot_radius_m(&self) -> f64 {
        self.keys.robot_radius_m.unwrap_or(0.25)
    }

    /// The least distance between two robots that the scenario asks for.
    pub fn separation_m(&self) -> f64 {
        self.keys.separation_m.unwrap_or(0.0)
    }

    pub(crate) fn has_map(&self) -> bool {
        self.keys.map.is_some() || self.network.is_some()
    }

    fn parse(text: &str, path: Option<&Path>) -> Result<Self> {
        let document = document::parse(text)?;
        if let Some(format) = document.read_key::<Option<u32>>("format")?.filter(|&format| format != 1) {
            return Err(Error::at("format", format!("is {format}; this Cordon reads format 1, so update Cordon")));
        }
        if !document.has("starts") && ["image", "features", "levels", "nodes"].iter().any(|key| document.has(key)) {
            return Err(Error::new("is a map; give a scenario that names it under `map:`"));
        }
        let mut keys: Keys = document.read()?;
        drop(document);
        validate(&keys)?;
        let datum = keys.origin.map(Datum::new).transpose()?;
        let options = ReadOptions { roads: keys.roads.clone().unwrap_or_default(), datum, ..ReadOptions::default() };
        let network = keys.network.take().map(|network| network.road_map(&options));
        let network = network.transpose().map_err(|error| error.under("network"))?;
        let map_path = keys.map.as_ref().map(|name| read::beside(path, name));
        let (path, sensor) = (path.map(Path::to_owned), keys.sensor.sensor()?);
        let mut scenario = Self { path, map_path, keys: keys.into(), sensor, datum, network, keep_out: None };
        if let Some(name) = &scenario.keys.keep_out {
            let path = read::beside(scenario.path.as_deref(), name);
            scenario.keep_out = match Map::load(&path).map_err(|error| scenario.blame(error, "keep_out", &path))? {
                Map::Grid(mask) => Some(mask),
                Map::Roads(_) => return Err(Error::at("keep_out", "is a road map; give a map_server YAML file")),
            };
        }
        Ok(scenario)
    }

    /// A file that is not there, or a setting that does not fit it, is the scenario's fault.
    fn blame(&self, error: Error, key: &str, named: &Path) -> Error {
        let ours = match error.place() {
            _ if !named.exists() => {
                Error::at(key, format!("{} does not exist; give its path relative to the scenario", named.display()))
            }
            Some(place) if place.starts_with("roads.") => Error::at(place, error.problem()),
            _ => return error,
        };
        self.path.iter().fold(ours, |error, path| error.in_file(path))
    }
}

impl FromStr for Scenario {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::parse(text, None)
    }
}

fn places(keys: &Keys) -> impl Iterator<Item = &Place> {
    let listed = keys.routes.iter().chain(&keys.formations).flatten().flatten();
    keys.starts.as_slice().iter().chain(keys.goals.as_slice()).chain(posts(keys)).chain(listed)
}

fn posts(keys: &Keys) -> &[Place] {
    if let Some(PlacementKey::Posts(posts)) = &keys.placement { posts } else { &[] }
}

fn validate(keys: &Keys) -> Result<()> {
    if keys.map.is_some() && keys.network.is_some() {
        return Err(Error::new("has both `map` and `network`; keep one"));
    }
    if let Some(defenders) = keys.defenders.filter(|defenders| !(1..=MAX_DEFENDERS).contains(defenders)) {
        return Err(Error::at("defenders", format!("is {defenders}; give 1 to {MAX_DEFENDERS}")));
    }
    if let Some(gap) = keys.gap.filter(|gap| !(0.0..1.0).contains(gap)) {
        return Err(Error::at("gap", format!("is {gap}; give a share from 0 to below 1, such as 0.04 for 4%")));
    }
    type Check = fn(&str, f64) -> Result<f64>;
    let numbers: [(Check, _, _); 6] = [
        (positive, "intruder.speed_mps", Some(keys.intruder.speed_mps)),
        (positive, "lattice_pitch_m", keys.lattice_pitch_m),
        (positive, "time_limit_s", keys.time_limit_s),
        (not_negative, "intruder.radius_m", keys.intruder.radius_m),
        (not_negative, "robot_radius_m", keys.robot_radius_m),
        (not_negative, "separation_m", keys.separation_m),
    ];
    for (check, key, value) in numbers {
        value.map(|value| check(key, value)).transpose()?;
    }
    keys.roads.as_ref().map_or(Ok(()), RoadKeys::validate)?;
    keys.paper.as_ref().map_or(Ok(()), PaperSettings::validate)?;
    validate_places(keys)
}

fn validate_places(keys: &Keys) -> Result<()> {
    let by_coordinates = places(keys).filter(|place| place.node_name().is_none()).count();
    limits::check(by_coordinates, limits::PLACES, "places with coordinates")?;
    let mut corners = 0;
    for (key, places) in [("starts", keys.starts.as_slice()), ("goals", keys.goals.as_slice())] {
        if places.is_empty() {
            return Err(Error::at(key, "is empty; give at least one place"));
        }
        for shape in each(key, places, Place::shape)? {
            corners += match shape {
                Shape::Spot(_) => 0,
                Shape::Within(..) | Shape::Beyond(..) => 1,
                Shape::Polygon(corners) => corners.len(),
            };
        }
    }
    limits::check(corners, limits::AREA_CORNERS, "circles and corners of polygons")?;
    if matches!(&keys.placement, Some(PlacementKey::Posts(posts)) if posts.is_empty()) {
        return Err(Error::at("placement", "is empty; list a post, or leave the key out"));
    }
    each("placement", posts(keys), Place::anchor)?;
    for (key, lists) in [("routes", &keys.routes), ("formations", &keys.formations)] {
        let Some(lists) = lists else { continue };
        if lists.is_empty() || lists.iter().any(Vec::is_empty) {
            return Err(Error::at(key, "has an empty list; fill it, or leave the key out"));
        }
        each(key, lists, |list| each("", list, Place::anchor))?;
    }
    Ok(())
}
