//! A scenario file's keys. The comments here are the descriptions in the JSON Schema.

use cordon_core::Method;
use cordon_core::paper::PaperSettings;
use schemars::JsonSchema;
use serde::Deserialize;

use super::fixtures::{BarrierKeys, FixedSensorKeys};
use super::place::{Place, Places};
use super::sensor::SensorKeys;
use super::team::KindKeys;
use crate::formats::NetworkKeys;
use crate::geometry::LatLon;
use crate::sketch::{GridKeys, OutdoorKeys, RoadKeys};
use crate::text::by_shape;

/// A site to guard: its map, the intruder's starts and goals, and the robots. Units are SI and stand in the key.
#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[schemars(title = "Cordon scenario", extend("oneOf" = [{"required": ["sensor"]}, {"required": ["team"]}]))]
pub(crate) struct ScenarioKeys {
    /// For editors; not read.
    #[serde(rename = "$schema")]
    pub _schema: Option<String>,
    /// The version of the scenario format.
    #[schemars(range(min = 1, max = 1))]
    #[serde(rename = "format")]
    pub _format: Option<u32>,
    /// The map file, relative to this file. Leave it out when the planner gets the map from a topic.
    pub map: Option<String>,
    /// A network written here, in place of `map`.
    pub network: Option<NetworkKeys>,
    /// Where (0, 0) of the map frame lies on Earth. For a map in degrees, the default is its centre.
    pub origin: Option<LatLon>,
    /// How a road map is read.
    pub roads: Option<RoadKeys>,
    /// How a grid is read.
    pub grid: Option<GridKeys>,
    /// What counts of an outdoor map besides its roads.
    pub outdoors: Option<OutdoorKeys>,
    /// Where the intruder may enter.
    pub starts: Places,
    /// What the intruder tries to reach. A goal may have a `value`, a `delay_s` and a `name`.
    pub goals: Places,
    /// The number of robots. The planner node uses the number that it has.
    #[schemars(range(min = 1, max = 1000))]
    pub defenders: Option<usize>,
    /// The sensor that every robot carries.
    pub sensor: Option<SensorKeys>,
    /// Kinds of robot, in place of `defenders` and `sensor`.
    #[schemars(length(min = 1, max = 16))]
    pub team: Option<Vec<KindKeys>>,
    /// The sensors that the site has already. They are part of every formation.
    fixed_sensors: Option<Vec<FixedSensorKeys>>,
    /// The longest that the guards take. A detection counts only if the intruder then needs this long or more to finish. The default is 0.
    #[schemars(range(min = 0))]
    pub response_time_s: Option<f64>,
    /// What the intruder needs time to cross.
    barriers: Option<Vec<BarrierKeys>>,
    /// How far robots may be off their posts.
    pub tolerance: Option<ToleranceKeys>,
    /// How the intruder moves.
    pub intruder: IntruderKeys,
    /// Where robots may stand. The default is where they can drive.
    pub placement: Option<PlacementKey>,
    /// The clearance that a post needs on a grid, and off the roads. The default is 0.25.
    #[schemars(range(min = 0))]
    pub robot_radius_m: Option<f64>,
    /// The least distance between two robots. The default is 0.
    #[schemars(range(min = 0))]
    pub separation_m: Option<f64>,
    /// A map_server YAML file, relative to this file, whose occupied cells are closed to robots.
    pub keep_out: Option<String>,
    /// The spacing of the intruder's lattice on a grid, on squares and on open ground. The default follows from the sensor.
    #[schemars(range(min = 1e-12))]
    pub lattice_pitch_m: Option<f64>,
    /// The only routes to plan against, each as the nodes or points that it passes from a start to a goal.
    pub routes: Option<Vec<Vec<Place>>>,
    /// The only formations to mix, each with a node or point for every robot.
    pub formations: Option<Vec<Vec<Place>>>,
    /// How the plan is made.
    pub method: Option<Method>,
    /// Search until the guarantee is within this share of the upper bound.
    #[schemars(range(min = 0, max = 1))]
    pub gap: Option<f64>,
    /// The longest time for one solve.
    #[schemars(range(min = 1e-12))]
    pub time_limit_s: Option<f64>,
    /// The settings of `method: paper`.
    pub paper: Option<PaperSettings>,
}

