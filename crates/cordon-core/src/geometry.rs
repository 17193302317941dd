//! Straight lines and polygons in the plane.

use rstar::primitives::{GeomWithData, Line, Rectangle};
use rstar::{AABB, RTree};

use crate::model::{Patch, Point, sides_of};

/// The box between two opposite corners.
pub(crate) fn span(a: Point, b: Point) -> AABB<[f64; 2]> {
    AABB::from_corners(a.into(), b.into())
}

/// The shares of the way along each of two segments at which they meet.
pub(crate) fn meeting([a, b]: [Point; 2], [c, d]: [Point; 2]) -> Option<(f64, f64)> {
    let [at_a, at_b] = [a, b].map(|end| (d - c).cross(end - c));
    let [at_c, at_d] = [c, d].map(|end| (b - a).cross(end - a));
    ((at_a > 0.0) != (at_b > 0.0) && (at_c > 0.0) != (at_d > 0.0)).then(|| (at_a / (at_a - at_b), at_c / (at_c - at_d)))
}

/// The x at which a segment crosses the row `y`. Of two that meet on the row, it counts for the upper.
pub(crate) fn row_crossing([a, b]: [Point; 2], y: f64) -> Option<f64> {
    ((a.y > y) != (b.y > y)).then(|| a.x + (b.x - a.x) * (y - a.y) / (b.y - a.y))
}

/// Patches, which may overlap, by their place in a list.
#[derive(Default)]
pub(crate) struct PatchIndex {
    boxes: RTree<GeomWithData<Rectangle<[f64; 2]>, usize>>,
    sides: RTree<GeomWithData<Line<[f64; 2]>, usize>>,
}

impl PatchIndex {
    pub fn new<'a>(patches: impl Iterator<Item = &'a Patch>) -> Self {
        let (mut boxes, mut sides) = (Vec::new(), Vec::new());
        for (index, patch) in patches.enumerate() {
            let corners: Vec<[f64; 2]> = patch.iter().flatten().map(|&corner| corner.into()).collect();
            boxes.push(GeomWithData::new(AABB::from_points(&corners).into(), index));
            let lines = sides_of(patch).filter(|[a, b]| a != b).map(|[a, b]| Line::new(a.into(), b.into()));
            sides.extend(lines.map(|line| GeomWithData::new(line, index)));
        }
        Self { boxes: RTree::bulk_load(boxes), sides: RTree::bulk_load(sides) }
    }

    /// A box that holds them all.
    pub fn bounds(&self) -> Option<AABB<[f64; 2]>> {
        (self.boxes.size() > 0).then(|| self.boxes.root().envelope())
    }

    /// The part of a box that each patch's own box covers.
    pub fn boxes_in(&self, area: AABB<[f64; 2]>) -> impl Iterator<Item = AABB<[f64; 2]>> {
        let clamped =
            move |corner: [f64; 2]| [0, 1].map(|axis| corner[axis].max(area.lower()[axis]).min(area.upper()[axis]));
        let boxes = self.boxes.locate_in_envelope_intersecting(area).map(GeomWithData::geom);
        boxes.map(move |own| AABB::from_corners(clamped(own.lower()), clamped(own.upper())))
    }

    /// The patches that hold a point.
    pub fn holding(&self, point: Point) -> impl Iterator<Item = usize> {
        self.boxes.locate_in_envelope_intersecting(span(point, point)).filter_map(move |patch| {
            let to_the_left = self.sides_in(span(Point::new(patch.geom().lower()[0], point.y), point));
            let own = to_the_left.filter(|&(_, index)| index == patch.data);
            let crossings = own.filter(|&(side, _)| row_crossing(side, point.y).is_some_and(|x| x < point.x));
            (crossings.count() % 2 == 1).then_some(patch.data)
        })
    }

    pub fn contains(&self, point: Point) -> bool {
        self.holding(point).next().is_some()
    }

    /// Each side that may touch a box, with its patch.
    pub fn sides_in(&self, area: AABB<[f64; 2]>) -> impl Iterator<Item = ([Point; 2], usize)> {
        let sides = self.sides.locate_in_envelope_intersecting(area);
        sides.map(|side| ([side.geom().from.into(), side.geom().to.into()], side.data))
    }

    /// The nearest point of any patch.
    pub fn nearest(&self, point: Point) -> Option<Point> {
        if self.contains(point) {
            return Some(point);
        }
        let side = self.sides.nearest_neighbor(point.into())?.geom();
        Some(point.nearest_on_segment(side.from.into(), side.to.into()))
    }
}
