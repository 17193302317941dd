//! The part of an outdoor map that gets a lattice.

use cordon_core::Point;

use super::fixtures::Fixtures;
use super::locator::Located;
use super::pitch::quick_area_m2;
use super::roles::ByRole;
use crate::geometry::{Area, Bounds, Figure};
use crate::map::RoadMap;
use crate::scenario::{Place, Scenario};

/// How many times the sensor's range the open ground reaches beyond the map and the places, so that robots have room
/// to ring them.
const RANGES: f64 = 3.0;

pub(super) struct Window {
    pub figure: Figure,
    /// On open ground that has no end, the line beyond which the intruder is taken to get anywhere unseen.
    pub horizon: Option<Bounds>,
    /// How quick it may be out there, where that matters and the horizon cuts the map. Otherwise 0.
    pub beyond_mps: f64,
}

impl Window {
    pub fn new(
        scenario: &Scenario,
        map: &RoadMap,
        places: &ByRole<Located>,
        fixtures: &Fixtures,
        is_endless: bool,
        warnings: &mut Vec<String>,
    ) -> Self {
        let bounds = |place: &Located| match place {
            Located::Node(node) => Some(Bounds::of([map.network().nodes()[*node]])),
            Located::Point(position) => Some(Bounds::of([*position])),
            Located::Area { area, .. } => area.bounds(),
        };
        let beyond = || places.all().filter_map(outside_of);
        let has_short_cut = places
            .goals
            .iter()
            .zip(scenario.keys.goals.as_slice())
            .all(|(located, goal)| outside_of(located).is_none() || ends_every_route(scenario, goal));
        // No route of use leaves the circle beyond which all is a start, or all is such a goal.
        if let Some((centre, radius_m)) = beyond().min_by(|a, b| a.1.total_cmp(&b.1)).filter(|_| has_short_cut) {
            let corner = |step: u32| Point::from(<[f64; 2]>::from(f64::from(step).to_radians().sin_cos()));
            let circle = (0..360).step_by(10).map(|step| centre + corner(step) * (1.01 * radius_m + 1.0)).collect();
            let others = places.all().filter_map(bounds).map(|bounds| Figure::of_bounds(bounds.grown(1.0)));
            let figure = Figure::union_of(others.chain([Figure::of_rings(&[circle])]).collect::<Vec<_>>());
            return Self { figure, horizon: None, beyond_mps: 0.0 };
        }
        if !is_endless {
            return Self { figure: Figure::of_bounds(map.bounds().grown(1.0)), horizon: None, beyond_mps: 0.0 };
        }
        let circles = beyond().map(|(centre, radius_m)| Bounds::of([centre]).grown(radius_m));
        let played = Bounds::round(places.all().filter_map(bounds).chain(circles));
        let (range_m, quick_m2, mut beyond_mps) = (scenario.longest_range_m(), quick_area_m2(scenario), 0.0);
        let mut horizon = Bounds::round(fixtures.bounds().chain([map.bounds(), played])).grown(RANGES * range_m);
        let margins_m = (0..200).map(|step| RANGES * range_m * 1.1f64.powi(step));
        let margin_m = margins_m.take_while(|&it| played.grown(it).within(horizon).area_m2() <= quick_m2).last();
        let margin_m = margin_m.unwrap_or(RANGES * range_m);
        if played.grown(margin_m).within(horizon) != horizon && horizon.area_m2() > 2.0 * quick_m2 {
            horizon = played.grown(margin_m).within(horizon);
            // A quick way that is cut off would make a detection seem to come in time.
            if scenario.keys.response_time_s() > 0.0 {
                beyond_mps = top_speed_mps(scenario, map);
            }
            warnings.push(format!(
                "the map is large, so the intruder is taken to get anywhere unseen that is over {margin_m:.0} m from \
                 the box round the starts and goals. That can lower both the guarantee and the upper bound"
            ));
        }
        Self { figure: Figure::of_bounds(horizon.grown(1.0)), horizon: Some(horizon), beyond_mps }
    }

    /// The strip along the horizon, which is open whatever the map has there.
    pub fn rim(&self) -> Figure {
        self.horizon
            .map_or_else(Figure::default, |horizon| self.figure.clone().minus(&Figure::of_bounds(horizon.grown(-0.5))))
    }
}

/// The circle beyond which a place lies.
fn outside_of(place: &Located) -> Option<(Point, f64)> {
    match place {
        &Located::Area { area: Area::Beyond(centre, radius_m), .. } => Some((centre, radius_m)),
        _ => None,
    }
}

/// Whether an intruder that gets to this goal can do no better than to finish there. If the goals differ in value, each
/// has a figure of its own, and so the routes that pass one on the way to another count too.
fn ends_every_route(scenario: &Scenario, goal: &Place) -> bool {
    let is_no_better = |other: &Place| other.value() == goal.value() && other.delay_s() >= goal.delay_s();
    goal.delay_s() <= scenario.keys.response_time_s() && scenario.keys.goals.as_slice().iter().all(is_no_better)
}

fn top_speed_mps(scenario: &Scenario, map: &RoadMap) -> f64 {
    let on_roads = map.network().edges().iter().filter_map(|edge| edge.speed_mps);
    let on_squares = map.features().iter().filter_map(|feature| feature.speed_mps);
    on_roads.chain(on_squares).fold(scenario.keys.intruder.speed_mps, f64::max)
}
