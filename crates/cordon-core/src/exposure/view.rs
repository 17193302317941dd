//! What is in sight from a post, exactly: a fan of wedges, each ended by a straight screen or open.
//!
//! Each quarter of the fan has axes of its own, with x along its middle, so that a direction is a slope from −1 to 1.

use rstar::{AABB, Envelope};

use super::segment::{Segment, Stretch, around};
use crate::model::{Point, main_corners};

/// The equal ranges of slopes in a quarter, and the wedges from which it pays to sum those up.
const BINS: usize = 32;
const MANY_WEDGES: usize = 12;

/// What ends a wedge.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Screen {
    Face,
    ShadowEdge,
}

#[derive(Clone, Copy)]
struct Wedge {
    /// The slope at which it begins.
    from: f64,
    /// A point p is behind the screen if `normal` · p ≥ 1. It is zero for an open wedge.
    normal: Point,
    screen: Screen,
}

impl Wedge {
    const OPEN: Self = Self { from: -1.0, normal: Point::new(0.0, 0.0), screen: Screen::Face };

    /// 1 / x where a slope meets the screen.
    fn nearness(&self, slope: f64) -> f64 {
        self.normal.x + self.normal.y * slope
    }

    fn is_open(&self) -> bool {
        self.normal == Self::OPEN.normal
    }
}

pub(crate) struct View {
    post: Point,
    range: f64,
    quarters: [Vec<Wedge>; 4],
    is_blind: bool,
    /// No screen is nearer than this.
    clear_range: f64,
    scratch: Vec<Wedge>,
    /// Once it is summed up and has many wedges: the least and the greatest nearness in each of each quarter's bins.
    bins: Vec<[f64; 2]>,
}

/// An offset in the axes of a quarter. The same with 4 − `quarter` turns it back.
fn turned(Point { x, y }: Point, quarter: usize) -> Point {
    let (x, y) = if quarter & 1 == 0 { (x, y) } else { (y, -x) };
    if quarter & 2 == 0 { Point::new(x, y) } else { Point::new(-x, -y) }
}

fn quarter_of(Point { x, y }: Point) -> usize {
    if x.abs() >= y.abs() { 2 * usize::from(x < 0.0) } else { 1 + 2 * usize::from(y < 0.0) }
}

/// The wedges from the one that holds `slope` on, each with the slope at which it ends.
fn wedges_from(wedges: &[Wedge], slope: f64) -> impl Iterator<Item = (usize, Wedge, f64)> {
    let first = wedges.partition_point(|wedge| wedge.from <= slope).max(1) - 1;
    (first..wedges.len()).map(|index| (index, wedges[index], wedges.get(index + 1).map_or(1.0, |next| next.from)))
}

fn bin_of(slope: f64) -> usize {
    (((slope + 1.0) * (BINS as f64 / 2.0)) as usize).min(BINS - 1)
}

impl View {
    pub(super) fn open(post: Point, range: f64) -> Self {
        Self {
            post,
            range,
            quarters: [0; 4].map(|_| vec![Wedge::OPEN]),
            is_blind: false,
            clear_range: range,
            scratch: Vec::new(),
            bins: Vec::new(),
        }
    }

    pub(super) fn blind(post: Point, range: f64) -> Self {
        Self { is_blind: true, ..Self::open(post, range) }
    }

    /// Hides all behind the segment between two offsets from the post.
    pub(super) fn hide_behind(&mut self, a: Point, b: Point, screen: Screen) {
        let (a, b) = if a.cross(b) < 0.0 { (b, a) } else { (a, b) };
        let area = a.cross(b);
        self.clear_range = self.clear_range.min(Point::default().nearest_on_segment(a, b).distance(Point::default()));
        let only = Some(quarter_of(a)).filter(|&quarter| quarter == quarter_of(b));
        for quarter in only.map_or(0..4, |only| only..only + 1).filter(|_| area > 0.0) {
            let (a, b) = (turned(a, quarter), turned(b, quarter));
            let slope = |end: Point| (end.y.abs() <= end.x).then(|| end.y / end.x);
            let Some(from) = slope(a).or((a.x + a.y <= 0.0 && b.x + b.y >= 0.0).then_some(-1.0)) else { continue };
            let normal = (a - b).left() * (1.0 / area);
            self.insert(quarter, Wedge { from, normal, screen }, slope(b).unwrap_or(1.0));
        }
    }