impl ScenarioKeys {
    /// Every place, under whatever key.
    pub fn places(&self) -> impl Iterator<Item = &Place> {
        let listed = self.routes.iter().chain(&self.formations).flatten().flatten();
        let corners = self.barriers().iter().flat_map(|barrier| &barrier.line);
        let fixtures = self.fixed_sensors().iter().map(|fixed| &fixed.at).chain(corners);
        let ends = self.starts.as_slice().iter().chain(self.goals.as_slice());
        ends.chain(self.posts().unwrap_or_default()).chain(listed).chain(fixtures)
    }

    pub fn fixed_sensors(&self) -> &[FixedSensorKeys] {
        self.fixed_sensors.as_deref().unwrap_or_default()
    }

    pub fn barriers(&self) -> &[BarrierKeys] {
        self.barriers.as_deref().unwrap_or_default()
    }

    /// Whether some goal has a value or work.
    pub fn has_stakes(&self) -> bool {
        self.goals.as_slice().iter().any(Place::has_stake)
    }

    pub fn response_time_s(&self) -> f64 {
        self.response_time_s.unwrap_or(0.0)
    }

    pub fn heading_tolerance_deg(&self) -> f64 {
        self.tolerance.as_ref().and_then(|tolerance| tolerance.heading_deg).unwrap_or(0.0)
    }

    /// The allowed posts, if `placement` lists them.
    pub fn posts(&self) -> Option<&[Place]> {
        if let Some(PlacementKey::Posts(posts)) = &self.placement { Some(posts) } else { None }
    }

    pub fn position_tolerance_m(&self) -> Option<f64> {
        self.tolerance.as_ref()?.position_m
    }

    pub fn allows_anywhere(&self) -> bool {
        matches!(self.placement, Some(PlacementKey::Word(PlacementWord::Anywhere)))
    }
}

#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[schemars(rename = "Intruder")]
pub(crate) struct IntruderKeys {
    /// Its speed, on roads that have none of their own.
    #[schemars(range(min = 1e-12))]
    pub speed_mps: f64,
    /// On a road map, lets it cross all land that is not a building or water, at this speed.
    #[schemars(range(min = 1e-12))]
    pub off_road_speed_mps: Option<f64>,
    /// Half the narrowest gap that it passes on a grid, and off the roads. The default is 0.15.
    #[schemars(range(min = 0))]
    pub radius_m: Option<f64>,
    /// Whether it may cross all of a grid's unknown cells. It always crosses the patches that touch no wall.
    #[serde(default)]
    pub crosses_unknown: bool,
}

#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[schemars(rename = "Tolerance")]
pub(crate) struct ToleranceKeys {
    /// The guarantee holds wherever within this distance of its post each robot stands. The default is 0.
    #[schemars(range(min = 0))]
    pub position_m: Option<f64>,
    /// The guarantee holds whichever way within this angle of its heading each robot faces. The default is 0.
    #[schemars(range(min = 0, max = 180))]
    pub heading_deg: Option<f64>,
}

#[derive(Debug, JsonSchema)]
#[schemars(untagged, rename = "Placement")]
pub(crate) enum PlacementKey {
    Word(PlacementWord),
    /// The allowed posts, as nodes or points.
    Posts(Vec<Place>),
}

by_shape!(PlacementKey, "anywhere, roads, or a list of posts", word: PlacementKey::Word, list: PlacementKey::Posts);

#[derive(Clone, Copy, Debug, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
#[schemars(rename = "Ground")]
pub(crate) enum PlacementWord {
    /// Any point outside the walls, buildings and water.
    Anywhere,
    /// Where robots can drive: on the roads, squares and marked ground, or on a grid's free cells with clearance.
    Roads,
}
