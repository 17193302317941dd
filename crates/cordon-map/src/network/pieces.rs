//! Cuts the open cells into small connected pieces, each of which becomes one node.

use std::ops::Range;

use crate::error::Result;
use crate::geometry::Raster;
use crate::limits;

/// The piece of a cell that is not open.
pub(super) const NONE: u32 = u32::MAX;

#[derive(Debug)]
pub(super) struct Pieces {
    /// The side of a block, in cells.
    pitch: usize,
    blocks_across: usize,
    /// The piece of each cell, or [`NONE`].
    pub of_cell: Vec<u32>,
    /// The cell at which each piece's node stands.
    pub node_cell: Vec<usize>,
    first_in_block: Vec<usize>,
}

impl Pieces {
    /// A piece lies in one block. The cells along a wall are pieces of their own, so that drives can hug it.
    pub fn new(open: &Raster, pitch: usize) -> Result<Self> {
        let (width, height) = (open.frame.width, open.frame.height);
        let by_wall = by_wall(open);
        let mut pieces = Self {
            pitch,
            blocks_across: width.div_ceil(pitch),
            of_cell: vec![NONE; open.cells.len()],
            node_cell: Vec::new(),
            first_in_block: vec![0],
        };
        for bottom in (0..height).step_by(pitch) {
            for left in (0..width).step_by(pitch) {
                pieces.cut_block(open, &by_wall, left..width.min(left + pitch), bottom..height.min(bottom + pitch));
                pieces.first_in_block.push(pieces.node_cell.len());
            }
            limits::check(pieces.node_cell.len(), limits::LATTICE_NODES, "nodes for the robots' ways")?;
        }
        Ok(pieces)
    }

    fn cut_block(&mut self, open: &Raster, by_wall: &[bool], columns: Range<usize>, rows: Range<usize>) {
        let width = open.frame.width;
        let mut stack = Vec::new();
        for seed in rows.clone().flat_map(|row| row * width + columns.start..row * width + columns.end) {
            if !open.cells[seed] || self.of_cell[seed] != NONE {
                continue;
            }
            let middle = (columns.start + self.pitch / 2, rows.start + self.pitch / 2);
            let off_middle =
                |cell: usize| (cell % width).abs_diff(middle.0).pow(2) + (cell / width).abs_diff(middle.1).pow(2);
            let (piece, mut best) = (self.node_cell.len() as u32, (off_middle(seed), seed));
            self.of_cell[seed] = piece;
            stack.push(seed);
            while let Some(cell) = stack.pop() {
                best = best.min((off_middle(cell), cell));
                open.beside(cell, |next| {
                    let is_alike = self.of_cell[next] == NONE && open.cells[next] && by_wall[next] == by_wall[seed];
                    if is_alike && columns.contains(&(next % width)) && rows.contains(&(next / width)) {
                        self.of_cell[next] = piece;
                        stack.push(next);
                    }
                });
            }
            self.node_cell.push(best.1);
        }
    }

    /// The pieces in the blocks at most `rings` away from a piece's own.
    pub fn around(&self, open: &Raster, piece: usize, rings: usize) -> impl Iterator<Item = usize> {
        let (column, row) = open.column_row(self.node_cell[piece]);
        let near = |at: isize, blocks: usize| {
            let block = at as usize / self.pitch;
            block.saturating_sub(rings)..blocks.min(block + rings + 1)
        };
        let columns = near(column, self.blocks_across);
        near(row, (self.first_in_block.len() - 1) / self.blocks_across).flat_map(move |row| {
            let first = |column: usize| self.first_in_block[row * self.blocks_across + column];
            first(columns.start)..first(columns.end)
        })
    }

    /// Pairs of pieces that share a side, the lower first, with repeats.
    pub fn touching(&self, width: usize) -> Vec<[u32; 2]> {
        let mut pairs = Vec::new();
        let mut note = |a: u32, b: u32| {
            if a != b && a != NONE && b != NONE && pairs.last() != Some(&[a.min(b), a.max(b)]) {
                pairs.push([a.min(b), a.max(b)]);
            }
        };
        for row in self.of_cell.chunks(width) {
            row.windows(2).for_each(|pair| note(pair[0], pair[1]));
        }
        self.of_cell.iter().zip(&self.of_cell[width..]).for_each(|(&a, &b)| note(a, b));
        pairs
    }
}

/// Whether each cell lies along a wall. Corners count as touching, so that those cells are joined by their sides.
fn by_wall(open: &Raster) -> Vec<bool> {
    let (width, height) = (open.frame.width, open.frame.height);
    let is_by_wall = |cell: usize| {
        let (column, row) = (cell % width, cell / width);
        let is_on_border = row == 0 || column == 0 || row + 1 == height || column + 1 == width;
        is_on_border
            || [cell - width, cell, cell + width].iter().any(|&at| open.cells[at - 1..=at + 1].contains(&false))
    };
    (0..open.cells.len()).map(|cell| open.cells[cell] && is_by_wall(cell)).collect()
}
