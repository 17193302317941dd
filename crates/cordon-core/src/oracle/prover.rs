//! The search's way to the proof: it supplies a route to beat, and decides how much work a proof is worth.

use super::beam::{FoundRoutes, beam_search};
use super::link_chances::{Penalty, PostChances};
use super::solution::Solution;
use crate::exposure::{Instance, Mix};
use crate::graph::{Graph, Path};
use crate::model::{Monitor, Options, Proof};
use crate::proof::{Certificate, ProofBudget, ZoneGraph, prove};

/// The multiplications that a proof may do: while the mix is still changing, for a mix that may be the last, and
/// for the plan itself. A processor does about a billion in a second.
pub(crate) const QUICK_PROOF: u64 = 15_000_000;
pub(crate) const THOROUGH_PROOF: u64 = 400_000_000;
pub(crate) const FINAL_PROOF: u64 = 1_000_000_000;
const MOST_WEAK_ROUTES: usize = 5000;
/// The work for which a proof on a floor is exact, how fast its discount then grows, and where that ends.
const EXACT_WORK: u64 = 300_000_000;
const DISCOUNT_PER_WORK: f64 = 0.002 / 1e8;
const MOST_DISCOUNT: f64 = 0.008;

/// A lattice's allowances cost more than this, and a proof that is capped may cost half of the guarantee.
fn discount_on_floor(work: u64) -> f64 {
    (work.saturating_sub(EXACT_WORK) as f64 * DISCOUNT_PER_WORK).min(MOST_DISCOUNT)
}

#[derive(Clone, Copy)]
pub(crate) struct Prover<'a> {
    pub graph: &'a Graph,
    pub memory_bytes: usize,
    pub discount: fn(u64) -> f64,
    pub monitor: &'a dyn Monitor,
}

impl<'a> Prover<'a> {
    pub fn new(instance: &'a Instance, options: &Options, monitor: &'a dyn Monitor) -> Self {
        let discount = if instance.exposure.floors.is_empty() { |_| 0.0 } else { discount_on_floor };
        Self { graph: &instance.graph, memory_bytes: options.proof_memory_bytes, discount, monitor }
    }

    /// Proves a guarantee for `mix`. `incumbent` is the best route known against it.
    pub fn prove(&self, mix: &Mix, incumbent: Option<&Path>, work: u64) -> Certificate {
        let Self { memory_bytes, discount, monitor, .. } = *self;
        let budget = ProofBudget { memory_bytes, work, discount, monitor };
        prove(self.graph, mix, budget, |zones| incumbent.cloned().unwrap_or_else(|| self.good_route(zones, mix)))
    }

    /// The beam search's best route.
    fn good_route(&self, zones: &ZoneGraph, mix: &Mix) -> Path {
        let found = self.search(zones, mix, 1);
        found.safest(zones).map_or_else(Path::new, |(_, arcs)| zones.complete(&arcs, &mut zones.scratch()))
    }

    /// The watched arcs of a good route through each part of the barrier, the least detected first. There are none if
    /// some route is unseen.
    pub fn weak_routes(&self, mix: &Mix) -> Vec<Path> {
        let zones = ZoneGraph::new(self.graph, &mix.posts, &mix.base, &self.graph.lengths_m);
        if zones.unseen_path.is_some() {
            return Vec::new();
        }
        self.search(&zones, mix, 2).direct_routes(&zones).take(MOST_WEAK_ROUTES).collect()
    }

    /// A beam search against as many formations as fit the memory.
    fn search(&self, zones: &ZoneGraph, mix: &Mix, width: u8) -> FoundRoutes {
        let fitting = self.memory_bytes / (32 * (zones.watchers.len() + usize::from(width) * zones.len()));
        let formations = &mix.formations[..fitting.clamp(1, mix.formations.len())];
        let links = PostChances::new(zones, mix.posts.len()).of_mix(formations, Penalty::default());
        beam_search(zones, &links, width, 2.0)
    }

    /// Gives a proof that ran out of work more of it.
    pub fn prove_further(&self, solution: &mut Solution, work: u64) {
        if solution.certificate.proof == Proof::Capped && solution.certificate.work < work {
            let again = self.prove(&solution.mix, Some(&solution.certificate.worst_path), work);
            solution.certificate = Certificate { guarantee: again.guarantee.max(solution.guarantee()), ..again };
        }
    }

    /// The solution with the higher guarantee, once the proofs that might decide it are finished.
    pub fn better(&self, first: Solution, second: Option<Solution>) -> Solution {
        let (mut likely, other) = match second {
            Some(second) if second.estimate() > first.estimate() => (second, Some(first)),
            second => (first, second),
        };
        self.prove_further(&mut likely, FINAL_PROOF);
        let Some(mut other) = other.filter(|other| other.estimate() > likely.guarantee()) else { return likely };
        self.prove_further(&mut other, FINAL_PROOF);
        if other.guarantee() > likely.guarantee() { other } else { likely }
    }
}
