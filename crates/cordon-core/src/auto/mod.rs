//! The default solver. `docs/solver.md` describes its stages.

mod candidates;
mod climb;
mod level;
mod meeting;
mod sample;
mod simplify;
mod sites;
mod spread;
mod survey;

use std::sync::Arc;

use climb::{Climb, Stamina};
pub(crate) use level::Level;
use survey::{Ceiling, Survey};

use crate::contest::{Contest, FINAL_PROOF, Solution};
use crate::field::{Path, Post};
use crate::{Result, min_cut};

/// The first moves of posts, as shares of the sensor's reach: from the sites, and from an earlier solution.
const COLD_STEP: f64 = 1.0 / 5.0;
const WARM_STEP: f64 = 1.0 / 15.0;
/// Passes at closing the gap end after this many, or after two in a row that narrow it by less than this.
const MAX_PASSES: u32 = 8;
const LEAST_NARROWING: f64 = 5e-4;

/// The best solution found and the lowest bound, with what the next solve can start from.
pub(crate) struct Outcome {
    pub solution: Solution,
    pub upper_bound: f64,
    /// Each is left out if it was cut short.
    survey: Option<Survey>,
    ceiling: Option<Ceiling>,
    /// Whether the survey is of a stand-in.
    is_coarse: bool,
}

/// Solves, warm from the `earlier` outcome for the same map if there is one. `cut` gives the posts on a minimum cut,
/// and routes that share no node.
pub(crate) fn solve(
    level: Level,
    cut: &(dyn Fn() -> (Vec<Arc<Post>>, Vec<Path>) + Sync),
    earlier: Option<Outcome>,
) -> Result<Outcome> {
    let (contest, search, is_coarse) = (level.real, level.contest(), level.coarse.is_some());
    let defenders = contest.squad.defenders;
    let (survey, ceiling, earlier) = match earlier.filter(|outcome| outcome.is_coarse == is_coarse) {
        Some(Outcome { solution, survey: Some(survey), ceiling, .. }) if survey.suits(defenders) => {
            (Some(survey), ceiling, Some(solution))
        }
        earlier => (earlier.and_then(|outcome| outcome.survey), None, None),
    };
    contest.report(|progress| progress.stage = "finding the barrier");
    let guard_cut = || {
        let on_cut = min_cut::solve(contest, cut().0)?;
        contest.report(|progress| progress.guarantee = progress.guarantee.max(on_cut.floor()));
        Ok(on_cut)
    };
    // With a stand-in, the real game on the cut is put off until it is known to matter.
    let (on_cut, mut survey) = rayon::join(
        || if is_coarse { level.guard_roughly(&cut().0) } else { guard_cut() },
        || {
            let mut survey = Survey::begin(&search, level.network(), survey);
            if is_coarse {
                survey.complete(&search, || level.disjoint_paths(Vec::new));
            }
            survey
        },
    );
    let on_cut = on_cut?;
    survey.complete(&search, || cut().1);
    let surveyed = !contest.stopped();

    contest.report(|progress| progress.stage = "placing posts");
    let (solution, (mut ceiling, bounded)) = rayon::join(
        || surveyed.then(|| place_posts(level, &survey, &on_cut, earlier.as_ref())).transpose(),
        || match ceiling {
            Some(ceiling) => (ceiling, true),
            None => (survey.ceiling(&search, 0, 0.0), !contest.stopped()),
        },
    );
    let mut best = match solution? {
        solution if !is_coarse => best_of(contest, on_cut, solution),
        None => level.proven(&on_cut),
        Some(solution) => {
            let best = best_of(contest, solution, None);
            // Against the stand-in's fewer routes, the cut's posts can only do better than they really do.
            let may_lose = best.floor() < on_cut.potential && !contest.stopped();
            best_of(contest, best, may_lose.then(guard_cut).transpose()?)
        }
    };
    best = best_of(contest, best, earlier.filter(|solution| solution.defenders() == defenders));
    if let Some(gap) = contest.options.gap.filter(|_| !is_coarse) {
        (best, ceiling) = close_gap(contest, &mut survey, best, ceiling, gap);
    }
    let upper_bound = ceiling.value(defenders);
    let (survey, ceiling) = (surveyed.then_some(survey), bounded.then_some(ceiling));
    Ok(Outcome { solution: best, upper_bound, survey, ceiling, is_coarse })
}

