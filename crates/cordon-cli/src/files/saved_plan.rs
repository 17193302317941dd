//! A plan as it is written.

use cordon_core::Plan;
use cordon_map::{LatLon, Review, Site};
use serde::Serialize;

use crate::results::headings;
use crate::terminal::scope::assumed;
use crate::terminal::terms::Terms;

/// What `cordon solve` writes.
#[derive(Serialize)]
pub struct SavedPlan<'a> {
    #[serde(flatten)]
    plan: &'a Plan,
    /// The upper bound as a loss, where goals differ in value.
    #[serde(skip_serializing_if = "Option::is_none")]
    expected_loss_bound: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    heading_convention: Option<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    origin: Option<LatLon>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    assumes: Vec<String>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    warnings: &'a [String],
}

impl<'a> SavedPlan<'a> {
    pub fn new(plan: &'a Plan, site: &Site, review: &'a Review) -> Self {
        Self {
            plan,
            expected_loss_bound: Terms::of(&site.game).loss(plan.upper_bound),
            heading_convention: site.game.has_cameras().then(|| headings::convention(false)),
            origin: site.datum.map(|datum| datum.origin()),
            assumes: assumed(site),
            warnings: &review.warnings,
        }
    }
}
