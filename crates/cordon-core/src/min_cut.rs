//! The paper's benchmark (section VI-C): robots held to a minimum node cut.

use std::sync::Arc;

use rayon::prelude::*;

use crate::contest::{Contest, Effort, Solution};
use crate::duel::{Rules, seed_teams};
use crate::field::{Field, Post, Spacing};
use crate::{Point, Result};

/// On a longer cut, such as one across a hall, nodes that stand side by side share a post.
const LONG_CUT: usize = 120;

/// The allowed position nearest to each node of the cut, where one is in range.
pub(crate) fn posts(field: &Field, cut: &[Point]) -> Vec<Arc<Post>> {
    let nearest: Vec<Point> =
        cut.par_iter().filter_map(|&node| field.ground.nearest(node, field.exposure.sensor.range_m())).collect();
    let mut distinct = Spacing::new(if cut.len() > LONG_CUT { 1.0 / 7.0 } else { 1e-6 } * field.reach_m());
    field.posts(nearest.into_iter().filter(|&at| distinct.try_add(at)).collect())
}

/// The best mix of the cut's n-subsets. A team larger than the cut doubles up on it.
pub(crate) fn solve(contest: &Contest, posts: Vec<Arc<Post>>) -> Result<Solution> {
    Ok(contest.tidy(play(contest, posts, |exact| exact)?, 2e-4))
}

/// A mix that comes near it within `work` multiplications, and is not proven.
pub(crate) fn solve_roughly(contest: &Contest, posts: Vec<Arc<Post>>, work: u64) -> Result<Solution> {
    play(contest, posts, |_| Effort { work, worth_proving: f64::INFINITY, ..Effort::new(0.005) })
}

fn play(contest: &Contest, mut posts: Vec<Arc<Post>>, effort: impl Fn(Effort) -> Effort) -> Result<Solution> {
    let mut squad = contest.squad;
    if posts.len() >= squad.defenders {
        squad.separation_m = squad.separation_m.max(0.5e-6 * contest.field.reach_m());
    }
    let usage = vec![1.0; posts.len()];
    let seeds = seed_teams(contest.field, &mut posts, &usage, squad)?;
    let (rules, exact) = match squad.all_teams(&posts) {
        Some(teams) => (Rules::Listed(teams), Effort { iterations: 500, ..Effort::new(1e-7) }),
        None => (Rules::Any(squad), Effort::new(1e-5)),
    };
    let duel = contest.duel(&posts, rules, seeds, [].iter(), &contest.field.graph.lengths_m);
    Ok(contest.settle(duel, effort(exact)))
}
