//! Convex functions of a robot's position that are no less than its gain on a segment. They exceed it only by the
//! square of the region's size, where a plain limit does so in step with that size.

use std::f64::consts::{FRAC_2_SQRT_PI, SQRT_2};

use crate::exposure::Segment;
use crate::model::{Point, Sensor};

/// No less than one such function at each corner of a region.
pub(crate) type Corners = [f64; 4];

/// A region's positions, and the sensor there.
pub(crate) struct Majorant {
    sensor: Sensor,
    /// Every point counts as this much farther away.
    tolerance_m: f64,
    centre: Point,
    radius_m: f64,
    offsets: [Point; 4],
}

pub(super) fn mean(corners: Corners) -> f64 {
    corners.iter().sum::<f64>() / 4.0
}

/// No less than eˣ, for x up to 2.
#[inline]
fn exp_from_above(x: f64) -> f64 {
    1.0 + x * (1.0 + x * (0.5 + x * (1.0 / 6.0 + x * 0.072)))
}

/// No less than e⁻ˣ for x from 0, and within a thousandth of it as far as it matters.
#[inline]
fn decay_from_above(x: f64) -> f64 {
    let y = x * (1.0 / 16.0);
    let root = 1.0 + y * (1.0 + y * (0.5 + y * (1.0 / 6.0 + y * (1.0 / 24.0))));
    (0..4).fold(1.0 / root, |power, _| power * power)
}

impl Majorant {
    /// For all positions between some corners.
    pub fn new(sensor: Sensor, tolerance_m: f64, corners: [Point; 4]) -> Self {
        let centre = (corners[0] + corners[1]) * 0.5;
        let radius_m = corners.iter().map(|corner| corner.distance(centre)).fold(0.0, f64::max);
        Self { sensor, tolerance_m, centre, radius_m, offsets: corners.map(|corner| corner - centre) }
    }

    /// How far from the centre anything may count.
    pub fn range_m(&self) -> f64 {
        self.sensor.range_m() - self.tolerance_m + self.radius_m
    }

    /// For a segment within that range.
    pub fn gain(&self, segment: &Segment) -> Corners {
        let nearest_m = segment.nearest(self.centre).distance(self.centre);
        if segment.is_pause() {
            return [self.highest_rate_hz(nearest_m) * segment.pause_s; 4];
        }
        let hertz_metres = match self.sensor {
            Sensor::Disk { rate_hz, .. } => self.chord_m(segment).map(|length_m| rate_hz * length_m),
            Sensor::Gaussian { rate_hz, sigma_m, .. } => {
                let is_long =
                    segment.length > 0.7 * sigma_m && self.radius_m < 0.8 * sigma_m && nearest_m < 4.0 * sigma_m;
                if is_long && self.tolerance_m == 0.0 {
                    return self.whole_gaussian(segment, sigma_m).map(|it| it * rate_hz * segment.seconds_per_m);
                }
                let steepness = 1.0 / (sigma_m * sigma_m);
                self.faded(segment, 0.35 * sigma_m, rate_hz, |away| (-0.5 * steepness * away * away, steepness * away))
            }
            Sensor::Exponential { rate_hz, decay_m, .. } => {
                let (piece_m, slope) = (0.4 * (decay_m * (nearest_m + 0.2 * decay_m)).sqrt(), 1.0 / decay_m);
                self.faded(segment, piece_m, rate_hz, |away| (-slope * away, slope))
            }
        };
        hertz_metres.map(|integral| integral * segment.seconds_per_m)
    }

    /// About what [`gain`](Self::gain) costs on a segment of some length, in segments integrated.
    pub fn work(&self, length_m: f64) -> u64 {
        match self.sensor {
            Sensor::Disk { .. } => 1,
            Sensor::Gaussian { .. } if self.tolerance_m == 0.0 => 3,
            _ => 1 + (4.0 * length_m / self.sensor.reach_m()) as u64,
        }
    }

    fn highest_rate_hz(&self, from_centre_m: f64) -> f64 {
        self.sensor.rate_hz_at((from_centre_m - self.radius_m).max(0.0) + self.tolerance_m)
    }

