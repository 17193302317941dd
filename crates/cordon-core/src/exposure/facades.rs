//! The walls' faces with their notches bridged. A scanned wall has many times fewer of those than faces, and they hide
//! the same points from a robot outside the notches, as long as the intruder fits into none.

use std::collections::HashMap;

use super::index::SegmentIndex;
use super::segment::{Segment, around};
use crate::model::Point;

/// The most faces that one facade stands for.
const MOST_FACES: usize = 32;
/// Corners this far in front of a facade are on it, but for rounding.
const FLUSH_M: f64 = 1e-10;

/// The straight line across some faces in a row, none of which lies in front of it.
struct Facade {
    /// Its ends, among all corners.
    corners: [usize; 2],
    depth_m: f64,
    /// Whether it begins where the one before ends.
    goes_on: bool,
}

pub(super) struct Facades {
    corners: Vec<Point>,
    facades: Vec<Facade>,
    /// The `edge` of each is its index.
    lines: SegmentIndex,
    deepest_m: f64,
}

/// A face or a facade, with the open side to its left, as a robot's post has it before it.
pub(super) struct Front {
    /// The offsets of its ends from the post.
    pub ends: [Point; 2],
    pub along: Point,
    pub distance_m: f64,
    /// Whether the wall goes on beyond each end, facing every position of the robot.
    pub goes_on: [bool; 2],
}

impl Facades {
    /// Notches are bridged if they are at most `deepest_m` deep.
    pub fn new(faces: &[[Point; 2]], deepest_m: f64) -> Self {
        let (mut corners, mut facades) = (Vec::new(), Vec::new());
        for line in joined(faces) {
            let mut first = 0;
            while first + 1 < line.len() {
                let farthest = (first + if deepest_m > 0.0 { MOST_FACES } else { 1 }).min(line.len() - 1);
                let bridge = |last: usize| Some((last, depth_m(&line[first..=last], deepest_m)?));
                let (last, depth_m) = (first + 2..=farthest).rev().find_map(bridge).unwrap_or((first + 1, 0.0));
                facades.push(Facade {
                    corners: [first, last].map(|it| corners.len() + it),
                    depth_m,
                    goes_on: first > 0,
                });
                first = last;
            }
            corners.extend(line);
        }
        let line =
            |(&Facade { corners: [a, b], .. }, edge)| Segment { edge, ..Segment::between(corners[a], corners[b]) };
        let lines = SegmentIndex::new(facades.iter().zip(0..).map(line).collect());
        Self { corners, facades, lines, deepest_m }
    }

    /// What may hide anything within `range_m` from a robot that is within `tolerance_m` of a post, the nearest first.
    /// A notch that it could stand in is not bridged.
    pub fn fronts(&self, post: Point, range_m: f64, tolerance_m: f64) -> Vec<Front> {
        let distance_m = |index: usize| self.lines.get(index).nearest(post).distance(post);
        let is_open = |index: usize, distance_m: f64| {
            let Facade { corners: [first, last], depth_m, .. } = self.facades[index];
            last > first + 1 && distance_m <= tolerance_m + depth_m + 1e-6
        };
        let faces_all = |index: usize| {
            let line = self.lines.get(index);
            (line.tail - post).cross(line.unit) > tolerance_m + 1e-6 && !is_open(index, distance_m(index))
        };
        let (mut fronts, reach_m) = (Vec::new(), range_m.max(tolerance_m + self.deepest_m + 1e-6));
        self.lines.visit(around(post, reach_m), |line| {
            let (index, distance_m) = (line.edge as usize, line.nearest(post).distance(post));
            let Facade { corners: [first, last], goes_on, .. } = self.facades[index];
            if is_open(index, distance_m) {
                fronts.extend(self.corners[first..=last].windows(2).map(|face| {
                    let ends @ [a, b] = [face[0] - post, face[1] - post];
                    let distance_m = Point::default().nearest_on_segment(a, b).distance(Point::default());
                    Front { ends, along: (b - a).unit(), distance_m, goes_on: [false; 2] }
                }));
            } else if distance_m <= reach_m {
                let (ends, along) = ([first, last].map(|corner| self.corners[corner] - post), line.unit);
                let (in_front, next_goes_on) =
                    (ends[0].cross(along), self.facades.get(index + 1).is_some_and(|it| it.goes_on));
                let is_whole = tolerance_m > 0.0 && in_front > tolerance_m + 1e-6;
                let goes_on =
                    [is_whole && goes_on && faces_all(index - 1), is_whole && next_goes_on && faces_all(index + 1)];
                if in_front > -tolerance_m || distance_m <= tolerance_m + 1e-6 {
                    fronts.push(Front { ends, along, distance_m, goes_on });
                }
            }
            true
        });
        fronts.sort_unstable_by(|a, b| a.distance_m.total_cmp(&b.distance_m));
        fronts
    }
}

/// How far some corners lie behind the line between the first and the last, if all do and by no more than `deepest_m`.
fn depth_m(corners: &[Point], deepest_m: f64) -> Option<f64> {
    let line = Segment::between(corners[0], corners[corners.len() - 1]);
    corners.iter().try_fold(0.0, |most: f64, &corner| {
        let (along, depth_m) = ((corner - line.tail).dot(line.unit), (corner - line.tail).cross(line.unit));
        let is_behind =
            (-FLUSH_M..=line.length + FLUSH_M).contains(&along) && (-FLUSH_M..=deepest_m).contains(&depth_m);
        (is_behind && line.length > 0.0).then_some(most.max(depth_m))
    })
}

/// The corners of each line of faces that begin where the last one ends.
pub(super) fn joined(faces: &[[Point; 2]]) -> Vec<Vec<Point>> {
    let from: HashMap<[u64; 2], usize> = faces.iter().map(|[from, _]| from.key()).zip(0..).collect();
    let (mut is_taken, mut lines) = (vec![false; faces.len()], Vec::new());
    for first in 0..faces.len() {
        let (mut line, mut next) = (vec![faces[first][0]], Some(first));
        while let Some(face) = next.filter(|&face| !std::mem::replace(&mut is_taken[face], true)) {
            line.push(faces[face][1]);
            next = from.get(&faces[face][1].key()).copied();
        }
        lines.extend((line.len() > 1).then_some(line));
    }
    lines
}
