//! The best formation to hold for ever, for comparison with a mix.

use std::sync::Arc;

use crate::contest::Contest;
use crate::duel::{Mix, Team, gains_on, team_gain};
use crate::field::{Post, detection};
use crate::{Formation, Point};

/// How many formations are proven.
const MAX_TRIALS: usize = 60;

/// Tries the plan's likeliest formations and the cut's posts. If `may_move`, it then moves one robot at a time to the
/// post that best serves the routes that have beaten earlier trials.
pub(crate) fn best_formation(
    contest: &Contest,
    formations: &[Formation],
    on_cut: &[Arc<Post>],
    may_move: bool,
) -> (Vec<Point>, f64) {
    let mix = Mix::of_formations(contest.field, formations);
    let posts = [&mix.posts[..], on_cut].concat();
    let mut trials: Vec<Team> = mix.teams.iter().take(MAX_TRIALS / 6).rev().map(|(_, team)| team.clone()).collect();
    let cut_team: Team = (mix.posts.len() as u32..posts.len() as u32).cycle().take(contest.squad.defenders).collect();
    trials.extend(Some(cut_team).filter(|team| !team.is_empty() && contest.squad.admits(&posts, team)));
    // Each post's gain on each route that has beaten a trial.
    let mut beaten: Vec<Vec<f64>> = Vec::new();
    let mut best = (mix.teams[0].1.clone(), 0.0);
    for _ in 0..MAX_TRIALS {
        let Some(team) =
            trials.pop().or_else(|| may_move.then(|| climb(contest, &posts, &beaten, best.0.clone(), best.1))?)
        else {
            break;
        };
        let certificate = contest.certify(&Mix::new(&posts, vec![(1.0, team.clone())]), None, u64::MAX);
        beaten.push(gains_on(&posts, &certificate.worst_path));
        if certificate.floor > best.1 {
            best = (team, certificate.floor);
        }
        if contest.stopped() {
            break;
        }
    }
    (best.0.iter().map(|&post| posts[post as usize].at).collect(), best.1)
}

/// A team that does clearly better than `to_beat` on all the known routes, if moves of single robots find one.
fn climb(contest: &Contest, posts: &[Arc<Post>], routes: &[Vec<f64>], mut team: Team, to_beat: f64) -> Option<Team> {
    // A soft minimum, so that closing one of several holes counts as progress.
    let sharpness = 8.0 / crate::table::peak(routes.iter().flatten().copied()).max(1e-30);
    for robot in (0..team.len()).cycle().take(3 * team.len()) {
        let own = team.remove(robot);
        let weights: Vec<f64> = routes.iter().map(|route| (-sharpness * team_gain(route, &team)).exp()).collect();
        let exposed = |post: u32| {
            routes
                .iter()
                .zip(&weights)
                .map(|(route, weight)| weight * (-sharpness * route[post as usize]).exp())
                .sum::<f64>()
        };
        let fits = |post: &u32| {
            team.iter()
                .all(|&other| posts[other as usize].at.distance(posts[*post as usize].at) >= contest.squad.separation_m)
        };
        let scored = std::iter::once(own).chain((0..posts.len() as u32).filter(fits)).map(|post| (exposed(post), post));
        let post = scored.min_by(|a, b| a.0.total_cmp(&b.0)).map_or(own, |(_, post)| post);
        team.insert(robot, post);
    }
    routes.iter().all(|route| detection(team_gain(route, &team)) > to_beat * 1.001 + 1e-9).then_some(team)
}
