//! Ends a local search with few posts. Operators prefer them, and the proof is far shorter.

use std::collections::HashSet;
use std::sync::Arc;

use super::moves::mergers;
use super::rounds::{DEAR_ROUND, LocalSearch, MANY_POSTS};
use crate::exposure::{Credit, Instance, Mix, PostIndices, RatedPost};
use crate::model::Proof;
use crate::oracle::{PostSolver, Solution, negligible};
use crate::proof::Certificate;

/// The share of the value that fewer posts may cost.
const LOSS: f64 = 0.002;
const EPSILON: f64 = 0.001;
/// The same for a mix that is slow to prove.
const SLOW_LOSS: f64 = 0.007;
/// The same for one that needs a far finer lattice besides, since the margins take this share of its gains.
const DEEP_LOSS: f64 = 0.015;
const DEEP: f64 = 0.15;
/// Ever harsher ways to simplify a mix that is too hard to prove, as the arguments of [`merge_and_drop`].
const SIMPLIFICATIONS: [(f64, f64); 5] = [(0.25, 0.2), (0.4, 0.3), (0.6, 0.3), (1.0, 0.4), (1.0, 0.5)];

/// The best proven solution, on as few posts as costs next to nothing.
pub(super) fn simplify_and_prove(mut search: LocalSearch, solution: Solution) -> Solution {
    // Cameras stand in several rows, which are slow to prove. So such a mix is proven as seldom as may be.
    let is_slow = search.solver.instance.has_cameras() && solution.mix.posts.len() > MANY_POSTS;
    let is_on_floor = !search.solver.instance.exposure.floors.is_empty();
    let is_capped = solution.certificate.proof == Proof::Capped;
    let (loss, attempts) = match solution.mix.posts.len() > MANY_POSTS {
        _ if is_slow => (SLOW_LOSS, 7),
        // A finer lattice makes a proof many times as long.
        _ if is_on_floor && is_capped && needs_deep_refinement(search.solver.instance, &solution.mix) => (DEEP_LOSS, 7),
        // A row all across a large floor needs its posts, and each round on it is dear.
        true if is_on_floor && solution.work > DEAR_ROUND => (LOSS, 2),
        _ => (LOSS, 7),
    };
    let mut solution = thin(&mut search, solution, loss, attempts);
    if (is_slow || is_on_floor) && solution.certificate.proof == Proof::Capped {
        let certificate = Certificate::unproven(solution.certificate.worst_path.clone(), solution.estimate());
        solution = search.solver.drop_rare_formations(Solution { certificate, ..solution }, LOSS / 2.0);
    }
    let estimate = solution.estimate();
    search.proof_work = search.solver.thorough_proof(&solution.mix);
    search.solver.prover().prove_further(&mut solution, search.proof_work);
    if solution.estimate() < estimate - negligible(estimate, if is_slow { 2.0 * LOSS } else { EPSILON })
        && !search.stopped()
    {
        solution = search.replay(&solution, EPSILON);
    }
    for (radius, share) in SIMPLIFICATIONS {
        if solution.certificate.proof == Proof::Capped && !search.stopped() {
            search.remember(&solution);
            solution = merge_and_drop(&mut search, &solution, radius, share).unwrap_or(solution);
        }
    }
    let clearly_better =
        |proven: &Solution| proven.guarantee() - solution.guarantee() > negligible(proven.guarantee(), 2.0 * LOSS);
    let best = search.proven.filter(clearly_better).unwrap_or(solution);
    search.solver.drop_rare_formations(best, LOSS / 2.0)
}

/// Whether the first lattice's margins take much of what the search has counted on.
fn needs_deep_refinement(instance: &Instance, mix: &Mix) -> bool {
    let total = |posts: &[Arc<RatedPost>]| posts.iter().flat_map(|post| &post.gains).map(|seen| seen.gain).sum::<f64>();
    let safe = instance.with_credit(Credit::Safe).rate_all(mix.posts.iter().map(|rated| rated.post));
    total(&safe) < (1.0 - DEEP) * total(&mix.posts)
}

/// Merges posts, then drops the least used, for as long as that costs under `loss` of the value in all.
pub(super) fn thin(search: &mut LocalSearch, mut solution: Solution, loss: f64, attempts: usize) -> Solution {
    let least_after = |solution: &Solution| solution.estimate() - negligible(solution.estimate(), loss);
    let mut lowest = least_after(&solution);
    let (mut radius, mut share) = (0.25, 0.0);
    for _ in 0..attempts {
        if search.stopped() || share > 0.0 && search.work > search.budget.work + search.budget.thinning_work {
            break;
        }
        let lean = merge_and_drop(search, &solution, radius, share).filter(|lean| lean.estimate() >= lowest);
        (radius, share) = match (lean.is_some(), radius > 0.0) {
            (false, true) if radius > 0.2 && attempts > 3 => (0.1, 0.0),
            (_, true) => (0.0, 0.25),
            (true, false) => (0.0, share),
            (false, false) if share > 0.1 => (0.0, share / 2.5),
            (false, false) => break,
        };
        solution = lean.unwrap_or(solution);
        // Fewer posts can do better, where the round before ran out of work.
        lowest = lowest.max(least_after(&solution));
    }
    solution
}

/// A round with the posts merged within `radius` times the sensor's reach, and without the least used `share` of them.
/// Gives `None` if that changes nothing, or leaves no room for the team.
pub(super) fn merge_and_drop(
    search: &mut LocalSearch,
    solution: &Solution,
    radius: f64,
    share: f64,
) -> Option<Solution> {
    let PostSolver { instance, team, .. } = search.solver;
    let mut kept = mergers(instance, &solution.mix, radius * instance.reach_m());
    kept.sort_by(|a, b| b.usage.total_cmp(&a.usage));
    let (most, mut kinds, mut rank) = ((kept.len() as f64 * (1.0 - share)) as usize, HashSet::new(), 0);
    kept.retain(|merger| {
        rank += 1;
        kinds.insert(merger.post.kind) || rank <= most
    });
    if kept.len() == solution.mix.posts.len() {
        return None;
    }
    let mut posts = instance.rate_all(kept.iter().map(|merger| merger.post));
    let usage: Vec<f64> = kept.iter().map(|merger| merger.usage).collect();
    let mut formations = team.first_formations(instance, &mut posts, &usage).ok()?;
    let mut merged = vec![None; solution.mix.posts.len()];
    for (merger, index) in kept.iter().zip(0..) {
        merger.members.iter().for_each(|&post| merged[post as usize] = Some(index));
    }
    let carry = |formation: PostIndices| formation.into_iter().map(|post| merged[post as usize]).collect();
    let carried = solution.mix.support().into_iter().filter_map(carry);
    formations.extend(carried.filter(|formation: &PostIndices| team.admits(&posts, formation)));
    Some(search.play(&posts, formations, solution.paths(), EPSILON))
}
