//! The guarantee in force.
//!
//! A guarantee is a mean over the draw, so it survives the loss of a robot only if that loss does not depend on the
//! draw. Two kinds of loss do. Which robots are still on their way depends on where they were sent, so only a
//! timetable says who counts meanwhile. And a post that cannot be reached ends the episodes that draw it, so the
//! formations that hold such a post count for nothing until a robot stands on it again.
//!
//! How far off a robot stops may depend on the post too. So an offset beyond the plan's tolerance counts, for every
//! robot, until one stands nearer to that post. A heading has no such allowance: beyond the tolerance, a camera is not
//! on its post.
//!
//! Where nothing is proven, 0 is claimed. Fixed sensors and lesser goals only add to that.

use std::collections::HashMap;
use std::mem::replace;

use cordon_core::Point;

use crate::changeover::Stage;
use crate::deployment::Deployment;
use crate::post::{Post, PostKey};
use crate::protocol::{Command, Level, Outbox, PlanId, ProofId, shown};

/// Offsets beyond the plan's tolerance are rounded up to steps of this, so that a jittering pose needs few proofs.
const OFFSET_STEP_M: f64 = 0.05;
const ROUNDING_M: f64 = 1e-6;

/// An offset that leaves less than this share of the guarantee is worth a visit, to see whether it was a mishap.
const WORTH_A_VISIT: f64 = 0.8;

#[derive(Clone, Copy, Debug, Default)]
struct Offset {
    distance_m: f64,
    is_costly: bool,
    is_visited: bool,
}

/// What a figure is about.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Basis {
    pub plan: PlanId,
    /// With none, nothing is claimed.
    pub stage: Option<Stage>,
    /// Whether each robot of the team can be counted on.
    pub present: Vec<bool>,
    /// The posts that cannot.
    pub doubted: Vec<Post>,
}

impl Basis {
    fn is_whole(&self) -> bool {
        self.doubted.is_empty() && !self.present.contains(&false)
    }
}

#[derive(Debug, Default)]
pub(crate) struct Cover {
    localisation_error_m: f64,
    /// How far off the last robot on each post stood, where that is beyond the plan's tolerance.
    offsets: HashMap<PostKey, Offset>,
    /// Whether any robot has stopped so far off that one may well stop beyond the tolerance.
    robots_are_imprecise: bool,
    /// The tolerance that holds every offset.
    tolerance_m: f64,
    /// What `proven` and `proof` are about; `None` makes the next update start afresh.
    basis: Option<Basis>,
    proof: ProofId,
    pub awaits_proof: bool,
    /// Each tolerance for which there is a guarantee, with that guarantee.
    proven: Vec<(f64, f64)>,
    /// The plan's own guarantee, which no part of the team is said to beat.
    ceiling: f64,
}

impl Cover {
    pub fn new(localisation_error_m: f64) -> Self {
        Self { localisation_error_m: localisation_error_m.max(0.0), ..Self::default() }
    }

    pub fn in_force(&self) -> f64 {
        let valid = self.proven.iter().filter(|&&(tolerance_m, _)| tolerance_m >= self.tolerance_m);
        valid.fold(0.0, |best, &(_, guarantee)| guarantee.max(best)).min(self.ceiling)
    }

    pub fn tolerance_m(&self) -> f64 {
        self.tolerance_m
    }

    /// The tolerances that are worth proving beforehand. Nav2 stops at the very edge of its own, so the next offset
    /// often lies just beyond the present ones, and nothing would be in force until its proof was in.
    pub fn likely_tolerances_m(&self, planned_m: f64) -> Vec<f64> {
        let steps = ((self.tolerance_m - planned_m) / OFFSET_STEP_M).round();
        let next_m = self.robots_are_imprecise.then_some(planned_m + (steps + 1.0) * OFFSET_STEP_M);
        [self.tolerance_m].into_iter().chain(next_m).collect()
    }

    /// Claims nothing, and forgets any proof that is under way.
    pub fn reset(&mut self) {
        self.basis = None;
        self.proof.0 += 1;
        self.proven.clear();
    }

