//! What one robot is credited with. See "Tolerance" and "Floors" in `docs/solver.md`.

use std::f64::consts::FRAC_1_SQRT_2;
use std::sync::Arc;

use super::field::FieldOfView;
use super::index::SegmentIndex;
use super::optics::Optics;
use super::segment::{Segment, Stretch, around};
use super::strips::Strips;
use super::view::{Screen, View};
use super::walls::Walls;
use crate::lattice::{IndexedFloor, STRETCH};
use crate::model::{Footing, Point, Post, Sensor};

/// How many pitches from a walk the lattice route beside it may be.
const MARGIN: f64 = FRAC_1_SQRT_2;
/// The share of that margin which is left along shadows after two refinements. With all of it, the search would give
/// up good posts to avoid the thin shadow of each speck.
const PLANNED_SHADOW_MARGIN: f64 = 0.25;
/// The share of the pitch that is left in the valleys of the rate after one.
const PLANNED_PITCH: f64 = 0.5;
/// Within this many pitches of a track the intruder is taken to be as quick as on it, since a route can step on and off
/// only at nodes.
const VERGE: f64 = 1.0 / 3.0;
/// Whether a point is in sight is asked of a segment this long.
const POINT_M: f64 = 1e-6;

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
    post: Post,
    tolerance_m: f64,
    credit: Credit,
    /// What is in view wherever the robot stands and faces, unless that is all round; and half its angle.
    field: Option<FieldOfView>,
    half_rad: f64,
    /// For the segments of a lattice.
    stretch: f64,
    view: Option<Arc<View>>,
    /// The floor, if there are margins to keep.
    floor: Option<&'a IndexedFloor>,
    shadow_edges: Option<Strips>,
    /// In pitches.
    shadow_margin: f64,
    /// The tracks in range, and the time that a metre takes on the quickest.
    verges: Option<(Strips, f64)>,
    hidden: Vec<Stretch>,
}

impl<'a> Coverage<'a> {
    /// The `walls` and the `floor` are those of the post's level.
    pub(super) fn new(
        optics: Optics,
        post: Post,
        walls: Option<&Walls>,
        floor: Option<&'a IndexedFloor>,
        credit: Credit,
    ) -> Self {
        let (optics, stretch) = if credit == Credit::Nominal { (optics.exact(), 1.0) } else { (optics, STRETCH) };
        let Optics { sensor, tolerance_m, .. } = optics;
        let (at, range_m) = (post.at, sensor.range_m());
        let view = walls.and_then(|walls| walls.view(at, range_m, tolerance_m)).map(Arc::new);
        let floor = floor.filter(|_| matches!(credit, Credit::Planned | Credit::Safe));
        let shadow_margin = MARGIN * if credit == Credit::Planned { PLANNED_SHADOW_MARGIN } else { 1.0 };
        let (mut shadow_edges, mut verges) = (None, None);
        if let Some(floor) = floor {
            let strips = |lines: Vec<Segment>, margin: f64| {
                (!lines.is_empty())
                    .then(|| Strips::new(lines, at, range_m, margin * floor.pitch_m(0), floor.pitch_m(0)))
            };
            let mut edges = view.as_ref().map_or_else(Vec::new, |view| walkable_border(view, floor, at, range_m));
            let (mut tracks, mut seconds_per_m) = (Vec::new(), f64::INFINITY);
            for ([a, b], passing) in floor.tracks_near(at, range_m) {
                // A track on another level is a shadow with no width.
                if passing.level != post.level {
                    edges.push(Segment::between(a, b));
                } else if credit == Credit::Safe {
                    tracks.push(Segment::between(a, b));
                    seconds_per_m = seconds_per_m.min(1.0 / passing.speed_mps);
                }
            }
            (shadow_edges, verges) = (strips(edges, shadow_margin), strips(tracks, VERGE).zip(Some(seconds_per_m)));
        }
        let mut coverage = Self {
            sensor,
            post,
            tolerance_m,
            credit,
            field: None,
            half_rad: optics.sure_half_rad(),
            stretch,
            view,
            floor,
            shadow_edges,
            shadow_margin,
            verges,
            hidden: Vec::new(),
        };
        if optics.is_camera() {
            coverage.face(post.heading_deg);
        }
        coverage
    }

