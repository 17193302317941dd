//! Sets of cells. Cells are joined by their sides only, so a diagonal wall one cell thick is closed.

use std::collections::VecDeque;
use std::sync::Arc;

use cordon_core::{GridFrame, Mask, Point};
use rustc_hash::FxHashMap;

use crate::error::Result;

#[derive(Clone, Debug)]
pub(crate) struct Raster {
    pub frame: GridFrame,
    pub cells: Vec<bool>,
}

impl Raster {
    pub fn empty(frame: GridFrame) -> Self {
        Self { frame, cells: vec![false; frame.width * frame.height] }
    }

    pub fn into_mask(self) -> Result<Arc<Mask>> {
        Ok(Arc::new(Mask::new(self.frame, self.cells)?))
    }

    pub fn count(&self) -> usize {
        self.cells.iter().filter(|&&cell| cell).count()
    }

    /// The cells that are in the set.
    pub fn members(&self) -> impl Iterator<Item = usize> + Clone {
        (0..self.cells.len()).filter(|&cell| self.cells[cell])
    }

    /// Keeps the cells that are in `other` too, which has the same frame.
    pub fn intersect(&mut self, other: &Self) {
        self.cells.iter_mut().zip(&other.cells).for_each(|(ours, theirs)| *ours &= theirs);
    }

    pub fn is_on_border(&self, cell: usize) -> bool {
        let (width, column) = (self.frame.width, cell % self.frame.width);
        column == 0 || column + 1 == width || cell < width || cell + width >= self.cells.len()
    }

    pub fn column_row(&self, cell: usize) -> (isize, isize) {
        ((cell % self.frame.width) as isize, (cell / self.frame.width) as isize)
    }

    pub fn centre(&self, cell: usize) -> Point {
        self.frame.centre(cell % self.frame.width, cell / self.frame.width)
    }

    /// The cell under a position, whether or not it is in the set.
    pub fn cell_at(&self, position: Point) -> Option<usize> {
        self.frame.cell_at(position).map(|(column, row)| row * self.frame.width + column)
    }

    pub fn contains(&self, position: Point) -> bool {
        self.cell_at(position).is_some_and(|cell| self.cells[cell])
    }

    /// Takes out the cells whose centres lie in a mask.
    pub fn remove(&mut self, mask: &Mask) {
        for cell in 0..self.cells.len() {
            self.cells[cell] = self.cells[cell] && !mask.contains(self.centre(cell));
        }
    }

    /// Calls `visit` with each cell that shares a side with this one, whether or not it is in the set.
    #[inline]
    pub fn beside(&self, cell: usize, mut visit: impl FnMut(usize)) {
        let width = self.frame.width;
        let column = cell % width;
        if column > 0 {
            visit(cell - 1);
        }
        if column + 1 < width {
            visit(cell + 1);
        }
        if cell >= width {
            visit(cell - width);
        }
        if cell + width < self.cells.len() {
            visit(cell + width);
        }
    }

    /// Adds to `reached` the cells of the set that are joined to `seed`, and counts the new ones.
    pub fn flood(&self, seed: usize, reached: &mut [bool]) -> usize {
        if !self.cells[seed] || reached[seed] {
            return 0;
        }
        let (width, mut seeds, mut count) = (self.frame.width, vec![seed], 0);
        while let Some(cell) = seeds.pop() {
            let is_new = |cell: &usize| self.cells[*cell] && !reached[*cell];
            let row = cell - cell % width;
            let Some(first) = (row..=cell).rev().take_while(is_new).last() else { continue };
            let run = first..(cell..row + width).find(|cell| !is_new(cell)).unwrap_or(row + width);
            let beside = [first.checked_sub(width), Some(first + width).filter(|&above| above < self.cells.len())];
            for first in beside.into_iter().flatten() {
                let begins = |cell: &usize| is_new(cell) && (*cell == first || !is_new(&(cell - 1)));
                seeds.extend((first..first + run.len()).filter(begins));
            }
            count += run.len();
            reached[run].fill(true);
        }
        count
    }

