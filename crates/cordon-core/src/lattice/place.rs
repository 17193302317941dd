//! A start, a goal or a waypoint, indexed.

use rstar::primitives::Line;
use rstar::{AABB, RTree};

use super::outline::HAIR;
use crate::geometry::{row_crossing, span};
use crate::model::{Point, sides_of};

pub(super) struct Place {
    pub rings: Vec<Vec<Point>>,
    sides: RTree<Line<[f64; 2]>>,
}

impl Place {
    pub fn new(rings: Vec<Vec<Point>>) -> Self {
        Self { sides: RTree::bulk_load(sides_of(&rings).map(|[a, b]| Line::new(a.into(), b.into())).collect()), rings }
    }

    /// A box that holds all of it.
    pub fn bounds(&self) -> AABB<[f64; 2]> {
        let (area, hair) = (self.sides.root().envelope(), Point::new(HAIR, HAIR));
        span(Point::from(area.lower()) - hair, Point::from(area.upper()) + hair)
    }

    /// The ends of each side that may touch a box.
    pub fn sides_in(&self, area: AABB<[f64; 2]>) -> impl Iterator<Item = [Point; 2]> {
        self.sides.locate_in_envelope_intersecting(area).map(|side| [side.from.into(), side.to.into()])
    }

    /// The point of its border that is nearest to another.
    pub fn nearest(&self, point: Point) -> Option<Point> {
        self.sides.nearest_neighbor(point.into()).map(|side| point.nearest_on_segment(side.from.into(), side.to.into()))
    }

    pub fn contains(&self, point: Point) -> bool {
        let to_the_left = self.sides_in(span(Point::new(-1e30, point.y), point));
        let crossings = to_the_left.filter(|&side| row_crossing(side, point.y).is_some_and(|x| x < point.x)).count();
        let hair = Point::new(HAIR, HAIR);
        let touches = |[a, b]: [Point; 2]| point.distance(point.nearest_on_segment(a, b)) <= HAIR;
        crossings % 2 == 1 || self.sides_in(span(point - hair, point + hair)).any(touches)
    }
}
