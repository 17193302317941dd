//! What every method shares: playing a duel to a proven result, and clearing a mix of negligible formations.

use std::sync::{Arc, Mutex, PoisonError};

use crate::duel::{Allowance, Certificate, Duel, Mix, Rules, Squad, Standing, Team, slack};
use crate::field::{Field, Path, Post};
use crate::{Monitor, Options, Progress, Proof};

/// The multiplications that a proof may do: while the mix is still changing, for a mix that may be the last, and
/// for the plan itself. A processor does about a billion in a second.
pub(crate) const QUICK_PROOF: u64 = 15_000_000;
pub(crate) const THOROUGH_PROOF: u64 = 400_000_000;
pub(crate) const FINAL_PROOF: u64 = 1_000_000_000;

/// The multiplications after which a duel ends, however far apart the sides still are.
pub(crate) const DUEL_WORK: u64 = 1_500_000_000;
/// How often a duel goes on after its proof has found a better route.
const MAX_CORRECTIONS: u32 = 12;

/// A proven mix, with the intruder's answer to it.
#[derive(Clone)]
pub(crate) struct Solution {
    pub mix: Mix,
    pub attack: Vec<(f64, Path)>,
    pub certificate: Certificate,
    /// See [`Standing::potential`].
    pub potential: f64,
    /// The multiplications that its duel took.
    pub work: u64,
}

impl Solution {
    pub fn floor(&self) -> f64 {
        self.certificate.floor
    }

    /// What the floor would be if no better route than those found existed.
    pub fn estimate(&self) -> f64 {
        self.certificate.worst_detection
    }

    pub fn defenders(&self) -> usize {
        self.mix.teams[0].1.len()
    }

    pub fn teams(&self) -> Vec<Team> {
        self.mix.teams.iter().map(|(_, team)| team.clone()).collect()
    }

    /// The routes worth telling the next duel of.
    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.attack.iter().map(|(_, path)| path).chain([&self.certificate.worst_path]).filter(|path| !path.is_empty())
    }
}

/// How hard a duel is played and proven.
#[derive(Clone, Copy)]
pub(crate) struct Effort {
    pub tolerance: f64,
    pub iterations: usize,
    /// The multiplications of the duel, and of its proof.
    pub work: u64,
    pub proof: u64,
    /// A mix that seems to achieve less than this is left unproven for now.
    pub worth_proving: f64,
    /// So is one with this many posts.
    pub unprovable_posts: usize,
}

impl Effort {
    pub fn new(tolerance: f64) -> Self {
        Self {
            tolerance,
            iterations: 100,
            work: DUEL_WORK,
            proof: QUICK_PROOF,
            worth_proving: 0.0,
            unprovable_posts: usize::MAX,
        }
    }
}

/// One solve's game and settings.
pub(crate) struct Contest<'a> {
    pub field: &'a Field,
    pub squad: Squad,
    pub options: &'a Options,
    pub monitor: &'a dyn Monitor,
    progress: Mutex<Progress>,
}

impl<'a> Contest<'a> {
    pub fn new(field: &'a Field, squad: Squad, options: &'a Options, monitor: &'a dyn Monitor) -> Self {
        Self {
            field,
            squad,
            options,
            monitor,
            progress: Mutex::new(Progress { stage: "", guarantee: 0.0, upper_bound: 1.0 }),
        }
    }

    pub fn stopped(&self) -> bool {
        self.monitor.should_stop().is_some()
    }

    pub fn report(&self, change: impl FnOnce(&mut Progress)) {
        let mut progress = self.progress.lock().unwrap_or_else(PoisonError::into_inner);
        change(&mut progress);
        self.monitor.progress(*progress);
    }

    /// Proves a floor for `mix`. `suspect` is the best route known against it.
    pub fn certify(&self, mix: &Mix, suspect: Option<&Path>, work: u64) -> Certificate {
        let allowance = Allowance { memory_bytes: self.options.proof_memory_bytes, work, monitor: self.monitor };
        mix.certify(&self.field.graph, suspect, allowance)
    }

