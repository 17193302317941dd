//! A plan as its pictures and exports show it.

use std::collections::HashMap;

use cordon_core::{Formation, Game, MixedRoute, Point, RatedRoute, Solver};
use rayon::prelude::*;

/// A position at which some formation has a robot.
pub struct Post {
    pub position: Point,
    /// The share of episodes in which a robot stands here.
    pub share: f64,
    /// The outline of what that robot sees, with its first point again at the end.
    pub footprint: Vec<Point>,
}

/// A formation by the indices of its posts, in rising order. A post with two robots is there twice.
pub struct Lineup {
    pub probability: f64,
    pub posts: Vec<usize>,
}

pub struct Scene<'a> {
    pub game: &'a Game,
    /// The most used first.
    pub posts: Vec<Post>,
    /// In the order of the plan.
    pub lineups: Vec<Lineup>,
    pub worst_route: &'a RatedRoute,
    pub intruder_mix: &'a [MixedRoute],
}

/// A point as the key of a map.
pub fn key(point: Point) -> (u64, u64) {
    ((point.x + 0.0).to_bits(), (point.y + 0.0).to_bits())
}

impl<'a> Scene<'a> {
    pub fn new(
        solver: &'a Solver,
        formations: &[Formation],
        worst_route: &'a RatedRoute,
        intruder_mix: &'a [MixedRoute],
    ) -> Self {
        let posts: Vec<Post> = shares_by_position(formations)
            .into_par_iter()
            .map(|(position, share)| {
                let mut footprint = solver.footprint(position);
                footprint.extend(footprint.first().copied());
                Post { position, share, footprint }
            })
            .collect();
        let index: HashMap<_, _> = posts.iter().enumerate().map(|(index, post)| (key(post.position), index)).collect();
        let lineup = |formation: &Formation| {
            let mut posts: Vec<usize> = formation.positions.iter().map(|&position| index[&key(position)]).collect();
            posts.sort_unstable();
            Lineup { probability: formation.probability, posts }
        };
        Self { game: solver.game(), posts, lineups: formations.iter().map(lineup).collect(), worst_route, intruder_mix }
    }
}

/// Every position once, with the share of episodes in which it is taken, the greatest first.
pub fn shares_by_position(formations: &[Formation]) -> Vec<(Point, f64)> {
    let mut shares: HashMap<_, (Point, f64)> = HashMap::new();
    for formation in formations {
        let taken: HashMap<_, _> = formation.positions.iter().map(|&position| (key(position), position)).collect();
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

/// What people call the post with this index.
pub fn post_name(index: usize) -> String {
    format!("P{}", index + 1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn two_robots_on_one_post_use_it_once() {
        let (a, b) = (Point::new(0.0, 0.0), Point::new(1.0, 0.0));
        let formations = [Formation::new(0.25, vec![a, a]), Formation::new(0.75, vec![b, Point::new(-0.0, 0.0)])];
        assert_eq!(shares_by_position(&formations), [(a, 1.0), (b, 0.75)]);
    }
}
