use std::collections::HashMap;

use crate::model::{Point, Post};

/// A growing set of posts that keep their distance from those of the same level. A bare point is on the street's.
pub(crate) struct Spacing {
    distance: f64,
    /// Posts whose headings differ by this much keep their distance anyway, as do those of different kinds.
    turn_deg: f64,
    buckets: HashMap<((i64, i64), i32), Vec<Post>>,
}

impl Spacing {
    pub fn new(distance: f64) -> Self {
        Self { distance, turn_deg: f64::INFINITY, buckets: HashMap::new() }
    }

    pub(super) fn with_turn(self, turn_deg: f64) -> Self {
        Self { turn_deg, ..self }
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
        let post = point.into();
        self.buckets.entry((self.bucket(post.at), post.level)).or_default().push(post);
    }

    /// Whether a point is too near one of the set.
    pub fn crowds(&self, point: impl Into<Post>) -> bool {
        let post @ Post { at: point, level, .. } = point.into();
        let offset = Point::new(self.distance, self.distance);
        let (low, high) = (self.bucket(point - offset), self.bucket(point + offset));
        let keys = [low, (low.0, high.1), (high.0, low.1), high];
        keys.iter()
            .filter_map(|&key| self.buckets.get(&(key, level)))
            .flatten()
            .any(|&other| self.are_alike(post, other))
    }

    /// Whether two posts are too near each other.
    pub fn are_alike(&self, a: Post, b: Post) -> bool {
        (a.level, a.kind) == (b.level, b.kind)
            && a.at.distance(b.at) < self.distance
            && a.turn_deg_to(b).abs() < self.turn_deg
    }

    /// Buckets are over twice the distance wide, so a point's surroundings touch four at most.
    fn bucket(&self, point: Point) -> (i64, i64) {
        let width = 2.1 * self.distance;
        ((point.x / width).floor() as i64, (point.y / width).floor() as i64)
    }
}
