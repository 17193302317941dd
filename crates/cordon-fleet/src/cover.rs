//! The guarantee in force.
//!
//! A guarantee is a mean over the draw, so it survives the loss of a robot only if that loss does not depend on the
//! draw. Two kinds of loss do. Which robots are still on their way depends on where they were sent, so nothing is
//! claimed until all have arrived or failed. And a post that cannot be reached ends the episodes that draw it, so
//! the formations that hold such a post count for nothing until a robot stands on it again.

use cordon_core::Point;

use crate::deployment::Deployment;
use crate::protocol::{Command, Outbox, PlanId, ProofId};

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
    /// What `in_force` and `proof` are about; `None` makes the next update start afresh.
    basis: Option<(PlanId, Vec<Presence>)>,
    proof: ProofId,
    in_force: f64,
    /// The plan's own guarantee, which no part of the team is said to beat.
    ceiling: f64,
}

impl Cover {
    pub fn new(radius_m: f64) -> Self {
        Self { radius_m, doubted: Vec::new(), basis: None, proof: ProofId::default(), in_force: 0.0, ceiling: 0.0 }
    }

    pub fn in_force(&self) -> f64 {
        self.in_force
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
        self.in_force = 0.0;
    }

    pub fn update(&mut self, plan: PlanId, deployment: &Deployment, team: Vec<Presence>, out: &mut Outbox) {
        if self.basis.as_ref().is_some_and(|basis| basis.0 == plan && basis.1 == team) {
            return;
        }
        self.reset();
        self.ceiling = deployment.plan().guarantee;
        if !team.contains(&Presence::OnItsWay) {
            let present: Vec<bool> = team.iter().map(|&presence| presence == Presence::OnPost).collect();
            let formations = deployment.reduced(&present, |post| self.is_doubted(post));
            let mut pairs = formations.iter().zip(&deployment.plan().formations);
            if pairs.all(|(reduced, whole)| reduced.positions.len() == whole.positions.len()) {
                self.in_force = self.ceiling;
            } else if formations.iter().any(|formation| !formation.positions.is_empty()) {
                out.push(Command::Prove { id: self.proof, plan, formations });
            }
        }
        self.basis = Some((plan, team));
    }

    pub fn proven(&mut self, id: ProofId, guarantee: f64) {
        if id == self.proof && guarantee >= 0.0 {
            self.in_force = guarantee.min(self.ceiling);
        }
    }
}
