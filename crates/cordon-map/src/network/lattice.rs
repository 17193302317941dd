//! The robots' ways on a grid: a sparse network that is joined exactly as the open cells are.
//!
//! The grid is cut into square blocks, and each block into connected pieces with one node each. Pieces that touch
//! are always joined, round a corner if need be, so no gap is lost however wide the pitch is. Each node is also
//! joined to the nearest one that it can reach in a straight line in each of sixteen directions.

use cordon_core::{Edge, Network};
use rayon::prelude::*;

use super::pieces::{NONE, Pieces};
use crate::error::Result;
use crate::geometry::Raster;

/// How many blocks away a straight edge may end.
const RINGS: usize = 2;

#[derive(Debug)]
pub(crate) struct Lattice {
    pub open: Raster,
    pieces: Pieces,
}

impl Lattice {
    /// `pitch` is in cells.
    pub fn new(open: Raster, pitch: usize) -> Result<Self> {
        let pitch = pitch.clamp(1, open.frame.width.max(open.frame.height));
        Ok(Self { pieces: Pieces::new(&open, pitch)?, open })
    }

    /// The node that stands for an open cell.
    pub fn node_of(&self, cell: usize) -> Option<usize> {
        Some(self.pieces.of_cell[cell]).filter(|&piece| piece != NONE).map(|piece| piece as usize)
    }

    pub fn network(&self) -> Result<Network> {
        let nodes = &self.pieces.node_cell;
        let compass = Compass::new();
        let mut pairs = self.pieces.touching(self.open.frame.width);
        pairs.par_extend((0..nodes.len()).into_par_iter().flat_map_iter(|node| {
            self.neighbours(node, &compass).map(move |other| [node.min(other) as u32, node.max(other) as u32])
        }));
        pairs.sort_unstable();
        pairs.dedup();
        let edges = pairs.into_par_iter().map(|[from, to]| {
            let mut edge = Edge::new(from as usize, to as usize);
            if let [_, corners @ .., _] = &self.way(nodes[edge.from], nodes[edge.to])[..] {
                edge.via = corners.iter().map(|&cell| self.open.centre(cell)).collect();
            }
            edge
        });
        Ok(Network::new(nodes.iter().map(|&cell| self.open.centre(cell)).collect(), edges.collect())?)
    }

    /// The corners of a short way from an open cell to its node, with both ends.
    pub fn way_to_node(&self, cell: usize) -> Vec<usize> {
        self.node_of(cell).map_or_else(Vec::new, |node| self.way(cell, self.pieces.node_cell[node]))
    }

    /// The corners of a short way between two cells that see each other, or whose pieces touch.
    fn way(&self, from: usize, to: usize) -> Vec<usize> {
        if self.open.is_straight(from, to) {
            return vec![from, to];
        }
        let piece = |cell: usize| self.pieces.of_cell[cell];
        let walk =
            self.open.walk(from, |cell| piece(cell) == piece(from) || piece(cell) == piece(to), |cell| cell == to);
        self.open.pull_taut(&walk.unwrap_or_default())
    }

    /// The nearest node in a straight line in each direction.
    fn neighbours(&self, node: usize, compass: &Compass) -> impl Iterator<Item = usize> + use<> {
        let cells = &self.pieces.node_cell;
        let (column, row) = self.open.column_row(cells[node]);
        let mut nearest: Vec<Option<(isize, usize)>> = vec![None; compass.0.len()];
        for other in self.pieces.around(&self.open, node, RINGS).filter(|&other| other != node) {
            let (other_column, other_row) = self.open.column_row(cells[other]);
            let (across, up) = (other_column - column, other_row - row);
            let (best, distance) = (&mut nearest[compass.nearest(across, up)], across * across + up * up);
            if best.is_none_or(|(least, _)| distance < least) && self.open.is_straight(cells[node], cells[other]) {
                *best = Some((distance, other));
            }
        }
        nearest.into_iter().flatten().map(|(_, other)| other)
    }
}

/// The directions to the blocks within [`RINGS`], as unit vectors.
struct Compass(Vec<[f64; 2]>);

impl Compass {
    fn new() -> Self {
        let steps = || -(RINGS as i32)..=RINGS as i32;
        let is_shortest = |&(x, y): &(i32, i32)| (2..=RINGS as i32).all(|factor| x % factor != 0 || y % factor != 0);
        let offsets = steps().flat_map(|x| steps().map(move |y| (x, y))).filter(is_shortest);
        Self(offsets.map(|(x, y)| [x, y].map(|part| f64::from(part) / f64::from(x * x + y * y).sqrt())).collect())
    }

    fn nearest(&self, across: isize, up: isize) -> usize {
        let mut best = (f64::MIN, 0);
        for (index, [x, y]) in self.0.iter().enumerate() {
            let along = x * across as f64 + y * up as f64;
            if along > best.0 {
                best = (along, index);
            }
        }
        best.1
    }
}
