//! A matrix game as a linear program, in floating point.

use good_lp::solvers::highs::{HighsParallelType, HighsPresolveType, HighsSolverType, highs};
use good_lp::solvers::{DualValues, SolutionStatus, SolutionWithDual};
use good_lp::{Expression, ProblemVariables, Solution, SolverModel, variable};
use nalgebra::{DMatrix, DVector};

use super::Mixes;
use crate::{Error, Result};

/// HiGHS fails on much larger coefficients. Beyond this, an entry only says "always" or "never".
const LARGEST_ENTRY: f64 = 1e7;

/// Smaller shares are the solver's rounding.
const LEAST_SHARE: f64 = 1e-13;

pub(super) fn solve(payoffs: &DMatrix<f64>) -> Result<Mixes> {
    let pure = Mixes::safest_pure(payoffs);
    // Halved, so that no difference overflows.
    let (floor, ceiling) = (pure.floor(payoffs, 0.0) / 2.0, pure.ceiling(payoffs, 0.0) / 2.0);
    if floor >= ceiling {
        return Ok(pure);
    }
    // This puts the value between 0 and 1, which is the scale that the solver's tolerances assume.
    let scaled = payoffs.map(|entry| ((entry / 2.0 - floor) / (ceiling - floor)).clamp(-LARGEST_ENTRY, LARGEST_ENTRY));
    if scaled.ncols() <= scaled.nrows() {
        maximin(&scaled)
    } else {
        // The simplex method is quicker with fewer constraints, so the intruder's program is solved.
        maximin(&-scaled.transpose()).map(|swapped| Mixes { rows: swapped.columns, columns: swapped.rows })
    }
}

/// Maximises what the row mix wins against every column. The dual values are the column mix.
fn maximin(payoffs: &DMatrix<f64>) -> Result<Mixes> {
    let mut variables = ProblemVariables::new();
    let shares = variables.add_vector(variable().min(0.0), payoffs.nrows());
    let value = variables.add(variable());
    let mut program = variables
        .maximise(value)
        .using(highs)
        .set_solver(HighsSolverType::Simplex)
        .set_presolve(HighsPresolveType::Off)
        .set_parallel(HighsParallelType::Off)
        .set_threads(1)
        .set_option("primal_feasibility_tolerance", 1e-10)
        .set_option("dual_feasibility_tolerance", 1e-10)
        .set_option("simplex_iteration_limit", 1_000_000);
    program.add_constraint(shares.iter().sum::<Expression>().eq(1.0));
    let mut columns = Vec::with_capacity(payoffs.ncols());
    for column in payoffs.column_iter() {
        let mut won = Expression::with_capacity(shares.len() + 1);
        for (&entry, &share) in column.iter().zip(&shares) {
            won.add_mul(entry, share);
        }
        columns.push(program.add_constraint(won.geq(value)));
    }
    let mut solution = program.solve().map_err(|error| Error::LinearProgram(error.to_string()))?;
    if matches!(solution.status(), SolutionStatus::TimeLimit) {
        return Err(Error::LinearProgram("it reached its iteration limit".into()));
    }
    let rows = distribution(shares.iter().map(|&share| solution.value(share)).collect())?;
    let duals = solution.compute_dual();
    Ok(Mixes { rows, columns: distribution(columns.into_iter().map(|column| duals.dual(column).abs()).collect())? })
}

fn distribution(shares: Vec<f64>) -> Result<DVector<f64>> {
    let shares = DVector::from_vec(shares).map(|share| if share < LEAST_SHARE { 0.0 } else { share });
    let total = shares.sum();
    if total.is_normal() { Ok(shares / total) } else { Err(Error::LinearProgram("it gave no probabilities".into())) }
}
