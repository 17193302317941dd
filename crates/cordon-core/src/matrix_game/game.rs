use nalgebra::{DMatrix, DVector};

use super::generation::{equilibrium, polish};
use super::profile::Profile;
use crate::model::{Error, Result};

/// A zero-sum game in which the defender picks a row, the intruder picks a column, and the defender wins the entry.
///
/// ```
/// use cordon_core::MatrixGame;
///
/// let game = MatrixGame::from_rows(&[[0.6, 0.0], [0.0, 0.3]])?;
/// let equilibrium = game.solve()?;
/// assert!((equilibrium.value - 0.2).abs() < 1e-12);
/// assert!((equilibrium.defender[1] - 2.0 / 3.0).abs() < 1e-12);
/// assert!(equilibrium.exploitability < 1e-12);
/// # Ok::<(), cordon_core::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct MatrixGame {
    payoffs: DMatrix<f64>,
}

/// A mixed-strategy Nash equilibrium. A game may have many, but all have the same value.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Equilibrium {
    /// V* of equation 12.
    pub value: f64,
    /// σ_D: a probability for each row.
    pub defender: DVector<f64>,
    /// σ_A: a probability for each column.
    pub intruder: DVector<f64>,
    /// See [`MatrixGame::exploitability`]. `value` is no further than this from the game's true value.
    pub exploitability: f64,
}

impl MatrixGame {
    /// Checks that the matrix has at least one entry, and that all are finite.
    pub fn new(payoffs: DMatrix<f64>) -> Result<Self> {
        if payoffs.is_empty() {
            return Err(Error::invalid("payoffs", "is empty; give at least one row and one column"));
        }
        if let Some(index) = payoffs.iter().position(|entry| !entry.is_finite()) {
            let (row, column) = payoffs.vector_to_matrix_index(index);
            let problem = format!("is {}; give a finite number", payoffs[index]);
            return Err(Error::invalid(format!("payoffs[{row}][{column}]"), problem));
        }
        Ok(Self { payoffs })
    }

    /// Like [`new`](Self::new), from rows of equal length.
    pub fn from_rows(rows: &[impl AsRef<[f64]>]) -> Result<Self> {
        let columns = rows.first().map_or(0, |row| row.as_ref().len());
        if let Some(row) = rows.iter().position(|row| row.as_ref().len() != columns) {
            return Err(Error::invalid(format!("payoffs[{row}]"), format!("must have {columns} entries, like row 0")));
        }
        Self::new(DMatrix::from_fn(rows.len(), columns, |row, column| rows[row].as_ref()[column]))
    }

    /// The paper's V.
    pub fn payoffs(&self) -> &DMatrix<f64> {
        &self.payoffs
    }

    /// Finds an equilibrium by linear programming.
    ///
    /// The answer is checked against the matrix. Where entries differ too much in size for floating point, it is
    /// found again in exact arithmetic, which is affordable while each side mixes up to about fifty strategies.
    /// Beyond that, [`Equilibrium::exploitability`] says how good it is.
    pub fn solve(&self) -> Result<Equilibrium> {
        let rough = equilibrium(&self.payoffs, Profile::safest_pure(&self.payoffs), &|_| false, &())?;
        let mixes = polish(&self.payoffs, rough);
        let (lower_value, upper_value) = (mixes.lower_value(&self.payoffs, 0.0), mixes.upper_value(&self.payoffs, 0.0));
        Ok(Equilibrium {
            value: mixes.payoff(&self.payoffs).min(upper_value).max(lower_value),
            exploitability: (upper_value - lower_value).max(0.0),
            defender: mixes.rows,
            intruder: mixes.columns,
        })
    }

    /// Equation 12: the expected payoff σ_Dᵀ V σ_A of any two mixed strategies.
    pub fn payoff(&self, defender: &DVector<f64>, intruder: &DVector<f64>) -> Result<f64> {
        Ok(self.mixes(defender, intruder)?.payoff(&self.payoffs))
    }

    /// What the two sides together would gain by each switching to its best response. It is zero exactly when the
    /// strategies satisfy equation 13.
    pub fn exploitability(&self, defender: &DVector<f64>, intruder: &DVector<f64>) -> Result<f64> {
        let mixes = self.mixes(defender, intruder)?;
        Ok((mixes.upper_value(&self.payoffs, 0.0) - mixes.lower_value(&self.payoffs, 0.0)).max(0.0))
    }

    pub(crate) fn check_row(&self, row: usize) -> Result<()> {
        let rows = self.payoffs.nrows();
        if row < rows { Ok(()) } else { Err(Error::invalid("row", format!("is {row}; give 0 to {}", rows - 1))) }
    }

    fn mixes(&self, defender: &DVector<f64>, intruder: &DVector<f64>) -> Result<Profile> {
        let checked = |key: &str, mix: &DVector<f64>, count: usize| {
            if mix.len() == count && mix.iter().all(|&share| share >= 0.0) && (mix.sum() - 1.0).abs() <= 1e-6 {
                Ok(mix / mix.sum())
            } else {
                Err(Error::invalid(key, format!("must be {count} probabilities that add up to 1")))
            }
        };
        Ok(Profile {
            rows: checked("defender", defender, self.payoffs.nrows())?,
            columns: checked("intruder", intruder, self.payoffs.ncols())?,
        })
    }
}
