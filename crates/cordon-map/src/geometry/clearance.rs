//! Where a disc fits among square cells. Distances are exact, and are taken at every half cell: centres, corners
//! and the middles of sides.

use std::f64::consts::SQRT_2;

use super::raster::Raster;

impl Raster {
    /// The cells of the set whose centres are at least `radius_m` from all other cells and from the grid's border.
    pub fn with_clearance(&self, radius_m: f64) -> Self {
        let mut fits = Self::empty(self.frame);
        // A resolution that came as a 32-bit float must not tip an exact fit.
        self.scan(radius_m / self.frame.resolution_m * (1.0 - 1e-6), true, |half_row, clear| {
            if half_row % 2 == 1 {
                let first = half_row / 2 * self.frame.width;
                for column in 0..self.frame.width {
                    fits.cells[first + column] = self.cells[first + column] && clear[2 * column + 1];
                }
            }
        });
        fits
    }

    /// Every cell of the set in which a disc can have its centre, anywhere in the cell. So a disc's every path is
    /// in the result. The price is that a gap up to 0.71 cells too narrow is open too.
    pub fn passable(&self, radius_m: f64, border_blocks: bool) -> Self {
        let mut fits = Self::empty(self.frame);
        // No point of a cell is farther than √2 / 4 from the nearest of its nine samples.
        self.scan(radius_m / self.frame.resolution_m - SQRT_2 / 4.0, border_blocks, |half_row, clear| {
            for row in half_row.saturating_sub(1) / 2..(half_row / 2 + 1).min(self.frame.height) {
                let first = row * self.frame.width;
                for column in 0..self.frame.width {
                    let any_clear = clear[2 * column] | clear[2 * column + 1] | clear[2 * column + 2];
                    fits.cells[first + column] |= self.cells[first + column] & any_clear;
                }
            }
        });
        fits
    }

    /// Tells `visit`, for each half row, which of its samples are at least `radius` cells from every obstacle.
    fn scan(&self, radius: f64, border_blocks: bool, mut visit: impl FnMut(usize, &[bool])) {
        let (width, height) = (self.frame.width, self.frame.height);
        // All in half cells: how far sideways an obstacle reaches, by how far above or below it lies.
        let radius = (2.0 * radius).clamp(0.0, 4.0 * (width + height) as f64);
        let reach: Vec<usize> = (0..radius.ceil() as usize)
            .map(|gap| ((radius * radius - (gap * gap) as f64).sqrt().ceil() as usize).saturating_sub(1))
            .collect();
        let far = 8 * (width + height);
        let next_obstacle = |column: usize, from: usize| {
            let row = (from..height).find(|row| !self.cells[row * width + column]);
            row.unwrap_or(if border_blocks { height } else { far })
        };
        let mut above: Vec<usize> = (0..width).map(|column| next_obstacle(column, 0)).collect();
        let mut top_below = vec![border_blocks.then_some(0); width];
        let (mut blocked_until, mut clear) = (vec![0; 2 * width + 1], vec![false; 2 * width + 1]);
        for half_row in 0..=2 * height {
            blocked_until.fill(0);
            let mut block = |first: usize, last: usize, gap: usize| {
                if let Some(&reach) = reach.get(gap) {
                    let until = &mut blocked_until[first.saturating_sub(reach)];
                    *until = (last + reach + 1).max(*until);
                }
            };
            for column in 0..width {
                if above[column] < half_row / 2 {
                    top_below[column] = Some(above[column] + 1);
                    above[column] = next_obstacle(column, half_row / 2);
                }
                let gap_below = top_below[column].map_or(far, |top| half_row - 2 * top);
                block(2 * column, 2 * column + 2, gap_below.min((2 * above[column]).saturating_sub(half_row)));
            }
            if border_blocks {
                block(0, 0, 0);
                block(2 * width, 2 * width, 0);
            }
            let mut until = 0;
            for sample in 0..clear.len() {
                until = blocked_until[sample].max(until);
                clear[sample] = sample >= until;
            }
            visit(half_row, &clear);
        }
    }
}
