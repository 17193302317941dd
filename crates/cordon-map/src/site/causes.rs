//! Why a guarantee is 0.

use std::collections::HashSet;

use cordon_core::{Formation, Point, RatedRoute, Solver};

use super::assembly::Site;
use super::lateness::Lateness;
use super::watchers;
use crate::map::Map;

/// A guarantee under this is printed as 0.
pub(super) const NOTHING: f64 = 1e-4;
/// A route is looked at in this many steps, besides its corners.
const ROUTE_STEPS: f64 = 2000.0;
const BUY_TIME: &str = "shorten `response_time_s`, or delay the intruder with `barriers` or a goal's `delay_s`";

/// Formations, and what is proven of them.
pub(super) struct Proven<'a> {
    pub solver: &'a Solver,
    pub formations: &'a [Formation],
    pub guarantee: f64,
    pub worst_route: &'a RatedRoute,
    pub is_cut_short: bool,
}

pub(super) fn place(Point { x, y }: Point) -> String {
    format!("({x:.2}, {y:.2})")
}

impl Proven<'_> {
    pub fn nominal(&self) -> f64 {
        self.worst_route.nominal_detection.unwrap_or(self.worst_route.detection)
    }

    pub fn why_nothing(&self, site: &Site) -> String {
        let (game, points) = (self.solver.game(), &self.worst_route.points);
        let lateness = Lateness::new(self.solver);
        if let Some(hopeless) = self.hopeless_start(&lateness) {
            return hopeless;
        }
        let is_cut_short = self.is_cut_short || self.worst_route.detection >= NOTHING;
        let (false, Some(&first), Some(&last)) = (is_cut_short, points.first(), points.last()) else {
            return "the search or its proof was cut short; give it more time".into();
        };
        let route = match points.iter().all(|at| *at == first) {
            true => format!("the work at {}", place(first)),
            false => format!("the route from {} to {}", place(first), place(last)),
        };
        let all: Vec<Point> = along(points).collect();
        let (timely, late) = all.split_at(all.iter().position(|&at| lateness.holds(at)).unwrap_or(all.len()));
        let is_unknown =
            |at: &&Point| site.crosses_unknown() && game.walls.as_ref().is_some_and(|it| it.contains(**at));
        let has_no_robots = self.formations.iter().all(|formation| formation.positions.is_empty());
        let is_open_ground = matches!(site.map, Map::Roads(_)) && !site.is_held_to_roads();

        if let Some(&at) = timely.iter().find(is_unknown) {
            format!(
                "{route} leads through unknown cells, as at {}, where nobody sees; keep the goals off them, map them, \
                 or take out `intruder.crosses_unknown`",
                place(at)
            )
        } else if self.nominal() >= NOTHING {
            let heading = if game.has_cameras() { ", `tolerance.heading_deg`" } else { "" };
            let remedy = match has_no_robots {
                true => "let the fixed sensors overlap more, or give less `lattice_pitch_m`".into(),
                false => {
                    format!("give the sensor more range, or less `tolerance.position_m`{heading} or `lattice_pitch_m`")
                }
            };
            format!("{route} is seen only along the rims of footprints or shadows, which do not count; {remedy}")
        } else if !has_no_robots && self.can_reach(late) && !self.can_reach(timely) {
            format!(
                "robots can have {route} in range only from {} on, where a detection comes too late; allow posts \
                 farther out, {BUY_TIME}",
                place(late[0])
            )
        } else if self.nominal() == 0.0 && self.sees(late) {
            format!(
                "{route} is seen only after {}, where a detection comes too late; watch it farther out, {BUY_TIME}",
                place(late[0])
            )
        } else if has_no_robots && self.nominal() == 0.0 {
            format!("there are no robots, and no fixed sensor sees {route}")
        } else if is_open_ground && !has_no_robots {
            let ring =
                if late.is_empty() { "the goals" } else { "all that is too near the goals for `response_time_s`," };
            format!(
                "{route} over open ground is unseen. Robots need places to stand all round {ring} or the starts; \
                 if they can leave the roads, give `placement: anywhere`, or list their posts"
            )
        } else if !has_no_robots && !self.can_reach(timely) {
            format!("no robot may stand within range of {route}; check `placement`, `keep_out` and `robot_radius_m`")
        } else if self.nominal() > 0.0 {
            let when = if late.is_empty() { "" } else { " in time" };
            format!("{route} is hardly seen{when}; check the sensor's figures and the intruder's speed, or add robots")
        } else {
            let facing = if game.has_cameras() { ", and that faces it" } else { "" };
            format!("no robot of any formation sees {route}; it needs a post that has it in range and in sight{facing}")
        }
    }

    /// A start from which a goal of the greatest value is lost, whoever watches.
    fn hopeless_start(&self, lateness: &Lateness) -> Option<String> {
        let (game, greatest) = (self.solver.game(), self.solver.game().greatest_value());
        let quick = game.stakes.iter().filter(|stake| stake.value == greatest && stake.delay_s <= game.response_time_s);
        let goals: HashSet<&usize> =
            if game.stakes.is_empty() { game.goals.iter().collect() } else { quick.flat_map(|it| &it.nodes).collect() };
        let starts = || game.starts.iter().map(|start| (start, game.network.nodes()[*start]));
        if let Some((_, both)) = starts().find(|(start, _)| goals.contains(start)) {
            return Some(format!("a start is also a goal, at {}; move them apart", place(both)));
        }
        let (_, late) = starts().find(|&(_, at)| lateness.holds_node(at))?;
        Some(format!(
            "a detection is too late already at the start at {}: from there the intruder finishes within the {} s that \
             the guards take. More robots cannot help; move the starts farther out, {BUY_TIME}",
            place(late),
            game.response_time_s
        ))
    }

    /// Whether some robot may stand within range of one of these.
    fn can_reach(&self, points: &[Point]) -> bool {
        let kinds = self.solver.game().kinds();
        let range_m = kinds.iter().filter(|kind| kind.count > 0).map(|kind| kind.sensor.range_m()).fold(0.0, f64::max);
        points.iter().any(|&at| self.solver.nearest_allowed(at, range_m).is_some())
    }

    fn sees(&self, points: &[Point]) -> bool {
        let sees =
            |watcher: &watchers::Watcher| points.iter().copied().map(watcher.rate_hz(self.solver)).any(|it| it > 0.0);
        !points.is_empty() && watchers::list(self.solver, self.formations).0.iter().any(sees)
    }
}

fn along(points: &[Point]) -> impl Iterator<Item = Point> {
    let step_m = points.windows(2).map(|pair| pair[0].distance(pair[1])).sum::<f64>() / ROUTE_STEPS;
    let legs = points.windows(2).filter(|pair| pair[0] != pair[1]).flat_map(move |pair| {
        let steps = (pair[0].distance(pair[1]) / step_m).ceil().clamp(1.0, ROUTE_STEPS);
        (1..=steps as u32).map(move |step| pair[0] + (pair[1] - pair[0]) * (f64::from(step) / steps))
    });
    points.first().copied().into_iter().chain(legs)
}
