//! Where the intruder can leave the roads.

use super::features::{OVERLAP_M, Terrain};
use crate::geometry::{Figure, FigureIndex};
use crate::map::Feature;
use crate::map::FeatureKind::{Building, Ground, Passage, Water};

/// The intruder keeps at least this far from a building, so that it is never on a face that blocks sight.
const LEAST_RADIUS_M: f64 = 2.0 * OVERLAP_M;

/// How the intruder moves.
pub(crate) struct Walker {
    pub radius_m: f64,
    pub speed_mps: f64,
    pub off_road_speed_mps: Option<f64>,
    pub is_stopped_by_fences: bool,
}

/// Where somebody's centre can be on one level, off the roads.
pub(crate) struct Expanse {
    pub level: i32,
    pub figure: Figure,
    pub index: FigureIndex,
    /// How far outside it a road may lie that leads onto it.
    pub reach_m: f64,
    pub speed_mps: f64,
    /// The parts on which the intruder is quicker, with their speeds.
    pub pavements: Vec<(Figure, f64)>,
}

impl Expanse {
    /// For somebody of a radius, who is kept that far from a door in a wall, and farther from one in a corner.
    pub fn new(level: i32, figure: Figure, radius_m: f64, speed_mps: f64) -> Self {
        let (index, reach_m) = (FigureIndex::new(&figure), 3.0 * radius_m + 0.05);
        Self { level, figure, index, reach_m, speed_mps, pavements: Vec::new() }
    }
}

/// The expanse of each level that has one, as far as it lies in `window`. All of the `rim` of that is open.
pub(crate) fn expanses(terrain: &Terrain, walker: &Walker, window: &Figure, rim: &Figure) -> Vec<Expanse> {
    let radius_m = walker.radius_m.max(LEAST_RADIUS_M);
    let expanse = |level: i32| {
        let ground = match walker.off_road_speed_mps {
            _ if level != 0 => Figure::default(),
            Some(_) if !terrain.has(&[Ground]) => window.clone(),
            _ => terrain.ground(),
        };
        let speed_of = |square: &Feature| square.speed_mps.unwrap_or(walker.speed_mps);
        let mut speeds_mps: Vec<f64> = terrain.squares_on(level).map(speed_of).collect();
        speeds_mps.sort_by(f64::total_cmp);
        speeds_mps.dedup();
        let on_ground = (!ground.is_empty()).then(|| walker.off_road_speed_mps.unwrap_or(walker.speed_mps));
        let speed_mps = on_ground.or(speeds_mps.first().copied())?;

        let near = terrain.near(window, 1.0);
        let paved = |least_mps: f64| Terrain::union(near.squares_on(level).filter(|it| speed_of(it) >= least_mps));
        let mut figure = paved(0.0).grown(OVERLAP_M).within(window);
        if level == 0 {
            let unmapped = terrain.unmapped(&ground);
            let near = terrain.near(&figure.clone().plus(&ground), radius_m);
            let passages = near.figure(&[Passage]);
            let mut closed = near.figure(&[Building]).minus(&passages).plus(&unmapped).grown_at_most(radius_m);
            if walker.is_stopped_by_fences {
                closed = closed.plus(&near.barriers(radius_m));
            }
            let dry = ground.within(window).minus(&near.figure(&[Water]).minus(&passages));
            figure = figure.plus(&dry).minus(&closed).plus(rim);
        }
        let quicker = speeds_mps.into_iter().filter(|&paved_mps| paved_mps > speed_mps);
        let pavements = quicker.map(|paved_mps| (paved(paved_mps).grown(2.0 * OVERLAP_M), paved_mps));
        let pavements = pavements.filter(|(figure, _)| !figure.is_empty()).collect();
        (!figure.is_empty()).then(|| Expanse { pavements, ..Expanse::new(level, figure, radius_m, speed_mps) })
    };
    terrain.levels().into_iter().filter_map(expanse).collect()
}
