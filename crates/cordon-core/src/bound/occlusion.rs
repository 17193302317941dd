//! What no post of a region can see.

use super::region::Region;
use crate::exposure::{Exposure, FieldOfView, Segment, Stretch};
use crate::model::Point;

/// The parts of some segments that are in a field of view.
pub(super) fn in_view(segments: &[Segment], field: FieldOfView) -> Vec<Segment> {
    let mut seen = Vec::with_capacity(segments.len());
    for segment in segments {
        if segment.is_pause() {
            seen.extend(field.holds([segment.tail; 2]).then_some(*segment));
        } else {
            seen.extend(field.parts(segment, segment.whole()).map(|stretch| segment.part(stretch)));
        }
    }
    seen
}

/// Cuts off what a wall face hides from all of the region, and gives the work done. The points from which a face
/// hides another form a convex set, so it is enough to look from the corners.
pub(super) fn cut_off_hidden(exposure: &Exposure, range_m: f64, region: Region, near: &mut Vec<Segment>) -> u64 {
    let (Some(walls), (centre, radius)) = (exposure.walls.get(&region.level), region.centre_and_radius()) else {
        return 0;
    };
    let (corners, mut work, mut beyond) = (region.corners(), 0, Vec::new());
    let faces = walls.faces_near(centre, range_m);
    for (a, b) in faces.filter(|(a, b)| a.distance(*b) > radius / 2.0) {
        let (a, b) = if (b - a).cross(centre - a) > 0.0 { (a, b) } else { (b, a) };
        if corners.iter().any(|&corner| (b - a).cross(corner - a) <= 0.0) {
            continue;
        }
        // The shadow lies to the left of each of these lines.
        let sides: Vec<(Point, Point)> = corners.iter().flat_map(|&eye| [(eye, a), (b, eye)]).chain([(b, a)]).collect();
        work += near.len() as u64;
        near.retain_mut(|segment| {
            if segment.is_pause() {
                return !sides.iter().all(|&(start, end)| (end - start).cross(segment.tail - start) > 0.0);
            }
            let Some(Stretch { from, to }) = left_of_all(segment, &sides) else { return true };
            if to < segment.length {
                beyond.push(Segment { tail: segment.at(to), length: segment.length - to, ..*segment });
            }
            segment.length = from;
            from > 0.0
        });
        near.append(&mut beyond);
    }
    work / 16
}

/// The part of a segment that is to the left of every line. What lies on one is not.
fn left_of_all(segment: &Segment, lines: &[(Point, Point)]) -> Option<Stretch> {
    lines.iter().try_fold(segment.whole(), |part, &(start, end)| {
        let (at_tail, slope) = ((end - start).cross(segment.tail - start), (end - start).cross(segment.unit));
        part.where_positive(at_tail - f64::MIN_POSITIVE, slope)
    })
}
