use rayon::prelude::*;

use super::labels::{LabelSearch, ProofBudget};
use super::zones::ZoneGraph;
use crate::exposure::Mix;
use crate::graph::{Graph, Path, Side};
use crate::model::Proof;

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

/// Either side's search is a whole proof. One is often far shorter than the other, so they race, in equal steps of
/// work that make the result the same on any number of threads.
fn race(zones: &ZoneGraph, mix: &Mix, incumbent_detection: f64, budget: ProofBudget) -> Race {
    let start = |side| LabelSearch::new(zones, mix, side, 1.0 - incumbent_detection, budget);
    let mut searches = match start(Side::Start) {
        Ok(search) => vec![search],
        Err(informed) => {
            let proof = if informed < incumbent_detection - 1e-14 { Proof::Capped } else { Proof::Complete };
            return Race { least_detection: informed.min(incumbent_detection), proof, better_route: None, spent: 0 };
        }
    };
    let memory_bytes = budget.memory_bytes / 2;
    let (mut work, mut step) = (searches[0].work, 2_000_000 + searches[0].work / 2);
    let proof = loop {
        (work, step) = (work + step, (2 * step).min(20_000_000));
        searches.par_iter_mut().for_each(|search| search.advance(work, memory_bytes));
        if searches.iter().any(LabelSearch::is_complete) {
            break Proof::Complete;
        } else if budget.stopped(work) {
            break Proof::Stopped;
        } else if work > budget.work || searches.iter().all(|search| search.is_full(memory_bytes)) {
            break Proof::Capped;
        } else if searches.len() == 1 {
            searches.extend(start(Side::Goal).ok());
        }
    };
    let least_detection =
        searches.iter().map(LabelSearch::least_detection).fold(0.0, f64::max).min(incumbent_detection);
    let best = searches.iter().max_by(|a, b| a.incumbent.total_cmp(&b.incumbent));
    Race { least_detection, proof, better_route: best.and_then(LabelSearch::best_route), spent: work }
}
