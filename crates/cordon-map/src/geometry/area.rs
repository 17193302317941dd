//! Segments, circles and polygons in metres.

use std::f64::consts::{PI, TAU};

use cordon_core::{Patch, Point};
use geo::coordinate_position::{CoordPos, CoordinatePosition};
use geo::line_intersection::{LineIntersection, line_intersection};
use geo::{Coord, Line, Polygon};

use super::bounds::Bounds;

/// Positions closer than this are the same.
pub(crate) const SAME_M: f64 = 1e-6;

/// A closed part of the plane.
#[derive(Clone, Debug)]
pub(crate) enum Area {
    Within(Point, f64),
    Beyond(Point, f64),
    Polygon(Polygon, Bounds),
}

pub(super) fn coord(Point { x, y }: Point) -> Coord {
    Coord { x, y }
}

pub(super) fn point(Coord { x, y }: Coord) -> Point {
    Point::new(x, y)
}

/// Where two segments meet: nowhere, at a point, or between the two ends of a stretch that they share.
pub(crate) fn meeting_points(first: [Point; 2], second: [Point; 2]) -> impl Iterator<Item = Point> {
    let line = |[a, b]: [Point; 2]| Line::new(coord(a), coord(b));
    let points = match line_intersection(line(first), line(second)) {
        Some(LineIntersection::SinglePoint { intersection, .. }) => [Some(intersection), None],
        Some(LineIntersection::Collinear { intersection }) => [Some(intersection.start), Some(intersection.end)],
        None => [None, None],
    };
    points.into_iter().flatten().map(point)
}

impl Area {
    pub fn polygon(corners: &[Point]) -> Self {
        let slack = Point::new(SAME_M, SAME_M);
        let bounds = Bounds::of(corners.iter().flat_map(|&corner| [corner - slack, corner + slack]));
        Self::Polygon(Polygon::new(corners.iter().copied().map(coord).collect(), Vec::new()), bounds)
    }

    /// A box that holds it, unless it has no end.
    pub fn bounds(&self) -> Option<Bounds> {
        match *self {
            Self::Within(centre, radius) => Some(Bounds::of([centre]).grown(radius)),
            Self::Beyond(..) => None,
            Self::Polygon(_, bounds) => Some(bounds),
        }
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

    /// Rings round all of the area that is within `bounds`, and round no more than a millimetre beside it.
    pub fn patch(&self, bounds: Bounds) -> Patch {
        let circle = |centre: Point, radius: f64, lies_outside: bool| {
            let sides = 4.0 * (PI / 4.0 * (radius / 2e-3).sqrt()).ceil().clamp(2.0, 4096.0);
            let radius = if lies_outside { radius / (PI / sides).cos() } else { radius };
            let angles = (0..sides as u32).map(|side| (f64::from(side) + 0.5) * TAU / sides);
            angles.map(|angle| centre + Point::new(angle.cos(), angle.sin()) * radius).collect()
        };
        match *self {
            Self::Within(centre, radius) => {
                vec![circle(centre, radius.min(bounds.distance_m(centre) + 2.0 * bounds.diagonal_m()), true)]
            }
            Self::Beyond(centre, radius) => {
                let far = radius.max(bounds.distance_m(centre)) + 2.0 * bounds.diagonal_m();
                let square = [[-far, -far], [far, -far], [far, far], [-far, far]].map(|to| centre + to.into());
                vec![circle(centre, radius, false), square.to_vec()]
            }
            Self::Polygon(ref polygon, _) => vec![polygon.exterior().coords().copied().map(point).collect()],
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
                for side in polygon.exterior().lines() {
                    crossings
                        .extend(meeting_points([a, b], [side.start, side.end].map(point)).map(|at| a.distance(at)));
                }
                crossings.sort_by(f64::total_cmp);
            }
            Self::Polygon(..) => {}
        }
        crossings
    }
}
