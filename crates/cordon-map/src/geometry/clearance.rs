//! Where a disc fits among square cells. Distances are exact, and are taken at every half cell: centres, corners
//! and the middles of sides.

use std::f64::consts::SQRT_2;

use rayon::prelude::*;

use super::raster::Raster;

impl Raster {
    /// The cells of the set whose centres are at least `radius_m` from all other cells and from the grid's border.
    pub fn with_clearance(&self, radius_m: f64) -> Self {
        let mut fits = Self::empty(self.frame);
        // A resolution that came as a 32-bit float must not tip an exact fit.
        let blocked = self.blocked_samples(radius_m / self.frame.resolution_m * (1.0 - 1e-6), true);
        fits.set_cells(self, |row, word| !blocked.row(2 * row + 1)[word] >> 1);
        fits
    }

    /// Every cell of the set in which a disc can have its centre, anywhere in the cell. So a disc's every path is
    /// in the result. The price is that a gap up to 0.71 cells too narrow is open too.
    pub fn passable(&self, radius_m: f64, border_blocks: bool) -> Self {
        let mut fits = Self::empty(self.frame);
        // No point of a cell is farther than √2 / 4 from the nearest of its nine samples.
        let blocked = self.blocked_samples(radius_m / self.frame.resolution_m - SQRT_2 / 4.0, border_blocks);
        fits.set_cells(self, |row, word| {
            let clear = |word: usize| !(0..3).fold(!0, |all, half| all & blocked.row(2 * row + half)[word]);
            let here = clear(word);
            here | here >> 1 | here >> 2 | (clear(word + 1) & 1) << 62
        });
        fits
    }

    /// Takes those cells of `within` whose bit is set: that of their first sample, in the `word` of their row.
    fn set_cells(&mut self, within: &Self, word: impl Fn(usize, usize) -> u64) {
        let width = self.frame.width;
        for (row, (ours, theirs)) in self.cells.chunks_mut(width).zip(within.cells.chunks(width)).enumerate() {
            for (index, (ours, theirs)) in ours.chunks_mut(32).zip(theirs.chunks(32)).enumerate() {
                let bits = word(row, index);
                ours.iter_mut()
                    .zip(theirs)
                    .enumerate()
                    .for_each(|(at, (cell, &is_in))| *cell = is_in & (bits >> (2 * at) & 1 == 1));
            }
        }
    }

    /// The samples that are less than `radius` cells from an obstacle.
    fn blocked_samples(&self, radius: f64, border_blocks: bool) -> Samples {
        let (obstacles, height) = (self.obstacle_samples(border_blocks), self.frame.height);
        // All in half cells: how far sideways an obstacle reaches, by how far above or below it lies.
        let radius = (2.0 * radius).clamp(0.0, 4.0 * (self.frame.width + height) as f64);
        let reach: Vec<usize> = (0..(radius.ceil() as usize).min(2 * height + 1))
            .map(|gap| ((radius * radius - (gap * gap) as f64).sqrt().ceil() as usize).saturating_sub(1))
            .collect();
        let mut blocked = Samples { bits: vec![0; obstacles.bits.len()], ..obstacles };
        blocked.bits.par_chunks_mut(obstacles.words).enumerate().with_min_len(256).for_each(|(half_row, bits)| {
            for (gap, &own) in reach.iter().enumerate() {
                let others = [half_row.checked_sub(gap), Some(half_row + gap).filter(|&other| other <= 2 * height)];
                for other in others.into_iter().flatten() {
                    bits.iter_mut().zip(obstacles.row(other)).for_each(|(word, more)| *word |= more);
                }
                // What is there already goes on widening with the rows that are farther off.
                widen(bits, own - reach.get(gap + 1).unwrap_or(&0));
            }
        });
        blocked
    }

    /// The samples on the cells outside the set, and on the grid's border if that blocks.
    fn obstacle_samples(&self, border_blocks: bool) -> Samples {
        let (width, height) = (self.frame.width, self.frame.height);
        let words = width / 32 + 2;
        let (mut bits, mut own) = (vec![0; words * (2 * height + 1)], vec![0u64; words]);
        for (row, cells) in self.cells.chunks(width).enumerate() {
            own.fill(0);
            for (word, cells) in own.iter_mut().zip(cells.chunks(32)) {
                *word = cells.iter().enumerate().fold(0, |word, (at, &is_in)| word | u64::from(!is_in) << (2 * at + 1));
            }
            widen(&mut own, 1);
            for half_row in bits[2 * row * words..].chunks_mut(words).take(3) {
                half_row.iter_mut().zip(&own).for_each(|(word, more)| *word |= more);
            }
        }
        for (half_row, bits) in bits.chunks_mut(words).enumerate().filter(|_| border_blocks) {
            let step = if half_row % (2 * height) == 0 { 1 } else { 2 * width };
            (0..=2 * width).step_by(step).for_each(|sample| bits[sample / 64] |= 1 << (sample % 64));
        }
        Samples { bits, words }
    }
}

/// A bit for each sample. Each half row has so many words, of which the last is spare.
struct Samples {
    bits: Vec<u64>,
    words: usize,
}

impl Samples {
    fn row(&self, half_row: usize) -> &[u64] {
        &self.bits[half_row * self.words..][..self.words]
    }
}

/// Sets all bits that are at most `by` from one that is set.
fn widen(bits: &mut [u64], by: usize) {
    let (by, mut done) = (by.min(64 * bits.len()), 0);
    while done < by {
        // A longer step would leave a gap beside a bit at the row's end.
        let (step, mut before) = ((done + 1).min(by - done).min(63), 0u64);
        for index in 0..bits.len() {
            let (word, after) = (bits[index], bits.get(index + 1).copied().unwrap_or(0));
            bits[index] |= word << step | word >> step | before >> (64 - step) | after << (64 - step);
            before = word;
        }
        done += step;
    }
}
