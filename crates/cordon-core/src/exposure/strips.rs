//! The strips along some lines in a robot's range, such as the edges of its shadows.

use super::segment::{Segment, Stretch};
use crate::collections::Table;
use crate::model::Point;

/// Up to this many lines are all tried for each segment. More are sorted into a grid of at most so many squares a side.
const FEW: usize = 6;
const MOST_SQUARES: f64 = 48.0;

pub(super) struct Strips {
    lines: Vec<Segment>,
    /// For each square, the lines whose margins may meet a stretch that has its middle there and is `stride_m` long.
    by_square: Table<u32>,
    stride_m: f64,
    corner: Point,
    square_m: f64,
    squares: usize,
}

impl Strips {
    /// For margins of up to `margin_m`, on a lattice with a pitch of `pitch_m`.
    pub fn new(lines: Vec<Segment>, post: Point, range_m: f64, margin_m: f64, pitch_m: f64) -> Self {
        let squares = if lines.len() > FEW { (2.0 * range_m / margin_m).ceil().min(MOST_SQUARES) } else { 1.0 };
        let (square_m, corner) = (2.0 * range_m / squares, post - Point::new(range_m, range_m));
        let stride_m = square_m.max(2.25 * pitch_m);
        let mut this = Self { lines, by_square: Table::new(), stride_m, corner, square_m, squares: squares as usize };
        this.by_square = this.sorted(margin_m + stride_m / 2.0 + 0.71 * square_m);
        this
    }

    /// For each square, the lines within `reach_m` of its middle.
    fn sorted(&self, reach_m: f64) -> Table<u32> {
        let mut entries = Vec::new();
        for (line, index) in self.lines.iter().zip(0..) {
            let (a, b, reach) = (line.tail, line.head(), Point::new(reach_m, reach_m));
            let [left, low] = self.square_at(Point::new(a.x.min(b.x), a.y.min(b.y)) - reach);
            let [right, high] = self.square_at(Point::new(a.x.max(b.x), a.y.max(b.y)) + reach);
            for (column, row) in (low..=high).flat_map(|row| (left..=right).map(move |column| (column, row))) {
                let middle = self.corner + Point::new(column as f64 + 0.5, row as f64 + 0.5) * self.square_m;
                if line.nearest(middle).distance(middle) <= reach_m {
                    entries.push(((row * self.squares + column) as u32, index));
                }
            }
        }
        Table::grouped(self.squares * self.squares, entries.iter().copied())
    }

    fn square_at(&self, point: Point) -> [usize; 2] {
        <[f64; 2]>::from(point - self.corner).map(|along| ((along / self.square_m) as usize).min(self.squares - 1))
    }

    /// Adds to `hidden` the parts of a segment's `stretch` that are within `margin_m` of a line.
    pub fn find_near(&self, segment: &Segment, stretch: Stretch, margin_m: f64, hidden: &mut Vec<Stretch>) {
        let strides = ((stretch.to - stretch.from) / self.stride_m) as u32 + 1;
        for stride in 0..strides {
            let middle = stretch.from + (stretch.to - stretch.from) * (f64::from(stride) + 0.5) / f64::from(strides);
            let [column, row] = self.square_at(segment.at(middle));
            let lines = self.by_square[(row * self.squares + column) as u32].iter();
            for part in lines.filter_map(|&line| segment.near(&self.lines[line as usize], margin_m)) {
                hidden.push(part);
                if part.holds(stretch) {
                    return;
                }
            }
        }
    }
}
