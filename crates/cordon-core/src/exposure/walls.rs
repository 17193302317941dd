//! The faces of the walls, and the shadows that they cast on a robot that may be off its post.

use std::sync::Arc;

use rstar::RTree;
use rstar::primitives::Line;

use super::segment::around;
use super::view::{Screen, View};
use crate::model::{Mask, Point};

pub(crate) struct Walls {
    mask: Arc<Mask>,
    /// Each has the open side to its left.
    faces: RTree<Line<[f64; 2]>>,
}

impl Walls {
    pub fn new(mask: Arc<Mask>) -> Self {
        Self { faces: RTree::bulk_load(faces(&mask)), mask }
    }

    /// The wall faces that may lie within `radius` of a point.
    pub fn faces_near(&self, centre: Point, radius: f64) -> impl Iterator<Item = (Point, Point)> {
        let near = self.faces.locate_in_envelope_intersecting(around(centre, radius));
        near.map(|face| (face.from.into(), face.to.into()))
    }

    /// What a robot sees within `range` from every open point within `tolerance` of its post, or `None` if no wall is
    /// in range.
    ///
    /// A line of sight that is blocked enters a wall through a face. So it is enough to take, for each face, all that
    /// it hides from any of those points in front of it. That is convex, and bounded by the face and two rays.
    pub fn view(&self, post: Point, range: f64, tolerance: f64) -> Option<View> {
        if self.mask.contains(post) {
            return Some(View::blind(post, range));
        }
        let mut faces = self.faces_near(post, range.max(tolerance)).peekable();
        faces.peek()?;
        let (mut view, cell) = (View::open(post, range), self.mask.frame().resolution_m);
        for (a, b) in faces.map(|(a, b)| (a - post, b - post)) {
            let along = (b - a).unit();
            let in_front = a.cross(along);
            if in_front < 1e-9 * cell {
                let nearest = Point::default().nearest_on_segment(a, b);
                if nearest.dot(nearest).sqrt() < (tolerance * (1.0 - 1e-9)).max(1e-9 * cell) {
                    return Some(View::blind(post, range));
                }
            }
            if in_front <= -tolerance {
                continue;
            }
            view.hide_behind(a, b, Screen::Face);
            for (end, outward) in [(a, along * -1.0), (b, along)].into_iter().filter(|_| tolerance > 0.0) {
                let (out, back) = shadow_edge(end.dot(outward), in_front, tolerance);
                let direction = outward * out - along.left() * back;
                // A ray that begins inside a wall lies within the shadows of that wall's other faces.
                if back == 0.0 || !self.mask.contains(post + end + direction * (0.01 * cell)) {
                    view.hide_behind(end, end + direction * (range + end.dot(end).sqrt()), Screen::ShadowEdge);
                }
            }
        }
        Some(view)
    }
}

/// The direction in which a face's widest shadow leaves one of its ends: outward along the face, and back from it.
/// That end lies `ahead` of the post in the first direction, and `behind` it in the second.
fn shadow_edge(ahead: f64, behind: f64, tolerance: f64) -> (f64, f64) {
    if behind < tolerance && ahead > -(tolerance * tolerance - behind * behind).sqrt() {
        return (1.0, 0.0);
    }
    let distance = ahead.hypot(behind);
    let sin = (tolerance / distance).min(1.0);
    let cos = (1.0 - sin * sin).sqrt();
    ((ahead * cos + behind * sin) / distance, (behind * cos - ahead * sin) / distance)
}

/// The borders between wall and open cells, joined into straight runs.
fn faces(mask: &Mask) -> Vec<Line<[f64; 2]>> {
    let frame = mask.frame();
    let corner = |column: usize, row: usize| frame.to_map(Point::new(column as f64, row as f64)).into();
    let mut faces = Vec::new();
    // A run has the corner at which it began, and whether there is wall to its left and to its right.
    let mut extend = |run: &mut ((usize, usize), [bool; 2]), here: (usize, usize), sides: [bool; 2]| {
        if run.1 != sides {
            let (from, to) = (corner(run.0.0, run.0.1), corner(here.0, here.1));
            match run.1 {
                [false, true] => faces.push(Line::new(from, to)),
                [true, false] => faces.push(Line::new(to, from)),
                _ => {}
            }
            *run = (here, sides);
        }
    };
    let mut upright = vec![Default::default(); frame.width + 1];
    for row in 0..=frame.height {
        let mut flat = Default::default();
        for (column, upright) in upright.iter_mut().enumerate() {
            let here = mask.get(column, row);
            extend(&mut flat, (column, row), [here, mask.get(column, row.wrapping_sub(1))]);
            extend(upright, (column, row), [mask.get(column.wrapping_sub(1), row), here]);
        }
    }
    faces
}
