//! What a user must hear of a plan besides its figures.

use cordon_core::{Evaluation, Formation, Plan, Point, RatedRoute, Solver, Stop};

use super::assembly::Site;
use super::openings::{self, Opening};
use crate::map::Map;

/// A guarantee under this is printed as 0.
const NOTHING: f64 = 1e-4;
const PLACES_NAMED: usize = 3;
/// A route is looked at in this many steps, besides its corners.
const ROUTE_STEPS: f64 = 2000.0;

/// Why a plan may be worth less on the real site than it says, or why it is worth nothing.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Review {
    /// Each finding, in words.
    pub warnings: Vec<String>,
    /// Where the guarantee rests on unknown cells being closed, the worst first.
    pub openings: Vec<Opening>,
}

/// Formations, and what is proven of them.
struct Proven<'a> {
    solver: &'a Solver,
    formations: &'a [Formation],
    guarantee: f64,
    worst_route: &'a RatedRoute,
    is_cut_short: bool,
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

fn place(Point { x, y }: Point) -> String {
    format!("({x:.2}, {y:.2})")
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

    fn nominal(&self) -> f64 {
        self.worst_route.nominal_detection.unwrap_or(self.worst_route.detection)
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

    fn why_nothing(&self, site: &Site) -> String {
        let (game, points) = (self.solver.game(), &self.worst_route.points);
        if let Some(&both) = points.first().filter(|_| points.iter().all(|at| *at == points[0])) {
            return format!("a start is also a goal, at {}; move them apart", place(both));
        }
        let (false, [first, .., last]) = (self.is_cut_short || self.worst_route.detection >= NOTHING, &points[..])
        else {
            return "the search or its proof was cut short; give it more time".into();
        };
        let route = format!("the route from {} to {}", place(*first), place(*last));
        let crosses_unknown = site.crosses_unknown();
        let is_unknown = |at: &Point| crosses_unknown && game.walls.as_ref().is_some_and(|walls| walls.contains(*at));
        let is_in_range = |at: Point| self.solver.nearest_allowed(at, game.sensor.range_m()).is_some();
        if let Some(at) = along(points).find(is_unknown) {
            format!(
                "{route} leads through unknown cells, as at {}, where nobody sees; keep the goals off them, map them, \
                 or take out `intruder.crosses_unknown`",
                place(at)
            )
        } else if self.nominal() >= NOTHING {
            format!(
                "{route} is seen only along the rims of footprints or shadows, which do not count; give the sensor \
                 more range, or less `tolerance.position_m` or `lattice_pitch_m`"
            )
        } else if matches!(site.map, Map::Roads(_)) && !site.is_held_to_roads() {
            format!(
                "{route} over open ground is unseen. Robots need places to stand all round the goals or the starts; \
                 if they can leave the roads, give `placement: anywhere`, or list their posts"
            )
        } else if !along(points).any(is_in_range) {
            format!("no robot may stand within range of {route}; check `placement`, `keep_out` and `robot_radius_m`")
        } else if self.nominal() > 0.0 {
            format!("{route} is hardly seen; check the sensor's figures and the intruder's speed, or add robots")
        } else {
            format!("no robot of any formation sees {route}; it needs a post that has it in range and in sight")
        }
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

fn along(points: &[Point]) -> impl Iterator<Item = Point> {
    let step_m = points.windows(2).map(|pair| pair[0].distance(pair[1])).sum::<f64>() / ROUTE_STEPS;
    points.windows(2).flat_map(move |pair| {
        let steps = (pair[0].distance(pair[1]) / step_m).ceil().clamp(1.0, ROUTE_STEPS);
        (0..=steps as u32).map(move |step| pair[0] + (pair[1] - pair[0]) * (f64::from(step) / steps))
    })
}
