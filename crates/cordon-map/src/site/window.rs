//! The part of an outdoor map that gets a lattice.

use cordon_core::{Network, Point};

use super::locator::Located;
use super::pitch::quick_area_m2;
use super::roles::ByRole;
use crate::geometry::{Area, Bounds, Figure};
use crate::scenario::Scenario;

/// How many times the sensor's range the open ground reaches beyond the map and the places, so that robots have room
/// to ring them.
const RANGES: f64 = 3.0;

pub(super) struct Window {
    pub figure: Figure,
    /// On open ground that has no end, the line beyond which the intruder is taken to get anywhere unseen.
    pub horizon: Option<Bounds>,
}

impl Window {
    pub fn new(
        scenario: &Scenario,
        map: Bounds,
        roads: &Network,
        places: &ByRole<Located>,
        is_endless: bool,
        warnings: &mut Vec<String>,
    ) -> Self {
        let bounds = |place: &Located| match place {
            Located::Node(node) => Some(Bounds::of([roads.nodes()[*node]])),
            Located::Point(position) => Some(Bounds::of([*position])),
            Located::Area { area, .. } => area.bounds(),
        };
        let (played, range_m) = (Bounds::round(places.all().filter_map(bounds)), scenario.sensor().range_m());
        let beyond = places.all().filter_map(|place| match place {
            &Located::Area { area: Area::Beyond(centre, radius_m), .. } => Some((centre, radius_m)),
            _ => None,
        });
        // No route of use leaves the circle beyond which all is a start, or all is a goal.
        if let Some((centre, radius_m)) = beyond.min_by(|a, b| a.1.total_cmp(&b.1)) {
            let corner = |step: u32| Point::from(<[f64; 2]>::from(f64::from(step).to_radians().sin_cos()));
            let circle = (0..360).step_by(10).map(|step| centre + corner(step) * (1.01 * radius_m + 1.0)).collect();
            let others = places.all().filter_map(bounds).map(|bounds| Figure::of_bounds(bounds.grown(1.0)));
            let figure = Figure::union_of(others.chain([Figure::of_rings(&[circle])]).collect::<Vec<_>>());
            return Self { figure, horizon: None };
        }
        if !is_endless {
            return Self { figure: Figure::of_bounds(map.grown(1.0)), horizon: None };
        }
        let mut horizon = Bounds::round([map, played]).grown(RANGES * range_m);
        let quick_m2 = quick_area_m2(scenario.keys.lattice_pitch_m, scenario.sensor());
        let margins_m = (0..200).map(|step| RANGES * range_m * 1.1f64.powi(step));
        let margin_m = margins_m.take_while(|&it| played.grown(it).within(horizon).area_m2() <= quick_m2).last();
        let margin_m = margin_m.unwrap_or(RANGES * range_m);
        if played.grown(margin_m).within(horizon) != horizon && horizon.area_m2() > 2.0 * quick_m2 {
            horizon = played.grown(margin_m).within(horizon);
            warnings.push(format!(
                "the map is large, so the intruder is taken to get anywhere unseen that is over {margin_m:.0} m from \
                 the box round the starts and goals. That can lower both the guarantee and the upper bound"
            ));
        }
        Self { figure: Figure::of_bounds(horizon.grown(1.0)), horizon: Some(horizon) }
    }

    /// The strip along the horizon, which is open whatever the map has there.
    pub fn rim(&self) -> Figure {
        self.horizon
            .map_or_else(Figure::default, |horizon| self.figure.clone().minus(&Figure::of_bounds(horizon.grown(-0.5))))
    }
}
