use std::sync::Arc;

use super::defender::{Choice, DefenderOracle};
use super::double_oracle::DoubleOracle;
use super::prover::{Prover, QUICK_PROOF, THOROUGH_PROOF};
use super::solution::{Solution, negligible};
use super::team::Team;
use crate::exposure::{Credit, Instance, Mix, PostIndices, RatedPost};
use crate::graph::Path;
use crate::model::{Monitor, Options, Proof};
use crate::proof::ZoneGraph;

/// The multiplications after which a double oracle ends, however far apart the sides still are.
pub(crate) const ORACLE_WORK: u64 = 1_500_000_000;
/// How often it goes on after the proof has found a better route.
const MAX_CORRECTIONS: u32 = 12;

/// How far a double oracle and its proof go.
#[derive(Clone, Copy)]
pub(crate) struct Limits {
    /// How near the equilibrium it gets, as a share of the value.
    pub epsilon: f64,
    pub iterations: usize,
    /// In multiplications.
    pub work: u64,
    pub proof_work: u64,
    /// A mix that seems to achieve less than this is left unproven for now.
    pub worth_proving: f64,
    /// So is one with this many posts.
    pub unprovable_posts: usize,
}

impl Limits {
    pub fn new(epsilon: f64) -> Self {
        Self {
            epsilon,
            iterations: 100,
            work: ORACLE_WORK,
            proof_work: QUICK_PROOF,
            worth_proving: 0.0,
            unprovable_posts: usize::MAX,
        }
    }
}

/// Solves the game of one team on any list of posts, and has the result proven.
#[derive(Clone, Copy)]
pub(crate) struct PostSolver<'a> {
    pub instance: &'a Instance,
    pub team: Team,
    pub options: &'a Options,
    pub monitor: &'a dyn Monitor,
}

impl<'a> PostSolver<'a> {
    pub fn prover(&self) -> Prover<'a> {
        Prover::new(self.instance, self.options, self.monitor)
    }

    /// A double oracle that starts from at least one of the allowed `formations`, and from any `paths`. It picks
    /// between unwatched ways by each link's `cost`, or else by length.
    pub fn start<'p>(
        &self,
        posts: &'a [Arc<RatedPost>],
        choice: Choice,
        formations: Vec<PostIndices>,
        paths: impl IntoIterator<Item = &'p Path>,
        cost: Option<&'a [f32]>,
    ) -> DoubleOracle<'a> {
        let graph = &self.instance.graph;
        let zones = ZoneGraph::new(graph, posts, &self.instance.base, cost.unwrap_or(&graph.lengths_m));
        let defender = DefenderOracle::new(posts, choice, self.options.seed);
        let mut oracle = DoubleOracle::new(zones, posts, &self.instance.base, defender, formations, self.monitor);
        paths.into_iter().for_each(|path| oracle.add_path(path));
        oracle
    }

    /// Plays and proves, and plays on as long as the proof finds a route that the oracle missed.
    pub fn solve(&self, mut oracle: DoubleOracle, limits: Limits) -> Solution {
        let mut best: Option<Solution> = None;
        let mut attempts = 0;
        loop {
            let mut solution = oracle.play(limits.epsilon, limits.iterations, limits.work);
            let estimate = solution.estimate();
            let incumbent = Some(&solution.certificate.worst_path).filter(|path| !path.is_empty());
            let is_in_vain = self.instance.credit == Credit::Planned
                && oracle.least_proof_work(solution.mix.formations.len()) > limits.proof_work;
            let can_wait =
                is_in_vain || estimate < limits.worth_proving || solution.mix.posts.len() >= limits.unprovable_posts;
            if incumbent.is_none() || !can_wait {
                solution.certificate = self.prover().prove(&solution.mix, incumbent, limits.proof_work);
            }
            let missed = solution.estimate() < estimate - negligible(estimate, limits.epsilon + 1e-6);
            if missed {
                oracle.correct(&solution.certificate.worst_path);
            }
            let solution = best.filter(|best| best.estimate() > solution.estimate()).unwrap_or(solution);
            attempts += 1;
            if !missed || attempts == MAX_CORRECTIONS || oracle.work() > limits.work * 8 / 3 || self.monitor.stopped() {
                return solution;
            }
            best = Some(solution);
        }
    }

    /// The solution without formations that are hardly ever drawn, as far as that costs under `loss` of its value.
    pub fn drop_rare_formations(&self, solution: Solution, loss: f64) -> Solution {
        let Mix { posts, formations, .. } = &solution.mix;
        let spare = negligible(solution.estimate(), loss);
        let lowest = solution.estimate() - spare;
        let limits = Limits { proof_work: solution.certificate.work.max(QUICK_PROOF), ..Limits::new(loss / 5.0) };
        let rare = rare_in(&solution.mix);
        let has_rare = |&least: &f64| formations.iter().any(|entry| entry.weight < least) && !self.monitor.stopped();
        let solved_without = |least: f64| {
            let first = vec![formations[0].item.clone()];
            let mut oracle = self.start(posts, Choice::Listed(Vec::new()), first, solution.paths(), None);
            let holds = oracle.drop_rare(&solution.mix, least, lowest, limits.epsilon, limits.work);
            holds.then(|| self.solve(oracle, limits)).filter(|lean| lean.estimate() >= lowest)
        };
        let lean = [rare, rare / 4.0].into_iter().take_while(has_rare).find_map(solved_without);
        let mut lean = lean.unwrap_or_else(|| solution.clone());

        if let Some(mix) = without_rarest(&lean.mix, spare).filter(|_| !self.monitor.stopped()) {
            lean.certificate = self.prover().prove(&mix, Some(&lean.certificate.worst_path), limits.proof_work);
            lean.mix = mix;
        }
        if solution.certificate.proof == Proof::Complete {
            self.prover().prove_further(&mut lean, THOROUGH_PROOF);
        }
        if lean.guarantee() < solution.guarantee() - negligible(solution.guarantee(), 2.0 * loss) {
            return solution;
        }
        // Against so few formations the intruder's mix would mislead.
        Solution { intruder_mix: solution.intruder_mix, ..lean }
    }
}

/// The probability under which a formation counts as hardly ever drawn.
fn rare_in(mix: &Mix) -> f64 {
    (0.2 / mix.formations.len() as f64).min(0.004)
}

/// A mix less its rarest formations, unless it has none that rare. That costs no more than their probability, which
/// adds up to at most `spare`.
pub(crate) fn without_rarest(mix: &Mix, mut spare: f64) -> Option<Mix> {
    let mut kept = mix.formations.clone();
    while let Some(rarest) = kept.pop_if(|entry| entry.weight < rare_in(mix).min(spare)) {
        spare -= rarest.weight;
    }
    (kept.len() < mix.formations.len()).then(|| Mix::new(&mix.posts, &mix.base, kept))
}
