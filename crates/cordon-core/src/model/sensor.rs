use std::f64::consts::{FRAC_2_SQRT_PI, SQRT_2};

use serde::{Deserialize, Serialize};

use super::error::{Result, require_positive};

/// Gains are cut off here. What lies beyond changes no probability by more than 10⁻²¹.
pub(crate) const MAX_GAIN: f64 = 50.0;

/// Equation 9: the detection probability of a gain.
pub(crate) fn detection(gain: f64) -> f64 {
    -(-gain).exp_m1()
}

/// How often a robot detects an intruder, by distance: the paper's f. Nothing is detected beyond `range_m`.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, schemars::JsonSchema)]
#[serde(tag = "model", rename_all = "lowercase", deny_unknown_fields)]
#[non_exhaustive]
pub enum Sensor {
    /// The same rate everywhere in range.
    Disk {
        /// Detections per second.
        rate_hz: f64,
        /// The greatest distance.
        range_m: f64,
    },
    /// `rate_hz` · exp(−d² / 2 `sigma_m`²).
    Gaussian {
        /// Detections per second at no distance.
        rate_hz: f64,
        /// The distance at which the rate has fallen to 61%.
        sigma_m: f64,
        /// The greatest distance.
        range_m: f64,
    },
    /// `rate_hz` · exp(−d / `decay_m`).
    Exponential {
        /// Detections per second at no distance.
        rate_hz: f64,
        /// The distance at which the rate has fallen to 37%.
        decay_m: f64,
        /// The greatest distance.
        range_m: f64,
    },
}

impl Sensor {
    /// The greatest distance at which anything is detected.
    pub fn range_m(&self) -> f64 {
        let (Self::Disk { range_m, .. } | Self::Gaussian { range_m, .. } | Self::Exponential { range_m, .. }) = *self;
        range_m
    }

    /// Detections per second at a distance.
    pub fn rate_hz_at(&self, distance_m: f64) -> f64 {
        match *self {
            _ if distance_m > self.range_m() => 0.0,
            Self::Disk { rate_hz, .. } => rate_hz,
            Self::Gaussian { rate_hz, sigma_m, .. } => rate_hz * (-0.5 * (distance_m / sigma_m).powi(2)).exp(),
            Self::Exponential { rate_hz, decay_m, .. } => rate_hz * (-distance_m / decay_m).exp(),
        }
    }

    /// The same sensor with its rate multiplied by `rate_factor` and all its distances by `distance_factor`.
    pub fn scaled(mut self, rate_factor: f64, distance_factor: f64) -> Self {
        let (Self::Disk { rate_hz, range_m }
        | Self::Gaussian { rate_hz, range_m, .. }
        | Self::Exponential { rate_hz, range_m, .. }) = &mut self;
        *rate_hz *= rate_factor;
        *range_m *= distance_factor;
        if let Self::Gaussian { sigma_m: length, .. } | Self::Exponential { decay_m: length, .. } = &mut self {
            *length *= distance_factor;
        }
        self
    }

    pub(crate) fn with_range(mut self, range: f64) -> Self {
        let (Self::Disk { range_m, .. } | Self::Gaussian { range_m, .. } | Self::Exponential { range_m, .. }) =
            &mut self;
        *range_m = range;
        self
    }

    /// Checks that every figure is positive and finite.
    pub fn validate(&self) -> Result<()> {
        require_positive("sensor.range_m", self.range_m())?;
        let (Self::Disk { rate_hz, .. } | Self::Gaussian { rate_hz, .. } | Self::Exponential { rate_hz, .. }) = *self;
        require_positive("sensor.rate_hz", rate_hz)?;
        match *self {
            Self::Disk { .. } => Ok(()),
            Self::Gaussian { sigma_m, .. } => require_positive("sensor.sigma_m", sigma_m),
            Self::Exponential { decay_m, .. } => require_positive("sensor.decay_m", decay_m),
        }
    }

    /// The distance within which nearly all detections happen. Posts are searched on this scale.
    pub fn reach_m(&self) -> f64 {
        match *self {
            Self::Disk { range_m, .. } => range_m,
            Self::Gaussian { sigma_m, range_m, .. } => range_m.min(3.0 * sigma_m),
            Self::Exponential { decay_m, range_m, .. } => range_m.min(4.0 * decay_m),
        }
    }

    /// The rate's integral along a line that passes the robot at the distance `across`, between two positions
    /// measured from the point nearest to the robot. In hertz times metres.
    pub(crate) fn line_integral(&self, across: f64, from: f64, to: f64) -> f64 {
        let half_chord_squared = (self.range_m() - across) * (self.range_m() + across);
        if half_chord_squared <= 0.0 {
            return 0.0;
        }
        let half_chord = half_chord_squared.sqrt();
        let (from, to) = (from.max(-half_chord), to.min(half_chord));
        if from >= to {
            return 0.0;
        }
        match *self {
            Self::Disk { rate_hz, .. } => rate_hz * (to - from),
            Self::Gaussian { rate_hz, sigma_m, .. } => {
                let scale = sigma_m * SQRT_2;
                let area = libm::erf(to / scale) - libm::erf(from / scale);
                rate_hz * (-(across / scale).powi(2)).exp() * scale / FRAC_2_SQRT_PI * area.max(0.0)
            }
            Self::Exponential { rate_hz, decay_m, .. } => {
                let side =
                    |near: f64, far: f64| exponential_integral(across.abs() / decay_m, near / decay_m, far / decay_m);
                rate_hz * decay_m * (side(from.max(0.0), to) + side((-to).max(0.0), -from))
            }
        }
    }

