//! A position as a file writes it.

use cordon_core::Point;
use schemars::JsonSchema;
use serde::Deserialize;

use super::datum::LatLon;
use crate::error::{Error, Result};
use crate::text::{Numbers, by_shape};

/// `[x, y]`, `{x, y}` or `{lat, lon}`.
#[derive(Clone, Copy, Debug, JsonSchema)]
#[schemars(untagged)]
pub(crate) enum Position {
    Pair(#[schemars(with = "[f64; 2]")] Numbers<2>),
    Keys(Coordinates),
}

by_shape!(Position, "[x, y] or {lat: ..., lon: ...}", list: Position::Pair, table: Position::Keys);

#[derive(Clone, Copy, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Coordinates {
    pub x: Option<f64>,
    pub y: Option<f64>,
    pub lat: Option<f64>,
    pub lon: Option<f64>,
}

/// A checked position.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Fix {
    Metres(Point),
    Degrees(LatLon),
}

impl Position {
    pub fn fix(self) -> Result<Fix> {
        match self {
            Self::Pair(Numbers([x, y])) | Self::Keys(Coordinates { x: Some(x), y: Some(y), lat: None, lon: None }) => {
                let point = Point::new(x, y);
                let too_far = || Error::new(format!("is at ({x:?}, {y:?}); give metres within 1e12 of the origin"));
                point.is_sane().then_some(Fix::Metres(point)).ok_or_else(too_far)
            }
            Self::Keys(Coordinates { x: None, y: None, lat: Some(lat), lon: Some(lon) }) => {
                LatLon { lat, lon }.checked().map(Fix::Degrees)
            }
            Self::Keys(_) => Err(Error::new("needs either `x` and `y`, or `lat` and `lon`")),
        }
    }
}
