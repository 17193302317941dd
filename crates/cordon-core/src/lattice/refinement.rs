//! Where the lattice is finer than its pitch.
//!
//! Each *order* halves the pitch of the one before. It is given in *tiles*, the squares of that coarser one, and its
//! nodes reach one tile farther, so that a route has changed over to them by the time that it counts on them.

use rustc_hash::FxHashSet;

use crate::model::Point;

type Tile = [i64; 2];

#[derive(Clone, Default)]
pub(crate) struct Refinement {
    /// The tiles of order 1, 2, and so on.
    tiles: Vec<FxHashSet<Tile>>,
}

/// The pitch of an order, as a share of the first.
pub(super) fn pitch_of(order: usize) -> f64 {
    1.0 / f64::from(1u32 << order)
}

fn tile_at(point: Point, order: usize) -> Tile {
    [point.x, point.y].map(|along| {
        // This is far quicker than `floor`, which is a call on older processors.
        let scaled = along * f64::from(1u32 << (order - 1));
        (scaled as i64).saturating_sub(i64::from(scaled < (scaled as i64) as f64))
    })
}

impl Refinement {
    pub fn highest_order(&self) -> usize {
        self.tiles.len()
    }

    pub fn tile_count(&self) -> usize {
        self.tiles.iter().map(FxHashSet::len).sum()
    }

    /// Makes the lattice of at least this `order` along a segment.
    pub(super) fn add_along(&mut self, a: Point, b: Point, order: usize) {
        self.tiles.resize(self.tiles.len().max(order), FxHashSet::default());
        let (pitch, steps) = (pitch_of(order), (a.distance(b) / pitch_of(order)).ceil().max(1.0));
        for step in 0..=steps as u32 {
            let point = a + (b - a) * (f64::from(step) / steps);
            for aside in [[-0.5, -0.5], [-0.5, 0.5], [0.5, -0.5], [0.5, 0.5]] {
                self.add(tile_at(point + Point::from(aside) * pitch, order), order);
            }
        }
    }

    /// The order before holds all round the tile, so that the pitch never changes by more than half.
    fn add(&mut self, [column, row]: Tile, order: usize) {
        if self.tiles[order - 1].insert([column, row]) && order > 1 {
            for [across, up] in [[-1, -1], [-1, 1], [1, -1], [1, 1]] {
                self.add([(column + across) >> 1, (row + up) >> 1], order - 1);
            }
        }
    }

    /// The row and column of each crossing of an order's lines that gets a node, in order.
    pub(super) fn crossings(&self, order: usize) -> Vec<[i64; 2]> {
        let around = |&[column, row]: &Tile| {
            (2 * row - 2..=2 * row + 4).flat_map(move |row| (2 * column - 2..=2 * column + 4).map(move |at| [row, at]))
        };
        let mut crossings: Vec<[i64; 2]> = self.tiles[order - 1].iter().flat_map(around).collect();
        crossings.sort_unstable();
        crossings.dedup();
        crossings
    }

    /// Whether an order's nodes reach a point.
    pub(super) fn reaches(&self, point: Point, order: usize) -> bool {
        self.reaches_between(point, point, order)
    }

    /// Whether they reach the box between two opposite corners.
    pub(super) fn reaches_between(&self, a: Point, b: Point, order: usize) -> bool {
        let reach = Point::new(1.001, 1.001) * pitch_of(order - 1);
        let (low, high) = (Point::new(a.x.min(b.x), a.y.min(b.y)), Point::new(a.x.max(b.x), a.y.max(b.y)));
        self.has_tile_between(low - reach, high + reach, order)
    }

    fn has_tile_between(&self, a: Point, b: Point, order: usize) -> bool {
        let ([left, low], [right, high]) = (tile_at(a, order), tile_at(b, order));
        let (columns, rows) = (left.min(right)..=left.max(right), low.min(high)..=low.max(high));
        let tiles = &self.tiles[order - 1];
        if left.abs_diff(right).saturating_add(1).saturating_mul(low.abs_diff(high).saturating_add(1))
            > tiles.len() as u64
        {
            return tiles.iter().any(|[column, row]| columns.contains(column) && rows.contains(row));
        }
        columns.into_iter().any(|column| rows.clone().any(|row| tiles.contains(&[column, row])))
    }

    /// Cuts a segment into stretches of one order. Gives the share of the way at which each ends, and its order.
    pub(super) fn orders_along(&self, a: Point, b: Point) -> Vec<(f64, usize)> {
        let (mut stretches, mut open): (Vec<(f64, usize)>, _) = (Vec::new(), vec![(0.0, 1.0, 0)]);
        while let Some((from, to, order)) = open.pop() {
            let [first, middle, last] = [from, (from + to) / 2.0, to].map(|part| a + (b - a) * part);
            let may_be_finer = order < self.tiles.len() && self.has_tile_between(first, last, order + 1);
            if may_be_finer && first.distance(last) > 0.6 * pitch_of(order) {
                open.extend([((from + to) / 2.0, to, order), (from, (from + to) / 2.0, order)]);
            } else if may_be_finer && self.tiles[order].contains(&tile_at(middle, order + 1)) {
                open.push((from, to, order + 1));
            } else {
                stretches.pop_if(|before| before.1 == order);
                stretches.push((to, order));
            }
        }
        stretches
    }
}
