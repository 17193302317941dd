//! Posts that may be out of reach.

use std::time::Duration;

use crate::post::{Post, apart_deg};

/// For this long, plans do without a post that has proved blocked. Then it is tried again if a plan wants it.
pub(crate) const BLOCKED_FOR: Duration = Duration::from_secs(600);
/// Headings this near to each other are the same to a robot that cannot turn there.
const SAME_HEADING_DEG: f64 = 10.0;

#[derive(Debug)]
pub(crate) struct Doubts {
    /// Posts this near to each other are the same place.
    radius_m: f64,
    /// Each with the time at which it proved blocked, if it has. One with no heading stands for all headings.
    posts: Vec<(Post, Option<Duration>)>,
}

impl Doubts {
    pub fn new(radius_m: f64) -> Self {
        Self { radius_m, posts: Vec::new() }
    }

    pub fn posts(&self) -> impl Iterator<Item = Post> {
        self.posts.iter().map(|post| post.0)
    }

    pub fn blocked(&self) -> impl Iterator<Item = Post> {
        self.posts.iter().filter(|post| post.1.is_some()).map(|post| post.0)
    }

    /// Whether a doubt is about this post. One kind of robot may well get to where another cannot.
    pub fn is_about(&self, doubted: Post, post: Post) -> bool {
        let is_alike = |ours| post.heading_deg.is_some_and(|theirs| apart_deg(ours, theirs) <= SAME_HEADING_DEG);
        doubted.at.distance(post.at) <= self.radius_m
            && doubted.kind == post.kind
            && doubted.heading_deg.is_none_or(is_alike)
    }

    pub fn has(&self, post: Post) -> bool {
        self.posts().any(|doubted| self.is_about(doubted, post))
    }

    pub fn awaits_visit(&self, post: Post) -> bool {
        self.has(post) && !self.blocked().any(|blocked| self.is_about(blocked, post))
    }

    pub fn doubt(&mut self, post: Post) {
        if !self.posts().any(|doubted| self.is_about(doubted, post) && self.is_about(post, doubted)) {
            self.posts.push((post, None));
        }
    }

    /// A robot stands on this post.
    pub fn trust(&mut self, post: Post) {
        self.posts = self.posts.iter().copied().filter(|doubted| !self.is_about(doubted.0, post)).collect();
    }

    /// A visit to this post has failed.
    pub fn block(&mut self, now: Duration, post: Post) {
        self.trust(post);
        self.posts.push((post, Some(now)));
    }

    /// Posts that proved blocked long ago are merely doubted again.
    pub fn age(&mut self, now: Duration) {
        self.posts.iter_mut().for_each(|post| post.1 = post.1.filter(|&since| now.saturating_sub(since) < BLOCKED_FOR));
    }
}
