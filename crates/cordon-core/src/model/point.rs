use std::ops::{Add, Mul, Sub};

use serde::{Deserialize, Serialize};

/// A position, or an offset, in metres in the `map` frame. Saved as `[x, y]`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(from = "[f64; 2]", into = "[f64; 2]")]
pub struct Point {
    /// Metres east.
    pub x: f64,
    /// Metres north.
    pub y: f64,
}

impl Point {
    /// The point at `x`, `y`.
    pub const fn new(x: f64, y: f64) -> Self {
        Self { x, y }
    }

    /// The straight distance to `other`.
    pub fn distance(self, other: Self) -> f64 {
        let offset = other - self;
        offset.dot(offset).sqrt()
    }

    /// The point of the segment from `a` to `b` that is nearest to this one.
    pub fn nearest_on_segment(self, a: Self, b: Self) -> Self {
        let span = b - a;
        let length_squared = span.dot(span);
        if length_squared > 0.0 { a + span * ((self - a).dot(span) / length_squared).clamp(0.0, 1.0) } else { a }
    }

    /// A key for hash maps and sorting, which is the same for equal points.
    pub fn key(self) -> [u64; 2] {
        // Adding zero turns −0 into 0.
        [(self.x + 0.0).to_bits(), (self.y + 0.0).to_bits()]
    }

    /// Whether both coordinates are numbers small enough to compute with: at most 10¹² m.
    pub fn is_sane(self) -> bool {
        self.x.abs() <= 1e12 && self.y.abs() <= 1e12
    }

    /// The inner product of two offsets.
    pub fn dot(self, other: Self) -> f64 {
        self.x * other.x + self.y * other.y
    }

    /// The offset of length 1 at an angle anticlockwise from the x axis.
    pub(crate) fn towards(angle_rad: f64) -> Self {
        let (sin, cos) = angle_rad.sin_cos();
        Self::new(cos, sin)
    }

    /// This offset, turned a quarter anticlockwise.
    pub(crate) fn left(self) -> Self {
        Self::new(-self.y, self.x)
    }

    /// The offset of length 1 in this one's direction, or along x if it has none.
    pub(crate) fn unit(self) -> Self {
        let length = self.dot(self).sqrt();
        if length > 0.0 { self * (1.0 / length) } else { Self::new(1.0, 0.0) }
    }

    /// The area that two offsets span, which is positive if `other` points to the left of this one.
    pub fn cross(self, other: Self) -> f64 {
        self.x * other.y - self.y * other.x
    }
}

/// The length of the line through `points`.
pub fn polyline_length_m(points: &[Point]) -> f64 {
    points.windows(2).map(|pair| pair[0].distance(pair[1])).sum()
}

/// The indices, in order, of the corners that a ring needs to keep its shape to within `leeway`: Douglas and Peucker's.
pub(crate) fn main_corners(ring: &[Point], leeway: f64) -> Vec<usize> {
    let mut kept = main_corners_of_line(&[ring, &ring[..ring.len().min(1)]].concat(), leeway, |_, _| true);
    kept.pop();
    kept
}

/// The same for a line, of which both ends stay. Only points between which it `may_skip` become neighbours.
pub(crate) fn main_corners_of_line(line: &[Point], leeway: f64, may_skip: impl Fn(Point, Point) -> bool) -> Vec<usize> {
    let Some(end) = line.len().checked_sub(1) else { return Vec::new() };
    let (mut kept, mut spans) = (Vec::new(), vec![(0, end)]);
    while let Some((first, last)) = spans.pop() {
        let (a, b) = (line[first], line[last]);
        let strays = (first + 1..last).map(|index| (line[index].distance(line[index].nearest_on_segment(a, b)), index));
        match strays.max_by(|a, b| a.0.total_cmp(&b.0)) {
            Some((distance, index)) if distance > leeway || !may_skip(a, b) => {
                spans.extend([(index, last), (first, index)]);
            }
            _ => kept.push(first),
        }
    }
    kept.push(end);
    kept
}

impl From<[f64; 2]> for Point {
    fn from([x, y]: [f64; 2]) -> Self {
        Self { x, y }
    }
}

impl From<Point> for [f64; 2] {
    fn from(point: Point) -> Self {
        [point.x, point.y]
    }
}

impl Add for Point {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self::new(self.x + other.x, self.y + other.y)
    }
}

impl Sub for Point {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        Self::new(self.x - other.x, self.y - other.y)
    }
}

impl Mul<f64> for Point {
    type Output = Self;
    fn mul(self, factor: f64) -> Self {
        Self::new(self.x * factor, self.y * factor)
    }
}
