//! The rings round the walkable area, indexed for questions about points and straight lines.

use std::ops::ControlFlow;

use rstar::primitives::{GeomWithData, Line};
use rstar::{AABB, RTree};

use crate::geometry::{meeting, row_crossing, span};
use crate::model::Point;

/// Sides are tested this far out from where they are, so that what lies on one is clearly inside.
pub(super) const HAIR: f64 = 1e-7;

/// A point of a ring: the share `part` of the way along the side that begins at the corner `side`.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(super) struct OnRing {
    pub ring: usize,
    pub side: usize,
    pub part: f64,
}

type Side = GeomWithData<Line<[f64; 2]>, OnRing>;

pub(super) struct Outline {
    /// The walkable area is to the left of each.
    pub rings: Vec<Vec<Point>>,
    sides: RTree<Side>,
}

fn ends_of(side: &Side) -> [Point; 2] {
    [side.geom().from.into(), side.geom().to.into()]
}

impl Outline {
    pub fn new(rings: Vec<Vec<Point>>) -> Self {
        let mut sides = Vec::new();
        for (ring, corners) in rings.iter().enumerate() {
            let corner = |index: usize| corners[index % corners.len()];
            let pushed_out = |index: usize| {
                let [before, after] = [index + corners.len() - 1, index].map(|at| (corner(at + 1) - corner(at)).unit());
                corner(index) - (before + after).left() * (HAIR / (1.0 + before.dot(after)).max(1e-3))
            };
            let line = |side: usize| Line::new(pushed_out(side).into(), pushed_out(side + 1).into());
            sides.extend((0..corners.len()).map(|side| Side::new(line(side), OnRing { ring, side, part: 0.0 })));
        }
        Self { rings, sides: RTree::bulk_load(sides) }
    }

    pub fn bounds(&self) -> AABB<[f64; 2]> {
        self.sides.root().envelope()
    }

    /// The two ends of the side that a point is on.
    pub fn side(&self, OnRing { ring, side, .. }: OnRing) -> [Point; 2] {
        let corners = &self.rings[ring];
        [corners[side], corners[(side + 1) % corners.len()]]
    }

    pub fn point(&self, on: OnRing) -> Point {
        let [a, b] = self.side(on);
        a + (b - a) * on.part
    }

    /// The beginning of each side that may touch a box.
    pub fn sides_in(&self, area: AABB<[f64; 2]>) -> impl Iterator<Item = OnRing> {
        self.sides.locate_in_envelope_intersecting(area).map(|side| side.data)
    }

    /// Whether `holds` for the ends of each side that may touch a box.
    pub fn all_sides_in(&self, area: AABB<[f64; 2]>, mut holds: impl FnMut([Point; 2]) -> bool) -> bool {
        let visit = |side: &Side| if holds(ends_of(side)) { ControlFlow::Continue(()) } else { ControlFlow::Break(()) };
        self.sides.locate_in_envelope_intersecting_int(area, visit).is_continue()
    }

    /// In order, the x at which the row `y` enters and leaves the walkable area.
    pub fn row(&self, y: f64) -> Vec<f64> {
        let sides = self.sides.locate_in_envelope_intersecting(span(Point::new(-1e30, y), Point::new(1e30, y)));
        let mut crossings: Vec<f64> = sides.filter_map(|side| row_crossing(ends_of(side), y)).collect();
        crossings.sort_by(f64::total_cmp);
        crossings
    }

    pub fn contains(&self, point: Point) -> bool {
        let mut is_inside = false;
        self.all_sides_in(span(Point::new(-1e30, point.y), point + Point::new(HAIR, 0.0)), |side| {
            is_inside ^= row_crossing(side, point.y).is_some_and(|x| x < point.x);
            true
        });
        is_inside
    }

    /// Whether the straight way between two walkable points stays walkable.
    pub fn is_clear(&self, a: Point, b: Point) -> bool {
        self.all_sides_in(span(a, b), |side| meeting([a, b], side).is_none())
    }

    /// Calls `visit` with each walkable stretch of a segment.
    pub fn visit_walkable(&self, a: Point, b: Point, mut visit: impl FnMut(Point, Point)) {
        let mut crossings = Vec::new();
        self.all_sides_in(span(a, b), |[c, d]| {
            crossings.extend(meeting([a, b], [c, d]).map(|(part, _)| (part, (d - c).cross(b - a) > 0.0)));
            true
        });
        crossings.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (mut from, mut has_entered) = (0.0, crossings.is_empty() && self.contains(a));
        for (to, enters) in crossings.into_iter().chain([(1.0, true)]) {
            if has_entered || !enters {
                visit(a + (b - a) * from, a + (b - a) * to);
            }
            (from, has_entered) = (to, enters);
        }
    }

    /// The point of the rings that is nearest to `point`.
    pub fn nearest(&self, point: Point) -> Option<OnRing> {
        let on = self.sides.nearest_neighbor(point.into())?.data;
        let [a, b] = self.side(on);
        Some(OnRing { part: (a.distance(point.nearest_on_segment(a, b)) / a.distance(b)).min(1.0), ..on })
    }
}
