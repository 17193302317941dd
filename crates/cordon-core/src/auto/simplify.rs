//! Ends a climb with few posts. Operators prefer them, and the proof is far shorter.

use super::candidates::clusters;
use super::climb::Climb;
use crate::Proof;
use crate::contest::{Contest, Solution, THOROUGH_PROOF};
use crate::duel::{Team, seed_teams, slack};

/// The share of the value that fewer posts may cost.
const LOSS: f64 = 0.002;
const TOLERANCE: f64 = 0.001;
/// Ever harsher ways to simplify a mix that is too hard to prove, as the arguments of [`Climb::simplify`].
const SIMPLIFICATIONS: [(f64, f64); 5] = [(0.25, 0.2), (0.4, 0.3), (0.6, 0.3), (1.0, 0.4), (1.0, 0.5)];

impl Climb<'_> {
    /// The best proven solution, on as few posts as costs next to nothing.
    pub fn finish(mut self, solution: Solution) -> Solution {
        let mut solution = self.thin(solution, LOSS, 7);
        let estimate = solution.estimate();
        self.proof = THOROUGH_PROOF;
        self.contest.prove_further(&mut solution, THOROUGH_PROOF);
        if solution.estimate() < estimate - slack(estimate, TOLERANCE) && !self.contest.stopped() {
            solution = self.play(&solution.mix.posts, solution.teams(), solution.paths(), TOLERANCE);
        }
        for (radius, share) in SIMPLIFICATIONS {
            if solution.certificate.proof == Proof::Capped && !self.contest.stopped() {
                self.remember(&solution);
                solution = self.simplify(&solution, radius, share).unwrap_or(solution);
            }
        }
        let clearly_better = |proven: &Solution| proven.floor() - solution.floor() > slack(proven.floor(), 2.0 * LOSS);
        let best = self.proven.filter(clearly_better).unwrap_or(solution);
        self.contest.tidy(best, LOSS / 2.0)
    }

    /// Merges posts, then drops the least used, for as long as that costs under `loss` of the value in all.
    pub fn thin(&mut self, mut solution: Solution, loss: f64, attempts: usize) -> Solution {
        let lowest = solution.estimate() - slack(solution.estimate(), loss);
        let (mut radius, mut share) = (0.25, 0.0);
        for _ in 0..attempts {
            if self.contest.stopped() || share > 0.0 && self.work > self.stamina.work + self.stamina.thinning_work {
                break;
            }
            let lean = self.simplify(&solution, radius, share).filter(|lean| lean.estimate() >= lowest);
            (radius, share) = match (lean.is_some(), radius > 0.0) {
                (false, true) if radius > 0.2 && attempts > 3 => (0.1, 0.0),
                (_, true) => (0.0, 0.25),
                (true, false) => (0.0, share),
                (false, false) if share > 0.1 => (0.0, share / 2.5),
                (false, false) => break,
            };
            solution = lean.unwrap_or(solution);
        }
        solution
    }

    /// Plays again with the posts merged within `radius` times the sensor's reach, and without the least used `share`
    /// of them. Gives `None` if that changes nothing, or leaves no room for the team.
    fn simplify(&mut self, solution: &Solution, radius: f64, share: f64) -> Option<Solution> {
        let Contest { field, squad, .. } = self.contest;
        let usage = solution.mix.usage();
        let group_use = |group: &[u32]| group.iter().map(|&post| usage[post as usize]).sum::<f64>();
        let mut kept = clusters(field, &solution.mix, radius * field.reach_m());
        kept.sort_by(|a, b| group_use(&b.1).total_cmp(&group_use(&a.1)));
        kept.truncate(((kept.len() as f64 * (1.0 - share)) as usize).max(1));
        if kept.len() == usage.len() {
            return None;
        }
        let mut posts = field.posts(kept.iter().map(|(at, _)| *at).collect());
        let kept_usage: Vec<f64> = kept.iter().map(|(_, group)| group_use(group)).collect();
        let mut seeds = seed_teams(field, &mut posts, &kept_usage, *squad).ok()?;
        let mut merged = vec![None; usage.len()];
        for ((_, group), index) in kept.iter().zip(0..) {
            group.iter().for_each(|&post| merged[post as usize] = Some(index));
        }
        let carry = |team: Team| team.into_iter().map(|post| merged[post as usize]).collect::<Option<Team>>();
        seeds.extend(solution.teams().into_iter().filter_map(carry).filter(|team| squad.admits(&posts, team)));
        Some(self.play(&posts, seeds, solution.paths(), TOLERANCE))
    }
}
