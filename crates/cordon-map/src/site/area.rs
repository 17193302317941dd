//! Circles and polygons in metres.

use cordon_core::Point;
use geo::coordinate_position::{CoordPos, CoordinatePosition};
use geo::line_intersection::{LineIntersection, line_intersection};
use geo::{Coord, Line, Polygon};

use crate::Bounds;
use crate::road_index::SAME_M;

/// A closed part of the plane.
pub(super) enum Area {
    Within(Point, f64),
    Beyond(Point, f64),
    Polygon(Polygon, Bounds),
}

pub(crate) fn coord(Point { x, y }: Point) -> Coord {
    Coord { x, y }
}

pub(crate) fn point(Coord { x, y }: Coord) -> Point {
    Point::new(x, y)
}

impl Area {
    pub fn polygon(corners: &[Point]) -> Self {
        let margin = Point::new(SAME_M, SAME_M);
        let bounds = Bounds::of(corners.iter().flat_map(|&corner| [corner - margin, corner + margin]));
        Self::Polygon(Polygon::new(corners.iter().copied().map(coord).collect(), Vec::new()), bounds)
    }

    pub fn contains(&self, position: Point) -> bool {
        match self {
            Self::Within(centre, radius) => centre.distance(position) <= radius + SAME_M,
            Self::Beyond(centre, radius) => centre.distance(position) >= radius - SAME_M,
            Self::Polygon(_, bounds) if bounds.distance_m(position) > 0.0 => false,
            Self::Polygon(polygon, _) => {
                let touches = |side: Line| {
                    position.distance(position.nearest_on_segment(point(side.start), point(side.end))) <= SAME_M
                };
                polygon.coordinate_position(&coord(position)) != CoordPos::Outside
                    || polygon.exterior().lines().any(touches)
            }
        }
    }

    /// The distances from `a`, in order, at which the segment to `b` meets the area's boundary.
    pub fn crossings(&self, a: Point, b: Point) -> Vec<f64> {
        let length = a.distance(b);
        let mut crossings = Vec::new();
        match self {
            _ if length == 0.0 => {}
            Self::Within(centre, radius) | Self::Beyond(centre, radius) => {
                let (unit, offset) = ((b - a) * (1.0 / length), *centre - a);
                let (along, across) = (offset.dot(unit), offset.cross(unit).abs());
                if across <= radius + SAME_M {
                    let half_chord = ((radius - across) * (radius + across)).max(0.0).sqrt();
                    let ends = [along - half_chord, along + half_chord].into_iter();
                    crossings.extend(
                        ends.filter(|end| (-SAME_M..=length + SAME_M).contains(end)).map(|end| end.clamp(0.0, length)),
                    );
                }
            }
            Self::Polygon(polygon, bounds) if bounds.overlaps(Bounds::of([a, b])) => {
                let from_a = |at: Coord| a.distance(point(at));
                for side in polygon.exterior().lines() {
                    match line_intersection(Line::new(coord(a), coord(b)), side) {
                        Some(LineIntersection::SinglePoint { intersection, .. }) => {
                            crossings.push(from_a(intersection))
                        }
                        Some(LineIntersection::Collinear { intersection }) => {
                            crossings.extend([intersection.start, intersection.end].map(from_a));
                        }
                        None => {}
                    }
                }
                crossings.sort_by(f64::total_cmp);
            }
            Self::Polygon(..) => {}
        }
        crossings
    }
}
