//! Thins out points that lie too close together.

use cordon_core::Point;

/// Those of `points` that are `spacing_m` from all that were kept before.
pub fn spaced(points: impl IntoIterator<Item = Point>, spacing_m: f64) -> impl Iterator<Item = Point> {
    let mut kept: Vec<Point> = Vec::new();
    points.into_iter().filter(move |&point| {
        let is_clear = kept.iter().rev().all(|other| other.distance(point) >= spacing_m);
        kept.extend(is_clear.then_some(point));
        is_clear
    })
}