    /// Whether the line between two cells' centres stays in the set. It may graze a corner, but not squeeze
    /// between two.
    pub fn is_straight(&self, from: usize, to: usize) -> bool {
        let ((column, row), (end_column, end_row)) = (self.column_row(from), self.column_row(to));
        let (across, up) = ((end_column - column).abs(), (end_row - row).abs());
        let (step_across, step_up) =
            ((end_column - column).signum(), (end_row - row).signum() * self.frame.width as isize);
        let is_open = |cell: isize| self.cells[cell as usize];
        let (mut cell, mut lead) = (from as isize, across - up);
        while cell != to as isize {
            if lead == 0 && !is_open(cell + step_across) && !is_open(cell + step_up) {
                return false;
            }
            let (goes_across, goes_up) = (lead >= 0, lead <= 0);
            if goes_across {
                (cell, lead) = (cell + step_across, lead - 2 * up);
            }
            if goes_up {
                (cell, lead) = (cell + step_up, lead + 2 * across);
            }
            if !is_open(cell) {
                return false;
            }
        }
        true
    }

    /// A walk with the fewest steps from `from`, over cells that `may_enter` allows, to one that `is_end` accepts.
    pub fn walk(
        &self,
        from: usize,
        may_enter: impl Fn(usize) -> bool,
        is_end: impl Fn(usize) -> bool,
    ) -> Option<Vec<usize>> {
        let (mut parents, mut queue) = (FxHashMap::from_iter([(from, from)]), VecDeque::from([from]));
        while let Some(cell) = queue.pop_front() {
            if is_end(cell) {
                let mut walk: Vec<_> =
                    std::iter::successors(Some(cell), |&at| (at != from).then(|| parents[&at])).collect();
                walk.reverse();
                return Some(walk);
            }
            self.beside(cell, |next| {
                if may_enter(next) {
                    parents.entry(next).or_insert_with(|| {
                        queue.push_back(next);
                        cell
                    });
                }
            });
        }
        None
    }

    /// Drops the cells of a walk in the set that a straight line can skip. Both ends stay.
    pub fn pull_taut(&self, walk: &[usize]) -> Vec<usize> {
        let mut taut: Vec<usize> = Vec::new();
        for &cell in walk {
            while taut.len() >= 2 && self.is_straight(taut[taut.len() - 2], cell) {
                taut.pop();
            }
            taut.push(cell);
        }
        taut
    }

    /// The cell of the set whose centre is nearest to a position, if one is within `within_m`.
    pub fn nearest(&self, position: Point, within_m: f64) -> Option<usize> {
        self.nearest_where(position, within_m, true)
    }

    /// The same for the cells that are in the set, or for those that are not.
    pub fn nearest_where(&self, position: Point, within_m: f64, is_member: bool) -> Option<usize> {
        let (at, within) = (self.frame.to_cells(position), within_m / self.frame.resolution_m);
        let (width, height) = (self.frame.width, self.frame.height);
        let mut radius = within.min(4.0);
        loop {
            let span =
                |centre: f64, size: usize| (centre - radius) as usize..((centre + radius + 1.0) as usize).min(size);
            let window = span(at.y, height).flat_map(|row| span(at.x, width).map(move |column| (column, row)));
            let rated =
                window.filter(|&(column, row)| self.cells[row * width + column] == is_member).map(|(column, row)| {
                    (at.distance(Point::new(column as f64 + 0.5, row as f64 + 0.5)), row * width + column)
                });
            match rated.min_by(|a, b| a.0.total_cmp(&b.0)) {
                Some((distance, cell)) if distance <= radius => return Some(cell),
                _ if radius < within => radius = within.min(radius * 4.0),
                _ => return None,
            }
        }
    }

    /// A walk from a position to the nearest cell of the set, at most about `within_m` away. From a cell of
    /// `floor` it stays on `floor`, so it never jumps a wall. From elsewhere it is only the last cell.
    pub fn approach(&self, position: Point, floor: &Self, within_m: f64) -> Option<Vec<usize>> {
        let within_m = within_m + self.frame.resolution_m;
        let from =
            floor.cell_at(position).filter(|&cell| floor.cells[cell]).or_else(|| floor.nearest(position, within_m))?;
        let may_enter = |cell: usize| floor.cells[cell] && self.centre(cell).distance(position) <= within_m;
        match self.walk(from, may_enter, |cell| self.cells[cell]) {
            None if !floor.contains(position) => self.nearest(position, within_m).map(|cell| vec![cell]),
            walk => walk,
        }
    }
}
