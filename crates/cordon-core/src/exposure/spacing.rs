use std::collections::HashMap;

use crate::model::{Point, Post};

/// A growing set of posts that keep their distance from those of the same level. A bare point is on the street's.
pub(crate) struct Spacing {
    distance: f64,
    buckets: HashMap<((i64, i64), i32), Vec<Point>>,
}

impl Spacing {
    pub fn new(distance: f64) -> Self {
        Self { distance, buckets: HashMap::new() }
    }

    /// Adds the point unless it is too near another, and says whether it did.
    pub fn try_add(&mut self, point: impl Into<Post> + Copy) -> bool {
        let fits = self.distance == 0.0 || !self.crowds(point);
        if fits {
            self.add(point);
        }
        fits
    }

    pub fn add(&mut self, point: impl Into<Post>) {
        let Post { at, level } = point.into();
        self.buckets.entry((self.bucket(at), level)).or_default().push(at);
    }

    /// Whether a point is too near one of the set.
    pub fn crowds(&self, point: impl Into<Post>) -> bool {
        let Post { at: point, level } = point.into();
        let offset = Point::new(self.distance, self.distance);
        let (low, high) = (self.bucket(point - offset), self.bucket(point + offset));
        let keys = [low, (low.0, high.1), (high.0, low.1), high];
        keys.iter()
            .filter_map(|&key| self.buckets.get(&(key, level)))
            .flatten()
            .any(|other| other.distance(point) < self.distance)
    }

    /// Buckets are over twice the distance wide, so a point's surroundings touch four at most.
    fn bucket(&self, point: Point) -> (i64, i64) {
        let width = 2.1 * self.distance;
        ((point.x / width).floor() as i64, (point.y / width).floor() as i64)
    }
}
