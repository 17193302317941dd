//! Quick questions about a figure.

use cordon_core::Point;
use geo::indexed::IntervalTreeMultiPolygon;
use geo::{Contains, InteriorPoint};
use rstar::primitives::{GeomWithData, Line};
use rstar::{AABB, RTree};

use super::area::{coord, meeting_points, point};
use super::figure::Figure;

pub(crate) struct FigureIndex {
    inside: IntervalTreeMultiPolygon<f64>,
    /// Each with the part that it borders.
    sides: RTree<GeomWithData<Line<[f64; 2]>, usize>>,
}

impl FigureIndex {
    pub fn new(figure: &Figure) -> Self {
        let mut sides = Vec::new();
        for (part, rings) in figure.parts().enumerate() {
            let ends = rings.iter().flat_map(|ring| ring.iter().zip(ring.iter().cycle().skip(1)));
            sides.extend(
                ends.filter(|(a, b)| a != b).map(|(&a, &b)| GeomWithData::new(Line::new(a.into(), b.into()), part)),
            );
        }
        Self { inside: IntervalTreeMultiPolygon::new(&figure.0), sides: RTree::bulk_load(sides) }
    }

    pub fn contains(&self, position: Point) -> bool {
        self.inside.contains(&coord(position))
    }

    /// The part that is nearest to a position, and how far away it is.
    pub fn nearest_part(&self, position: Point) -> Option<(usize, f64)> {
        let side = self.sides.nearest_neighbor(position.into())?;
        let foot = position.nearest_on_segment(side.geom().from.into(), side.geom().to.into());
        Some((side.data, if self.contains(position) { 0.0 } else { foot.distance(position) }))
    }

    pub fn distance_m(&self, position: Point) -> f64 {
        self.nearest_part(position).map_or(f64::INFINITY, |(_, distance_m)| distance_m)
    }

    /// Where a segment meets the border.
    pub fn crossings(&self, a: Point, b: Point) -> impl Iterator<Item = Point> {
        let sides = self.sides.locate_in_envelope_intersecting(AABB::from_corners(a.into(), b.into()));
        sides.flat_map(move |side| meeting_points([a, b], [side.geom().from.into(), side.geom().to.into()]))
    }

    /// Whether a position is within `reach_m` of the border, along both axes or about that.
    pub fn may_border(&self, position: Point, reach_m: f64) -> bool {
        let reach = Point::new(reach_m, reach_m);
        let area = AABB::from_corners((position - reach).into(), (position + reach).into());
        self.sides.locate_in_envelope_intersecting(area).next().is_some()
    }
}

impl Figure {
    /// A point inside each part.
    pub fn inner_points(&self) -> impl Iterator<Item = Point> {
        self.0.iter().filter_map(InteriorPoint::interior_point).map(|inner| point(inner.0))
    }
}
