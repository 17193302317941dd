//! Tells a plan in metres from a map in degrees, where the file does not say which it is.

use cordon_core::Point;

use crate::geometry::bounds::Bounds;
use crate::geometry::datum::{Datum, LatLon};

/// There is no land within so many degrees of (0, 0), along both axes.
const OPEN_SEA: f64 = 4.0;
/// No plan in metres is smaller.
const LEAST_PLAN: f64 = 0.2;
/// In degrees, this is more than a county.
const LARGE: f64 = 2.0;
/// In degrees this is a kilometre, and real roads have their corners closer together.
const SPARSE: f64 = 0.01;
const SAMPLES: usize = 64;

/// The greatest magnitude of each coordinate.
pub(super) fn farthest(Bounds { min, max }: Bounds) -> Point {
    Point::new(min.x.abs().max(max.x.abs()), min.y.abs().max(max.y.abs()))
}

pub(super) fn cannot_be_degrees(bounds: Bounds) -> bool {
    let far = farthest(bounds);
    let could_be_swapped = far.x <= 90.0 && far.y <= 180.0 && bounds.min.distance(bounds.max) < LARGE;
    (far.x > 180.0 || far.y > 90.0) && !could_be_swapped
}

pub(super) fn may_be_metres(vertices: &[Point]) -> bool {
    let bounds = Bounds::of(vertices.iter().copied());
    if vertices.is_empty() || cannot_be_degrees(bounds) {
        return false;
    }
    let is_at_sea = |at: &Point| at.x.abs().max(at.y.abs()) < OPEN_SEA;
    let extent = extent(vertices, bounds);
    (extent >= LEAST_PLAN && vertices.iter().any(is_at_sea))
        || (extent >= LARGE && (usual_gap(vertices) >= SPARSE || !fits_one_plane(vertices)))
}

/// The diagonal, across the antimeridian where that is shorter.
fn extent(vertices: &[Point], bounds: Bounds) -> f64 {
    let across = Bounds::of(vertices.iter().map(|at| Point::new(at.x.rem_euclid(360.0), at.y)));
    bounds.min.distance(bounds.max).min(across.min.distance(across.max))
}

/// The median distance from a vertex to the nearest other one.
fn usual_gap(vertices: &[Point]) -> f64 {
    let gap = |from: &Point| {
        let squares = vertices.iter().map(|to| (to.x - from.x).powi(2) + (to.y - from.y).powi(2));
        squares.filter(|&square| square > 0.0).fold(f64::INFINITY, f64::min).sqrt()
    };
    let mut gaps: Vec<_> = vertices.iter().step_by(vertices.len().div_ceil(SAMPLES)).map(gap).collect();
    gaps.sort_by(f64::total_cmp);
    gaps[gaps.len() / 2]
}

fn fits_one_plane(vertices: &[Point]) -> bool {
    let positions = || vertices.iter().map(|at| LatLon { lat: at.y, lon: at.x });
    Datum::amid(positions()).is_ok_and(|datum| positions().all(|position| datum.to_map(position).is_some()))
}