    /// Notes that a robot counts as on its post, and reports this position.
    pub fn note_offset(&mut self, post: Post, position: Point, planned_m: f64, out: &mut Outbox) {
        let offset_m = position.distance(post.at) + self.localisation_error_m;
        self.robots_are_imprecise |= offset_m > planned_m / 2.0;
        if offset_m <= planned_m + ROUNDING_M {
            self.offsets.remove(&post.key());
        } else if replace(&mut self.offsets.entry(post.key()).or_default().distance_m, offset_m) == 0.0 {
            let stands = if self.localisation_error_m > 0.0 { "may stand" } else { "stands" };
            let text = format!(
                "a robot {stands} {offset_m:.2} m off the post {}, and the plan allows for {planned_m:.2} m, so less is \
                 in force until one stands nearer",
                shown(post)
            );
            out.log(Level::Info, text);
        }
    }

    /// At the end of an episode, marks the offsets to which it has lost much. One step beyond the tolerance is how
    /// Nav2 stops, and a visit would end no nearer.
    pub fn mark_costly_offsets(&mut self, planned_m: f64) {
        let is_whole = |basis: &Basis| basis.stage == Some(Stage::Held) && basis.is_whole();
        if self.basis.as_ref().is_some_and(is_whole)
            && !self.awaits_proof
            && self.in_force() < WORTH_A_VISIT * self.ceiling
        {
            let least_m = (self.tolerance_m - OFFSET_STEP_M).max(planned_m + OFFSET_STEP_M);
            let widest = self.offsets.values_mut().filter(|it| it.distance_m > least_m);
            widest.for_each(|offset| offset.is_costly = true);
        }
    }

    pub fn awaits_visit(&self, post: Post) -> bool {
        self.offsets.get(&post.key()).is_some_and(|offset| offset.is_costly && !offset.is_visited)
    }

    pub fn note_visit(&mut self, post: Post) {
        self.offsets.entry(post.key()).and_modify(|offset| offset.is_visited = true);
    }

    pub fn update(&mut self, basis: &Basis, deployment: &Deployment, out: &mut Outbox) {
        let planned_m = deployment.plan().position_tolerance_m;
        let is_same = self.basis.as_ref() == Some(basis);
        if !is_same {
            self.begin(basis, deployment);
        }
        let excess_m = self.offsets.values().fold(0.0, |most, offset| (offset.distance_m - planned_m).max(most));
        let tolerance_m = planned_m + ((excess_m - ROUNDING_M) / OFFSET_STEP_M).ceil() * OFFSET_STEP_M;
        if is_same && tolerance_m == self.tolerance_m {
            return;
        }
        (self.tolerance_m, self.awaits_proof) = (tolerance_m, false);
        self.proof.0 += 1;
        if let Some(stage) = basis.stage.filter(|_| self.proven.iter().all(|known| known.0 != tolerance_m)) {
            let formations = deployment.standing(stage, &basis.present, |post| basis.doubted.contains(&post));
            if formations.iter().any(|formation| !formation.positions.is_empty()) {
                self.awaits_proof = true;
                out.push(Command::Prove { id: self.proof, plan: basis.plan, formations });
            }
        }
    }

    fn begin(&mut self, basis: &Basis, deployment: &Deployment) {
        self.reset();
        self.ceiling = deployment.plan().guarantee;
        // During a changeover, the old plan's posts count too.
        if matches!(basis.stage, None | Some(Stage::Held)) {
            self.offsets.retain(|key, _| deployment.posts().any(|post| post.key() == *key));
        }
        if basis.is_whole() {
            let whole = (Stage::Held, deployment.plan().position_tolerance_m, self.ceiling);
            let known = deployment.proven.iter().chain([&whole]).filter(|known| Some(known.0) == basis.stage);
            self.proven.extend(known.map(|&(_, tolerance_m, guarantee)| (tolerance_m, guarantee)));
        }
        self.basis = Some(basis.clone());
    }

    pub fn proven(&mut self, id: ProofId, guarantee: f64) {
        if id == self.proof && guarantee >= 0.0 {
            self.proven.push((self.tolerance_m, guarantee));
            self.awaits_proof = false;
        }
    }
}
