//! The paper's benchmark (section VI-C): robots held to a minimum node cut.

use crate::model::{Post, Result};
use crate::oracle::{Choice, Limits, PostSolver, Solution};

/// The best mix of the cut's n-subsets. A team larger than the cut doubles up on it.
pub(crate) fn solve_on_cut(solver: PostSolver, cut: Vec<Post>) -> Result<Solution> {
    Ok(solver.drop_rare_formations(play(solver, cut, None)?, 2e-4))
}

/// A mix that comes near it within `work` multiplications, and is not proven.
pub(super) fn estimate_on_cut(solver: PostSolver, cut: Vec<Post>, work: u64) -> Result<Solution> {
    play(solver, cut, Some(Limits { work, worth_proving: f64::INFINITY, ..Limits::new(0.005) }))
}

fn play(solver: PostSolver, cut: Vec<Post>, rough: Option<Limits>) -> Result<Solution> {
    let (mut team, places, mut posts) = (solver.team, cut.len(), solver.instance.rate_all_poses(cut));
    posts.retain(|rated| team.can_man(rated.post));
    if places >= team.defenders {
        team.separation_m = team.separation_m.max(0.5e-6 * solver.instance.reach_m());
    }
    let usage = vec![1.0; posts.len()];
    let first = team.first_formations(solver.instance, &mut posts, &usage)?;
    let (choice, exact) = match team.all_formations(&posts) {
        Some(formations) => (Choice::Listed(formations), Limits { iterations: 500, ..Limits::new(1e-7) }),
        None => (Choice::Any(team), Limits::new(if solver.instance.has_poses() { 0.01 } else { 1e-5 })),
    };
    Ok(solver.solve(solver.start(&posts, choice, first, [], None), rough.unwrap_or(exact)))
}
