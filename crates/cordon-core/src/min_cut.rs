//! The paper's benchmark (section VI-C): robots held to a minimum node cut.

use std::sync::Arc;

use rayon::prelude::*;

use crate::contest::{Contest, Effort, Solution};
use crate::duel::{Rules, seed_teams};
use crate::field::{Field, Post, Spacing};
use crate::{Point, Result};

/// The allowed position nearest to each node of the cut, where one is in range.
pub(crate) fn posts(field: &Field, cut: &[Point]) -> Vec<Arc<Post>> {
    let nearest: Vec<Point> =
        cut.par_iter().filter_map(|&node| field.ground.nearest(node, field.exposure.sensor.range_m())).collect();
    let mut distinct = Spacing::new(1e-6 * field.reach_m());
    field.posts(nearest.into_iter().filter(|&at| distinct.try_add(at)).collect())
}

/// The best mix of the cut's n-subsets. A team larger than the cut doubles up on it.
pub(crate) fn solve(contest: &Contest, mut posts: Vec<Arc<Post>>) -> Result<Solution> {
    let mut squad = contest.squad;
    if posts.len() >= squad.defenders {
        squad.separation_m = squad.separation_m.max(0.5e-6 * contest.field.reach_m());
    }
    let usage = vec![1.0; posts.len()];
    let seeds = seed_teams(contest.field, &mut posts, &usage, squad)?;
    let (rules, effort) = match squad.all_teams(&posts) {
        Some(teams) => (Rules::Listed(teams), Effort { iterations: 500, ..Effort::new(1e-7) }),
        None => (Rules::Any(squad), Effort::new(1e-5)),
    };
    let duel = contest.duel(&posts, rules, seeds, [].iter(), &contest.field.graph.lengths_m);
    Ok(contest.tidy(contest.settle(duel, effort), 2e-4))
}
