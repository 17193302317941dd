//! What a user must hear of a plan besides its figures.

use cordon_core::{Evaluation, Formation, Plan, Point, Solver, Stop};

use super::assembly::Site;
use super::causes::{NOTHING, Proven, place};
use super::openings::{self, Opening};

const PLACES_NAMED: usize = 3;

/// Why a plan may be worth less on the real site than it says, or why it is worth nothing.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Review {
    /// Each finding, in words.
    pub warnings: Vec<String>,
    /// Where the guarantee rests on unknown cells being closed, the worst first.
    pub openings: Vec<Opening>,
}

impl Site {
    /// Looks over a plan that `solver` has made for this site.
    pub fn review(&self, solver: &Solver, plan: &Plan) -> Review {
        let Plan { formations, guarantee, worst_route, stop, .. } = plan;
        let is_cut_short = matches!(stop, Stop::TimeLimit | Stop::Interrupted);
        Proven { solver, formations, guarantee: *guarantee, worst_route, is_cut_short }.review(self)
    }

    /// [`review`](Self::review), for formations that `solver` has evaluated.
    pub fn review_evaluation(&self, solver: &Solver, formations: &[Formation], evaluation: &Evaluation) -> Review {
        let Evaluation { guarantee, worst_route, .. } = evaluation;
        Proven { solver, formations, guarantee: *guarantee, worst_route, is_cut_short: false }.review(self)
    }
}

impl Proven<'_> {
    fn review(&self, site: &Site) -> Review {
        let is_nothing = self.guarantee < NOTHING;
        let frontier = (!is_nothing).then(|| site.frontier()).flatten();
        // The doors name nodes of the site's own lattice.
        let frontier = frontier.filter(|_| self.solver.game().network.nodes() == site.game.network.nodes());
        let openings = frontier
            .map(|frontier| openings::find(frontier, self.solver, self.formations, self.guarantee, self.nominal()))
            .unwrap_or_default();
        let why_nothing = is_nothing.then(|| format!("the guarantee is 0 because {}", self.why_nothing(site)));
        let warnings = [leaning(&openings), self.crowding(site.robot_radius_m), why_nothing];
        Review { warnings: warnings.into_iter().flatten().collect(), openings }
    }

    fn crowding(&self, robot_radius_m: f64) -> Option<String> {
        let width_m = (2.0 * robot_radius_m * (1.0 - 1e-6)).max(1e-6);
        let shared_spot = |formation: &Formation| {
            let posts = &formation.positions;
            let collide =
                |a: usize, b: usize| posts[a].distance(posts[b]) < width_m && formation.level(a) == formation.level(b);
            (0..posts.len()).find(|&robot| (0..robot).any(|other| collide(robot, other))).map(|robot| posts[robot])
        };
        let spots: Vec<Point> = self.formations.iter().filter_map(shared_spot).collect();
        let apart_m = (2.0 * (robot_radius_m + self.solver.game().position_tolerance_m)).max(0.5);
        Some(format!(
            "two robots share a spot in {} of {} formations, as at {}. Real robots cannot, so the guarantee may be too \
             high; `separation_m: {apart_m:.2}` keeps them apart",
            spots.len(),
            self.formations.len(),
            place(*spots.first()?),
        ))
    }
}

fn leaning(openings: &[Opening]) -> Option<String> {
    let percent = (100.0 * openings.first()?.detection).floor();
    let left = if percent > 0.0 { format!("{percent}% or less") } else { "0".into() };
    let mut places: Vec<_> = openings.iter().take(PLACES_NAMED).map(|opening| place(opening.position)).collect();
    places.extend((openings.len() > PLACES_NAMED).then(|| format!("and {} more", openings.len() - PLACES_NAMED)));
    Some(format!(
        "the guarantee rests on unknown cells being closed where the floor ends with no wall: at {}. If they are open, \
         it may fall to {left}; map those places, draw their walls, or list them among the starts",
        places.join(", ")
    ))
}
