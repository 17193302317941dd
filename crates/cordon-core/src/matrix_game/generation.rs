//! Row and column generation: solves a game on a growing part of its matrix. Equilibria mostly use few strategies, so
//! the programs stay small, and a search can be stopped between two of them.

use nalgebra::{DMatrix, DVector};

use super::lp::EPSILON;
use super::profile::{Profile, scatter, support};
use super::{exact, lp};
use crate::model::{Monitor, Result};

/// The epsilon that rounding an exact answer needs.
const ROUNDING: f64 = 8.0 * f64::EPSILON;

/// Word multiplications that exact arithmetic may spend on a wrong answer (seconds), and on the last digits of a
/// good one (milliseconds).
const RESCUE_BUDGET: f64 = 1e10;
const POLISH_BUDGET: f64 = 2e7;

/// An equilibrium, found from `start`; or the best mixes so far, if they are `enough` for the caller or the monitor
/// stops the search.
pub(crate) fn equilibrium(
    payoffs: &DMatrix<f64>,
    start: Profile,
    enough: &dyn Fn(&Profile) -> bool,
    monitor: &dyn Monitor,
) -> Result<Profile> {
    let done = |mixes: &Profile| enough(mixes) || mixes.is_equilibrium(payoffs, EPSILON);
    let mut failure = None;
    let mixes = grow(payoffs, start, 16, &done, |part| match monitor.should_stop() {
        Some(_) => None,
        None => lp::solve(part).map_err(|error| failure = Some(error)).ok(),
    });
    let mut budget = RESCUE_BUDGET;
    let mixes = grow(payoffs, mixes, 4, &done, |part| exact::solve(part, &mut budget, monitor));
    match failure {
        Some(error) if !done(&mixes) && !monitor.stopped() => Err(error),
        _ => Ok(mixes),
    }
}

/// Makes the last digits right too, where that is cheap.
pub(super) fn polish(payoffs: &DMatrix<f64>, mixes: Profile) -> Profile {
    let mut budget = POLISH_BUDGET;
    let mut solve = |part: &DMatrix<f64>| exact::solve(part, &mut budget, &());
    let done = |mixes: &Profile| mixes.is_equilibrium(payoffs, ROUNDING);
    // Mixes that pass the test may still be a few bits off, which shows where huge entries cancel.
    let rounded = solve_part(payoffs, &support(&mixes.rows), &support(&mixes.columns), &mut solve).filter(done);
    rounded.unwrap_or_else(|| grow(payoffs, mixes, 4, &done, solve))
}

/// Starts from the strategies that `best` uses, and adds at least `batch` best responses a side in each round.
fn grow(
    payoffs: &DMatrix<f64>,
    mut best: Profile,
    batch: usize,
    done: &dyn Fn(&Profile) -> bool,
    mut solve: impl FnMut(&DMatrix<f64>) -> Option<Profile>,
) -> Profile {
    let (mut rows, mut columns) = (support(&best.rows), support(&best.columns));
    let mut latest = best.clone();
    let mut first_round = true;
    while !done(&best) {
        let new_rows = add_responses(&mut rows, &latest.against_rows(payoffs, 0.0), batch);
        let new_columns = add_responses(&mut columns, &-latest.against_columns(payoffs, 0.0), batch);
        if !(std::mem::take(&mut first_round) || new_rows || new_columns) {
            break;
        }
        let Some(solved) = solve_part(payoffs, &rows, &columns, &mut solve) else { break };
        latest = solved;
        if done(&latest) {
            return latest;
        }
        best.keep_better(&latest, payoffs);
    }
    best
}

/// Adds the highest-scoring strategies that are not yet `chosen`, unless a chosen one scores best already.
fn add_responses(chosen: &mut Vec<usize>, scores: &DVector<f64>, batch: usize) -> bool {
    let mut is_new = vec![true; scores.len()];
    chosen.iter().for_each(|&index| is_new[index] = false);
    let mut responses: Vec<usize> = (0..scores.len()).filter(|&index| is_new[index]).collect();
    responses.sort_by(|&a, &b| scores[b].total_cmp(&scores[a]));
    let best_chosen = chosen.iter().map(|&index| scores[index]).fold(f64::MIN, f64::max);
    let improves = responses.first().is_some_and(|&response| scores[response] > best_chosen);
    if improves || chosen.len() < batch {
        responses.truncate(batch.max(chosen.len() / 4));
        chosen.extend(responses);
    }
    improves
}

/// The equilibrium of the game on some rows and columns, as mixes of the whole game.
fn solve_part(
    payoffs: &DMatrix<f64>,
    rows: &[usize],
    columns: &[usize],
    solve: &mut impl FnMut(&DMatrix<f64>) -> Option<Profile>,
) -> Option<Profile> {
    let part = solve(&payoffs.select_columns(columns).select_rows(rows))?;
    Some(Profile {
        rows: scatter(&part.rows, rows, payoffs.nrows()),
        columns: scatter(&part.columns, columns, payoffs.ncols()),
    })
}
