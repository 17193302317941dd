//! Finds lines that meet on paper but share no vertex. A search gives `None` where the lines are too dense for it.

use cordon_core::Point;
use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree};

use super::drawing::{Drawing, Segment};
use crate::geometry::meeting_points;
use crate::network::{Departure, Exit, ShortestPaths};

/// Two points are joined already if the way between them is within this many times the distance that counts as near.
const DETOUR: f64 = 3.0;

/// Where two segments meet.
pub(super) struct Intersection {
    pub segments: [usize; 2],
    pub position: Point,
}

/// An end, and the nearest point of a line that it misses.
pub(super) struct Gap {
    pub end: usize,
    pub segment: usize,
    pub foot: Point,
    pub width_m: f64,
    /// Whether robots may use both the segment and a line at the end.
    pub drivable: bool,
}

pub(super) fn crossings(drawing: &Drawing) -> Option<Vec<Intersection>> {
    let (index, mut work, mut crossings) = (index(drawing), WorkLeft::on(drawing), Vec::new());
    for (first, ours) in drawing.segments.iter().enumerate() {
        let [a, b] = drawing.ends_of(first);
        for found in index.locate_in_envelope_intersecting(AABB::from_corners(a.into(), b.into())) {
            work.spend(1)?;
            let (second, theirs) = (found.data, drawing.segments[found.data]);
            if first < second && [ours.from, ours.to].iter().all(|&end| end != theirs.from && end != theirs.to) {
                let points = meeting_points([a, b], drawing.ends_of(second));
                crossings.extend(points.map(|position| Intersection { segments: [first, second], position }));
            }
        }
    }
    Some(crossings)
}

/// The crossings with no short way from the one segment to the other.
pub(super) fn unjoined_crossings(drawing: &Drawing, near_m: f64) -> Option<Vec<Intersection>> {
    let (mut crossings, mut detours) = (crossings(drawing)?, Detours::new(drawing));
    crossings.retain(|&Intersection { segments: [first, second], position }| {
        let has_short_way = |end: usize| {
            let limit_m = DETOUR * near_m - drawing.vertices[end].distance(position);
            detours.explore(end, limit_m).is_some() && detours.distance_m(second, position) <= limit_m
        };
        ![drawing.segments[first].from, drawing.segments[first].to].into_iter().any(has_short_way)
    });
    Some(crossings)
}

/// For each end, the lines within `near_m` that it has no short way to.
pub(super) fn gaps(drawing: &Drawing, near_m: f64) -> Option<Vec<Gap>> {
    let (index, mut detours, mut gaps) = (index(drawing), Detours::new(drawing), Vec::new());
    let is_drivable = |segment: usize| drawing.segments[segment].traffic.drivable;
    for &end in &drawing.ends {
        if detours.exits[end].is_empty() {
            continue;
        }
        let (position, limit_m) = (drawing.vertices[end], DETOUR * near_m);
        let end_is_drivable = detours.exits[end].iter().any(|exit| is_drivable(exit.edge as usize));
        detours.explore(end, limit_m)?;
        let mut missed = Vec::new();
        for segment in index.locate_within_distance(position.into(), near_m * near_m).map(|found| found.data) {
            detours.work.spend(1)?;
            let [a, b] = drawing.ends_of(segment);
            let foot = position.nearest_on_segment(a, b);
            let width_m = foot.distance(position);
            if width_m <= near_m && detours.distance_m(segment, foot) > limit_m {
                missed.push(Gap { end, segment, foot, width_m, drivable: end_is_drivable && is_drivable(segment) });
            }
        }
        let line = |gap: &Gap| drawing.segments[gap.segment].line;
        missed.sort_by(|a, b| line(a).cmp(&line(b)).then(a.width_m.total_cmp(&b.width_m)));
        missed.dedup_by_key(|gap| line(gap));
        gaps.append(&mut missed);
    }
    Some(gaps)
}

fn index(drawing: &Drawing) -> RTree<GeomWithData<Rectangle<[f64; 2]>, usize>> {
    let boxed = |segment: usize| {
        let [a, b] = drawing.ends_of(segment);
        GeomWithData::new(Rectangle::from_corners(a.into(), b.into()), segment)
    };
    RTree::bulk_load((0..drawing.segments.len()).map(boxed).collect())
}

/// Keeps the time in step with the map's size, whatever is drawn.
struct WorkLeft(Option<usize>);

impl WorkLeft {
    fn on(drawing: &Drawing) -> Self {
        Self(Some(4_000_000 + 100 * drawing.segments.len()))
    }

    fn spend(&mut self, steps: usize) -> Option<()> {
        self.0 = self.0?.checked_sub(steps);
        self.0.map(drop)
    }
}

/// Distances by road, from one vertex at a time.
struct Detours<'a> {
    drawing: &'a Drawing,
    exits: Vec<Vec<Exit>>,
    paths: ShortestPaths,
    work: WorkLeft,
}

impl<'a> Detours<'a> {
    fn new(drawing: &'a Drawing) -> Self {
        let mut exits = vec![Vec::new(); drawing.vertices.len()];
        for (&Segment { from, to, .. }, edge) in drawing.segments.iter().zip(0..) {
            let length_m = drawing.vertices[from].distance(drawing.vertices[to]);
            exits[from].push(Exit { to: to as u32, edge, forward: true, length_m });
            exits[to].push(Exit { to: from as u32, edge, forward: false, length_m });
        }
        Self { drawing, paths: ShortestPaths::new(exits.len()), exits, work: WorkLeft::on(drawing) }
    }

    fn explore(&mut self, from: usize, limit_m: f64) -> Option<()> {
        self.paths.search([Departure { node: from, distance_m: 0.0 }], |vertex, distance_m| {
            let exits = &self.exits[vertex][..];
            (distance_m <= limit_m && self.work.spend(exits.len()).is_some()).then_some(exits)
        });
        self.work.0.map(drop)
    }

    /// From the vertex last explored to a point of a segment. It is exact up to that exploration's limit.
    fn distance_m(&self, segment: usize, point: Point) -> f64 {
        let by = |end: usize| self.paths.distance_m(end) + self.drawing.vertices[end].distance(point);
        by(self.drawing.segments[segment].from).min(by(self.drawing.segments[segment].to))
    }
}
