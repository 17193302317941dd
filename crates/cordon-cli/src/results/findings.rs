//! What a report says of a plan.

use cordon_core::{Proof, RouteSetValue};
use cordon_map::Site;

use super::scene::Scene;
use crate::terminal::scope::{assumed, route_noun};
use crate::terminal::wording::{self, at_least, count};

/// One of the numbers at the top of the report.
pub struct Figure {
    pub name: &'static str,
    /// The share and how to print it. There is none if it could not be computed.
    pub value: Option<(f64, String)>,
    pub meaning: String,
}

impl Figure {
    /// A figure that is proven from below.
    pub fn at_least(name: &'static str, share: f64, meaning: impl Into<String>) -> Self {
        Self { name, value: Some((share, at_least(share))), meaning: meaning.into() }
    }
}

pub struct Findings {
    /// The files that it is about.
    pub subject: String,
    pub guarantee: f64,
    /// What one of the routes that it covers is called, and what it takes the site to be.
    pub route_noun: &'static str,
    pub assumed: Vec<String>,
    /// The figures beside the guarantee.
    pub figures: Vec<Figure>,
    /// What the reader must not miss.
    pub caveats: Vec<String>,
    /// How the plan came about.
    pub background: String,
}

impl Findings {
    pub fn new(
        subject: String,
        site: &Site,
        guarantee: f64,
        proof: Proof,
        these_routes_only: Option<RouteSetValue>,
    ) -> Self {
        let (route_noun, assumed) = (route_noun(site), assumed(site));
        let some_routes = these_routes_only.map(|set| {
            format!("Detection is at least {}. The guarantee covers all {route_noun}s.", wording::route_set(&set))
        });
        let caveats = wording::proof_caveat(proof).map(String::from).into_iter().chain(some_routes).collect();
        Self { subject, guarantee, route_noun, assumed, figures: Vec::new(), caveats, background: String::new() }
    }

    pub fn headline(&self, scene: &Scene) -> String {
        let largest = scene.formations.iter().map(|formation| formation.posts.len()).max().unwrap_or(0);
        let verb = if largest == 1 { "detects" } else { "detect" };
        let (team, guarantee) = (count(largest, "robot"), at_least(self.guarantee));
        format!("{team} {verb} at least {guarantee} of intruders, whichever {} they take", self.route_noun)
    }
}