    /// At most [`line_integral`](Self::line_integral) for a robot anywhere within `tolerance` of where it is taken to
    /// be: every point counts as that much farther away.
    pub(crate) fn least_line_integral(&self, across: f64, from: f64, to: f64, tolerance: f64) -> f64 {
        let range = (self.range_m() - tolerance).max(0.0);
        let near = self.with_range(range);
        match *self {
            Self::Gaussian { rate_hz, sigma_m, .. } if tolerance > 0.0 => {
                // Farther out nothing is left of the rate.
                let half_chord = (range.min(10.0 * sigma_m).powi(2) - across * across).max(0.0).sqrt();
                let (from, to) = (from.max(-half_chord), to.min(half_chord));
                let panels = ((to - from) / (0.5 * sigma_m)).ceil();
                let panel = |index: u32| {
                    let [from, to] = [index, index + 1].map(|index| from + (to - from) * f64::from(index) / panels);
                    // For any m > 0, (d + τ)² ≤ d² (1 + τ / m) + τ (m + τ), which is a Gaussian again.
                    let mean_square = across * across + (from * from + from * to + to * to) / 3.0;
                    let typical = mean_square.sqrt().max(1e-6 * sigma_m);
                    let fall = 0.5 * (1.0 + tolerance / typical) / (sigma_m * sigma_m);
                    let mean = fall * mean_square + 0.5 * tolerance * (typical + tolerance) / (sigma_m * sigma_m);
                    // Its exponent strays from the mean by x = a u + b (u² − ⅓) for u from −1 to 1, and e⁻ˣ is at least
                    // 1 − x + x² / 2 − x³ / 6.
                    let (a, b) = (fall * (to * to - from * from) / 2.0, fall * (to - from) * (to - from) / 4.0);
                    let spread =
                        a * a / 6.0 + b * b * (2.0 / 45.0) - a * a * b * (2.0 / 45.0) - b * b * b * (8.0 / 2835.0);
                    rate_hz * (to - from) * (-mean).exp() * (1.0 + spread.max(0.0))
                };
                (0..panels as u32).map(panel).sum()
            }
            Self::Exponential { decay_m, .. } if tolerance > 0.0 => {
                near.line_integral(across, from, to) * (-tolerance / decay_m).exp()
            }
            _ => near.line_integral(across, from, to),
        }
    }

    /// The most by which the logarithm of the rate changes in a metre sideways, on lines that pass within `across`.
    /// That logarithm is concave for every model, as far as the range goes.
    pub(crate) fn steepness(&self, across: f64) -> f64 {
        match *self {
            Self::Disk { .. } => 0.0,
            Self::Gaussian { sigma_m, .. } => across / (sigma_m * sigma_m),
            Self::Exponential { decay_m, .. } => 1.0 / decay_m,
        }
    }
}

/// ∫ exp(−√(across² + t²)) dt for 0 ≤ from ≤ t ≤ to, to about nine digits.
fn exponential_integral(across: f64, mut from: f64, to: f64) -> f64 {
    const GAUSS_LEGENDRE: [(f64, f64); 3] = [
        (0.238_619_186_083_196_9, 0.467_913_934_572_691),
        (0.661_209_386_466_264_5, 0.360_761_573_048_138_6),
        (0.932_469_514_203_152, 0.171_324_492_379_170_4),
    ];
    let rate = |t: f64| (-(across * across + t * t).sqrt()).exp();
    let to = to.min(from + 40.0 + across.min(700.0));
    if across < 1e-6 && from < to {
        return (-from).exp() - (-to).exp();
    }
    let mut sum = 0.0;
    while from < to && from < 750.0 {
        // The curve bends on the scale of the distance to the robot, so panels grow with that.
        let end = to.min(from + from.max(across).clamp(1e-3, 3.0));
        let (middle, half) = ((from + end) / 2.0, (end - from) / 2.0);
        let panel =
            GAUSS_LEGENDRE.iter().map(|(t, weight)| weight * (rate(middle - half * t) + rate(middle + half * t)));
        sum += half * panel.sum::<f64>();
        from = end;
    }
    sum
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};

    use super::*;

    #[test]
    fn line_integrals_match_a_fine_midpoint_sum() {
        let mut rng = rand::rngs::ChaCha8Rng::seed_from_u64(1);
        for sensor in [
            Sensor::Disk { rate_hz: 0.5, range_m: 7.0 },
            Sensor::Gaussian { rate_hz: 0.5, sigma_m: 3.0, range_m: 7.0 },
            Sensor::Exponential { rate_hz: 0.5, decay_m: 1.5, range_m: 7.0 },
        ] {
            for case in 0..30 {
                let across = if case < 8 { 10f64.powi(-case) } else { rng.random_range(0.0..8.0) };
                let from: f64 = rng.random_range(-10.0..5.0);
                let step = rng.random_range(0.0..15.0) / 100_000.0;
                let at = |i: u32| sensor.rate_hz_at(across.hypot(from + (f64::from(i) + 0.5) * step));
                let sum = (0..100_000).map(at).sum::<f64>() * step;
                let integral = sensor.line_integral(across, from, from + 100_000.0 * step);
                let jump_at_range = sensor.rate_hz_at(7.0) * step;
                assert!((integral - sum).abs() < 1e-8 + jump_at_range, "{sensor:?} {across}: {integral} vs {sum}");

                let farther = |i: u32| sensor.rate_hz_at(across.hypot(from + (f64::from(i) + 0.5) * step) + 0.4);
                let least = (0..100_000).map(farther).sum::<f64>() * step;
                let credited = sensor.least_line_integral(across, from, from + 100_000.0 * step, 0.4);
                let slack = 1e-8 + jump_at_range;
                assert!((0.99 * least - slack..least + slack).contains(&credited), "{sensor:?}: {credited} of {least}");
            }
        }
    }
}
