//! Puts a scenario's fixed sensors and barriers on the map.

use cordon_core::{Barrier, FixedSensor, Point};

use super::locator::Locator;
use crate::error::{Error, Result, each};
use crate::geometry::Bounds;
use crate::map::Map;
use crate::scenario::{BarrierKeys, FixedSensorKeys, Scenario};

/// A fence may run on far beyond the map, but not so far that its crossings lose their precision.
const FARTHEST_CORNER_M: f64 = 1e6;

/// What the site has besides its map.
pub(super) struct Fixtures {
    pub sensors: Vec<FixedSensor>,
    pub barriers: Vec<Barrier>,
}

impl Fixtures {
    pub fn new(scenario: &Scenario, map: &Map, locator: &Locator) -> Result<Self> {
        let has_levels = scenario.outdoors().levels;
        let level = |level: i32| match map {
            Map::Grid(_) if level != 0 => Err(Error::at("level", "a grid has only one level; leave the key out")),
            _ => Ok(if has_levels { level } else { 0 }),
        };
        let sensor = |keys: &FixedSensorKeys| {
            let mut fixed = keys.unplaced()?;
            fixed.at = locator.near_map(&keys.at, fixed.sensor.range_m()).map_err(|error| error.under("at"))?;
            fixed.level = level(keys.level.unwrap_or_else(|| locator.level_of(&keys.at)))?;
            Ok(fixed)
        };
        let barrier = |keys: &BarrierKeys| {
            let line = each("line", &keys.line, |corner| locator.near_map(corner, FARTHEST_CORNER_M))?;
            let mut barrier = Barrier::new(line, keys.delay_s);
            barrier.level = level(keys.level.unwrap_or(0))?;
            Ok(barrier)
        };
        Ok(Self {
            sensors: each("fixed_sensors", scenario.keys.fixed_sensors(), sensor)?,
            barriers: each("barriers", scenario.keys.barriers(), barrier)?,
        })
    }

    /// The barriers of one level, for its floor.
    pub fn lines_on(&self, level: i32) -> Vec<Vec<Point>> {
        self.barriers.iter().filter(|barrier| barrier.level == level).map(|barrier| barrier.line.clone()).collect()
    }

    /// A box round each barrier, and round all that each sensor may see.
    pub fn bounds(&self) -> impl Iterator<Item = Bounds> {
        let seen = self.sensors.iter().map(|fixed| Bounds::of([fixed.at]).grown(fixed.sensor.range_m()));
        seen.chain(self.barriers.iter().map(|barrier| Bounds::of(barrier.line.iter().copied())))
    }
}
