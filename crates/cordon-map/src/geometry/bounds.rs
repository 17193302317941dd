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

    pub(crate) fn distance_m(self, point: Point) -> f64 {
        point.distance(Point::new(point.x.clamp(self.min.x, self.max.x), point.y.clamp(self.min.y, self.max.y)))
    }

    pub(crate) fn overlaps(self, other: Self) -> bool {
        self.min.x <= other.max.x && other.min.x <= self.max.x && self.min.y <= other.max.y && other.min.y <= self.max.y
    }
}