/// The upper bound alone, for the other methods. `disjoint` gives routes that share no node.
pub(crate) fn upper_bound(level: Level, disjoint: impl FnOnce() -> Vec<Path>) -> f64 {
    let search = level.contest();
    let mut survey = Survey::begin(&search, level.network(), None);
    survey.complete(&search, || level.disjoint_paths(disjoint));
    survey.ceiling(&search, 0, 0.0).value(search.squad.defenders)
}

fn place_posts(level: Level, survey: &Survey, on_cut: &Solution, earlier: Option<&Solution>) -> Result<Solution> {
    let search = level.contest();
    let mut climb = Climb::new(&search, Some(survey), level.stamina());
    let (first, step) = match earlier.map(|solution| level.enter(solution)) {
        None => (climb.open(survey, on_cut)?, COLD_STEP),
        Some(unfinished) if unfinished.defenders() == search.squad.defenders => (unfinished, COLD_STEP),
        Some(other) => (climb.adapt(&other)?, WARM_STEP),
    };
    let (first, step) = if first.estimate() < on_cut.estimate() { (on_cut.clone(), COLD_STEP) } else { (first, step) };
    let refined = climb.refine(first, step);
    Ok(level.land(climb, refined))
}

/// The solution with the higher floor, once proofs that might decide it are finished.
fn best_of(contest: &Contest, first: Solution, second: Option<Solution>) -> Solution {
    let (mut likely, other) = match second {
        Some(second) if second.estimate() > first.estimate() => (second, Some(first)),
        second => (first, second),
    };
    contest.prove_further(&mut likely, FINAL_PROOF);
    let Some(mut other) = other.filter(|other| other.estimate() > likely.floor()) else { return likely };
    contest.prove_further(&mut other, FINAL_PROOF);
    if other.floor() > likely.floor() { other } else { likely }
}

/// Works at both numbers, ever harder, until they are within `gap` of each other or stop moving.
fn close_gap(
    contest: &Contest,
    survey: &mut Survey,
    mut best: Solution,
    mut ceiling: Ceiling,
    gap: f64,
) -> (Solution, Ceiling) {
    let defenders = contest.squad.defenders;
    let mut idle_passes = 0;
    for effort in 1..=MAX_PASSES {
        let bound = ceiling.value(defenders);
        let before = best.floor() / bound;
        if best.floor() >= (1.0 - gap) * bound || idle_passes == 2 || contest.stopped() {
            break;
        }
        contest.report(|progress| progress.stage = "closing the gap");
        survey.deepen(contest, &ceiling, best.mix.posts.iter().map(|post| &**post), effort);
        let ascend = || {
            let (sites, blame) = &ceiling.blame;
            let blamed = candidates::shortlist(contest.field, sites, blame, 20 + 2 * best.mix.posts.len());
            let mut climb = Climb::new(contest, Some(survey), Stamina::FULL);
            let wider = climb.widen(best.clone(), blamed.into_iter().map(|(at, _)| at).collect());
            let refined = climb.refine(wider, 1.0 / 8.0);
            climb.finish(refined)
        };
        let enough = best.floor() / (1.0 - gap) * (1.0 - 1e-6);
        let (solution, newer) = rayon::join(ascend, || survey.ceiling(contest, effort, enough));
        (best, ceiling) = (best_of(contest, best, Some(solution)), ceiling.updated(newer, defenders));
        idle_passes =
            if best.floor() / ceiling.value(defenders) > before + LEAST_NARROWING { 0 } else { idle_passes + 1 };
    }
    (best, ceiling)
}
