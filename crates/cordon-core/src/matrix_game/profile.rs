use nalgebra::{DMatrix, DVector};

/// A mixed strategy for each side.
///
/// Several methods take an `epsilon`: each term of a payoff is moved in the mix's favour by that share of its own
/// size. This rates a mix by the entries that it meets, and not by the largest in the matrix.
#[derive(Clone, Debug)]
pub(crate) struct Profile {
    pub rows: DVector<f64>,
    pub columns: DVector<f64>,
}

impl Profile {
    /// The row whose least entry is greatest, and the column whose greatest entry is least.
    pub fn safest_pure(payoffs: &DMatrix<f64>) -> Self {
        let mut row_minima = DVector::from_element(payoffs.nrows(), f64::MAX);
        payoffs
            .column_iter()
            .for_each(|column| row_minima.zip_apply(&column, |least, entry| *least = least.min(entry)));
        let column_maxima = DVector::from_iterator(payoffs.ncols(), payoffs.column_iter().map(|column| column.max()));
        let only = |chosen: usize, count: usize| DVector::from_fn(count, |index, _| f64::from(index == chosen));
        Self {
            rows: only(row_minima.argmax().0, payoffs.nrows()),
            columns: only(column_maxima.argmin().0, payoffs.ncols()),
        }
    }

    /// The same mixes in a game of the `kept` rows, of which those beyond the present ones are new.
    pub fn on_rows(&self, kept: &[usize]) -> Self {
        let mut rows = DVector::from_fn(kept.len(), |row, _| self.rows.get(kept[row]).copied().unwrap_or(0.0));
        if rows.sum() == 0.0 {
            rows[0] = 1.0;
        }
        Self { rows: &rows / rows.sum(), columns: self.columns.clone() }
    }

    /// What the row mix wins against each column.
    pub fn against_columns(&self, payoffs: &DMatrix<f64>, epsilon: f64) -> DVector<f64> {
        let used = support(&self.rows);
        DVector::from_fn(payoffs.ncols(), |column, _| {
            expectation(used.iter().map(|&row| self.rows[row] * payoffs[(row, column)]), epsilon)
        })
    }

    /// What each row wins against the column mix.
    pub fn against_rows(&self, payoffs: &DMatrix<f64>, epsilon: f64) -> DVector<f64> {
        let used = support(&self.columns);
        DVector::from_fn(payoffs.nrows(), |row, _| {
            expectation(used.iter().map(|&column| self.columns[column] * payoffs[(row, column)]), -epsilon)
        })
    }

    /// The least that the row mix wins.
    pub fn lower_value(&self, payoffs: &DMatrix<f64>, epsilon: f64) -> f64 {
        self.against_columns(payoffs, epsilon).min()
    }

    /// The most that the column mix loses.
    pub fn upper_value(&self, payoffs: &DMatrix<f64>, epsilon: f64) -> f64 {
        self.against_rows(payoffs, epsilon).max()
    }

    pub fn is_equilibrium(&self, payoffs: &DMatrix<f64>, epsilon: f64) -> bool {
        self.lower_value(payoffs, epsilon) >= self.upper_value(payoffs, epsilon)
    }

    pub fn payoff(&self, payoffs: &DMatrix<f64>) -> f64 {
        self.against_rows(payoffs, 0.0).dot(&self.rows)
    }

    /// Takes over each of the other's two mixes that is the better one.
    pub fn keep_better(&mut self, other: &Self, payoffs: &DMatrix<f64>) {
        if other.lower_value(payoffs, 0.0) > self.lower_value(payoffs, 0.0) {
            self.rows.clone_from(&other.rows);
        }
        if other.upper_value(payoffs, 0.0) < self.upper_value(payoffs, 0.0) {
            self.columns.clone_from(&other.columns);
        }
    }
}

/// The strategies that a mix uses.
pub(super) fn support(mix: &DVector<f64>) -> Vec<usize> {
    (0..mix.len()).filter(|&index| mix[index] > 0.0).collect()
}

/// A mix of `count` strategies, from the shares of some of them.
pub(super) fn scatter(shares: &DVector<f64>, strategies: &[usize], count: usize) -> DVector<f64> {
    let mut mix = DVector::zeros(count);
    strategies.iter().zip(shares).for_each(|(&strategy, &share)| mix[strategy] = share);
    mix
}

fn expectation(terms: impl Iterator<Item = f64>, epsilon: f64) -> f64 {
    terms.map(|term| term + epsilon * term.abs()).sum::<f64>().clamp(f64::MIN, f64::MAX)
}
