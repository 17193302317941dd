//! The simplex method in whole numbers, for small games whose entries differ too much in size for floating point.

use nalgebra::{DMatrix, DVector};
use num_bigint::BigInt;

use super::profile::Profile;
use crate::model::Monitor;

/// The equilibrium, rounded only at the very end. `None` if the monitor stops it, or if it would take more than
/// the `budget` of word multiplications that is left.
pub(super) fn solve(payoffs: &DMatrix<f64>, budget: &mut f64, monitor: &dyn Monitor) -> Option<Profile> {
    let mut tableau = Tableau::new(payoffs);
    *budget -= tableau.likely_work();
    if *budget < 0.0 {
        return None;
    }
    let mut stalled = false;
    while let Some(column) = tableau.entering(stalled) {
        if monitor.stopped() {
            return None;
        }
        let row = tableau.leaving(column)?;
        stalled = tableau.cells[row][payoffs.ncols()] == BigInt::ZERO;
        tableau.pivot(row, column);
    }
    Some(tableau.mixes())
}

/// "Maximise Σy subject to Ay ≤ 1, y ≥ 0" for the game shifted to positive entries. The last row is the objective,
/// the last column is the right-hand side, and all cells share one denominator.
struct Tableau {
    cells: Vec<Vec<BigInt>>,
    denominator: BigInt,
    /// The variable of each row. The game's columns are numbered first, then the slacks of its rows.
    basic: Vec<usize>,
    /// The variable of each column.
    non_basic: Vec<usize>,
}

impl Tableau {
    fn new(payoffs: &DMatrix<f64>) -> Self {
        let (rows, columns) = payoffs.shape();
        let exponents = payoffs.iter().filter(|&&entry| entry != 0.0).map(|&entry| libm::frexp(entry).1);
        let unit = exponents.min().unwrap_or(0);
        let whole = |entry: f64| {
            let (fraction, exponent) = libm::frexp(entry);
            BigInt::from(libm::scalbn(fraction, 53) as i64) << (exponent - unit).max(0)
        };
        let shift = 1 - whole(payoffs.min());
        let mut cells: Vec<Vec<BigInt>> = payoffs
            .row_iter()
            .map(|row| row.iter().map(|&entry| whole(entry) + &shift).chain([BigInt::from(1)]).collect())
            .collect();
        cells.push(std::iter::repeat_n(BigInt::from(-1), columns).chain([BigInt::ZERO]).collect());
        Self {
            cells,
            denominator: BigInt::from(1),
            basic: (columns..columns + rows).collect(),
            non_basic: (0..columns).collect(),
        }
    }

    /// Cells grow into determinants of the game, and there are about two pivots for each strategy.
    fn likely_work(&self) -> f64 {
        let (rows, columns) = (self.basic.len() as f64, self.non_basic.len() as f64);
        let bits = self.cells.iter().flatten().map(BigInt::bits).max().unwrap_or(0) as f64;
        let words = rows.min(columns) * bits / 64.0;
        2.0 * rows.min(columns) * rows * columns * (words * words + 100.0)
    }

    /// The steepest column; but after a pivot that gained nothing, the first, since Bland's rule cannot cycle.
    fn entering(&self, stalled: bool) -> Option<usize> {
        let objective = &self.cells[self.basic.len()];
        let gaining = (0..self.non_basic.len()).filter(|&column| objective[column] < BigInt::ZERO);
        if stalled {
            gaining.min_by_key(|&column| self.non_basic[column])
        } else {
            gaining.min_by_key(|&column| &objective[column])
        }
    }

    fn leaving(&self, column: usize) -> Option<usize> {
        let cross = |a: usize, b: usize| &self.cells[a][self.non_basic.len()] * &self.cells[b][column];
        (0..self.basic.len())
            .filter(|&row| self.cells[row][column] > BigInt::ZERO)
            .min_by(|&a, &b| cross(a, b).cmp(&cross(b, a)).then(self.basic[a].cmp(&self.basic[b])))
    }

    /// Integer pivoting: every division by the old denominator is exact.
    fn pivot(&mut self, row: usize, column: usize) {
        let mut pivot_row = std::mem::take(&mut self.cells[row]);
        for other in self.cells.iter_mut().filter(|other| !other.is_empty()) {
            let factor = other[column].clone();
            for (cell, above) in other.iter_mut().zip(&pivot_row) {
                *cell = (&*cell * &pivot_row[column] - &factor * above) / &self.denominator;
            }
            other[column] = -factor;
        }
        std::mem::swap(&mut pivot_row[column], &mut self.denominator);
        self.cells[row] = pivot_row;
        std::mem::swap(&mut self.basic[row], &mut self.non_basic[column]);
    }

    fn mixes(&self) -> Profile {
        let (rows, columns) = (self.basic.len(), self.non_basic.len());
        let total = &self.cells[rows][columns];
        let mut mixes = Profile { rows: DVector::zeros(rows), columns: DVector::zeros(columns) };
        for (row, &variable) in self.basic.iter().enumerate().filter(|&(_, &variable)| variable < columns) {
            mixes.columns[variable] = share(&self.cells[row][columns], total);
        }
        for (column, &variable) in self.non_basic.iter().enumerate().filter(|&(_, &variable)| variable >= columns) {
            mixes.rows[variable - columns] = share(&self.cells[rows][column], total);
        }
        mixes
    }
}

/// `part / total` for 0 ≤ `part` ≤ `total`, to full precision however small it is.
fn share(part: &BigInt, total: &BigInt) -> f64 {
    let shift = (total.bits() - part.bits() + 64).min(1200);
    u128::try_from((part << shift) / total).map_or(0.0, |scaled| libm::scalbn(scaled as f64, -(shift as i32)))
}
