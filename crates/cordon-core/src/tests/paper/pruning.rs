use nalgebra::{DMatrix, DVector};
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

use crate::MatrixGame;
use crate::algorithm_1::undominated_rows;
use crate::paper::{are_similar, elim_dominated, elim_similar, iedsms, is_dominated, strategic_distance};

fn game(rows: &[&[f64]]) -> MatrixGame {
    MatrixGame::from_rows(rows).unwrap()
}

#[test]
fn mixes_dominate_where_no_single_row_does() {
    for scale in [1e-200, 1e-9, 1.0, 1e200] {
        for (third, dominated) in [(0.4, true), (0.5, true), (0.500_001, false)] {
            let game = game(&[&[scale, 0.0], &[0.0, 1.0], &[third * scale, third]]);
            assert_eq!(is_dominated(&game, 2), Ok(dominated), "{third} at scale {scale}");
            assert_eq!(is_dominated(&game, 0), Ok(false));
        }
    }
    assert_eq!(is_dominated(&game(&[&[1.0, 0.0], &[0.0, 1.0], &[-1e20, -1e20], &[0.6, 0.6]]), 3), Ok(false));
    assert!(is_dominated(&game(&[&[1.0]]), 1).is_err());
}

#[test]
fn one_of_several_equal_rows_stays() {
    assert_eq!(elim_dominated(&game(&[&[0.2, 0.7], &[0.9, 0.1], &[0.2, 0.7], &[0.2, 0.7]])), Ok(vec![0, 1]));
    assert_eq!(elim_dominated(&game(&[&[0.0, 0.0], &[0.0, 0.0]])), Ok(vec![0]));
    assert_eq!(elim_dominated(&game(&[&[-3.0, 2.0]])), Ok(vec![0]));
}

#[test]
fn iedsms_takes_turns_until_nothing_is_dominated() {
    // Row 2 is needed only against column 2, which a mix of the other columns beats.
    let game = game(&[&[4.0, 0.0, 3.0], &[0.0, 4.0, 3.0], &[1.0, 1.0, 9.0]]);
    assert_eq!(elim_dominated(&game), Ok(vec![0, 1, 2]));
    let left = iedsms(&game).unwrap();
    assert_eq!((left.rows, left.columns), (vec![0, 1], vec![0, 1]));
}

#[test]
fn an_equilibrium_of_what_iedsms_leaves_is_one_of_the_whole_game() {
    let mut rng = ChaCha8Rng::seed_from_u64(3);
    for case in 0..150 {
        let (rows, columns) = (rng.random_range(1..9), rng.random_range(1..7));
        let entry = |_, _| if case % 2 == 0 { f64::from(rng.random_range(-2..=2)) } else { rng.random() };
        let whole = MatrixGame::new(DMatrix::from_fn(rows, columns, entry)).unwrap();
        let left = iedsms(&whole).unwrap();
        let part = MatrixGame::new(whole.payoffs().select_rows(&left.rows).select_columns(&left.columns)).unwrap();
        assert_eq!(elim_dominated(&part).unwrap().len(), left.rows.len());
        let equilibrium = part.solve().unwrap();
        let lift = |mix: &DVector<f64>, kept: &[usize], count| {
            DVector::from_fn(count, |index, _| kept.binary_search(&index).map_or(0.0, |place| mix[place]))
        };
        let defender = lift(&equilibrium.defender, &left.rows, rows);
        let intruder = lift(&equilibrium.intruder, &left.columns, columns);
        assert!(whole.exploitability(&defender, &intruder).unwrap() < 1e-8, "{}", whole.payoffs());
    }
}

#[test]
fn remembered_witnesses_change_no_verdict() {
    let mut rng = ChaCha8Rng::seed_from_u64(4);
    let payoffs = DMatrix::from_fn(30, 4, |_, _| rng.random());
    let mut witnesses = vec![Vec::new(); 30];
    for count in 1..=30 {
        let part = MatrixGame::new(payoffs.rows(0, count).into()).unwrap();
        assert_eq!(undominated_rows(part.payoffs(), &mut witnesses, &()), elim_dominated(&part));
    }
}

#[test]
fn the_formations_of_figure_2_are_0_066_apart() {
    let game = game(&[&[0.55, 0.27, 0.12], &[0.53, 0.21, 0.14]]);
    assert!((strategic_distance(&game, 0, 1).unwrap() - 0.0044_f64.sqrt()).abs() < 1e-12);
    assert_eq!((are_similar(&game, 0, 1, 0.06), are_similar(&game, 1, 0, 0.07)), (Ok(false), Ok(true)));
    assert!(are_similar(&game, 2, 0, 0.1).is_err());
}

#[test]
fn the_less_used_of_the_most_similar_pair_goes_first() {
    let game = game(&[&[0.9, 0.0], &[0.0, 0.7], &[0.89, 0.02], &[0.1, 0.5]]);
    let expected: [&[usize]; 6] = [&[1], &[1], &[1, 2], &[1, 2, 3], &[0, 1, 2, 3], &[0, 1, 2, 3]];
    for (max_rows, expected) in expected.into_iter().enumerate() {
        assert_eq!(elim_similar(&game, max_rows).unwrap(), expected, "at most {max_rows}");
    }
}
