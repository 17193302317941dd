//! Ends a local search with few posts. Operators prefer them, and the proof is far shorter.

use std::collections::HashSet;
use std::sync::Arc;

use super::moves::mergers;
use super::rounds::{DEAR_ROUND, LocalSearch, MANY_POSTS};
use crate::exposure::{Credit, Instance, Mix, PostIndices, RatedPost};
use crate::model::{Proof, Sensor};
use crate::oracle::{PostSolver, QUICK_PROOF, Solution, THOROUGH_PROOF, negligible, without_rarest};
use crate::proof::Certificate;

/// The share of the value that fewer posts may cost.
const LOSS: f64 = 0.002;
const EPSILON: f64 = 0.001;
/// The same for a mix that is slow to prove.
const SLOW_LOSS: f64 = 0.007;
/// The same for one that needs a far finer lattice besides, since the margins take this share of its gains.
const DEEP_LOSS: f64 = 0.015;
const DEEP: f64 = 0.15;
/// For each formation and watched link.
const ROW_PROOF_WORK: u64 = 220;
const DISK_ROW_PROOF_WORK: u64 = 600;
/// Ever harsher ways to simplify a mix that is too hard to prove, as the arguments of [`merge_and_drop`].
const SIMPLIFICATIONS: [(f64, f64); 5] = [(0.25, 0.2), (0.4, 0.3), (0.6, 0.3), (1.0, 0.4), (1.0, 0.5)];
/// On a floor these come first, since a row that loses posts has gaps.
const GENTLE_SIMPLIFICATIONS: [(f64, f64); 5] = [(0.1, 0.0), (0.15, 0.0), (0.2, 0.0), (0.25, 0.0), (0.33, 0.0)];

/// The best proven solution, on as few posts as costs next to nothing.
pub(super) fn simplify_and_prove(mut search: LocalSearch, solution: Solution) -> Solution {
    let PostSolver { instance, options, .. } = search.solver;
    if instance.is_all_round_on_floor() && solution.certificate.proof == Proof::Capped && options.gap.is_none() {
        return simplify_on_floor(search, solution);
    }
    // Cameras stand in several rows, which are slow to prove. So such a mix is proven as seldom as may be.
    let is_slow = instance.has_cameras() && solution.mix.posts.len() > MANY_POSTS;
    let mut solution = thin(&mut search, solution, if is_slow { SLOW_LOSS } else { LOSS }, 7);
    if (is_slow || !instance.exposure.floors.is_empty()) && solution.certificate.proof == Proof::Capped {
        solution = search.solver.drop_rare_formations(unproven(solution), LOSS / 2.0);
    }
    let estimate = solution.estimate();
    search.proof_work = THOROUGH_PROOF;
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
    search.solver.drop_rare_formations(best_of(&search, solution), LOSS / 2.0)
}

/// The same on a floor, for a mix that a quick proof falls short on. A proof only shows here that the one on a finer
/// lattice will end, so none is repeated.
fn simplify_on_floor(mut search: LocalSearch, solution: Solution) -> Solution {
    let loss = match (needs_deep_refinement(search.solver.instance, &solution.mix), solution.work > DEAR_ROUND) {
        (true, _) => DEEP_LOSS,
        (false, true) => SLOW_LOSS,
        (false, false) => LOSS,
    };
    let mut solution = thin(&mut search, solution, loss, 7);
    let (prover, mut steps) = (search.solver.prover(), GENTLE_SIMPLIFICATIONS.into_iter().chain(SIMPLIFICATIONS));
    search.proof_work = 0;
    while solution.certificate.proof == Proof::Capped {
        let (estimate, posts) = (solution.estimate(), solution.mix.posts.len());
        solution = match without_rarest(&solution.mix, negligible(estimate, LOSS)) {
            Some(mix) => Solution { mix, ..unproven(solution) },
            None => solution,
        };
        let work = row_proof_work(search.solver.instance, &solution.mix);
        prover.prove_further(&mut solution, work);
        search.remember(&solution);
        if search.stopped() {
            break;
        } else if solution.certificate.proof == Proof::Capped {
            let most = posts as f64 * (solution.guarantee() / estimate).powf(0.4).clamp(0.4, 0.85);
            let is_enough = |&(radius, share): &(f64, f64)| {
                mergers(search.solver.instance, &solution.mix, radius * search.solver.instance.reach_m()).len() as f64
                    * (1.0 - share)
                    <= most
            };
            let simpler =
                steps.find(is_enough).and_then(|(radius, share)| merge_and_drop(&mut search, &solution, radius, share));
            let Some(simpler) = simpler else { break };
            solution = simpler;
        } else if solution.estimate() < estimate - negligible(estimate, 2.0 * SLOW_LOSS) {
            search.proof_work = work;
            solution = search.replay(&solution, EPSILON);
            break;
        }
    }
    let best = best_of(&search, solution);
    if best.certificate.spent > 2 * QUICK_PROOF { best } else { search.solver.drop_rare_formations(best, LOSS / 2.0) }
}

/// Somewhat more than the proof for a single row of posts takes. A mix that needs more stands in several, and would
/// take minutes on a finer lattice.
fn row_proof_work(instance: &Instance, mix: &Mix) -> u64 {
    let is_sharp = instance.exposure.kinds.iter().any(|kind| matches!(kind.sensor, Sensor::Disk { .. }));
    let each = if is_sharp { DISK_ROW_PROOF_WORK } else { ROW_PROOF_WORK };
    (each * (mix.seen_links().len() * mix.formations.len()) as u64).clamp(THOROUGH_PROOF / 8, THOROUGH_PROOF)
}

fn unproven(solution: Solution) -> Solution {
    Solution {
        certificate: Certificate::unproven(solution.certificate.worst_path.clone(), solution.estimate()),
        ..solution
    }
}

/// A solution, unless an earlier one of the search is proven to be clearly better.
fn best_of(search: &LocalSearch, solution: Solution) -> Solution {
    let is_better =
        |proven: &&Solution| proven.guarantee() - solution.guarantee() > negligible(proven.guarantee(), 2.0 * LOSS);
    search.proven.as_ref().filter(is_better).cloned().unwrap_or(solution)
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
