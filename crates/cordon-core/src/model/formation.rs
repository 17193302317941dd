use std::collections::HashMap;

use serde::{Deserialize, Serialize};

use super::error::{Error, Result};
use super::game::MAX_DEFENDERS;
use super::point::Point;

/// Where one robot stands: all that the solver chooses for it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Post {
    pub at: Point,
    pub level: i32,
}

impl Post {
    /// The same post at another position.
    pub fn moved_to(self, at: Point) -> Self {
        Self { at, ..self }
    }

    /// A key for hash maps, which is the same for equal posts.
    pub fn key(self) -> ([u64; 2], i32) {
        (self.at.key(), self.level)
    }
}

/// A post on the street.
impl From<Point> for Post {
    fn from(at: Point) -> Self {
        Self { at, level: 0 }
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
    /// The [level](crate::Edge::level) of each position. A plan has them if its game has more than the street.
    /// Without them, [`Solver::level_at`](crate::Solver::level_at) decides.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub levels: Vec<i32>,
}

impl Formation {
    /// Robots at `positions` in a share `probability` of the episodes.
    pub fn new(probability: f64, positions: Vec<Point>) -> Self {
        Self { probability, positions, levels: Vec::new() }
    }

    /// The level of a robot's post, and 0 if the formation gives none.
    pub fn level(&self, robot: usize) -> i32 {
        self.levels.get(robot).copied().unwrap_or(0)
    }

    pub(crate) fn of_posts(probability: f64, posts: impl Iterator<Item = Post>) -> Self {
        let (positions, levels) = posts.map(|post| (post.at, post.level)).unzip();
        Self { probability, positions, levels }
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
        if ![0, formation.positions.len()].contains(&formation.levels.len()) {
            return Err(Error::invalid(key("levels"), "must have one whole number for each position, or be left out"));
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
    post_shares_by_level(formations).into_iter().map(|(position, _, share)| (position, share)).collect()
}

/// [`post_shares`], with each post's level between the two.
pub fn post_shares_by_level(formations: &[Formation]) -> Vec<(Point, i32, f64)> {
    let mut shares: HashMap<_, (Point, i32, f64)> = HashMap::new();
    for formation in formations {
        let posts =
            formation.positions.iter().enumerate().map(|(robot, &at)| Post { at, level: formation.level(robot) });
        let taken: HashMap<_, _> = posts.map(|post| (post.key(), post)).collect();
        for (key, Post { at, level }) in taken {
            shares.entry(key).or_insert((at, level, 0.0)).2 += formation.probability;
        }
    }
    let mut shares: Vec<_> = shares.into_values().collect();
    shares.sort_by(|(a, a_level, a_share), (b, b_level, b_share)| {
        b_share.total_cmp(a_share).then(a.x.total_cmp(&b.x)).then(a.y.total_cmp(&b.y)).then(a_level.cmp(b_level))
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
