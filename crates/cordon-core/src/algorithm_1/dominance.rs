//! Definition 3: strategies that a mix of the others makes needless.

use nalgebra::DMatrix;

use crate::matrix_game::{EPSILON, MatrixGame, Profile, equilibrium};
use crate::model::{Error, Monitor, Result};

/// A mix of columns against which a row beats all the others, which proves that it is not dominated.
pub(super) type Witness = Vec<(usize, f64)>;

/// The strategies that survive [`iedsms`], in order.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Survivors {
    /// The defender's.
    pub rows: Vec<usize>,
    /// The intruder's.
    pub columns: Vec<usize>,
}

/// Equation 15: whether some mix of the other rows pays at least as much as `row` in every column.
pub fn is_dominated(game: &MatrixGame, row: usize) -> Result<bool> {
    game.check_row(row)?;
    let others: Vec<usize> = (0..game.payoffs().nrows()).filter(|&other| other != row).collect();
    Ok(matches!(test_row(game.payoffs(), row, &others, &())?, Finding::Dominated))
}

/// Algorithm 1's `elim_dominated`: the rows that are left, in order, when dominated ones are removed.
///
/// Rows go one at a time from the last, so the first of several equal rows stays. The game keeps its value.
pub fn elim_dominated(game: &MatrixGame) -> Result<Vec<usize>> {
    undominated_rows(game.payoffs(), &mut vec![Witness::new(); game.payoffs().nrows()], &())
}

/// The iterated elimination of strategies dominated by a mixed strategy, for both sides in turn.
///
/// Every equilibrium of what is left is one of the whole game, with the same value. The whole game may have more,
/// since Definition 3 is weak dominance.
pub fn iedsms(game: &MatrixGame) -> Result<Survivors> {
    let (rows, columns) = game.payoffs().shape();
    let mut left = Survivors { rows: (0..rows).collect(), columns: (0..columns).collect() };
    let part = |left: &Survivors| game.payoffs().select_rows(&left.rows).select_columns(&left.columns);
    let among = |indices: &[usize], payoffs| -> Result<Vec<usize>> {
        Ok(elim_dominated(&MatrixGame::new(payoffs)?)?.into_iter().map(|kept| indices[kept]).collect())
    };
    loop {
        left.rows = among(&left.rows, part(&left))?;
        let columns = among(&left.columns, -part(&left).transpose())?;
        if columns == left.columns {
            return Ok(left);
        }
        left.columns = columns;
    }
}

/// Like [`elim_dominated`], but needs no linear program for a row whose witness from an earlier call still holds.
/// Once the monitor says stop, the rows not yet tested stay.
pub(crate) fn undominated_rows(
    payoffs: &DMatrix<f64>,
    witnesses: &mut [Witness],
    monitor: &dyn Monitor,
) -> Result<Vec<usize>> {
    let mut kept: Vec<usize> = (0..payoffs.nrows()).collect();
    for row in (0..payoffs.nrows()).rev() {
        let others: Vec<usize> = kept.iter().copied().filter(|&other| other != row).collect();
        let lead = |other: usize| -> f64 {
            witnesses[row].iter().map(|&(column, share)| share * advantage(payoffs, row, other, column)).sum()
        };
        if others.iter().all(|&other| lead(other) > 0.0) {
            continue;
        }
        match test_row(payoffs, row, &others, monitor)? {
            Finding::Dominated => kept = others,
            Finding::Needed(witness) => witnesses[row] = witness,
            Finding::Stopped => break,
        }
    }
    Ok(kept)
}

enum Finding {
    Dominated,
    Needed(Witness),
    Stopped,
}

/// A row is dominated exactly if the game of what the others pay beyond it has a value of zero or more.
fn test_row(payoffs: &DMatrix<f64>, row: usize, others: &[usize], monitor: &dyn Monitor) -> Result<Finding> {
    if others.is_empty() {
        return Ok(Finding::Needed(Witness::new()));
    }
    // Most rows that are needed are the best in some column. The widest such lead is the likeliest to last.
    let least_lead = |column| {
        let mut leads = others.iter().map(|&other| advantage(payoffs, row, other, column));
        (column, leads.try_fold(f64::MAX, |least, lead| (lead > 0.0).then(|| least.min(lead))).unwrap_or(0.0))
    };
    let widest = (0..payoffs.ncols()).map(least_lead).max_by(|a, b| a.1.total_cmp(&b.1));
    if let Some((column, _)) = widest.filter(|&(_, lead)| lead > 0.0) {
        return Ok(Finding::Needed(vec![(column, 1.0)]));
    }
    // A column in which the row beats nobody is no obstacle. Scaling the rest alike keeps the value's sign.
    let (columns, scales): (Vec<usize>, Vec<f64>) = (0..payoffs.ncols())
        .map(|column| {
            let leads = others.iter().map(|&other| advantage(payoffs, row, other, column));
            (column, leads.fold(0.0, f64::max))
        })
        .filter(|&(_, lead)| lead > 0.0)
        .unzip();
    if columns.is_empty() {
        return Ok(Finding::Dominated);
    }
    let surplus = DMatrix::from_fn(others.len(), columns.len(), |other, column| {
        (advantage(payoffs, others[other], row, columns[column]) / scales[column]).min(f64::MAX)
    });
    let dominated = |mixes: &Profile| mixes.lower_value(&surplus, EPSILON) >= 0.0;
    let needed = |mixes: &Profile| mixes.upper_value(&surplus, EPSILON) < 0.0;
    let clearly_needed = |mixes: &Profile| mixes.upper_value(&surplus, -EPSILON) < 0.0;
    let mixes = equilibrium(
        &surplus,
        Profile::safest_pure(&surplus),
        &|mixes| dominated(mixes) || clearly_needed(mixes),
        monitor,
    )?;
    if monitor.stopped() {
        Ok(Finding::Stopped)
    } else if dominated(&mixes) {
        Ok(Finding::Dominated)
    } else if needed(&mixes) {
        let shares = mixes.columns.iter().zip(scales).map(|(share, scale)| share / scale);
        Ok(Finding::Needed(columns.into_iter().zip(shares).filter(|&(_, share)| share > 0.0).collect()))
    } else {
        Err(Error::LinearProgram(format!("it is too inexact to tell whether row {row} is dominated")))
    }
}

/// Half of what `row` pays beyond `other`, so that it cannot overflow. A difference in the last bits is none.
fn advantage(payoffs: &DMatrix<f64>, row: usize, other: usize, column: usize) -> f64 {
    let (own, others) = (payoffs[(row, column)] / 2.0, payoffs[(other, column)] / 2.0);
    if (own - others).abs() <= 4.0 * f64::EPSILON * own.abs().max(others.abs()) { 0.0 } else { own - others }
}
