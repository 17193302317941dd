use rayon::prelude::*;

use super::labels::{LabelSearch, ProofBudget, setup_work};
use super::zones::ZoneGraph;
use crate::exposure::Mix;
use crate::graph::{Graph, Path, Side};
use crate::model::Proof;

/// With this many crossings, as on a floor, the sides take about as long as each other, and each can use every thread.
/// The one that is behind then gets one part in so many of the other's work.
const MANY_CROSSINGS: usize = 15_000;
const TRAILING_PART: u64 = 6;

/// What is proven about a mix.
#[derive(Clone)]
pub(crate) struct Certificate {
    /// No route is detected with less.
    pub guarantee: f64,
    pub proof: Proof,
    pub worst_path: Path,
    pub worst_detection: f64,
    /// The multiplications that the proof was allowed, and about how many it took.
    pub work: u64,
    pub spent: u64,
}

impl Certificate {
    /// All that is known before a proof: the best route found.
    pub fn unproven(worst_path: Path, worst_detection: f64) -> Self {
        Self { guarantee: 0.0, proof: Proof::Capped, worst_path, worst_detection, work: 0, spent: 0 }
    }
}

/// Proves a guarantee for `mix` over all of the graph's routes.
///
/// `incumbent` gives a route to beat. A good one shortens the proof, and no answer of its can make the guarantee too
/// high: the search looks for every route that is detected less, and claims no more than that one's figure.
pub(crate) fn prove(
    graph: &Graph,
    mix: &Mix,
    budget: ProofBudget,
    incumbent: impl FnOnce(&ZoneGraph) -> Path,
) -> Certificate {
    let zones = ZoneGraph::new(graph, &mix.posts, &mix.base, &graph.lengths_m);
    if let Some(unseen) = zones.unseen_path {
        return Certificate { proof: Proof::Complete, work: budget.work, ..Certificate::unproven(unseen, 0.0) };
    }
    let incumbent = incumbent(&zones);
    let Race { least_detection, proof, better_route, spent } = race(&zones, mix, mix.detection_on(&incumbent), budget);
    let worst_path = better_route.map_or(incumbent, |arcs| zones.complete(&arcs, &mut zones.scratch()));
    let worst_detection = mix.detection_on(&worst_path);
    // This covers the rounding of sums and the quadrature of the exponential sensor.
    let guarantee = (least_detection.min(worst_detection) * (1.0 - 2e-10) - 1e-12).max(0.0);
    Certificate { guarantee, proof, worst_path, worst_detection, work: budget.work, spent }
}

struct Race {
    least_detection: f64,
    proof: Proof,
    /// The arcs of the crossings of the best route found, if it beats the incumbent.
    better_route: Option<Vec<u32>>,
    spent: u64,
}

/// Either side's search is a whole proof. One is often far shorter than the other, so they race, in steps of work
/// that make the result the same on any number of threads.
fn race(zones: &ZoneGraph, mix: &Mix, incumbent_detection: f64, budget: ProofBudget) -> Race {
    let start = |side| LabelSearch::new(zones, mix, side, 1.0 - incumbent_detection, budget);
    let mut searches = match start(Side::Start) {
        Ok(search) => vec![search],
        Err(informed) => {
            let proof = if informed < incumbent_detection - 1e-14 { Proof::Capped } else { Proof::Complete };
            return Race { least_detection: informed.min(incumbent_detection), proof, better_route: None, spent: 0 };
        }
    };
    let (memory_bytes, setup) = (budget.memory_bytes / 2, setup_work(zones, mix.formations.len()));
    let (mut work, mut step) = (searches[0].work, 2_000_000 + searches[0].work / 2);
    let part = if zones.crossings.len() < MANY_CROSSINGS { 1 } else { TRAILING_PART };
    // For each side, its work and how far it had got after each step.
    let (mut trails, mut leader) = ([Vec::new(), Vec::new()], 0);
    let proof = loop {
        (work, step) = (work + step, (2 * step).min(20_000_000));
        searches.par_iter_mut().zip(&mut trails).enumerate().for_each(|(side, (search, trail))| {
            search.discount = (budget.discount)(search.work - setup);
            search.advance(if side == leader { work } else { work / part }, memory_bytes);
            trail.push((search.work, search.least_detection()));
        });
        if searches.iter().any(LabelSearch::is_complete) {
            break Proof::Complete;
        } else if budget.stopped(work) {
            break Proof::Stopped;
        } else if work > budget.work || searches.iter().all(|search| search.is_full(memory_bytes)) {
            break Proof::Capped;
        } else if searches.len() == 1 {
            let is_due = work / part > setup || searches[0].is_full(memory_bytes);
            searches.extend(is_due.then(|| start(Side::Goal).ok()).flatten());
        } else if part > 1
            && (searches[leader].is_full(memory_bytes) || has_overtaken(&searches[1 - leader], &trails[leader]))
        {
            leader = if searches[1 - leader].is_full(memory_bytes) { leader } else { 1 - leader };
        }
    };
    let least_detection =
        searches.iter().map(LabelSearch::least_detection).fold(0.0, f64::max).min(incumbent_detection);
    let best = searches.iter().max_by(|a, b| a.incumbent.total_cmp(&b.incumbent));
    Race { least_detection, proof, better_route: best.and_then(LabelSearch::best_route), spent: work }
}

/// Whether a search has got further than another had with three times the work, by that one's `trail`.
fn has_overtaken(search: &LabelSearch, trail: &[(u64, f64)]) -> bool {
    trail.iter().find(|&&(work, _)| work >= 3 * search.work).is_some_and(|&(_, got)| search.least_detection() > got)
}