    /// Calls `visit` with itself and each segment that it may be credited with.
    pub fn visit_near(&mut self, segments: &SegmentIndex, mut visit: impl FnMut(&mut Self, &Segment)) {
        let view = self.view.clone();
        let extent = view.as_deref().map_or_else(|| around(self.post.at, self.sensor.range_m()), View::extent);
        let may_see = |area| view.as_ref().is_none_or(|view| view.may_see(area));
        segments.visit_where(extent, may_see, |segment| {
            visit(self, segment);
            true
        });
    }

    /// Turns the robot, which is far quicker than finding its view again.
    pub fn face(&mut self, heading_deg: f64) {
        let field = FieldOfView::new(self.post.at, heading_deg.to_radians(), self.half_rad);
        self.field = field.map(|field| field.shrunk(self.tolerance_m));
    }

    /// Equation 7 on a segment.
    pub fn gain(&mut self, segment: &Segment) -> f64 {
        if segment.level != self.post.level || segment.is_doubtful && self.credit != Credit::Nominal {
            return 0.0;
        }
        let floor = self.floor.filter(|_| segment.footing == Footing::Lattice);
        let pitch_m = floor.map_or(0.0, |floor| floor.pitch_m(segment.order.into()));
        match self.field {
            _ if segment.is_pause() => self.pause_gain(segment, pitch_m),
            None => self.walk_gain(segment, pitch_m),
            Some(field) => {
                let parts = field.shrunk(MARGIN * pitch_m).parts(segment, segment.whole());
                parts.map(|stretch| self.walk_gain(&segment.part(stretch), pitch_m)).sum()
            }
        }
    }

    /// The [`gain`](Self::gain) on a segment, and what that would be without margins.
    pub fn gain_and_whole(&mut self, segment: &Segment) -> [f64; 2] {
        let floor = self.floor.take();
        let whole = self.gain(segment);
        self.floor = floor;
        let is_plain = self.field.is_none() && self.verges.is_none() && !segment.is_pause();
        let Some(floor) = floor.filter(|_| whole > 0.0 && segment.footing == Footing::Lattice) else {
            return [whole; 2];
        };
        let pitch_m = floor.pitch_m(segment.order.into());
        let inner_m = self.sensor.range_m() - self.tolerance_m - MARGIN * pitch_m;
        if is_plain && [segment.tail, segment.head()].iter().all(|end| end.distance(self.post.at) < inner_m) {
            self.hidden.clear();
            let (margin_m, edges) = (self.shadow_margin * pitch_m, self.shadow_edges.iter());
            edges.for_each(|edges| edges.find_near(segment, segment.whole(), margin_m, &mut self.hidden));
            if self.hidden.is_empty() {
                return [whole / self.valley_factor(segment, pitch_m), whole];
            } else if self.hidden.iter().any(|part| part.holds(segment.whole())) {
                return [0.0, whole];
            }
        }
        [self.gain(segment), whole]
    }

    /// The gain at the worst spot that a pause stands for: all of its segment, and on a floor the margin round that.
    fn pause_gain(&mut self, pause: &Segment, pitch_m: f64) -> f64 {
        let length = if self.credit == Credit::Nominal { 0.0 } else { pause.length };
        let ends = [pause.tail, pause.at(length)];
        let farthest_m = ends[0].distance(self.post.at).max(ends[1].distance(self.post.at)) + self.tolerance_m;
        let is_in_view = self.field.is_none_or(|field| field.shrunk(MARGIN * pitch_m).holds(ends));
        if !is_in_view || farthest_m + MARGIN * pitch_m > self.sensor.range_m() {
            return 0.0;
        }
        let spots = Segment { length: length.max(POINT_M), ..*pause };
        self.hidden.clear();
        self.view.iter().for_each(|view| view.find_hidden(&spots, spots.whole(), &mut self.hidden));
        if let Some(edges) = self.shadow_edges.as_ref().filter(|_| pitch_m > 0.0) {
            edges.find_near(&spots, spots.whole(), self.shadow_margin * pitch_m, &mut self.hidden);
        }
        let rate_hz = self.sensor.rate_hz_at(farthest_m + self.shadow_margin * pitch_m);
        if self.hidden.is_empty() { rate_hz * pause.pause_s } else { 0.0 }
    }

