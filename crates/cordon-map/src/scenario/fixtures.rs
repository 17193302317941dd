//! Fixed sensors and barriers as a scenario writes them.

use cordon_core::{ALL_ROUND_DEG, FixedSensor, Point};
use schemars::JsonSchema;
use serde::Deserialize;

use super::place::Place;
use super::sensor::SensorKeys;
use crate::error::{Error, Result, each};
use crate::limits::{self, NOT_NEGATIVE};

/// A sensor that the site has already.
#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[schemars(rename = "FixedSensor")]
pub(crate) struct FixedSensorKeys {
    /// A node or a point. It is not moved, so put it just in front of the wall that it hangs on.
    pub at: Place,
    /// The middle of its field of view, anticlockwise from the x axis. It is needed if `fov_deg` is below 360.
    heading_deg: Option<f64>,
    /// How it detects.
    sensor: SensorKeys,
    /// The level that it sees. The default is the street, or that of a node which the street does not reach.
    #[schemars(range(min = -9999, max = 9999))]
    pub level: Option<i32>,
}

impl FixedSensorKeys {
    /// The sensor, which has yet to be put in its place.
    pub fn unplaced(&self) -> Result<FixedSensor> {
        self.at.anchor().map_err(|error| error.under("at"))?;
        self.level.map_or(Ok(()), limits::check_level)?;
        let mut fixed = FixedSensor::new(Point::default(), self.sensor.sensor()?);
        (fixed.fov_deg, fixed.heading_deg) = (self.sensor.fov_deg(), self.heading_deg.unwrap_or(0.0));
        if fixed.fov_deg < ALL_ROUND_DEG && self.heading_deg.is_none() {
            let problem = "is missing; say which way this camera faces, in degrees anticlockwise from the x axis";
            return Err(Error::at("heading_deg", problem));
        }
        Ok(fixed)
    }

    pub fn has_idle_heading(&self) -> bool {
        self.heading_deg.is_some() && self.sensor.fov_deg() == ALL_ROUND_DEG
    }
}

/// A door, a gate or a fence. It does not block sight, nor robots.
#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[schemars(rename = "Barrier")]
pub(crate) struct BarrierKeys {
    /// Its corners, as nodes or points. The intruder can go round its ends.
    #[schemars(length(min = 2))]
    pub line: Vec<Place>,
    /// How long each crossing takes, at the spot where it is made.
    #[schemars(range(min = 0))]
    pub delay_s: f64,
    /// The level whose ways it bars. The default is the street.
    #[schemars(range(min = -9999, max = 9999))]
    pub level: Option<i32>,
}

impl BarrierKeys {
    pub fn validate(&self) -> Result<()> {
        if self.line.len() < 2 {
            return Err(Error::at("line", "needs two corners or more, such as [[10, 0], [10, 2]]"));
        }
        each("line", &self.line, Place::anchor)?;
        NOT_NEGATIVE.check("delay_s", self.delay_s)?;
        self.level.map_or(Ok(()), limits::check_level)
    }
}
