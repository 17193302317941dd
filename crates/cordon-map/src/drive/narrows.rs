//! Where a drive leads through a doorway or a corridor.

use std::f64::consts::PI;

use cordon_core::Point;

use crate::geometry::Raster;

/// A robot simply drives round anything that takes less floor than this from it, such as a pillar.
const ISLAND_M2: f64 = 1.5;
/// The distance between the points of a path that are looked at.
const SPACING_M: f64 = 0.1;
/// A path may cross a doorway at a slant, so lines at these angles to it are tried, in eighths of a half turn.
const SLANTS: [f64; 7] = [4.0, 3.0, 5.0, 2.0, 6.0, 1.0, 7.0];

/// The cells where a robot fits, with the islands among them filled in.
#[derive(Debug)]
pub(super) struct Passages(Raster);

impl Passages {
    pub fn new(open: &Raster) -> Self {
        let closed = Raster { frame: open.frame, cells: open.cells.iter().map(|open| !open).collect() };
        let (mut seen, mut passages) = (Raster::empty(open.frame), open.clone());
        for cell in closed.members() {
            let cells = closed.flood(cell, &mut seen.cells);
            if cells > 0 && cells as f64 * open.frame.resolution_m.powi(2) < ISLAND_M2 {
                closed.flood(cell, &mut passages.cells);
            }
        }
        Self(passages)
    }

    pub fn narrows(&self, path: &[Point], width_m: f64) -> Vec<[Point; 2]> {
        let frame = self.0.frame;
        let (width, spacing) = (width_m / frame.resolution_m, (SPACING_M / frame.resolution_m).max(1.0));
        let corners: Vec<Point> = path.iter().map(|&corner| frame.to_cells(corner)).collect();
        let mut narrows = Vec::new();
        for leg in corners.windows(2).filter(|leg| leg.iter().all(|&end| self.is_open(end)) && leg[0] != leg[1]) {
            let along = leg[1] - leg[0];
            let leftwards = SLANTS.map(|slant| {
                let (sin, cos) = (along.y.atan2(along.x) + slant * PI / 8.0).sin_cos();
                Point::new(cos, sin)
            });
            let steps = (leg[0].distance(leg[1]) / spacing).ceil();
            let points = (0..steps as usize).map(|step| leg[0] + along * ((step as f64 + 0.5) / steps));
            let chords = points.filter_map(|point| self.shortest_chord(point, &leftwards, width));
            narrows.extend(chords.map(|ends| ends.map(|end| frame.to_map(end))));
        }
        narrows
    }

    /// All in cells.
    fn shortest_chord(&self, point: Point, leftwards: &[Point], mut width: f64) -> Option<[Point; 2]> {
        let mut shortest = None;
        for &left in leftwards {
            let Some(to_left) = self.reach(point, left, width) else { continue };
            let Some(to_right) = self.reach(point, left * -1.0, width - to_left) else { continue };
            (shortest, width) = (Some([point + left * to_left, point - left * to_right]), to_left + to_right);
        }
        shortest
    }

    /// How far the open cells go in a direction, unless that is more than `most`.
    fn reach(&self, from: Point, direction: Point, most: f64) -> Option<f64> {
        let lengths = (0..).map(f64::from).take_while(|&length| length <= most);
        lengths.into_iter().find(|length| !self.is_open(from + direction * (length + 1.0)))
    }

    fn is_open(&self, Point { x, y }: Point) -> bool {
        let Raster { frame, cells } = &self.0;
        let is_inside = (0.0..frame.width as f64).contains(&x) && (0.0..frame.height as f64).contains(&y);
        is_inside && cells[y as usize * frame.width + x as usize]
    }
}
