//! A camera's field of view.

use std::f64::consts::{FRAC_PI_2, PI};

use super::segment::{Segment, Stretch};
use crate::model::Point;

/// A wedge, as the two half planes that it is the intersection of, or the union if it is wider than one.
#[derive(Clone, Copy)]
pub(crate) struct FieldOfView {
    apex: Point,
    /// They point inward.
    normals: [Point; 2],
    /// How far each half plane's edge is moved inward.
    insets_m: [f64; 2],
    is_convex: bool,
}

impl FieldOfView {
    /// What lies within `half_rad` of a heading, or `None` if that is everything.
    pub fn new(apex: Point, heading_rad: f64, half_rad: f64) -> Option<Self> {
        let normals = [half_rad - FRAC_PI_2, FRAC_PI_2 - half_rad].map(|turn| Point::towards(heading_rad + turn));
        let insets_m = [if half_rad > 0.0 { 0.0 } else { f64::INFINITY }; 2];
        (half_rad < PI).then_some(Self { apex, normals, insets_m, is_convex: half_rad <= FRAC_PI_2 })
    }

    /// No more than is in view from everywhere within a distance of the apex.
    pub fn shrunk(self, by_m: f64) -> Self {
        Self { insets_m: self.insets_m.map(|inset_m| inset_m + by_m), ..self }
    }

    /// No less than is in view from anywhere between some corners.
    pub fn swept(self, corners: &[Point]) -> Self {
        let least = |normal: Point| corners.iter().map(|&corner| normal.dot(corner - self.apex)).fold(0.0, f64::min);
        Self { insets_m: [0, 1].map(|side| self.insets_m[side] + least(self.normals[side])), ..self }
    }

    /// How far inside one of the half planes a point is.
    fn depth_m(&self, side: usize, point: Point) -> f64 {
        self.normals[side].dot(point - self.apex) - self.insets_m[side]
    }

    /// `true` only if all between two points is in view.
    pub fn holds(&self, ends: [Point; 2]) -> bool {
        let [left, right] = [0, 1].map(|side| ends.iter().all(|&end| self.depth_m(side, end) >= 0.0));
        if self.is_convex { left && right } else { left || right }
    }

    /// The parts of a segment's `stretch` that are in view.
    pub fn parts(&self, segment: &Segment, stretch: Stretch) -> impl Iterator<Item = Stretch> + use<> {
        let within = |stretch: Stretch, side: usize, sign: f64| {
            stretch.where_positive(sign * self.depth_m(side, segment.tail), sign * self.normals[side].dot(segment.unit))
        };
        let both = |sign: f64| within(within(stretch, 0, sign)?, 1, sign);
        let parts = if self.is_convex {
            [both(1.0), None]
        } else if let Some(behind) = both(-1.0) {
            [Some(Stretch { to: behind.from, ..stretch }), Some(Stretch { from: behind.to, ..stretch })]
        } else {
            [Some(stretch), None]
        };
        parts.into_iter().flatten().filter(|part| part.from < part.to)
    }
}

/// The part of an `outline`, which goes anticlockwise round the apex, that lies within `half_rad` of a heading.
pub(super) fn outline_within(outline: &[Point], apex: Point, heading_rad: f64, half_rad: f64) -> Vec<Point> {
    let turn = |at: Point| ((at - apex).y.atan2((at - apex).x) - heading_rad + half_rad).rem_euclid(2.0 * PI);
    let first = (0..outline.len()).min_by(|&a, &b| turn(outline[a]).total_cmp(&turn(outline[b]))).unwrap_or(0);
    let on_edge = |side: f64| {
        let direction = Point::towards(heading_rad + side * half_rad);
        let hit = |(&a, &b): (&Point, &Point)| {
            let [at_a, at_b] = [a, b].map(|end| direction.cross(end - apex));
            (at_a <= 0.0 && at_b > 0.0).then(|| a + (b - a) * (at_a / (at_a - at_b)))
        };
        outline.iter().zip(outline.iter().cycle().skip(1)).filter_map(hit).find(|&at| direction.dot(at - apex) > 0.0)
    };
    let inside =
        outline.iter().cycle().skip(first).take(outline.len()).copied().filter(|&at| turn(at) <= 2.0 * half_rad);
    [apex].into_iter().chain(on_edge(-1.0)).chain(inside).chain(on_edge(1.0)).collect()
}
