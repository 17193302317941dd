//! The ends of a segment that are in a camera's view from some posts of a region, and not from others.
//!
//! Counting those from every post would make a limit fall only in step with the region's size. But what a turn gains at
//! one edge of the wedge it loses at the other, and an edge cuts a straight segment at a point that moves almost
//! linearly. So an end's length has a majorant that is convex in the position and in the heading, and that is nearly
//! exact at the region's corners.

use std::f64::consts::FRAC_PI_2;

use super::region::Region;
use crate::exposure::{Segment, Stretch};
use crate::model::Point;

/// With a wider spread of headings, the point that an edge cuts is far from moving linearly.
const WIDEST_SPREAD_RAD: f64 = 0.45;
/// An edge that meets a segment at a smaller sine is taken not to cut it.
const LEAST_SINE: f64 = 0.01;

/// One figure for each corner of a region's positions, with its first and its last heading.
pub(super) type AtCorners = [[f64; 2]; 4];

/// The edges of the wedges of a region.
pub(super) struct Edges {
    corners: Vec<Point>,
    /// For each edge, the normal into the wedge at the first, the middle and the last heading.
    normals: [[Point; 3]; 2],
}

/// An end of a segment, and no less than how much of it is in view.
pub(super) struct Fringe {
    pub stretch: Stretch,
    pub lengths: AtCorners,
}

impl Edges {
    /// `None` if the wedge is not convex, or the region has too many headings.
    pub fn new(region: Region, half_rad: f64) -> Option<Self> {
        let normals = [half_rad - FRAC_PI_2, FRAC_PI_2 - half_rad].map(|turn| {
            [-1.0, 0.0, 1.0].map(|side| Point::towards(region.heading_rad + turn + side * region.spread_rad))
        });
        let suits = half_rad <= FRAC_PI_2 && region.spread_rad <= WIDEST_SPREAD_RAD;
        suits.then(|| Self { corners: region.corners(), normals })
    }

    /// Which end of a segment an edge cuts off, and how much of it at least.
    fn cut(&self, edge: usize, segment: &Segment) -> Option<(usize, AtCorners)> {
        let (normals, mut cut) = (self.normals[edge], [[0.0; 2]; 4]);
        let sines = normals.map(|normal| normal.dot(segment.unit));
        let end = usize::from(sines[1] < 0.0);
        if sines.iter().any(|sine| sine * sines[1].signum() < LEAST_SINE) {
            return None;
        }
        let tip = [segment.tail, segment.head()][end];
        for (cut, &corner) in cut.iter_mut().zip(self.corners.iter().cycle()) {
            let [first, middle, last] = [0, 1, 2].map(|it| normals[it].dot(corner - tip) / sines[it].abs());
            // It bends one way only, so it lies below its chord by at most twice as much as in the middle.
            let sag = (first + last - 2.0 * middle).max(0.0);
            *cut = [first - sag, last - sag];
        }
        Some((end, cut))
    }

    /// Divides a segment into a middle, which is counted whole, and its two ends.
    pub fn divide(&self, segment: &Segment) -> (Stretch, [Option<Fringe>; 2]) {
        let total = |cut: &AtCorners| cut.as_flattened().iter().map(|it| it.min(segment.length)).sum::<f64>();
        let mut cuts: [Option<AtCorners>; 2] = [None; 2];
        for (end, cut) in (0..2).filter(|_| !segment.is_pause()).filter_map(|edge| self.cut(edge, segment)) {
            if total(&cut) > cuts[end].as_ref().map_or(0.0, total) {
                cuts[end] = Some(cut);
            }
        }
        let deepest = |cut: Option<AtCorners>| cut.iter().flatten().flatten().fold(0.0f64, |most, &it| most.max(it));
        let mut depths = cuts.map(|cut| deepest(cut).min(segment.length));
        let overlap = depths[0] + depths[1] - segment.length;
        if overlap > 0.0 {
            depths = depths.map(|depth| (depth - overlap / 2.0).max(0.0));
        }
        let middle = Stretch { from: depths[0], to: (segment.length - depths[1]).max(depths[0]) };
        let ends = [Stretch { from: 0.0, to: middle.from }, Stretch { from: middle.to, to: segment.length }];
        let fringe = |end: usize| {
            let lengths = cuts[end]?.map(|corner| corner.map(|cut| (depths[end] - cut).max(0.0)));
            Some(Fringe { stretch: ends[end], lengths })
        };
        (middle, [0, 1].map(fringe))
    }
}