    pub fn duel<'p, 'q>(
        &'p self,
        posts: &'p [Arc<Post>],
        rules: Rules,
        seeds: Vec<Team>,
        paths: impl Iterator<Item = &'q Path>,
        cost: &'p [f32],
    ) -> Duel<'p> {
        let mut duel = Duel::new(&self.field.graph, cost, posts, rules, seeds, self.options.seed, self.monitor);
        paths.for_each(|path| duel.add_path(path));
        duel
    }

    /// Plays and proves, and plays on as long as the proof finds a route that the duel missed.
    pub fn settle(&self, mut duel: Duel, effort: Effort) -> Solution {
        let mut best: Option<Solution> = None;
        let mut attempts = 0;
        loop {
            let Standing { mix, estimate, worst_path, attack, potential } =
                duel.play(effort.tolerance, effort.iterations, effort.work);
            let can_wait = estimate < effort.worth_proving || mix.posts.len() >= effort.unprovable_posts;
            let certificate = match worst_path {
                Some(worst_path) if can_wait => Certificate::unproven(worst_path, estimate),
                _ => self.certify(&mix, worst_path.as_ref(), effort.proof),
            };
            let missed = certificate.worst_detection < estimate - slack(estimate, effort.tolerance + 1e-6);
            if missed {
                duel.correct(&certificate.worst_path);
            }
            let solution = Solution { mix, attack, certificate, potential, work: duel.work() };
            let solution = best.filter(|best| best.estimate() > solution.estimate()).unwrap_or(solution);
            attempts += 1;
            if !missed || attempts == MAX_CORRECTIONS || duel.work() > effort.work * 8 / 3 || self.stopped() {
                return solution;
            }
            best = Some(solution);
        }
    }

    /// The solution without formations that are hardly ever drawn, as far as that costs under `loss` of its value.
    pub fn tidy(&self, solution: Solution, loss: f64) -> Solution {
        let Mix { posts, teams } = &solution.mix;
        let lowest = solution.estimate() - slack(solution.estimate(), loss);
        let effort = Effort { proof: solution.certificate.work.max(QUICK_PROOF), ..Effort::new(loss / 5.0) };
        let rare = (0.2 / teams.len() as f64).min(0.004);
        let has_rare = |least: f64| teams.iter().any(|(probability, _)| *probability < least) && !self.stopped();
        let resolved = [rare, rare / 4.0].into_iter().take_while(|&least| has_rare(least)).find_map(|least| {
            let seeds = vec![teams[0].1.clone()];
            let mut duel =
                self.duel(posts, Rules::Listed(Vec::new()), seeds, solution.paths(), &self.field.graph.lengths_m);
            let lean = duel
                .drop_rare_teams(teams, least, lowest, effort.tolerance, effort.work)
                .then(|| self.settle(duel, effort));
            lean.filter(|lean| lean.estimate() >= lowest)
        });
        // Whatever is still rare can at least be cut off, which costs no more than its probability.
        let (mut lean, mut spare) = (resolved.unwrap_or_else(|| solution.clone()), slack(solution.estimate(), loss));
        let mut teams = lean.mix.teams.clone();
        while let Some(&(probability, _)) = teams.last().filter(|team| team.0 < rare.min(spare)) {
            spare -= probability;
            teams.pop();
        }
        if teams.len() < lean.mix.teams.len() && !self.stopped() {
            lean.mix = Mix::new(&lean.mix.posts, teams);
            lean.certificate = self.certify(&lean.mix, Some(&lean.certificate.worst_path), effort.proof);
        }
        if solution.certificate.proof == Proof::Complete {
            self.prove_further(&mut lean, THOROUGH_PROOF);
        }
        if lean.floor() < solution.floor() - slack(solution.floor(), 2.0 * loss) {
            return solution;
        }
        // Against so few formations the intruder's mix would mislead.
        Solution { attack: solution.attack, ..lean }
    }

    /// Gives a proof that ran out of work more of it.
    pub fn prove_further(&self, solution: &mut Solution, work: u64) {
        if solution.certificate.proof == Proof::Capped && solution.certificate.work < work {
            let certificate = self.certify(&solution.mix, Some(&solution.certificate.worst_path), work);
            solution.certificate = Certificate { floor: certificate.floor.max(solution.floor()), ..certificate };
        }
    }
}
