//! Parts of the plane, with the operations of sets.

use cordon_core::{Patch, Point};
use geo::buffer::{BufferStyle, LineJoin};
use geo::orient::Direction;
use geo::{
    Area as _, BooleanOps, Buffer, ConvexHull, LineString, MultiLineString, MultiPolygon, Orient, Polygon, Rect,
};
use rayon::prelude::*;

use super::area::{coord, point};
use super::bounds::Bounds;

/// Polygons with holes, which do not overlap.
#[derive(Clone, Debug)]
pub(crate) struct Figure(pub(super) MultiPolygon);

fn line(points: &[Point]) -> LineString {
    points.iter().copied().map(coord).collect()
}

/// The corners of the least convex polygon round some points.
pub(crate) fn convex_hull(points: &[Point]) -> Vec<Point> {
    line(points).convex_hull().exterior().coords().copied().map(point).collect()
}

impl Default for Figure {
    fn default() -> Self {
        Self(MultiPolygon::new(Vec::new()))
    }
}

impl Figure {
    /// What lies inside an odd number of rings. They may cross, and run either way round.
    pub fn of_rings(rings: &[Vec<Point>]) -> Self {
        let each = rings.iter().filter(|ring| ring.len() > 2).map(|ring| Polygon::new(line(ring), Vec::new()));
        Self::tidy(MultiPolygon::new(each.collect()).union(&Self::default().0))
    }

    /// The inverse of [`parts`](Self::parts).
    pub fn of_parts<'a>(parts: impl Iterator<Item = &'a Patch>) -> Self {
        let polygon = |rings: &Patch| Polygon::new(line(&rings[0]), rings[1..].iter().map(|hole| line(hole)).collect());
        Self(parts.map(polygon).collect())
    }

    pub fn of_bounds(bounds: Bounds) -> Self {
        Self::tidy(Rect::new(coord(bounds.min), coord(bounds.max)).to_polygon().into())
    }

    /// All within `half_width_m` of some lines. A line may be one point.
    pub fn along<Line: AsRef<[Point]>>(lines: impl IntoIterator<Item = Line>, half_width_m: f64) -> Self {
        let (mut long, mut dots) = (Vec::new(), Vec::new());
        for points in lines {
            match points.as_ref() {
                [first, rest @ ..] if rest.iter().all(|other| other == first) => dots.push(geo::Point(coord(*first))),
                points => long.extend((!points.is_empty()).then(|| line(points))),
            }
        }
        let style = || {
            BufferStyle::new(half_width_m).line_join(LineJoin::Round(0.8)).line_cap(geo::buffer::LineCap::Round(0.8))
        };
        let strips = Self::tidy(MultiLineString::new(long).buffer_with_style(style()));
        if dots.is_empty() { strips } else { strips.plus(&Self::tidy(geo::MultiPoint::new(dots).buffer(half_width_m))) }
    }

    pub fn union_of(figures: impl IntoParallelIterator<Item = Self>) -> Self {
        let polygons: Vec<Polygon> = figures.into_par_iter().flat_map_iter(|figure| figure.0).collect();
        Self::tidy(geo::unary_union(&polygons))
    }

    fn tidy(polygons: MultiPolygon) -> Self {
        Self(polygons.orient(Direction::Default))
    }

    pub fn plus(self, other: &Self) -> Self {
        if other.is_empty() { self } else { Self::tidy(self.0.union(&other.0)) }
    }

    pub fn minus(self, other: &Self) -> Self {
        if self.is_empty() || other.is_empty() { self } else { Self::tidy(self.0.difference(&other.0)) }
    }

    pub fn within(&self, other: &Self) -> Self {
        Self::tidy(self.0.intersection(&other.0))
    }

    /// With at most what lies within `by_m` of it: corners are cut off.
    pub fn grown_at_most(&self, by_m: f64) -> Self {
        self.buffered(by_m, LineJoin::Bevel)
    }

    /// With at least what lies within `by_m` of it, but at the sharpest corners. A negative distance shrinks it.
    pub fn grown(&self, by_m: f64) -> Self {
        self.buffered(by_m, LineJoin::Miter(0.5))
    }

    fn buffered(&self, by_m: f64, join: LineJoin<f64>) -> Self {
        if self.is_empty() || by_m == 0.0 {
            return self.clone();
        }
        Self::tidy(self.0.buffer_with_style(BufferStyle::new(by_m).line_join(join)))
    }

    pub fn is_empty(&self) -> bool {
        self.0.0.is_empty()
    }

    pub fn area_m2(&self) -> f64 {
        self.0.unsigned_area()
    }

    pub fn bounds(&self) -> Bounds {
        Bounds::of(self.0.iter().flat_map(|polygon| polygon.exterior().coords()).copied().map(point))
    }

    /// Each connected part, as rings that have it to their left.
    pub fn parts(&self) -> impl Iterator<Item = Patch> {
        self.0.iter().map(|polygon| {
            let rings = [polygon.exterior()].into_iter().chain(polygon.interiors());
            rings.map(|ring| ring.coords().skip(1).copied().map(point).collect()).collect()
        })
    }

    pub fn rings(&self) -> Patch {
        self.parts().flatten().collect()
    }

    /// The parts that are wanted, by their place among [`parts`](Self::parts).
    pub fn only(&self, is_wanted: &[bool]) -> Self {
        Self(self.0.iter().zip(is_wanted).filter(|(_, wanted)| **wanted).map(|(part, _)| part.clone()).collect())
    }
}