    /// The gain on a segment that is in the field of view. `pitch_m` is 0 unless there are margins to keep.
    #[inline]
    fn walk_gain(&mut self, segment: &Segment, pitch_m: f64) -> f64 {
        let floor = self.floor.filter(|_| pitch_m > 0.0);
        let stretch = if segment.footing == Footing::Road { 1.0 } else { self.stretch };
        let sensor = self.sensor.with_range(self.sensor.range_m() - MARGIN * pitch_m);
        let offset = segment.tail - self.post.at;
        let (across, at_tail) = (offset.cross(segment.unit), offset.dot(segment.unit));
        let integral =
            |Stretch { from, to }| sensor.least_line_integral(across, at_tail + from, at_tail + to, self.tolerance_m);
        let gain = if self.view.is_none() && self.shadow_edges.is_none() && self.verges.is_none() {
            integral(segment.whole()) * segment.seconds_per_m
        } else {
            let Some(in_range) = segment.within(self.post.at, sensor.range_m() - self.tolerance_m) else { return 0.0 };
            self.hidden.clear();
            self.view.iter().for_each(|view| view.find_hidden(segment, in_range, &mut self.hidden));
            if self.hidden.iter().any(|part| part.holds(in_range)) {
                return 0.0;
            }
            if let Some(edges) = floor.and(self.shadow_edges.as_ref()) {
                edges.find_near(segment, in_range, self.shadow_margin * pitch_m, &mut self.hidden);
            }
            let seen: f64 = gaps(in_range, &mut self.hidden).map(integral).sum();
            match floor
                .and(self.verges.as_ref())
                .filter(|(_, quickest)| seen > 0.0 && *quickest < segment.seconds_per_m)
            {
                None => seen * segment.seconds_per_m,
                Some((verges, quickest)) => {
                    verges.find_near(segment, in_range, VERGE * pitch_m, &mut self.hidden);
                    let off_verges: f64 = gaps(in_range, &mut self.hidden).map(integral).sum();
                    seen * quickest + off_verges.min(seen) * (segment.seconds_per_m - quickest)
                }
            }
        };
        if pitch_m == 0.0 || gain == 0.0 {
            return gain / stretch;
        }
        gain / (stretch * self.valley_factor(segment, pitch_m))
    }

    /// A walk between two lines of the lattice is matched by a draw between them. By Hoeffding's lemma, the rate on the
    /// line drawn is then at most this many times the walk's, on average.
    fn valley_factor(&self, segment: &Segment, pitch_m: f64) -> f64 {
        let pitch_m = pitch_m * if self.credit == Credit::Planned { PLANNED_PITCH } else { 1.0 };
        let across = (segment.tail - self.post.at).cross(segment.unit);
        let steepness = self.sensor.steepness(across.abs() + pitch_m + self.tolerance_m);
        if steepness > 0.0 { ((steepness * pitch_m).powi(2) / 8.0).exp() } else { 1.0 }
    }
}

/// Where an intruder can walk from a robot's sight into shadow.
fn walkable_border(view: &View, floor: &IndexedFloor, post: Point, range_m: f64) -> Vec<Segment> {
    let mut edges = Vec::new();
    view.visit_border(|a, b, screen| {
        let (border, may_be_walkable) = (Segment::between(a, b), screen != Screen::Face || floor.clearance_m <= 0.0);
        if let Some(Stretch { from, to }) = border.within(post, range_m).filter(|_| may_be_walkable) {
            floor.visit_walkable(border.at(from), border.at(to), |a, b| edges.push(Segment::between(a, b)));
        }
    });
    edges
}

/// The parts of a stretch outside all that are `hidden`, less the slivers that rounding leaves between those.
pub(crate) fn gaps(whole: Stretch, hidden: &mut [Stretch]) -> impl Iterator<Item = Stretch> {
    hidden.sort_unstable_by(|a, b| a.from.total_cmp(&b.from));
    let end = Stretch { from: whole.to, to: whole.to };
    let parts = hidden.iter().copied().chain([end]).scan(whole.from, move |from, next| {
        let gap = Stretch { from: *from, to: next.from.min(whole.to) };
        *from = next.to.max(*from);
        Some(gap)
    });
    parts.filter(move |gap| gap.to - gap.from > 1e-9 * (whole.to - whole.from))
}