    /// Puts in a wedge that ends at the slope `to`, wherever its screen is the nearest.
    fn insert(&mut self, quarter: usize, new: Wedge, to: f64) {
        let (wedges, merged) = (&mut self.quarters[quarter], &mut self.scratch);
        merged.clear();
        let (mut first, mut last, mut has_won) = (usize::MAX, 0, false);
        for (index, old, end) in wedges_from(wedges, new.from).take_while(|(_, old, _)| old.from < to) {
            (first, last) = (first.min(index), index);
            let (low, high) = (old.from.max(new.from), end.min(to));
            let [at_low, at_high] = [low, high].map(|slope| new.nearness(slope) - old.nearness(slope));
            let even = || (low + (high - low) * at_low / (at_low - at_high)).max(low).min(high);
            let won = match (at_low > 0.0, at_high > 0.0) {
                (true, true) => low..high,
                (true, false) => low..even(),
                (false, true) => even()..high,
                (false, false) => low..low,
            };
            if won.is_empty() {
                merged.push(old);
                continue;
            }
            has_won = true;
            merged.extend((won.start > old.from).then_some(old));
            merged.push(Wedge { from: won.start, ..new });
            merged.extend((won.end < end).then_some(Wedge { from: won.end, ..old }));
        }
        if has_won {
            merged.dedup_by_key(|wedge| wedge.normal);
            wedges.splice(first..=last, merged.drain(..));
        }
    }

    /// Prepares it for many questions. If more is hidden after that, only [`hides_box`](Self::hides_box) may be asked
    /// until it is summed up again.
    pub(super) fn summed_up(mut self) -> Self {
        self.bins.clear();
        if self.quarters.iter().map(Vec::len).sum::<usize>() >= MANY_WEDGES {
            self.bins.resize(4 * BINS, [f64::INFINITY, f64::NEG_INFINITY]);
        }
        for (wedges, bins) in self.quarters.iter().zip(self.bins.chunks_exact_mut(BINS)) {
            for (_, wedge, end) in wedges_from(wedges, -1.0) {
                let (first, last) = (bin_of(wedge.from - 1e-9), bin_of(end + 1e-9));
                for (bin, range) in bins.iter_mut().enumerate().take(last + 1).skip(first) {
                    let slope = |bin: usize| (bin as f64 * (2.0 / BINS as f64) - 1.0).min(end).max(wedge.from);
                    let [a, b] = [bin, bin + 1].map(|bin| wedge.nearness(slope(bin)));
                    *range = [range[0].min(a).min(b), range[1].max(a).max(b)];
                }
            }
        }
        self
    }

    /// A box that holds all that is in sight within the range.
    pub fn extent(&self) -> AABB<[f64; 2]> {
        let mut area = AABB::from_point(self.post.into());
        for (index, [least, _]) in self.bins.iter().enumerate() {
            let x = (1.000_001 / least.max(0.0)).min(self.range);
            for bin in [index % BINS, index % BINS + 1] {
                let corner = Point::new(x, x * (bin as f64 * (2.0 / BINS as f64) - 1.0));
                area.merge(&AABB::from_point((self.post + turned(corner, 4 - index / BINS)).into()));
            }
        }
        if self.bins.is_empty() && !self.is_blind { around(self.post, self.range) } else { area }
    }

    /// Whether the bins tell that the box between two offsets is hidden, and so is its shadow from anywhere within
    /// `tolerance` of the post.
    pub(super) fn hides_box(&self, corners: [Point; 2], tolerance: f64) -> bool {
        let is_hidden_in = |quarter: usize| {
            let [a, b] = corners.map(|corner| turned(corner, quarter));
            let (near, far) = (a.x.min(b.x) - tolerance, a.x.max(b.x) + tolerance);
            let (low, high) = (a.y.min(b.y) - tolerance, a.y.max(b.y) + tolerance);
            if far <= 0.0 || low > far || high < -far {
                return true;
            }
            let (first, last) = (low / if low < 0.0 { near } else { far }, high / if high > 0.0 { near } else { far });
            let is_behind = |[least, _]: &[f64; 2]| least * a.x.min(b.x) > 1.0 + 1e-6;
            near > 0.0 && self.bins[quarter * BINS..][bin_of(first)..=bin_of(last)].iter().all(is_behind)
        };
        !self.bins.is_empty() && (0..4).all(is_hidden_in)
    }

    /// Whether any of a box may be in sight and in range.
    pub fn may_see(&self, [low, high]: [Point; 2]) -> bool {
        let nearest = Point::new(self.post.x.max(low.x).min(high.x), self.post.y.max(low.y).min(high.y)) - self.post;
        nearest.dot(nearest) <= self.range * self.range && !self.hides_box([low - self.post, high - self.post], 0.0)
    }

