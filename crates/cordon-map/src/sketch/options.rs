//! How a scenario wants its map read. The comments on the keys are their descriptions in the JSON Schema.

use std::collections::{BTreeMap, HashSet};

use schemars::JsonSchema;
use serde::Deserialize;

use crate::error::Result;
use crate::geometry::Datum;
use crate::limits::{NOT_NEGATIVE, POSITIVE, check_share};
use crate::text::Entries;

#[derive(Default)]
pub(crate) struct ReadOptions {
    pub roads: RoadKeys,
    pub outdoors: OutdoorKeys,
    pub grid: GridKeys,
    pub datum: Option<Datum>,
    /// Names that must become nodes, even in the middle of a road.
    pub names: HashSet<String>,
    /// The scenario's speed. `None` means that the map is read to be looked at, not to be planned on.
    pub intruder_speed_mps: Option<f64>,
}

#[derive(Clone, Debug, Default, PartialEq, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
#[schemars(rename = "Roads")]
pub(crate) struct RoadKeys {
    /// The `highway` classes that the intruder uses. The default is all but proposed and razed.
    pub classes: Option<Vec<String>>,
    /// Classes to take out of `classes`.
    pub exclude_classes: Vec<String>,
    /// The classes on which robots drive and stand. The default is all but steps and roads that are not in service,
    /// and `all` stands for every class that is in service.
    pub robot_classes: Option<Vec<String>>,
    /// Whether one-way roads bind the intruder. The default is true in Cordon's own networks, and false in others.
    pub obey_one_way: Option<bool>,
    /// The intruder's speed by class.
    #[schemars(with = "Option<BTreeMap<String, f64>>")]
    pub speeds_mps: Option<Entries<f64>>,
    /// Whether the intruder moves at a road's speed limit where it has one. This goes before `speeds_mps`. A road with
    /// neither is as fast as the fastest that has a limit.
    pub use_maxspeed: bool,
    /// Join the end of a line to other lines within this distance.
    #[schemars(range(min = 0))]
    pub snap_m: f64,
    /// Join lines wherever they cross.
    pub join_crossings: bool,
    /// The coordinate system of GeoJSON or GraphML, in place of the file's own: `EPSG:` and a code, a PROJ
    /// string, or `local` for metres in the map frame.
    pub crs: Option<String>,
    /// The level of an Open-RMF graph that has several.
    pub level: Option<String>,
}

/// How a map_server file is read.
#[derive(Clone, Debug, Default, PartialEq, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
#[schemars(rename = "Grid")]
pub(crate) struct GridKeys {
    /// In place of the map's own. With 0.196, the map saver's grey for unknown is not taken for floor.
    #[schemars(range(min = 0, max = 1))]
    pub free_thresh: Option<f64>,
}

/// What counts of an outdoor map besides its roads.
#[derive(Clone, Debug, PartialEq, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
#[schemars(rename = "Outdoors")]
pub(crate) struct OutdoorKeys {
    /// Whether squares, car parks and other paved surfaces can be crossed anywhere.
    pub squares: bool,
    /// Whether buildings, walls and hedges block sight.
    pub blocks_sight: bool,
    /// Whether tunnels, bridges and ways indoors are levels of their own.
    pub levels: bool,
    /// Whether fences, walls and hedges stop an intruder that is off the roads.
    pub fences_stop: bool,
    /// The levels on which robots drive and stand. The default is all, and the street's is 0.
    pub robot_levels: Option<Vec<i32>>,
}

impl Default for OutdoorKeys {
    fn default() -> Self {
        Self { squares: true, blocks_sight: true, levels: true, fences_stop: false, robot_levels: None }
    }
}

impl RoadKeys {
    pub fn validate(&self) -> Result<()> {
        NOT_NEGATIVE.check("roads.snap_m", self.snap_m)?;
        let mut speeds = self.speeds_mps.iter().flat_map(|speeds| &speeds.0);
        speeds.try_for_each(|(class, speed)| {
            POSITIVE.check(&format!("roads.speeds_mps.{}", class.escape_debug()), *speed).map(drop)
        })
    }
}

impl GridKeys {
    pub fn validate(&self) -> Result<()> {
        self.free_thresh.map_or(Ok(()), |share| check_share("grid.free_thresh", share))
    }
}
