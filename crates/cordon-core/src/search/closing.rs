//! What the default solver does besides when it is asked for a gap.

use super::bottleneck::Bottleneck;
use super::bounding::Bounding;
use super::local_search::improve;
use super::moves::shortlist;
use super::rounds::{Budget, EPSILON, LocalSearch};
use super::simplify::simplify_and_prove;
use crate::bound::{Effort, TeamBound, bound_whole_robots};
use crate::model::Reporter;
use crate::oracle::{PostSolver, Solution};

/// Passes at closing the gap end after this many, or after two in a row that narrow it by less than this.
const MAX_PASSES: u32 = 8;
const LEAST_NARROWING: f64 = 5e-4;
/// How often the intruder's own mix is mended for whole robots.
const MOST_MENDINGS: usize = 12;

/// Works at both numbers, ever harder, until they are within `gap` of each other or stop moving.
pub(super) fn close_gap(
    solver: PostSolver,
    bottleneck: &mut Bottleneck,
    mut best: Solution,
    bounding: &mut Bounding,
    gap: f64,
    reporter: &Reporter,
) -> Solution {
    let (PostSolver { instance, monitor, .. }, counts) = (solver, solver.team.counts());
    let (mut idle_passes, enough) = (0, |best: &Solution| best.guarantee() / (1.0 - gap) * (1.0 - 1e-6));
    for pass in 1..=MAX_PASSES {
        let bound = bounding.bound().clone();
        let before = best.guarantee() / bound.value(counts);
        if best.guarantee() >= (1.0 - gap) * bound.value(counts) || idle_passes == 2 || monitor.stopped() {
            break;
        }
        reporter.stage("closing the gap");
        bottleneck.deepen(instance, counts, &best.mix, &bound, pass, monitor);
        let search_again = || {
            let offered = shortlist(instance, &bound.probes, &bound.usage, 20 + 2 * best.mix.posts.len());
            let mut search = LocalSearch::new(solver, Some(bottleneck), Budget::FULL, Some(reporter));
            let wider = search.widen(best.clone(), offered.iter().map(|post| post.item).collect());
            let improved = improve(&mut search, wider, 1.0 / 8.0);
            simplify_and_prove(search, improved)
        };
        let effort = Effort::Full { pass, enough: enough(&best), fair: None };
        let (found, ()) = rayon::join(search_again, || {
            bounding.try_packed(bottleneck, effort);
            bounding.conclude(effort);
        });
        best = solver.prover().better(best, Some(found));
        let has_narrowed = best.guarantee() / bounding.bound().value(counts) > before + LEAST_NARROWING;
        idle_passes = if has_narrowed { 0 } else { idle_passes + 1 };
        if idle_passes == 1 && bounding.bound().value(counts) > enough(&best) {
            try_whole_robots(solver, &best, bounding, enough(&best));
        }
    }
    best
}

/// Tries the intruder's mix of a `solution` against whole robots, and mends that mix for the posts that beat it, until
/// the bound is `enough`.
fn try_whole_robots(solver: PostSolver, solution: &Solution, bounding: &mut Bounding, enough: f64) {
    let PostSolver { instance, team, monitor, .. } = solver;
    let mut search = LocalSearch::new(solver, None, Budget::FULL, None);
    let (mut posts, formations, mut solution) = (solution.mix.posts.clone(), solution.mix.support(), solution.clone());
    for _ in 0..MOST_MENDINGS {
        let found = bound_whole_robots(instance, &solution.intruder_mix, team.counts(), enough, monitor);
        let Some(TeamBound { value, posts: better }) = found else { return };
        bounding.cap(value);
        if value <= enough {
            return;
        }
        let allowed = better.into_iter().filter_map(|post| instance.allowed.nearest(post, instance.reach_m() / 10.0));
        posts.extend(instance.rate_all(allowed));
        solution = search.play(&posts, formations.clone(), solution.paths(), EPSILON / 10.0);
    }
}
