//! The places at which two walls come near each other. A robot there sees both ways, and a step aside only one.

use rayon::prelude::*;

use super::floor::IndexedFloor;
use super::outline::OnRing;
use crate::geometry::span;
use crate::model::{Point, polyline_length_m};

/// How squarely the other wall must lie before a corner, as the cosine of the angle.
const AHEAD: f64 = 0.85;

impl IndexedFloor {
    /// The middle of each gap of up to `widest_m` between a corner and a wall, the narrowest first. Obstacles that are
    /// small beside that do not count.
    pub fn doorways(&self, widest_m: f64) -> Vec<Point> {
        let (outline, widest) = (&self.outline, widest_m / self.pitch_m(0));
        let is_large: Vec<bool> = outline.rings.iter().map(|ring| polyline_length_m(ring) > 2.0 * widest).collect();
        let gap = |on: OnRing| {
            let ([at, next], ring) = (outline.side(on), &outline.rings[on.ring]);
            let (before, after) = ((at - ring[(on.side + ring.len() - 1) % ring.len()]).unit(), (next - at).unit());
            let (outward, reach) = ((before + after).left().unit(), Point::new(widest, widest));
            let sides = (before.cross(after) < 0.0).then(|| outline.sides_in(span(at - reach, at + reach)))?;
            let across =
                sides.filter(|other| is_large[other.ring]).map(|other| outline.side(other)).filter_map(|[a, b]| {
                    let way = at.nearest_on_segment(a, b) - at;
                    let width = way.dot(way).sqrt();
                    let is_ahead = way.dot(outward) > AHEAD * width && way.cross(b - a) > AHEAD * width * a.distance(b);
                    (is_ahead && width <= widest).then_some((width, at + way * 0.5))
                });
            across.min_by(|a, b| a.0.total_cmp(&b.0)).filter(|&(_, middle)| outline.is_clear(at, middle))
        };
        let corners = self.landmarks.par_iter().filter_map(|node| node.on_outline);
        let mut gaps: Vec<_> = corners.filter(|on| on.part == 0.0 && is_large[on.ring]).filter_map(gap).collect();
        gaps.sort_by(|a, b| a.0.total_cmp(&b.0));
        gaps.into_iter().map(|(_, middle)| self.frame.to_map(middle)).collect()
    }
}
