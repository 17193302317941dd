//! The flags that ask what a plan would give with other figures than the scenario's.

use clap::Args;
use cordon_core::{Error, Game};
use serde::Serialize;

use super::values::{degrees, factor, metres};
use crate::terminal::failure::{Failure, Result};

#[derive(Args, Clone, Copy, Serialize)]
pub struct WhatIf {
    /// Multiply the intruder's speed everywhere: 2 is twice as fast
    #[arg(long, value_name = "F", default_value_t = 1.0, value_parser = factor, allow_negative_numbers = true)]
    speed_factor: f64,
    /// Multiply the rate of every sensor, fixed or carried: 0.5 detects half as often
    #[arg(long, value_name = "F", default_value_t = 1.0, value_parser = factor, allow_negative_numbers = true)]
    rate_factor: f64,
    /// Multiply the range and fall-off distance of every sensor: 0.8 sees a fifth less far
    #[arg(long, value_name = "F", default_value_t = 1.0, value_parser = factor, allow_negative_numbers = true)]
    range_factor: f64,
    /// Let each robot stand anywhere within this many metres of its post [default: the scenario's tolerance]
    #[arg(long, visible_alias = "position-tolerance", value_name = "M", value_parser = metres)]
    #[arg(allow_negative_numbers = true)]
    #[serde(skip)]
    pub tolerance: Option<f64>,
    /// Let each camera face anywhere within this many degrees of its heading [default: the scenario's tolerance]
    #[arg(long, value_name = "DEG", value_parser = degrees, allow_negative_numbers = true)]
    #[serde(skip)]
    pub heading_tolerance: Option<f64>,
}

impl WhatIf {
    pub fn apply(self, game: &Game) -> Result<Game> {
        let mut game = if self.speed_factor == 1.0 { game.clone() } else { game.with_speed_factor(self.speed_factor)? };
        let carried = game.team.iter_mut().map(|kind| &mut kind.sensor).chain([&mut game.sensor]);
        for sensor in carried.chain(game.fixed_sensors.iter_mut().map(|fixed| &mut fixed.sensor)) {
            *sensor = sensor.scaled(self.rate_factor, self.range_factor);
        }
        game.position_tolerance_m = self.tolerance.unwrap_or(game.position_tolerance_m);
        if let Some(tolerance_deg) = self.heading_tolerance {
            game.heading_tolerance_deg = tolerance_deg;
            if let Err(Error::Invalid { key, problem, .. }) = game.validate()
                && key == "tolerance.heading_deg"
            {
                return Err(Failure::BadInput(format!("--heading-tolerance: {problem}")));
            }
        }
        Ok(game)
    }

    /// What is changed, in words.
    pub fn changes(self, game: &Game) -> Option<String> {
        let sensors = if game.team.len() > 1 || !game.fixed_sensors.is_empty() { "every" } else { "the" };
        let factors = [
            ("the", "intruder's speed", self.speed_factor),
            (sensors, "sensor's rate", self.rate_factor),
            (sensors, "sensor's range", self.range_factor),
        ];
        let changed = factors.into_iter().filter(|&(.., factor)| factor != 1.0);
        let changed = changed.map(|(which, name, factor)| format!("{which} {name} × {factor}"));
        let tolerance = self.tolerance.map(|metres| format!("a tolerance of {metres} m"));
        let heading = self.heading_tolerance.map(|degrees| format!("a heading tolerance of {degrees}°"));
        changed.chain(tolerance).chain(heading).reduce(|all, next| format!("{all} and {next}"))
    }
}
