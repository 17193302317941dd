//! What a report says of a plan.

use cordon_core::{Evaluation, Formation, GoalGuarantee};
use cordon_map::Site;

use super::scene::Scene;
use crate::terminal::equipment::{facing, watchers};
use crate::terminal::scope::{assumed, assumed_of_defences, route_noun};
use crate::terminal::summary::Proven;
use crate::terminal::terms::Terms;
use crate::terminal::wording::{self, at_least};

/// The name and the meaning of the figure for [`no_robots`].
pub const FIXED_ALONE: (&str, &str) = ("Fixed sensors alone", "The guarantee with no robots.");

/// The plan that leaves all to the fixed sensors.
pub fn no_robots() -> [Formation; 1] {
    [Formation::new(1.0, Vec::new())]
}

/// One of the numbers at the top of the report.
pub struct Figure {
    pub name: &'static str,
    /// The share and how to print it. There is none if it could not be computed.
    pub value: Option<(f64, String)>,
    pub meaning: String,
}

impl Figure {
    /// A guarantee, with the loss that it stands for where goals differ.
    pub fn at_least(name: &'static str, terms: Terms, share: f64, meaning: impl Into<String>) -> Self {
        let loss = terms.loss_at_most(share).map(|loss| format!(" The expected loss is at most {loss}."));
        Self { name, value: Some((share, at_least(share))), meaning: meaning.into() + &loss.unwrap_or_default() }
    }
}

pub struct Findings<'a> {
    /// The files that it is about.
    pub subject: String,
    pub guarantee: f64,
    pub terms: Terms,
    /// Each goal's own figure, where goals differ in value: with the plan, and with the fixed sensors alone.
    pub goals: &'a [GoalGuarantee],
    pub goals_alone: &'a [GoalGuarantee],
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

impl<'a> Findings<'a> {
    pub fn new(
        subject: String,
        site: &Site,
        Proven { guarantee, proof, goals, these_routes_only }: Proven<'a>,
    ) -> Self {
        let (route_noun, terms) = (route_noun(site), Terms::of(&site.game));
        let measure = match terms.greatest_value {
            Some(_) => "The plan's figure".into(),
            None => format!("Detection{}", terms.in_time()),
        };
        let some_routes = these_routes_only.map(|set| {
            format!("{measure} is at least {}. The guarantee covers all {route_noun}s.", wording::route_set(&set))
        });
        Self {
            subject,
            guarantee,
            terms,
            goals,
            goals_alone: &[],
            route_noun,
            assumed: assumed(site),
            figures: Vec::new(),
            caveats: wording::proof_caveat(proof).map(String::from).into_iter().chain(some_routes).collect(),
            background: String::new(),
        }
    }

    pub fn compare_with_fixed_sensors(&mut self, alone: &'a Evaluation) {
        let (name, meaning) = FIXED_ALONE;
        let meaning =
            wording::proof_caveat(alone.proof).map_or(meaning, |_| "This proof was cut short; it may be more.");
        self.figures.push(Figure::at_least(name, self.terms, alone.guarantee, meaning));
        self.goals_alone = &alone.goals;
    }

    pub fn headline(&self, scene: &Scene) -> String {
        let largest = scene.formations.iter().map(|formation| formation.posts.len()).max().unwrap_or(0);
        let (team, noun) = (watchers(largest, scene.fixed.len()), self.route_noun);
        let ending = if largest + scene.fixed.len() == 1 { "s" } else { "" };
        match self.terms.loss_at_most(self.guarantee) {
            Some(loss) => {
                format!("{team} keep{ending} the expected loss to {loss} or less, whichever {noun} intruders take")
            }
            None => {
                let (share, in_time) = (at_least(self.guarantee), self.terms.in_time());
                format!("{team} detect{ending} at least {share} of intruders{in_time}, whichever {noun} they take")
            }
        }
    }

    /// What a picture that stands alone must say under its headline, in lines.
    pub fn small_print(&self, scene: &Scene) -> Vec<String> {
        let facing = facing(scene.game).filter(|_| scene.has_headings()).map(|it| format!("Cameras face {it}."));
        let meaning = self.terms.timeliness().into_iter().chain(facing).collect::<Vec<_>>();
        let lines = [meaning, assumed_of_defences(scene.game)].map(|sentences| sentences.join(" "));
        lines.into_iter().filter(|line| !line.is_empty()).collect()
    }
}
