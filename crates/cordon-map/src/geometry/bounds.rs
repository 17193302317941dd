use cordon_core::Point;
use serde::Serialize;

/// An upright box in the `map` frame.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Bounds {
    /// The south-west corner.
    pub min: Point,
    /// The north-east corner.
    pub max: Point,
}

impl Bounds {
    /// The least box that holds the points; the origin if there are none.
    pub fn of(points: impl IntoIterator<Item = Point>) -> Self {
        let mut points = points.into_iter();
        let first = points.next().unwrap_or_default();
        points.fold(Self { min: first, max: first }, |Self { min, max }, Point { x, y }| Self {
            min: Point::new(min.x.min(x), min.y.min(y)),
            max: Point::new(max.x.max(x), max.y.max(y)),
        })
    }

    /// The middle of the box.
    pub fn centre(self) -> Point {
        (self.min + self.max) * 0.5
    }

    /// The distance between opposite corners.
    pub fn diagonal_m(self) -> f64 {
        self.min.distance(self.max)
    }

    pub(crate) fn grown(self, by_m: f64) -> Self {
        Self { min: self.min - Point::new(by_m, by_m), max: self.max + Point::new(by_m, by_m) }
    }

    /// The least box that holds them all.
    pub(crate) fn round(boxes: impl IntoIterator<Item = Self>) -> Self {
        Self::of(boxes.into_iter().flat_map(|each| [each.min, each.max]))
    }

    /// Anticlockwise.
    pub(crate) fn corners(self) -> [Point; 4] {
        [self.min, Point::new(self.max.x, self.min.y), self.max, Point::new(self.min.x, self.max.y)]
    }

    pub(crate) fn area_m2(self) -> f64 {
        (self.max.x - self.min.x) * (self.max.y - self.min.y)
    }

    /// The part of it that is in another.
    pub(crate) fn within(self, other: Self) -> Self {
        Self::of([self.min, self.max].map(|corner| other.nearest(corner)))
    }

    fn nearest(self, point: Point) -> Point {
        Point::new(point.x.clamp(self.min.x, self.max.x), point.y.clamp(self.min.y, self.max.y))
    }

    pub(crate) fn distance_m(self, point: Point) -> f64 {
        point.distance(self.nearest(point))
    }

    pub(crate) fn overlaps(self, other: Self) -> bool {
        self.min.x <= other.max.x && other.min.x <= self.max.x && self.min.y <= other.max.y && other.min.y <= self.max.y
    }
}