    /// Whether all between two offsets in one quarter is hidden, or none of it, if the bins tell.
    fn hides_all(&self, quarter: usize, ends: [Point; 2]) -> Option<bool> {
        let [a, b] = ends.map(|end| turned(end, quarter));
        let (first, last) = (bin_of(a.y / a.x), bin_of(b.y / b.x));
        let bins = self.bins.get(quarter * BINS + first.min(last)..=quarter * BINS + first.max(last))?;
        if bins.iter().all(|[least, _]| least * a.x.min(b.x) > 1.0 + 1e-6) {
            return Some(true);
        }
        bins.iter().all(|[_, most]| most * a.x.max(b.x) < 1.0 - 1e-6).then_some(false)
    }

    /// Adds the parts of a segment's `stretch` that are out of sight to `hidden`. They may overlap.
    pub fn find_hidden(&self, segment: &Segment, stretch: Stretch, hidden: &mut Vec<Stretch>) {
        if self.is_blind {
            return hidden.push(stretch);
        }
        let ends = [stretch.from, stretch.to].map(|along| segment.at(along) - self.post);
        if ends.iter().all(|end| end.dot(*end) < self.clear_range * self.clear_range) {
            return;
        }
        let holds = |quarter: &usize| ends.iter().map(|&end| turned(end, *quarter)).all(|end| end.y.abs() < end.x);
        let only = Some(quarter_of(ends[0])).filter(holds);
        if let Some(is_hidden) = only.and_then(|only| self.hides_all(only, ends)) {
            return hidden.extend(is_hidden.then_some(stretch));
        }
        for quarter in only.map_or(0..4, |only| only..only + 1) {
            let wedges = &self.quarters[quarter];
            let (tail, unit) = (turned(segment.tail - self.post, quarter), turned(segment.unit, quarter));
            let between = |stretch: Stretch, low: f64, high: f64| {
                stretch
                    .where_positive(tail.y - low * tail.x, unit.y - low * unit.x)?
                    .where_positive(high * tail.x - tail.y, high * unit.x - unit.y)
            };
            let Some(inside) = between(stretch, -1.0, 1.0) else { continue };
            // At the post itself the slope is no number, and then the other end's counts.
            let [first, last] = [inside.from, inside.to].map(|along| tail + unit * along).map(|end| end.y / end.x);
            let (low, high) = (first.min(last) - 1e-9, first.max(last) + 1e-9);
            for (_, wedge, end) in wedges_from(wedges, low).take_while(|(_, wedge, _)| wedge.from <= high) {
                let behind = inside.where_positive(wedge.normal.dot(tail) - 1.0, wedge.normal.dot(unit));
                hidden.extend(behind.and_then(|behind| between(behind, wedge.from, end)));
            }
        }
    }

    /// Calls `visit` with each straight part of the view's border but the range's, and what makes it.
    pub(super) fn visit_border(&self, mut visit: impl FnMut(Point, Point, Screen)) {
        let mut before = self.quarters[3].last().map_or(0.0, |wedge| wedge.nearness(1.0));
        for (quarter, wedges) in self.quarters.iter().enumerate() {
            let at =
                |slope: f64, nearness: f64| self.post + turned(Point::new(1.0, slope), 4 - quarter) * (1.0 / nearness);
            for (_, wedge, end) in wedges_from(wedges, -1.0) {
                let (first, last) = (wedge.nearness(wedge.from), wedge.nearness(end));
                let (near, far) = (first.max(before), first.min(before).max(1.0 / self.range));
                if near > far * (1.0 + 1e-9) {
                    visit(at(wedge.from, near), at(wedge.from, far), Screen::ShadowEdge);
                }
                if first.min(last) > 0.0 {
                    visit(at(wedge.from, first), at(end, last), wedge.screen);
                }
                before = last;
            }
        }
    }

    /// The edge of the view, anticlockwise, without the points that hardly bend it.
    pub fn outline(&self) -> Vec<Point> {
        if self.is_blind {
            return vec![self.post];
        }
        let mut points = Vec::new();
        for (quarter, wedges) in self.quarters.iter().enumerate() {
            for (_, wedge, end) in wedges_from(wedges, -1.0) {
                let steps = ((end - wedge.from) * if wedge.is_open() { 32.0 } else { 256.0 }).ceil().max(1.0);
                points.extend((0..=steps as u32).map(|step| {
                    let slope = wedge.from + (end - wedge.from) * f64::from(step) / steps;
                    let nearness = wedge.nearness(slope).max(slope.hypot(1.0) / self.range);
                    self.post + turned(Point::new(1.0, slope), 4 - quarter) * (1.0 / nearness)
                }));
            }
        }
        main_corners(&points, 0.002 * self.range).into_iter().map(|corner| points[corner]).collect()
    }
}
