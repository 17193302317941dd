//! Proofs on one game. The same mixes come again in every episode, so the answers are kept.

use std::collections::VecDeque;

use cordon_core::{Formation, Options, Plan, Proof, Result, Solver};
use cordon_fleet::merge_posts;

use crate::watch::Watch;

const PROOFS_KEPT: usize = 64;
/// A camera that is moved or turned a little may lose much, so its posts are made one only if this share is left.
const KEPT_WITH_CAMERAS: f64 = 0.98;

#[derive(Default)]
pub struct Proofs {
    /// The mix, the tolerance and the guarantee, the last used first.
    proven: VecDeque<(Vec<Formation>, f64, f64)>,
    /// The solver's last plan, and the same with its near posts made one.
    merged: Option<(Plan, Plan)>,
}

impl Proofs {
    /// A proof that is cut short still gives a true floor. It allows for the game's heading tolerance.
    pub fn prove(
        &mut self,
        solver: &Solver,
        mix: &[Formation],
        tolerance_m: f64,
        options: &Options,
        watch: &Watch,
    ) -> Result<f64> {
        let known = self.proven.iter().position(|known| known.1 == tolerance_m && known.0 == mix);
        let proof = match known.and_then(|known| self.proven.remove(known)) {
            Some(proof) => proof,
            None if watch.is_superseded() => return Ok(0.0),
            None => {
                let guarantee = solver.evaluate_within(mix, tolerance_m, options, &watch.afresh())?.guarantee;
                if watch.is_superseded() {
                    return Ok(guarantee);
                }
                (mix.to_vec(), tolerance_m, guarantee)
            }
        };
        let guarantee = proof.2;
        self.proven.truncate(PROOFS_KEPT - 1);
        self.proven.push_front(proof);
        Ok(guarantee)
    }

    /// The plan with posts that are nearer than the tolerance to each other, or to those of the `last` mix, made one.
    pub fn with_merged_posts(
        &mut self,
        solver: &Solver,
        plan: Plan,
        last: &[Formation],
        options: &Options,
        watch: &Watch,
    ) -> Plan {
        if let Some((_, merged)) = self.merged.as_ref().filter(|known| known.0 == plan) {
            return merged.clone();
        }
        let mut merged = plan.clone();
        if let Some(formations) = merge_posts(solver, &plan, last)
            && let Ok(proven) = solver.evaluate(&formations, options, &watch.afresh())
            && (proven.proof != Proof::Stopped || proven.guarantee >= plan.guarantee)
            && (!solver.game().has_cameras() || proven.guarantee >= KEPT_WITH_CAMERAS * plan.guarantee)
        {
            (merged.formations, merged.guarantee, merged.proof) = (formations, proven.guarantee, proven.proof);
            (merged.worst_route, merged.these_routes_only) = (proven.worst_route, proven.these_routes_only);
            (merged.expected_loss, merged.goals) = (proven.expected_loss, proven.goals);
        }
        self.merged = (!watch.is_superseded()).then(|| (plan, merged.clone()));
        merged
    }
}
