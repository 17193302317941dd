use std::collections::HashMap;

use serde::{Deserialize, Serialize};

use super::error::{Error, Result};
use super::game::MAX_DEFENDERS;
use super::point::Point;

/// Where one robot stands: all that the solver chooses for it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Post {
    pub at: Point,
}

impl Post {
    pub fn new(at: Point) -> Self {
        Self { at }
    }

    /// A key for hash maps, which is the same for equal posts.
    pub fn key(self) -> [u64; 2] {
        self.at.key()
    }
}

/// One way to post the team, and how often it is drawn.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Formation {
    /// Its share of σ_D.
    pub probability: f64,
    /// One position for each robot.
    pub positions: Vec<Point>,
}

impl Formation {
    /// Robots at `positions` in a share `probability` of the episodes.
    pub fn new(probability: f64, positions: Vec<Point>) -> Self {
        Self { probability, positions }
    }

    pub(crate) fn of_posts(probability: f64, posts: impl Iterator<Item = Post>) -> Self {
        Self::new(probability, posts.map(|post| post.at).collect())
    }

    pub(crate) fn posts(&self) -> impl Iterator<Item = Post> {
        self.positions.iter().copied().map(Post::new)
    }
}

/// Checks that the positions are finite and that the probabilities add up to 1, give or take 0.001 for rounding.
/// Formations may differ in size, and may be empty.
pub fn validate_formations(formations: &[Formation]) -> Result<()> {
    for (index, formation) in formations.iter().enumerate() {
        let key = |field: &str| format!("formations[{index}].{field}");
        if !(0.0..=1.001).contains(&formation.probability) {
            return Err(Error::invalid(key("probability"), format!("is {}; give 0 to 1", formation.probability)));
        }
        if formation.positions.len() > MAX_DEFENDERS || !formation.positions.iter().all(|post| post.is_sane()) {
            return Err(Error::invalid(key("positions"), format!("must be at most {MAX_DEFENDERS} finite points")));
        }
    }
    let total: f64 = formations.iter().map(|formation| formation.probability).sum();
    if (total - 1.0).abs() > 1.001e-3 {
        return Err(Error::invalid(
            "formations",
            format!("the probabilities add up to {total}; make them add up to 1"),
        ));
    }
    Ok(())
}

/// Every post once, with the share of episodes in which it is taken, the greatest first.
pub fn post_shares(formations: &[Formation]) -> Vec<(Point, f64)> {
    let mut shares: HashMap<_, (Point, f64)> = HashMap::new();
    for formation in formations {
        let taken: HashMap<_, _> = formation.positions.iter().map(|&position| (position.key(), position)).collect();
        for (key, position) in taken {
            shares.entry(key).or_insert((position, 0.0)).1 += formation.probability;
        }
    }
    let mut shares: Vec<_> = shares.into_values().collect();
    shares.sort_by(|(a, a_share), (b, b_share)| {
        b_share.total_cmp(a_share).then(a.x.total_cmp(&b.x)).then(a.y.total_cmp(&b.y))
    });
    shares
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn two_robots_on_one_post_use_it_once() {
        let (a, b) = (Point::new(0.0, 0.0), Point::new(1.0, 0.0));
        let formations = [Formation::new(0.25, vec![a, a]), Formation::new(0.75, vec![b, Point::new(-0.0, 0.0)])];
        assert_eq!(post_shares(&formations), [(a, 1.0), (b, 0.75)]);
    }
}
