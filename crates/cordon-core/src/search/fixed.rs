//! The best formation to hold for ever, for comparison with a mix.

use std::sync::Arc;

use super::evaluation::Evaluator;
use super::prepared::PreparedGame;
use crate::collections::peak;
use crate::exposure::{Mix, PostIndices, RatedPost, formation_gain, gains_on};
use crate::model::{Formation, Monitor, Options, detection};
use crate::oracle::{PostSolver, Team};

/// How many formations are proven.
const MAX_TRIALS: usize = 60;

/// The best formation found and its guarantee against all routes. It tries the plan's likeliest formations. Unless
/// the game lists its formations, it also tries the cut's posts, and then moves one robot at a time to the post that
/// best serves the routes that have beaten earlier trials.
pub(crate) fn best_fixed_formation(
    prepared: &PreparedGame,
    formations: &[Formation],
    options: &Options,
    monitor: &dyn Monitor,
) -> (Formation, f64) {
    let solver = PostSolver { instance: &prepared.all_routes, ..prepared.post_solver(options, monitor) };
    let may_move = prepared.game.formations.is_none();
    let mix = Mix::of_formations(solver.instance, formations);
    let mut posts = mix.posts.clone();
    let mut trials: Vec<PostIndices> = mix.support().into_iter().take(MAX_TRIALS / 6).rev().collect();
    if may_move {
        posts.extend(solver.instance.rate_all_poses(prepared.cut_posts(monitor)));
        let on_cut: PostIndices =
            (mix.posts.len() as u32..posts.len() as u32).cycle().take(solver.team.defenders).collect();
        let is_formation = !on_cut.is_empty() && !solver.instance.has_poses() && solver.team.admits(&posts, &on_cut);
        trials.extend(is_formation.then_some(on_cut));
    }
    // Each post's gain on each route that has beaten a trial.
    let mut beaten: Vec<Vec<f64>> = Vec::new();
    let (mut best, mut guarantee) = (mix.formations[0].item.clone(), 0.0);
    for _ in 0..MAX_TRIALS {
        let moved = || may_move.then(|| move_robots(solver.team, &posts, &beaten, best.clone(), guarantee))?;
        let Some(formation) = trials.pop().or_else(moved) else { break };
        let certificate = solver.prover().prove(&Mix::pure(&posts, &mix.base, formation.clone()), None, u64::MAX);
        beaten.push(gains_on(&posts, &mix.base, &certificate.worst_path));
        if certificate.guarantee > guarantee {
            (best, guarantee) = (formation, certificate.guarantee);
        }
        if monitor.stopped() {
            break;
        }
    }
    let best =
        [Formation::of_posts(1.0, best.iter().map(|&post| posts[post as usize].post), &solver.instance.exposure.kinds)];
    if !prepared.game.floors.is_empty() && !monitor.stopped() {
        let refined = Evaluator::new(prepared, options, monitor).evaluate(&best);
        guarantee = refined.map_or(guarantee, |evaluation| evaluation.guarantee);
    }
    (solver.instance.in_full(&best[0]), guarantee)
}

/// A formation that does clearly better than `to_beat` on all the known routes, if moves of single robots find one.
fn move_robots(
    team: Team,
    posts: &[Arc<RatedPost>],
    routes: &[Vec<f64>],
    mut formation: PostIndices,
    to_beat: f64,
) -> Option<PostIndices> {
    // A soft minimum, so that closing one of several holes counts as progress.
    let sharpness = 8.0 / peak(routes.iter().flat_map(|gains| &gains[..posts.len()]).copied()).max(1e-30);
    for robot in (0..formation.len()).cycle().take(3 * formation.len()) {
        let own = formation.remove(robot);
        let least_base = routes.iter().map(|gains| gains[posts.len()]).fold(f64::INFINITY, f64::min);
        let weights: Vec<f64> =
            routes.iter().map(|route| (-sharpness * (formation_gain(route, &formation) - least_base)).exp()).collect();
        let exposed = |post: u32| {
            routes
                .iter()
                .zip(&weights)
                .map(|(route, weight)| weight * (-sharpness * route[post as usize]).exp())
                .sum::<f64>()
        };
        let fits = |post: &u32| {
            posts[*post as usize].post.kind == posts[own as usize].post.kind
                && formation
                    .iter()
                    .all(|&other| posts[other as usize].at().distance(posts[*post as usize].at()) >= team.separation_m)
        };
        let scored = std::iter::once(own).chain((0..posts.len() as u32).filter(fits)).map(|post| (exposed(post), post));
        let post = scored.min_by(|a, b| a.0.total_cmp(&b.0)).map_or(own, |(_, post)| post);
        formation.insert(robot, post);
    }
    routes
        .iter()
        .all(|route| detection(formation_gain(route, &formation)) > to_beat * 1.001 + 1e-9)
        .then_some(formation)
}
