//! Takes the lattice's zigzags out of a walk.

use super::floor::IndexedFloor;
use crate::model::{Point, main_corners_of_line};

impl IndexedFloor {
    /// A shorter walk from a start to a goal, which stays within about twice `leeway_m` of the given one.
    pub fn pulled_taut(&self, walk: &[Point], leeway_m: f64) -> Vec<Point> {
        let (mut points, leeway): (Vec<Point>, f64) =
            (walk.iter().map(|&at| self.frame.to_cells(at)).collect(), leeway_m / self.pitch_m(0));
        let is_clear = |a: Point, b: Point| self.outline.is_clear(a, b);
        for end in [1, 0] {
            while points.len() > 2 && self.is_in_end(end, points[points.len() - 2]) {
                points.pop();
            }
            // The last step goes straight to the border.
            if let [.., before, last] = &mut points[..] {
                let borders = self.ends(end).iter().filter_map(|place| place.nearest(*before));
                let nearest = borders.min_by(|a, b| a.distance(*before).total_cmp(&b.distance(*before)));
                let is_shorter = |&at: &Point| at.distance(*before) < last.distance(*before) && is_clear(*before, at);
                *last = nearest.filter(is_shorter).unwrap_or(*last);
            }
            points.reverse();
        }
        let mut points: Vec<Point> =
            main_corners_of_line(&points, leeway, is_clear).into_iter().map(|corner| points[corner]).collect();
        for corner in 1..points.len().saturating_sub(1) {
            let [before, here, after] = [corner - 1, corner, corner + 1].map(|index| points[index]);
            let chord = here.nearest_on_segment(before, after);
            let tries =
                [1.0, 0.4].map(|share| here + (chord - here).unit() * (share * chord.distance(here).min(leeway)));
            points[corner] = if chord.distance(here) <= leeway && is_clear(before, after) {
                before
            } else {
                tries.into_iter().find(|&at| is_clear(before, at) && is_clear(at, after)).unwrap_or(here)
            };
        }
        let last = points.pop();
        points.dedup();
        points.extend(last);
        points.into_iter().map(|at| self.frame.to_map(at)).collect()
    }
}
