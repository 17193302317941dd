//! A sensor as a scenario writes it.

use std::borrow::Cow;

use cordon_core::{ALL_ROUND_DEG, Sensor};
use schemars::{JsonSchema, Schema, SchemaGenerator};
use serde::Deserialize;
use serde_json::{Value, json};

use crate::error::{Error, Result};

/// [`Sensor`] with every key optional, so that an error can name the key, and with its field of view.
#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct SensorKeys {
    model: Model,
    rate_hz: f64,
    range_m: f64,
    sigma_m: Option<f64>,
    decay_m: Option<f64>,
    fov_deg: Option<f64>,
}

#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Model {
    Disk,
    Gaussian,
    Exponential,
}

impl SensorKeys {
    pub fn fov_deg(&self) -> f64 {
        self.fov_deg.unwrap_or(ALL_ROUND_DEG)
    }

    pub fn sensor(&self) -> Result<Sensor> {
        let Self { model, rate_hz, range_m, sigma_m, decay_m, .. } = *self;
        let misplaced =
            |key, owner| Error::at(key, format!("belongs to `model: {owner}`; remove it, or use that model"));
        let missing = |key| Error::at(key, "is missing; this model needs it");
        let sensor = match (model, sigma_m, decay_m) {
            (Model::Disk, None, None) => Sensor::Disk { rate_hz, range_m },
            (Model::Gaussian, Some(sigma_m), None) => Sensor::Gaussian { rate_hz, sigma_m, range_m },
            (Model::Exponential, None, Some(decay_m)) => Sensor::Exponential { rate_hz, decay_m, range_m },
            (Model::Gaussian, None, _) => return Err(missing("sensor.sigma_m")),
            (Model::Exponential, _, None) => return Err(missing("sensor.decay_m")),
            (Model::Disk | Model::Exponential, Some(_), _) => return Err(misplaced("sensor.sigma_m", "gaussian")),
            (_, _, Some(_)) => return Err(misplaced("sensor.decay_m", "exponential")),
        };
        sensor.validate()?;
        Ok(sensor)
    }
}

impl JsonSchema for SensorKeys {
    fn schema_name() -> Cow<'static, str> {
        Sensor::schema_name()
    }

    fn json_schema(generator: &mut SchemaGenerator) -> Schema {
        let mut schema = Sensor::json_schema(generator);
        for model in schema.get_mut("oneOf").and_then(Value::as_array_mut).into_iter().flatten() {
            model["properties"]["fov_deg"] = json!({
                "description": "How wide it sees, with its heading in the middle. The default is 360.",
                "type": "number",
                "minimum": 0.001,
                "maximum": 360,
            });
        }
        schema
    }
}
