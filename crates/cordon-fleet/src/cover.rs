//! The guarantee in force.
//!
//! A guarantee is a mean over the draw, so it survives the loss of a robot only if that loss does not depend on the
//! draw. Two kinds of loss do. Which robots are still on their way depends on where they were sent, so nothing is
//! claimed until all have arrived or failed. And a post that cannot be reached ends the episodes that draw it, so
//! the formations that hold such a post count for nothing until a robot stands on it again.
//!
//! How far off a robot stops may depend on the post too. So an offset beyond the plan's tolerance counts, for every
//! robot, until one stands nearer to that post.

use std::collections::HashMap;

use cordon_core::Point;

use crate::deployment::Deployment;
use crate::protocol::{Command, Level, Outbox, PlanId, ProofId, shown};

/// Offsets beyond the plan's tolerance are rounded up to steps of this, so that a jittering pose needs few proofs.
const OFFSET_STEP_M: f64 = 0.05;
const ROUNDING_M: f64 = 1e-6;

/// Whether a robot of the team can be counted on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Presence {
    OnPost,
    OnItsWay,
    Missing,
}

#[derive(Debug)]
pub(crate) struct Cover {
    /// Posts this near to each other are the same place.
    radius_m: f64,
    doubted: Vec<Point>,
    /// How far off the last robot on each post stood, where that is beyond the plan's tolerance.
    offsets_m: HashMap<[u64; 2], f64>,
    /// The tolerance that holds every offset.
    tolerance_m: f64,
    /// What `proven` and `proof` are about; `None` makes the next update start afresh.
    basis: Option<(PlanId, Vec<Presence>)>,
    proof: ProofId,
    /// Each tolerance for which there is a guarantee, with that guarantee.
    proven: Vec<(f64, f64)>,
    /// The plan's own guarantee, which no part of the team is said to beat.
    ceiling: f64,
}

impl Cover {
    pub fn new(radius_m: f64) -> Self {
        let (doubted, offsets_m, proof, proven) = Default::default();
        Self { radius_m, doubted, offsets_m, tolerance_m: 0.0, basis: None, proof, proven, ceiling: 0.0 }
    }

    pub fn in_force(&self) -> f64 {
        let valid = self.proven.iter().filter(|&&(tolerance_m, _)| tolerance_m >= self.tolerance_m);
        valid.fold(0.0, |best, &(_, guarantee)| guarantee.max(best))
    }

    pub fn tolerance_m(&self) -> f64 {
        self.tolerance_m
    }

    pub fn doubted(&self) -> &[Point] {
        &self.doubted
    }

    fn is_doubted(&self, post: Point) -> bool {
        self.doubted.iter().any(|doubted| doubted.distance(post) <= self.radius_m)
    }

    pub fn doubt(&mut self, post: Point) {
        if !self.is_doubted(post) {
            self.doubted.push(post);
            self.reset();
        }
    }

    /// A robot stands on this post.
    pub fn trust(&mut self, post: Point) {
        if self.is_doubted(post) {
            self.doubted.retain(|doubted| doubted.distance(post) > self.radius_m);
            self.reset();
        }
    }

    /// Claims nothing, and forgets any proof that is under way.
    pub fn reset(&mut self) {
        self.basis = None;
        self.proof.0 += 1;
        self.proven.clear();
    }

    /// Notes that a robot counts as on its post, and reports this position.
    pub fn note_offset(&mut self, post: Point, position: Point, planned_m: f64, out: &mut Outbox) {
        let offset_m = position.distance(post);
        if offset_m <= planned_m + ROUNDING_M {
            self.offsets_m.remove(&post.key());
        } else if self.offsets_m.insert(post.key(), offset_m).is_none() {
            let text = format!(
                "a robot stands {offset_m:.2} m off the post {}, and the plan allows for {planned_m} m, so less is in \
                 force until one stands nearer",
                shown(post)
            );
            out.log(Level::Info, text);
        }
    }

    pub fn update(&mut self, plan: PlanId, deployment: &Deployment, team: Vec<Presence>, out: &mut Outbox) {
        let (whole, planned_m) = (&deployment.plan().formations, deployment.plan().position_tolerance_m);
        let is_same = self.basis.as_ref().is_some_and(|basis| basis.0 == plan && basis.1 == team);
        if !is_same {
            self.reset();
            self.offsets_m.retain(|key, _| whole.iter().flat_map(|it| &it.positions).any(|post| post.key() == *key));
        }
        let excess_m = self.offsets_m.values().fold(0.0, |most, offset_m| (offset_m - planned_m).max(most));
        let tolerance_m = planned_m + ((excess_m - ROUNDING_M) / OFFSET_STEP_M).ceil() * OFFSET_STEP_M;
        if is_same && tolerance_m == self.tolerance_m {
            return;
        }
        (self.tolerance_m, self.ceiling) = (tolerance_m, deployment.plan().guarantee);
        self.proof.0 += 1;
        if !team.contains(&Presence::OnItsWay) && self.proven.iter().all(|known| known.0 != tolerance_m) {
            let present: Vec<bool> = team.iter().map(|&presence| presence == Presence::OnPost).collect();
            let formations = deployment.reduced(&present, |post| self.is_doubted(post));
            let is_whole =
                formations.iter().zip(whole).all(|(reduced, all)| reduced.positions.len() == all.positions.len());
            if is_whole && tolerance_m == planned_m {
                self.proven.push((tolerance_m, self.ceiling));
            } else if formations.iter().any(|formation| !formation.positions.is_empty()) {
                out.push(Command::Prove { id: self.proof, plan, formations });
            }
        }
        self.basis = Some((plan, team));
    }

    pub fn proven(&mut self, id: ProofId, guarantee: f64) {
        if id == self.proof && guarantee >= 0.0 {
            self.proven.push((self.tolerance_m, guarantee.min(self.ceiling)));
        }
    }
}
