//! A matrix game as linear programs, in floating point. The solver gives no dual values, so each side has its own.

use good_lp::solvers::WithTimeLimit;
use good_lp::solvers::microlp::{MicroLpProblem, microlp};
use good_lp::{Expression, ProblemVariables, Solution, SolverModel, Variable, variable};
use nalgebra::{DMatrix, DVector};

use super::profile::{Profile, scatter};
use crate::model::{Error, Result};

/// The epsilon to which a game should be solved.
pub(crate) const EPSILON: f64 = 1e-9;

/// The simplex method loses its accuracy on much larger coefficients. Beyond this, an entry only says "always" or
/// "never".
const LARGEST_ENTRY: f64 = 1e7;

/// Smaller shares are the solver's rounding.
const LEAST_SHARE: f64 = 1e-13;

pub(super) fn solve(payoffs: &DMatrix<f64>) -> Result<Profile> {
    let pure = Profile::safest_pure(payoffs);
    // Halved, so that no difference overflows.
    let (low, high) = (pure.lower_value(payoffs, 0.0) / 2.0, pure.upper_value(payoffs, 0.0) / 2.0);
    if low >= high {
        return Ok(pure);
    }
    // This puts the value between 0 and 1, which is the scale that the solver's thresholds assume.
    let scaled = payoffs.map(|entry| ((entry / 2.0 - low) / (high - low)).clamp(-LARGEST_ENTRY, LARGEST_ENTRY));
    let surely = || Ok(Profile { rows: primal(&scaled)?, columns: primal(&-scaled.transpose())? });
    // The quick way's rounding errors can pile up where strategies are nearly alike.
    let Ok(mut best) = quickly(&scaled) else { return surely() };
    if !best.is_equilibrium(payoffs, EPSILON)
        && let Ok(second) = surely()
    {
        best.keep_better(&second, payoffs);
    }
    Ok(best)
}

/// For a game whose value is not negative. The intruder's program is smaller, since an equilibrium uses only the
/// columns that are best against the defender's mix.
fn quickly(payoffs: &DMatrix<f64>) -> Result<Profile> {
    let rows = dual(&payoffs.add_scalar(1.0))?;
    let won = payoffs.tr_mul(&rows);
    let tied = won.min() + 100.0 * EPSILON;
    let best: Vec<usize> = (0..won.len()).filter(|&column| won[column] <= tied).collect();
    let shares = primal(&-payoffs.select_columns(&best).transpose())?;
    Ok(Profile { rows, columns: scatter(&shares, &best, won.len()) })
}

/// The best row mix of a game whose value is positive: the least weights that win 1 against every column. In this
/// form the dual simplex method needs no first phase.
fn dual(payoffs: &DMatrix<f64>) -> Result<DVector<f64>> {
    let mut variables = ProblemVariables::new();
    let weights = variables.add_vector(variable().min(0.0), payoffs.nrows());
    let program = variables.minimise(weights.iter().sum::<Expression>()).using(microlp);
    winning_mix(program, payoffs, &weights, 1.0.into())
}

/// The best row mix of any game: the shares that win the most against every column.
fn primal(payoffs: &DMatrix<f64>) -> Result<DVector<f64>> {
    let mut variables = ProblemVariables::new();
    let (shares, value) = (variables.add_vector(variable().min(0.0), payoffs.nrows()), variables.add(variable()));
    let program = variables.maximise(value).using(microlp).with(shares.iter().sum::<Expression>().eq(1.0));
    winning_mix(program, payoffs, &shares, value.into())
}

/// Solves a program whose `weights` must win at least `least` against every column, and gives them as probabilities.
fn winning_mix(
    mut program: MicroLpProblem,
    payoffs: &DMatrix<f64>,
    weights: &[Variable],
    least: Expression,
) -> Result<DVector<f64>> {
    for column in payoffs.column_iter() {
        let mut won = Expression::with_capacity(weights.len() + 1);
        column
            .iter()
            .zip(weights)
            .filter(|(entry, _)| **entry != 0.0)
            .for_each(|(&entry, &row)| won.add_mul(entry, row));
        program.add_constraint(won.geq(least.clone()));
    }
    // The solver has no limit on its pivots, so only time can end a program on which it cycles.
    let time_limit_s = 5.0 + 2e-6 * (payoffs.len() * payoffs.nrows().min(payoffs.ncols())) as f64;
    let solution = program.with_time_limit(time_limit_s).solve();
    let solution = solution.map_err(|error| Error::LinearProgram(error.to_string()))?;
    let weights = DVector::from_iterator(weights.len(), weights.iter().map(|&weight| solution.value(weight)));
    let shares = weights.map(|weight| if weight < LEAST_SHARE { 0.0 } else { weight });
    let total = shares.sum();
    if total.is_normal() { Ok(shares / total) } else { Err(Error::LinearProgram("it gave no probabilities".into())) }
}
