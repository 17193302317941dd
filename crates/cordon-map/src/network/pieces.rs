//! Cuts the open cells into small connected pieces, each of which becomes one node.

use std::ops::Range;

use crate::error::{Error, Result};
use crate::geometry::Raster;
use crate::limits;

/// The zone of cells where the intruder starts. Zones are bits, and may overlap.
pub(crate) const START: u8 = 1;
/// The zone of cells that the intruder wants to reach.
pub(crate) const GOAL: u8 = 1 << 1;
/// The zone of cells that get a node each.
pub(crate) const ALONE: u8 = 1 << 2;
const BY_WALL: u8 = 1 << 6;
const BY_ZONE_EDGE: u8 = 1 << 7;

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
    /// A piece lies in one block and one zone. The cells along a wall or a zone's edge are pieces of their own,
    /// so that nodes stand right on those lines.
    pub fn new(open: &Raster, zones: &[u8], pitch: usize) -> Result<Self> {
        let (width, height) = (open.frame.width, open.frame.height);
        let marks = marks(open, zones);
        let mut pieces = Self {
            pitch,
            blocks_across: width.div_ceil(pitch),
            of_cell: vec![NONE; open.cells.len()],
            node_cell: Vec::new(),
            first_in_block: vec![0],
        };
        for bottom in (0..height).step_by(pitch) {
            for left in (0..width).step_by(pitch) {
                pieces.cut_block(open, &marks, left..width.min(left + pitch), bottom..height.min(bottom + pitch));
                pieces.first_in_block.push(pieces.node_cell.len());
            }
            if pieces.node_cell.len() > limits::LATTICE_NODES {
                let problem =
                    format!("the lattice is over the limit of {} nodes; give a wider pitch", limits::LATTICE_NODES);
                return Err(Error::at("lattice_pitch_m", problem));
            }
        }
        Ok(pieces)
    }

    fn cut_block(&mut self, open: &Raster, marks: &[u8], columns: Range<usize>, rows: Range<usize>) {
        let width = open.frame.width;
        let mut stack = Vec::new();
        for seed in rows.clone().flat_map(|row| row * width + columns.start..row * width + columns.end) {
            if !open.cells[seed] || self.of_cell[seed] != NONE {
                continue;
            }
            // A route may begin or end right beside a robot, where every step counts, so zones get finer edges.
            let side = if marks[seed] & BY_ZONE_EDGE == 0 { self.pitch } else { self.pitch.div_ceil(4) };
            let part = |whole: &Range<usize>, at: usize| {
                let start = at - (at - whole.start) % side;
                start..whole.end.min(start + side)
            };
            let (columns, rows) = (part(&columns, seed % width), part(&rows, seed / width));
            let middle = (columns.start + side / 2, rows.start + side / 2);
            let off_middle =
                |cell: usize| (cell % width).abs_diff(middle.0).pow(2) + (cell / width).abs_diff(middle.1).pow(2);
            let (piece, mut best) = (self.node_cell.len() as u32, (off_middle(seed), seed));
            self.of_cell[seed] = piece;
            stack.extend((marks[seed] & ALONE == 0).then_some(seed));
            while let Some(cell) = stack.pop() {
                best = best.min((off_middle(cell), cell));
                open.beside(cell, |next| {
                    let is_alike = self.of_cell[next] == NONE && open.cells[next] && marks[next] == marks[seed];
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

/// Each open cell's zone, and whether it lies along a wall or the zone's edge. Corners count as touching, so that
/// the cells along a line are joined by their sides.
fn marks(open: &Raster, zones: &[u8]) -> Vec<u8> {
    let (width, height) = (open.frame.width, open.frame.height);
    let mut marks = zones.to_vec();
    for row in 0..height {
        for column in (0..width).filter(|column| open.cells[row * width + column]) {
            let cell = row * width + column;
            if row == 0 || column == 0 || row + 1 == height || column + 1 == width {
                marks[cell] |= BY_WALL;
            }
            for near_row in row.saturating_sub(1)..height.min(row + 2) {
                for near in near_row * width + column.saturating_sub(1)..near_row * width + width.min(column + 2) {
                    if !open.cells[near] {
                        marks[cell] |= BY_WALL;
                    } else if zones[cell] & !zones[near] != 0 {
                        marks[cell] |= BY_ZONE_EDGE;
                    }
                }
            }
        }
    }
    marks
}
