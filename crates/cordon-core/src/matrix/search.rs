//! Solves a game on a growing part of its matrix. Equilibria mostly use few strategies, so the programs stay small,
//! and a search can be stopped between two of them.

use nalgebra::{DMatrix, DVector};

use super::mixes::support;
use super::{Mixes, exact, lp};
use crate::{Monitor, Result};

/// The slack to which [`search`] solves a game.
pub(crate) const COARSE: f64 = 1e-9;

/// The slack that rounding an exact answer needs.
const FINE: f64 = 8.0 * f64::EPSILON;

/// Word multiplications that exact arithmetic may spend on a wrong answer (seconds), and on the last digits of a
/// good one (milliseconds).
const RESCUE_BUDGET: f64 = 1e10;
const POLISH_BUDGET: f64 = 2e7;

/// An equilibrium, found from `start`; or the best mixes so far, if they are `enough` for the caller or the monitor
/// stops the search.
pub(crate) fn search(
    payoffs: &DMatrix<f64>,
    start: Mixes,
    enough: &dyn Fn(&Mixes) -> bool,
    monitor: &dyn Monitor,
) -> Result<Mixes> {
    let done = |mixes: &Mixes| enough(mixes) || mixes.is_equilibrium(payoffs, COARSE);
    let mut failure = None;
    let mixes = grow(payoffs, start, 16, &done, |part| match monitor.should_stop() {
        Some(_) => None,
        None => lp::solve(part).map_err(|error| failure = Some(error)).ok(),
    });
    let mut budget = RESCUE_BUDGET;
    let mixes = grow(payoffs, mixes, 4, &done, |part| exact::solve(part, &mut budget, monitor));
    match failure {
        Some(error) if !done(&mixes) && monitor.should_stop().is_none() => Err(error),
        _ => Ok(mixes),
    }
}

/// Makes the last digits right too, where that is cheap.
pub(super) fn polish(payoffs: &DMatrix<f64>, mixes: Mixes) -> Mixes {
    let mut budget = POLISH_BUDGET;
    grow(payoffs, mixes, 4, &|mixes| mixes.is_equilibrium(payoffs, FINE), |part| exact::solve(part, &mut budget, &()))
}

/// Starts from the strategies that `best` uses, and adds at least `batch` best replies a side in each round.
fn grow(
    payoffs: &DMatrix<f64>,
    mut best: Mixes,
    batch: usize,
    done: &dyn Fn(&Mixes) -> bool,
    mut solve: impl FnMut(&DMatrix<f64>) -> Option<Mixes>,
) -> Mixes {
    let (mut rows, mut columns) = (support(&best.rows), support(&best.columns));
    let mut latest = best.clone();
    let mut first_round = true;
    while !done(&best) {
        let new_rows = add_replies(&mut rows, &latest.against_rows(payoffs, 0.0), batch);
        let new_columns = add_replies(&mut columns, &-latest.against_columns(payoffs, 0.0), batch);
        if !(std::mem::take(&mut first_round) || new_rows || new_columns) {
            break;
        }
        let Some(part) = solve(&payoffs.select_columns(&columns).select_rows(&rows)) else { break };
        latest = Mixes {
            rows: spread(&part.rows, &rows, payoffs.nrows()),
            columns: spread(&part.columns, &columns, payoffs.ncols()),
        };
        if done(&latest) {
            return latest;
        }
        best.keep_better(&latest, payoffs);
    }
    best
}

/// Adds the highest-scoring strategies that are not yet `chosen`, unless a chosen one scores best already.
fn add_replies(chosen: &mut Vec<usize>, scores: &DVector<f64>, batch: usize) -> bool {
    let mut is_new = vec![true; scores.len()];
    chosen.iter().for_each(|&index| is_new[index] = false);
    let mut replies: Vec<usize> = (0..scores.len()).filter(|&index| is_new[index]).collect();
    replies.sort_by(|&a, &b| scores[b].total_cmp(&scores[a]));
    let best_chosen = chosen.iter().map(|&index| scores[index]).fold(f64::MIN, f64::max);
    let improves = replies.first().is_some_and(|&reply| scores[reply] > best_chosen);
    if improves || chosen.len() < batch {
        replies.truncate(batch.max(chosen.len() / 4));
        chosen.extend(replies);
    }
    improves
}

fn spread(shares: &DVector<f64>, indices: &[usize], count: usize) -> DVector<f64> {
    let mut mix = DVector::zeros(count);
    indices.iter().zip(shares).for_each(|(&index, &share)| mix[index] = share);
    mix
}
