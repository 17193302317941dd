//! What one robot is credited with. See "Tolerance" and "Floors" in `docs/solver.md`.

use std::f64::consts::FRAC_1_SQRT_2;

use super::segment::{Segment, Stretch};
use super::shadow_edges::ShadowEdges;
use super::view::View;
use super::walls::Walls;
use crate::lattice::IndexedFloor;
use crate::model::{Point, Sensor};

/// How many times as long as a walk the lattice route beside it may be. For a straight walk it is 1.0275 at most.
const STRETCH: f64 = 1.03;
/// How many pitches from a walk the lattice route beside it may be.
const MARGIN: f64 = FRAC_1_SQRT_2;
/// The share of that margin which is left along shadows after two refinements. With all of it, the search would give
/// up good posts to avoid the thin shadow of each speck.
const PLANNED_SHADOW_MARGIN: f64 = 0.25;

/// What is set aside of a gain.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Credit {
    /// Nothing: the robot is on its post, and the intruder on the edge.
    Nominal,
    /// What the tolerance and a floor's stretch may cost. An ever finer lattice would come to this.
    WithoutMargins,
    /// About what is safe once the lattice has been refined, for the search to plan against.
    Planned,
    /// Also all that a walk may gain by leaving the lattice. Only this proves a guarantee.
    Safe,
}

/// The footprint of one robot, ready to be integrated over segments.
pub(crate) struct Coverage<'a> {
    sensor: Sensor,
    post: Point,
    tolerance_m: f64,
    stretch: f64,
    view: Option<View>,
    /// The floor, if there are margins to keep.
    floor: Option<&'a IndexedFloor>,
    shadow_edges: Option<ShadowEdges>,
    /// In pitches.
    shadow_margin: f64,
    hidden: Vec<Stretch>,
}

impl<'a> Coverage<'a> {
    pub(super) fn new(
        sensor: Sensor,
        post: Point,
        tolerance_m: f64,
        walls: Option<&Walls>,
        floor: Option<&'a IndexedFloor>,
        credit: Credit,
    ) -> Self {
        let (tolerance_m, floor) = if credit == Credit::Nominal { (0.0, None) } else { (tolerance_m, floor) };
        let stretch = if floor.is_some() { STRETCH } else { 1.0 };
        let view = walls.and_then(|walls| walls.view(post, sensor.range_m(), tolerance_m));
        let floor = floor.filter(|_| credit != Credit::WithoutMargins);
        let shadow_margin = MARGIN * if credit == Credit::Planned { PLANNED_SHADOW_MARGIN } else { 1.0 };
        let shadow_edges = (view.as_ref().zip(floor)).map(|(view, floor)| {
            ShadowEdges::new(view, floor, post, sensor.range_m(), shadow_margin * floor.pitch_m(0))
        });
        Self { sensor, post, tolerance_m, stretch, view, floor, shadow_edges, shadow_margin, hidden: Vec::new() }
    }

    /// Equation 7 on a segment.
    pub fn gain(&mut self, segment: &Segment) -> f64 {
        let pitch_m = self.floor.map_or(0.0, |floor| floor.pitch_m(segment.order.into()));
        let sensor = self.sensor.with_range(self.sensor.range_m() - MARGIN * pitch_m);
        let offset = segment.tail - self.post;
        let (across, at_tail) = (offset.cross(segment.unit), offset.dot(segment.unit));
        let integral = |from, to| sensor.least_line_integral(across, at_tail + from, at_tail + to, self.tolerance_m);
        let seen = match &self.view {
            None => integral(0.0, segment.length),
            Some(view) => {
                let Some(in_range) = segment.within(self.post, sensor.range_m() - self.tolerance_m) else { return 0.0 };
                self.hidden.clear();
                view.find_hidden(segment, in_range, &mut self.hidden);
                if self.hidden.iter().any(|part| part.holds(in_range)) {
                    return 0.0;
                }
                if let Some(edges) = &self.shadow_edges {
                    edges.find_near(segment, in_range, self.shadow_margin * pitch_m, &mut self.hidden);
                }
                gaps(in_range, &mut self.hidden).map(|Stretch { from, to }| integral(from, to)).sum()
            }
        };
        if pitch_m == 0.0 || seen == 0.0 {
            return seen * segment.seconds_per_m / self.stretch;
        }
        // A walk between two lines of the lattice is matched by a draw between them. By Hoeffding's lemma, the rate on
        // the line drawn is then at most this many times the walk's, on average.
        let steepness = self.sensor.steepness(across.abs() + pitch_m + self.tolerance_m);
        let curvature = ((steepness * pitch_m).powi(2) / 8.0).exp();
        seen * segment.seconds_per_m / (self.stretch * curvature)
    }
}

/// The parts of a stretch outside all that are `hidden`, less the slivers that rounding leaves between those.
fn gaps(whole: Stretch, hidden: &mut [Stretch]) -> impl Iterator<Item = Stretch> {
    hidden.sort_unstable_by(|a, b| a.from.total_cmp(&b.from));
    let end = Stretch { from: whole.to, to: whole.to };
    let parts = hidden.iter().copied().chain([end]).scan(whole.from, move |from, next| {
        let gap = Stretch { from: *from, to: next.from.min(whole.to) };
        *from = next.to.max(*from);
        Some(gap)
    });
    parts.filter(move |gap| gap.to - gap.from > 1e-9 * (whole.to - whole.from))
}
