//! Posts that may be out of reach.

use std::time::Duration;

use cordon_core::Point;

/// For this long, plans do without a post that has proved blocked. Then it is tried again if a plan wants it.
pub(crate) const BLOCKED_FOR: Duration = Duration::from_secs(600);

#[derive(Debug)]
pub(crate) struct Doubts {
    /// Posts this near to each other are the same place.
    radius_m: f64,
    /// Each with the time at which it proved blocked, if it has.
    posts: Vec<(Point, Option<Duration>)>,
}

impl Doubts {
    pub fn new(radius_m: f64) -> Self {
        Self { radius_m, posts: Vec::new() }
    }

    pub fn posts(&self) -> impl Iterator<Item = Point> {
        self.posts.iter().map(|post| post.0)
    }

    pub fn blocked(&self) -> impl Iterator<Item = Point> {
        self.posts.iter().filter(|post| post.1.is_some()).map(|post| post.0)
    }

    pub fn are_one(&self, a: Point, b: Point) -> bool {
        a.distance(b) <= self.radius_m
    }

    pub fn has(&self, post: Point) -> bool {
        self.posts().any(|doubted| self.are_one(doubted, post))
    }

    pub fn awaits_visit(&self, post: Point) -> bool {
        self.has(post) && !self.blocked().any(|blocked| self.are_one(blocked, post))
    }

    pub fn doubt(&mut self, post: Point) {
        if !self.has(post) {
            self.posts.push((post, None));
        }
    }

    /// A robot stands on this post.
    pub fn trust(&mut self, post: Point) {
        self.posts.retain(|doubted| doubted.0.distance(post) > self.radius_m);
    }

    /// A visit to this post has failed.
    pub fn block(&mut self, now: Duration, post: Point) {
        self.trust(post);
        self.posts.push((post, Some(now)));
    }

    /// Posts that proved blocked long ago are merely doubted again.
    pub fn age(&mut self, now: Duration) {
        self.posts.iter_mut().for_each(|post| post.1 = post.1.filter(|&since| now.saturating_sub(since) < BLOCKED_FOR));
    }
}
