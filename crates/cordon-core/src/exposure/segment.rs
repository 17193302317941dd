use rstar::{AABB, RTreeObject};

use crate::geometry::span;
use crate::model::{Footing, Point, Sensor};

/// A straight piece of an edge, or the stretch somewhere on which the intruder pauses.
#[derive(Clone, Copy)]
pub(crate) struct Segment {
    pub tail: Point,
    pub unit: Point,
    pub length: f64,
    pub seconds_per_m: f64,
    /// How long the pause takes, or 0.
    pub pause_s: f64,
    pub edge: u32,
    pub level: i32,
    pub footing: Footing,
    pub drivable: bool,
    /// Whether a detection here may come too late.
    pub is_doubtful: bool,
    /// On a floor, how often the lattice's pitch has been halved here.
    pub order: u8,
}

/// A part of a segment, by its distances from the tail.
#[derive(Clone, Copy)]
pub(crate) struct Stretch {
    pub from: f64,
    pub to: f64,
}

impl Stretch {
    pub fn holds(self, other: Self) -> bool {
        self.from <= other.from && self.to >= other.to
    }

    /// The part where a linear function is 0 or more, given its value at the tail and its slope.
    pub fn where_positive(self, at_tail: f64, slope: f64) -> Option<Self> {
        let Self { from, to } = self;
        let part = match (at_tail + slope * from >= 0.0, at_tail + slope * to >= 0.0) {
            (true, true) => self,
            (true, false) => Self { from, to: to.min(-at_tail / slope) },
            (false, true) => Self { from: from.max(-at_tail / slope), to },
            (false, false) => return None,
        };
        (part.from < part.to).then_some(part)
    }
}

impl Segment {
    /// A segment that is part of no edge.
    pub fn between(tail: Point, head: Point) -> Self {
        let (unit, length) = ((head - tail).unit(), tail.distance(head));
        Self {
            tail,
            unit,
            length,
            seconds_per_m: 0.0,
            pause_s: 0.0,
            edge: 0,
            level: 0,
            footing: Footing::Road,
            drivable: false,
            is_doubtful: false,
            order: 0,
        }
    }

    pub fn is_pause(&self) -> bool {
        self.pause_s > 0.0
    }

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

    pub fn whole(&self) -> Stretch {
        Stretch { from: 0.0, to: self.length }
    }

    pub fn part(&self, Stretch { from, to }: Stretch) -> Self {
        Self { tail: self.at(from), length: to - from, ..*self }
    }

    /// The part within `radius` of a point.
    pub fn within(&self, centre: Point, radius: f64) -> Option<Stretch> {
        let (nearest, across) = ((centre - self.tail).dot(self.unit), (centre - self.tail).cross(self.unit).abs());
        let half_chord = (across < radius).then(|| ((radius - across) * (radius + across)).sqrt())?;
        let part = Stretch { from: (nearest - half_chord).max(0.0), to: (nearest + half_chord).min(self.length) };
        (part.from < part.to).then_some(part)
    }

    /// The part within `radius` of another segment.
    pub fn near(&self, other: &Self, radius: f64) -> Option<Stretch> {
        let offset = self.tail - other.tail;
        let (aside, drift) = (other.unit.cross(offset), other.unit.cross(self.unit));
        let in_strip = self.whole().where_positive(radius - aside, -drift)?.where_positive(radius + aside, drift)?;
        let (along, pace) = (other.unit.dot(offset), other.unit.dot(self.unit));
        let beside = in_strip.where_positive(along, pace).and_then(|it| it.where_positive(other.length - along, -pace));
        let parts = [beside, self.within(other.tail, radius), self.within(other.head(), radius)].into_iter().flatten();
        parts.reduce(|a, b| Stretch { from: a.from.min(b.from), to: a.to.max(b.to) })
    }

    /// Equation 7 on this segment, with no wall in the way. A pause is taken at its tail.
    pub fn gain(&self, sensor: &Sensor, robot: Point) -> f64 {
        if self.is_pause() {
            return sensor.rate_hz_at(self.tail.distance(robot)) * self.pause_s;
        }
        let offset = self.tail - robot;
        let from = offset.dot(self.unit);
        sensor.line_integral(offset.cross(self.unit), from, from + self.length) * self.seconds_per_m
    }
}

impl RTreeObject for Segment {
    type Envelope = AABB<[f64; 2]>;

    fn envelope(&self) -> Self::Envelope {
        span(self.tail, self.head())
    }
}

/// The box that reaches `radius` from `centre` on every side.
pub(crate) fn around(centre: Point, radius: f64) -> AABB<[f64; 2]> {
    AABB::from_corners([centre.x - radius, centre.y - radius], [centre.x + radius, centre.y + radius])
}
