use cordon_core::Point;

use crate::way::Way;

/// What a [`Deployment`](crate::Deployment) asks of the map. It asks the same in every episode, and often within one,
/// so it pays to keep the answers.
pub trait Ground {
    /// For each start, a row with the way to each post.
    fn ways(&mut self, starts: &[Point], posts: &[Point]) -> Vec<Vec<Way>>;

    /// Places where a robot from `start` could wait for others to pass, each with the way there, the best first.
    fn lay_bys(&mut self, start: Point) -> Vec<(Point, Way)>;

    /// The way on from one of those, if there is any.
    fn way_on(&mut self, lay_by: Point, post: Point) -> Option<Way>;
}

/// Ground of which only the ways to the posts are known. That does for a team of one kind.
pub(crate) struct WaysOnly<F>(pub Option<F>);

impl<F: FnOnce(&[Point], &[Point]) -> Vec<Vec<Way>>> Ground for WaysOnly<F> {
    fn ways(&mut self, starts: &[Point], posts: &[Point]) -> Vec<Vec<Way>> {
        self.0.take().map(|ways| ways(starts, posts)).unwrap_or_default()
    }

    fn lay_bys(&mut self, _: Point) -> Vec<(Point, Way)> {
        Vec::new()
    }

    fn way_on(&mut self, _: Point, _: Point) -> Option<Way> {
        None
    }
}
