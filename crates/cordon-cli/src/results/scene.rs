//! A plan as its pictures and exports show it.

use std::collections::HashMap;

use cordon_core::{Formation, Game, MixedRoute, Point, RatedRoute, Solver, post_shares_by_level};
use cordon_map::Opening;
use rayon::prelude::*;

/// A position at which some formation has a robot.
pub struct ShownPost {
    pub position: Point,
    pub level: i32,
    /// The share of episodes in which a robot stands here.
    pub share: f64,
    /// The outline of what that robot sees, with its first point again at the end.
    pub footprint: Vec<Point>,
}

/// A formation by the indices of its posts, in rising order. A post with two robots is there twice.
pub struct ShownFormation {
    pub probability: f64,
    pub posts: Vec<usize>,
}

pub struct Scene<'a> {
    pub game: &'a Game,
    /// The most used first.
    pub posts: Vec<ShownPost>,
    /// In the order of the plan.
    pub formations: Vec<ShownFormation>,
    pub worst_route: &'a RatedRoute,
    pub intruder_mix: &'a [MixedRoute],
    pub openings: &'a [Opening],
}

impl<'a> Scene<'a> {
    pub fn new(
        solver: &'a Solver,
        formations: &[Formation],
        worst_route: &'a RatedRoute,
        intruder_mix: &'a [MixedRoute],
        openings: &'a [Opening],
    ) -> Self {
        let posts: Vec<ShownPost> = post_shares_by_level(formations)
            .into_par_iter()
            .map(|(position, level, share)| {
                let mut footprint = solver.footprint_on(level, position);
                footprint.extend(footprint.first().copied());
                ShownPost { position, level, share, footprint }
            })
            .collect();
        let index: HashMap<_, _> =
            posts.iter().enumerate().map(|(index, post)| ((post.position.key(), post.level), index)).collect();
        let shown = |formation: &Formation| {
            let mut posts: Vec<usize> = formation
                .positions
                .iter()
                .enumerate()
                .map(|(robot, at)| index[&(at.key(), formation.level(robot))])
                .collect();
            posts.sort_unstable();
            ShownFormation { probability: formation.probability, posts }
        };
        Self {
            game: solver.game(),
            posts,
            formations: formations.iter().map(shown).collect(),
            worst_route,
            intruder_mix,
            openings,
        }
    }

    /// Whether some post is not on the street's level.
    pub fn has_levels(&self) -> bool {
        self.posts.iter().any(|post| post.level != 0)
    }
}

/// What people call the post with this index.
pub fn post_name(index: usize) -> String {
    format!("P{}", index + 1)
}
