use std::ops::Range;

use super::error::{Error, Result, require_positive};
use super::point::Point;

/// Where the cells of a grid lie, as in a ROS `OccupancyGrid`: cell (column, row) has the index
/// `row * width + column`, and row 0 is the lowest.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct GridFrame {
    /// The outer corner of cell (0, 0).
    pub origin: Point,
    /// The angle from the x axis to the rows, anticlockwise.
    pub yaw_rad: f64,
    /// The side of a cell.
    pub resolution_m: f64,
    /// Cells in a row.
    pub width: usize,
    /// Cells in a column.
    pub height: usize,
}

impl GridFrame {
    /// A map position in cells: cell (c, r) covers c..c + 1 by r..r + 1.
    pub fn to_cells(&self, point: Point) -> Point {
        rotate(point - self.origin, -self.yaw_rad) * (1.0 / self.resolution_m)
    }

    /// The inverse of [`to_cells`](Self::to_cells).
    pub fn to_map(&self, cells: Point) -> Point {
        self.origin + rotate(cells * self.resolution_m, self.yaw_rad)
    }

    /// The map position of a cell's centre.
    pub fn centre(&self, column: usize, row: usize) -> Point {
        self.to_map(Point::new(column as f64 + 0.5, row as f64 + 0.5))
    }

    /// The column and row that hold a map position, if it is on the grid.
    pub fn cell_at(&self, point: Point) -> Option<(usize, usize)> {
        let Point { x, y } = self.to_cells(point);
        let inside = (0.0..self.width as f64).contains(&x) && (0.0..self.height as f64).contains(&y);
        inside.then_some((x as usize, y as usize))
    }

    /// Columns and rows that hold all of the grid under the map's box between two opposite corners.
    pub(crate) fn cells_under(&self, a: Point, b: Point) -> (Range<usize>, Range<usize>) {
        let corners = [a, b, Point::new(a.x, b.y), Point::new(b.x, a.y)].map(|corner| self.to_cells(corner));
        let span = |values: [f64; 4], size: usize| {
            let low = values.into_iter().fold(f64::INFINITY, f64::min);
            let high = values.into_iter().fold(f64::NEG_INFINITY, f64::max);
            (low as usize).min(size)..((high + 1.0) as usize).min(size)
        };
        (span(corners.map(|corner| corner.x), self.width), span(corners.map(|corner| corner.y), self.height))
    }
}

fn rotate(point: Point, angle: f64) -> Point {
    if angle == 0.0 {
        return point;
    }
    let (sin, cos) = angle.sin_cos();
    Point::new(cos * point.x - sin * point.y, sin * point.x + cos * point.y)
}

/// A set of grid cells, such as the walls or the cells where a robot fits.
#[derive(Clone, Debug, PartialEq)]
pub struct Mask {
    frame: GridFrame,
    cells: Vec<bool>,
}

impl Mask {
    /// Checks that the frame is finite and that there is one value for each cell.
    pub fn new(frame: GridFrame, cells: Vec<bool>) -> Result<Self> {
        require_positive("resolution", frame.resolution_m)?;
        if !frame.origin.is_sane() || !frame.yaw_rad.is_finite() {
            return Err(Error::invalid("origin", "is not finite; give x, y and yaw as numbers"));
        }
        if cells.is_empty() || frame.width.checked_mul(frame.height) != Some(cells.len()) {
            let problem = format!("has {} values for {} by {} cells", cells.len(), frame.width, frame.height);
            return Err(Error::invalid("grid", problem));
        }
        Ok(Self { frame, cells })
    }

    /// Where the cells lie.
    pub fn frame(&self) -> &GridFrame {
        &self.frame
    }

    /// Whether each cell is in the set, row by row.
    pub fn cells(&self) -> &[bool] {
        &self.cells
    }

    /// Whether a cell is in the set. None off the grid is.
    pub fn get(&self, column: usize, row: usize) -> bool {
        column < self.frame.width && row < self.frame.height && self.cells[row * self.frame.width + column]
    }

    /// The values of at least the cells under the map's box between two opposite corners.
    pub(crate) fn under(&self, a: Point, b: Point) -> impl Iterator<Item = bool> {
        let (columns, rows) = self.frame.cells_under(a, b);
        rows.flat_map(move |row| self.cells[row * self.frame.width..][columns.clone()].iter().copied())
    }

    /// Two opposite corners of a smaller box that holds all of the set that the box between two others does, if any.
    pub(crate) fn tighten(&self, low: Point, high: Point) -> Option<(Point, Point)> {
        let (columns, rows) = self.frame.cells_under(low, high);
        let in_row = |&row: &usize| self.cells[row * self.frame.width..][columns.clone()].contains(&true);
        let rows = rows.clone().find(in_row)?..rows.rev().find(in_row)? + 1;
        let in_column = |&column: &usize| rows.clone().any(|row| self.get(column, row));
        let columns = columns.clone().find(in_column)?..columns.clone().rev().find(in_column)? + 1;
        let corner = |index: usize| {
            let (column, row) = ([columns.start, columns.end][index % 2], [rows.start, rows.end][index / 2]);
            self.frame.to_map(Point::new(column as f64, row as f64))
        };
        let extreme = |pick: fn(f64, f64) -> f64| {
            (1..4).map(corner).fold(corner(0), |a, b| Point::new(pick(a.x, b.x), pick(a.y, b.y)))
        };
        let (least, most) = (extreme(f64::min), extreme(f64::max));
        let within = |at: Point| Point::new(at.x.clamp(low.x, high.x), at.y.clamp(low.y, high.y));
        Some((within(least), within(most)))
    }

    /// Whether a map position lies in a cell of the set.
    pub fn contains(&self, point: Point) -> bool {
        self.frame.cell_at(point).is_some_and(|(column, row)| self.get(column, row))
    }
}
