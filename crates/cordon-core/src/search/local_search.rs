//! Raises the guarantee round by round, by moving posts.

use super::bottleneck::Bottleneck;
use super::holes::close_holes;
use super::moves::{band, mergers, neighbours, promising, shortlist, turns, twins};
use super::rounds::{Budget, EPSILON, LocalSearch};
use super::simplify::thin;
use crate::collections::Weighted;
use crate::model::{Placement, Proof, Result};
use crate::oracle::{PostSolver, Solution, negligible};

const MAX_ROUNDS: u32 = 30;
/// The first moves of posts, as shares of the sensor's reach: from the candidates, and from an earlier solution.
const COLD_STEP: f64 = 1.0 / 5.0;
const WARM_STEP: f64 = 1.0 / 15.0;
/// While each round gains this share, a search may do that much more work than its budget.
const STEEP: f64 = 0.008;
const OVERTIME_WORK: u64 = 400_000_000;
/// The finest turn of a camera. Among more posts than a few, each matters less, and turns end sooner.
const LAST_TURN_DEG: f64 = 0.7;
const FEW_POSTS: f64 = 12.0;

/// Improves on the solution `on_cut`: from the bottleneck, or from an `earlier` solution if there is one.
pub(super) fn place_posts(
    search: &mut LocalSearch,
    bottleneck: &Bottleneck,
    on_cut: &Solution,
    earlier: Option<Solution>,
) -> Result<Solution> {
    let (first, step) = match earlier {
        None => (first_round(search, bottleneck, on_cut)?, COLD_STEP),
        Some(unfinished) if search.solver.team.plays(&unfinished.mix) => (unfinished, COLD_STEP),
        Some(other) => (adapt(search, &other)?, WARM_STEP),
    };
    let (first, step) = if first.estimate() < on_cut.estimate() { (on_cut.clone(), COLD_STEP) } else { (first, step) };
    Ok(improve(search, first, step))
}

/// A round on the candidates that stood in the packed routes' way, and on the cut, which leaves no route unseen.
fn first_round(search: &mut LocalSearch, bottleneck: &Bottleneck, on_cut: &Solution) -> Result<Solution> {
    let (PostSolver { instance, team, .. }, packing) = (search.solver, &bottleneck.packing);
    let mut posts = on_cut.mix.posts.clone();
    let most = 60 + 2 * posts.len();
    let mut offered = shortlist(instance, &bottleneck.candidates.posts, &packing.usage, most);
    if let Placement::Posts(listed) = &instance.allowed.placement
        && listed.len() <= 2 * most
    {
        let poses = instance.rate_all_poses(instance.allowed.listed().collect());
        let manned = poses.iter().map(|rated| rated.post).filter(|&post| team.can_man(post));
        offered.extend(manned.map(|post| Weighted::new(0.0, post)));
    }
    let mut usage: Vec<f64> = posts.iter().map(|_| 0.0).chain(offered.iter().map(|post| post.weight)).collect();
    posts.extend(instance.rate_all(offered.iter().map(|post| post.item)));
    if on_cut.estimate() == 0.0 {
        close_holes(search.solver, bottleneck, &mut posts);
        usage.resize(posts.len(), usage.iter().sum::<f64>() / usage.len() as f64);
    }
    let mut formations = team.first_formations(instance, &mut posts, &usage)?;
    formations.extend(on_cut.mix.support());
    let paths = packing.routes.iter().rev().take(20 + offered.len()).map(|route| &route.item).chain(on_cut.paths());
    let solution = search.play(&posts, formations, paths, 0.01);
    // A mix that is hard to prove is slow to improve as well. But cameras see little each, and need their many posts.
    let is_hard = solution.certificate.proof == Proof::Capped && solution.work > Budget::FULL.work / 50;
    let unwieldy = is_hard && !instance.has_cameras();
    Ok(if unwieldy { thin(search, solution, 0.004, 3) } else { solution })
}

/// A solution for this team on the posts of one for another.
fn adapt(search: &mut LocalSearch, other: &Solution) -> Result<Solution> {
    let mut posts = other.mix.posts.clone();
    let formations = search.solver.team.first_formations(search.solver.instance, &mut posts, &other.mix.usage())?;
    Ok(search.play(&posts, formations, other.paths(), EPSILON))
}

/// Tries candidates farther off, and ever shorter moves of the posts, the first `step` times the sensor's reach.
pub(super) fn improve(search: &mut LocalSearch, mut solution: Solution, mut step: f64) -> Solution {
    let (PostSolver { instance, team, .. }, budget) = (search.solver, search.budget);
    let has_risen = |now: &Solution, before: f64| now.estimate() - before >= negligible(before, EPSILON);
    let mut try_band = step > 2.0 * budget.last_step;
    let (mut try_twins, mut most_work) = (instance.has_poses(), budget.work);
    for round in 0..MAX_ROUNDS {
        if step < budget.last_step || search.work > most_work || search.stopped() {
            break;
        }
        let (before, step_m) = (solution.estimate(), step * instance.reach_m());
        // The golden angle, so that no direction is tried twice.
        let turn = f64::from(round) * 0.382;
        let mut near = neighbours(instance, &solution.mix, step_m, turn);
        near.extend(turns(instance, &solution.mix, instance.turn_deg_like(step_m)));
        if team.separation_m > step_m {
            near.extend(neighbours(instance, &solution.mix, 1.02 * team.separation_m, turn));
        }
        let mergers = mergers(instance, &solution.mix, 2.5 * step_m);
        near.extend(mergers.iter().filter(|merger| merger.members.len() > 1).map(|merger| merger.post));
        let far = search.bottleneck.map_or_else(Vec::new, |bottleneck| promising(search.solver, bottleneck, &solution));
        let closing_holes = before == 0.0 && !far.is_empty();
        let work_before = search.work;
        solution = search.widen(solution, [near, far].concat());
        let is_steep = solution.estimate() - before > negligible(before, STEEP);
        most_work = budget.work + if is_steep { OVERTIME_WORK } else { 0 };
        if closing_holes || has_risen(&solution, before) {
            continue;
        }
        if search.work - work_before > budget.idle_work {
            // The round was dear or ran out of work, and would be no different with shorter moves.
            break;
        }
        if try_twins {
            let (before, more) = (solution.estimate(), twins(search.solver, &solution));
            solution = search.widen(solution, more);
            try_twins = has_risen(&solution, before);
        }
        if let Some(bottleneck) = search.bottleneck.filter(|_| try_band) {
            let (before, more) = (solution.estimate(), band(instance, bottleneck, &solution.mix));
            solution = search.widen(solution, more);
            try_band = has_risen(&solution, before);
        }
        step /= 2.0;
    }
    if instance.has_poses() {
        aim(search, solution, instance.turn_deg_like(step * instance.reach_m()))
    } else {
        solution
    }
}

/// Turns cameras by ever less. A wedge's edge is sharp, so a heading needs more care than a position.
fn aim(search: &mut LocalSearch, mut solution: Solution, mut turn_deg: f64) -> Solution {
    for _ in 0..MAX_ROUNDS {
        if turn_deg < LAST_TURN_DEG * (solution.mix.posts.len() as f64 / FEW_POSTS).max(1.0)
            || search.work > search.budget.work
            || search.stopped()
        {
            break;
        }
        let (before, more) = (solution.estimate(), turns(search.solver.instance, &solution.mix, turn_deg));
        solution = search.widen(solution, more);
        if solution.estimate() - before < negligible(before, EPSILON) {
            turn_deg /= 3.0;
        }
    }
    solution
}
