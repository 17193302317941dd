//! Definition 4: formations that pay nearly alike, wherever their robots stand.

use nalgebra::{DMatrix, DVector};

use crate::matrix_game::MatrixGame;
use crate::model::{Monitor, Result};

/// The left side of equation 16: the Euclidean distance between two rows.
pub fn strategic_distance(game: &MatrixGame, a: usize, b: usize) -> Result<f64> {
    game.check_row(a.max(b))?;
    Ok((game.payoffs().row(a) - game.payoffs().row(b)).iter().fold(0.0, |length, &part| f64::hypot(length, part)))
}

/// Equation 16: whether two rows are strategically ε-similar.
pub fn are_similar(game: &MatrixGame, a: usize, b: usize, epsilon: f64) -> Result<bool> {
    Ok(strategic_distance(game, a, b)? < epsilon)
}

/// Algorithm 1's `elim_similar`: the rows that are left, in order, when one of the most similar pair is removed
/// until at most `max_rows` remain. One row always stays.
///
/// Of the pair, the one that the game's equilibrium uses less goes, or else the one that pays less on average. Even
/// so, this can lower the game's value.
pub fn elim_similar(game: &MatrixGame, max_rows: usize) -> Result<Vec<usize>> {
    Ok(distinct_rows(game.payoffs(), &game.solve()?.defender, max_rows, &()).unwrap_or_default())
}

/// Like [`elim_similar`], given how much each row is used; `None` if the monitor stops it.
pub(super) fn distinct_rows(
    payoffs: &DMatrix<f64>,
    usage: &DVector<f64>,
    max_rows: usize,
    monitor: &dyn Monitor,
) -> Option<Vec<usize>> {
    let count = payoffs.nrows();
    if count <= max_rows {
        return Some((0..count).collect());
    }
    // Each row becomes one run of memory, scaled so that no square overflows, and without what all have in common.
    let mut rows = payoffs.transpose() / payoffs.amax().max(f64::MIN_POSITIVE);
    let first = rows.column(0).clone_owned();
    rows.column_iter_mut().for_each(|mut row| row -= &first);
    // |a − b|² = |a|² + |b|² − 2 a·b is several times quicker, and near enough for ranking pairs.
    let squares: Vec<f64> = rows.column_iter().map(|row| row.dot(&row)).collect();
    let mut pairs = Vec::new();
    for later in 0..count {
        if monitor.stopped() {
            return None;
        }
        let distance =
            |earlier: usize| squares[earlier] + squares[later] - 2.0 * rows.column(earlier).dot(&rows.column(later));
        pairs.extend((0..later).map(|earlier| (distance(earlier), earlier, later)));
    }
    pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut stays = vec![true; count];
    let mut excess = count - max_rows;
    for (_, earlier, later) in pairs {
        if excess > 0 && stays[earlier] && stays[later] {
            let worth = |row: usize| (usage[row], rows.column(row).sum());
            stays[if worth(earlier) < worth(later) { earlier } else { later }] = false;
            excess -= 1;
        }
    }
    Some((0..count).filter(|&row| stays[row]).collect())
}