    /// The length in range. Half a chord is concave in the robot's distance from the line, so it lies below a tangent.
    fn chord_m(&self, segment: &Segment) -> Corners {
        let (range_m, offset) = (self.sensor.range_m() - self.tolerance_m, self.centre - segment.tail);
        let across = self.offsets.map(|corner| segment.unit.cross(offset + corner));
        let along = self.offsets.map(|corner| segment.unit.dot(offset + corner));
        let (middle, spread) = (mean(across), across.iter().map(|it| (it - mean(across)).abs()).fold(0.0, f64::max));
        if middle.abs() - spread >= range_m {
            return [0.0; 4];
        }
        let touch = middle.abs().min(range_m - spread / 2.0).max(0.0).copysign(middle);
        let half_at_touch = ((range_m - touch) * (range_m + touch)).sqrt();
        let half = across.map(|across| (range_m * range_m - touch * across) / half_at_touch);
        let ends = |sign: f64| -> Corners { std::array::from_fn(|corner| along[corner] + sign * half[corner]) };
        let to = Some(ends(1.0)).filter(|&to| mean(to) < segment.length).unwrap_or([segment.length; 4]);
        let from = Some(ends(-1.0)).filter(|&from| mean(from) > 0.0).unwrap_or([0.0; 4]);
        let lengths: Corners = std::array::from_fn(|corner| (to[corner] - from[corner]).max(0.0));
        let plain = segment.length.min(2.0 * range_m);
        if half_at_touch > 0.0 && mean(lengths) < plain { lengths } else { [plain; 4] }
    }

    /// The integral of a Gaussian with a peak of 1. Its logarithm is concave in the robot's position too.
    fn whole_gaussian(&self, segment: &Segment, sigma_m: f64) -> Corners {
        let (offset, scale) = (segment.tail - self.centre, sigma_m * SQRT_2);
        let (across, from) = (segment.unit.cross(offset) / scale, segment.unit.dot(offset) / scale);
        let to = from + segment.length / scale;
        let area = (libm::erf(to) - libm::erf(from)) / FRAC_2_SQRT_PI;
        let along = ((-from * from).exp() - (-to * to).exp()) / area;
        let gradient = (segment.unit * along + segment.unit.left() * (2.0 * across)) * (1.0 / scale);
        // The last factor covers the rounding of a small difference.
        let at_centre = (-across * across).exp() * area * scale * (1.0 + 1e-8);
        let rises = self.offsets.map(|corner| gradient.dot(corner));
        rises.map(|rise| at_centre * if rise.abs() < 1.0 { exp_from_above(rise) } else { rise.exp() })
    }

    /// The rate's integral, in pieces. Its logarithm is concave, so over each it lies below the tangent at the piece's
    /// middle. `fading` gives that logarithm at a distance, and how fast it falls there.
    fn faded(&self, segment: &Segment, piece_m: f64, rate_hz: f64, fading: impl Fn(f64) -> (f64, f64)) -> Corners {
        let pieces = (segment.length / piece_m).ceil().clamp(1.0, 200.0);
        let (length_m, mut sum) = (segment.length / pieces, [0.0; 4]);
        for piece in 0..pieces as u32 {
            let offset = segment.at((f64::from(piece) + 0.5) * length_m) - self.centre;
            let distance_m = offset.dot(offset).sqrt();
            let (logarithm, slope) = fading(distance_m + self.tolerance_m);
            let gradient = offset * (slope / distance_m.max(1e-30));
            // The mean of eˣ between −t and t is below e^(t² / 6).
            let tilt = gradient.dot(segment.unit) * length_m / 2.0;
            let at_centre = rate_hz * decay_from_above(-logarithm) * exp_from_above(tilt * tilt / 6.0);
            let mut rates = self.offsets.map(|corner| at_centre * exp_from_above(gradient.dot(corner)));
            let rise = slope * self.radius_m.max(length_m / 2.0);
            if rise > 2.0 {
                rates = [self.highest_rate_hz(distance_m - length_m / 2.0); 4];
            }
            sum.iter_mut().zip(rates).for_each(|(sum, rate)| *sum += rate * length_m);
        }
        sum
    }
}
