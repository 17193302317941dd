use rstar::{AABB, RTreeObject};

use crate::model::{Point, Sensor};

/// A straight piece of an edge.
#[derive(Clone, Copy)]
pub(crate) struct Segment {
    pub tail: Point,
    pub unit: Point,
    pub length: f64,
    pub seconds_per_m: f64,
    pub edge: u32,
    pub drivable: bool,
}

impl Segment {
    pub fn at(&self, along: f64) -> Point {
        self.tail + self.unit * along
    }

    pub fn head(&self) -> Point {
        self.at(self.length)
    }

    pub fn nearest(&self, point: Point) -> Point {
        self.at((point - self.tail).dot(self.unit).clamp(0.0, self.length))
    }

    /// The distances from the tail between which the segment is inside a box.
    pub fn clip(&self, area: &AABB<[f64; 2]>) -> Option<(f64, f64)> {
        let (mut from, mut to) = (0.0, self.length);
        for (axis, (tail, unit)) in [(self.tail.x, self.unit.x), (self.tail.y, self.unit.y)].into_iter().enumerate() {
            let (low, high) = (area.lower()[axis] - tail, area.upper()[axis] - tail);
            if unit != 0.0 {
                from = (low / unit).min(high / unit).max(from);
                to = (low / unit).max(high / unit).min(to);
            } else if low > 0.0 || high < 0.0 {
                return None;
            }
        }
        (from <= to).then_some((from, to))
    }

    /// Equation 7 on this segment, with no wall in the way.
    pub fn gain(&self, sensor: &Sensor, robot: Point) -> f64 {
        let offset = self.tail - robot;
        let from = offset.dot(self.unit);
        sensor.line_integral(offset.cross(self.unit), from, from + self.length) * self.seconds_per_m
    }
}

impl RTreeObject for Segment {
    type Envelope = AABB<[f64; 2]>;

    fn envelope(&self) -> Self::Envelope {
        AABB::from_corners(self.tail.into(), self.head().into())
    }
}

/// The box that reaches `radius` from `centre` on every side.
pub(crate) fn around(centre: Point, radius: f64) -> AABB<[f64; 2]> {
    AABB::from_corners([centre.x - radius, centre.y - radius], [centre.x + radius, centre.y + radius])
}
