//! A matrix game as a linear program for each player, in floating point.

use good_lp::solvers::WithTimeLimit;
use good_lp::{Expression, ProblemVariables, Solution, SolverModel, microlp, variable};
use nalgebra::{DMatrix, DVector};

use super::profile::Profile;
use crate::model::{Error, Result};

/// The simplex method loses its accuracy on much larger coefficients. Beyond this, an entry only says "always" or
/// "never".
const LARGEST_ENTRY: f64 = 1e7;

/// Smaller shares are the solver's rounding.
const LEAST_SHARE: f64 = 1e-13;

/// The solver has no limit on its pivots, so this is what ends a program on which it cycles.
const TIME_LIMIT_S: f64 = 60.0;

pub(super) fn solve(payoffs: &DMatrix<f64>) -> Result<Profile> {
    let pure = Profile::safest_pure(payoffs);
    // Halved, so that no difference overflows.
    let (lower_value, upper_value) = (pure.lower_value(payoffs, 0.0) / 2.0, pure.upper_value(payoffs, 0.0) / 2.0);
    if lower_value >= upper_value {
        return Ok(pure);
    }
    // This puts the value between 0 and 1, which is the scale that the solver's tolerances assume.
    let scaled = payoffs
        .map(|entry| ((entry / 2.0 - lower_value) / (upper_value - lower_value)).clamp(-LARGEST_ENTRY, LARGEST_ENTRY));
    // The solver gives no dual values, so the intruder has a program of its own.
    Ok(Profile { rows: maximin(&scaled.add_scalar(1.0))?, columns: maximin(&(-scaled.transpose()).add_scalar(2.0))? })
}

/// The best row mix of a game whose value is positive: the least weights that win 1 against every column. In this
/// form the dual simplex method needs no first phase.
fn maximin(payoffs: &DMatrix<f64>) -> Result<DVector<f64>> {
    let mut variables = ProblemVariables::new();
    let weights = variables.add_vector(variable().min(0.0), payoffs.nrows());
    let total: Expression = weights.iter().sum();
    let mut program = variables.minimise(total).using(microlp).with_time_limit(TIME_LIMIT_S);
    for column in payoffs.column_iter() {
        let mut won = Expression::with_capacity(weights.len());
        for (&entry, &weight) in column.iter().zip(&weights) {
            won.add_mul(entry, weight);
        }
        program.add_constraint(won.geq(1.0));
    }
    let solution = program.solve().map_err(|error| Error::LinearProgram(error.to_string()))?;
    distribution(weights.iter().map(|&weight| solution.value(weight)).collect())
}

fn distribution(shares: Vec<f64>) -> Result<DVector<f64>> {
    let shares = DVector::from_vec(shares).map(|share| if share < LEAST_SHARE { 0.0 } else { share });
    let total = shares.sum();
    if total.is_normal() { Ok(shares / total) } else { Err(Error::LinearProgram("it gave no probabilities".into())) }
}
