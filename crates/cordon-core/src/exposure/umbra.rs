//! What walls hide from all of a box, also where they do so only jointly.
//!
//! Take a run of sides that face the box's centre and do not touch the box. As the eye moves, a line of sight goes on
//! crossing that run until it passes one of the run's two ends. So all behind the run is hidden, but for a sector at
//! each end.

use std::f64::consts::TAU;

use super::facades::joined;
use super::index::SegmentIndex;
use super::segment::{Segment, around};
use super::view::{Screen, View};
use crate::geometry::span;
use crate::model::{Point, main_corners_of_line};

/// The walls' faces, joined into lines and straightened. Ragged walls would otherwise have only short runs.
pub(super) struct Contours {
    /// Each has the open side to its left, and its `edge` is its index.
    sides: SegmentIndex,
    /// For each side, how far the faces stray from it, and whether it begins where the one before ends.
    strays_m: Vec<f64>,
    goes_on: Vec<bool>,
}

/// A side that can be part of a run, by the offsets of its ends from the centre.
struct Facing {
    index: u32,
    ends: [Point; 2],
}

impl Contours {
    /// Nothing is asked about points within `leeway_m` of a face.
    pub fn new(faces: &[[Point; 2]], leeway_m: f64) -> Self {
        let (mut sides, mut strays_m, mut goes_on) = (Vec::new(), Vec::new(), Vec::new());
        for line in joined(faces) {
            for pair in main_corners_of_line(&line, leeway_m, |_, _| true).windows(2) {
                let side = Segment { edge: sides.len() as u32, ..Segment::between(line[pair[0]], line[pair[1]]) };
                strays_m
                    .push(line[pair[0]..pair[1]].iter().map(|&at| side.nearest(at).distance(at)).fold(0.0, f64::max));
                goes_on.push(pair[0] > 0);
                sides.push(side);
            }
        }
        Self { sides: SegmentIndex::new(sides), strays_m, goes_on }
    }

    /// Hides in a `view` from the centre what is hidden from all of a box that reaches `half` from it. Gives how many
    /// sides it looked at.
    pub fn hide(&self, view: &mut View, centre: Point, half: Point, range_m: f64) -> usize {
        let (mut facing, mut count) = (Vec::new(), 0);
        self.sides.visit(around(centre, range_m), |side| {
            let ends @ [a, b] = [side.tail - centre, side.head() - centre];
            let reach = half + Point::new(1.0, 1.0) * (self.strays_m[side.edge as usize] + 1e-7);
            if a.cross(b) > 0.0 && side.clip(&span(centre - reach, centre + reach)).is_none() {
                facing.push(Facing { index: side.edge, ends });
            }
            count += 1;
            true
        });
        facing.sort_unstable_by_key(|side| side.index);
        let mut angles = Vec::new();
        for mut rest in facing.chunk_by(|a, b| b.index == a.index + 1 && self.goes_on[b.index as usize]) {
            while !rest.is_empty() {
                let turns = rest.iter().map(|Facing { ends: [a, b], .. }| a.cross(*b).atan2(a.dot(*b)));
                let swept = turns.scan(0.0, |angle, turn| Some(*angle + turn).inspect(|&sum| *angle = sum));
                angles.clear();
                angles.extend([0.0].into_iter().chain(swept).take_while(|&angle| angle < TAU - 1e-6));
                let run;
                (run, rest) = rest.split_at((angles.len() - 1).max(1));
                hide_behind_run(view, run, &angles, half);
            }
        }
        count
    }
}

/// `angles` has the direction of each corner of the run, from that of its first.
fn hide_behind_run(view: &mut View, run: &[Facing], angles: &[f64], half: Point) {
    // How far the lines from the box through an end of the run turn from the centre's, clockwise and anticlockwise.
    let sector = |end: Point| {
        let turns = [half, half * -1.0, Point::new(half.x, -half.y), Point::new(-half.x, half.y)]
            .map(|corner| end.cross(end - corner).atan2(end.dot(end - corner)));
        [turns.into_iter().fold(0.0, f64::min), turns.into_iter().fold(0.0, f64::max)]
    };
    let (first, last, sweep) = (sector(run[0].ends[0]), sector(run[run.len() - 1].ends[1]), angles[angles.len() - 1]);
    let (from, to) = (first[1].max(sweep + last[1] - TAU), (sweep + last[0]).min(TAU + first[0]));
    for (&Facing { ends: [a, b], .. }, own) in run.iter().zip(angles.windows(2)) {
        let at = |angle: f64| {
            let turn = Point::towards(angle - own[0]);
            let direction = a * turn.x + a.left() * turn.y;
            a + (b - a) * (a.cross(direction) / (a - b).cross(direction)).clamp(0.0, 1.0)
        };
        if from.max(own[0]) < to.min(own[1]) {
            let ends = [if from > own[0] { at(from) } else { a }, if to < own[1] { at(to) } else { b }];
            view.hide_behind(ends[0], ends[1], Screen::Face);
        }
    }
}
