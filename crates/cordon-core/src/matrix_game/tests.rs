use nalgebra::{DMatrix, DVector};
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

use super::game::{Equilibrium, MatrixGame};
use super::{exact, lp};

/// Solves a game, and checks equation 13 with plain matrix products, relative to the entries that each mix meets.
fn solved(game: &MatrixGame, tolerance: f64) -> Equilibrium {
    let equilibrium = game.solve().unwrap();
    let Equilibrium { defender, intruder, .. } = &equilibrium;
    for mix in [defender, intruder] {
        assert!(mix.min() >= 0.0 && (mix.sum() - 1.0).abs() < 1e-12, "{mix} for {}", game.payoffs());
    }
    let slack = game.payoffs().abs() * tolerance;
    let lower_value = (game.payoffs().tr_mul(defender) + slack.tr_mul(defender)).min();
    let upper_value = (game.payoffs() * intruder - slack * intruder).max();
    assert!(lower_value >= upper_value, "{lower_value:e} < {upper_value:e} for {:?}", game.payoffs());
    equilibrium
}

fn assert_value(rows: &[&[f64]], expected: f64) {
    let value = solved(&MatrixGame::from_rows(rows).unwrap(), 1e-13).value;
    assert!((value - expected).abs() <= 1e-12 * expected.abs() + f64::from(expected == 0.0) * 1e-15, "{value:e}");
}

#[test]
fn degenerate_games_have_their_known_values() {
    assert_value(&[&[-7.0]], -7.0);
    assert_value(&[&[3.0, -1.0, 2.0]], -1.0);
    assert_value(&[&[3.0], &[-1.0], &[2.0]], 3.0);
    assert_value(&[&[0.0, 0.0], &[0.0, 0.0]], 0.0);
    assert_value(&[&[0.4, 0.4], &[0.4, 0.4]], 0.4);
    assert_value(&[&[1.0, 0.0, 0.0], &[1.0, 0.0, 0.0], &[0.0, 1.0, 1.0], &[0.0, 1.0, 1.0]], 0.5);
    assert_value(&[&[0.0, -1.0, 1.0], &[1.0, 0.0, -1.0], &[-1.0, 1.0, 0.0]], 0.0);
    assert_value(&[&[-2.0, -5.0], &[-4.0, -1.0]], -3.0);
}

#[test]
fn entries_of_very_different_size_keep_their_meaning() {
    assert_value(&[&[1e-9, 0.0, 0.0], &[0.0, 1.0, 0.0], &[0.0, 0.0, 1e9]], 1.0 / (1e9 + 1.0 + 1e-9));
    assert_value(&[&[1e100, 0.0], &[0.0, 1e-100]], 1e-100);
    assert_value(&[&[2e-300, 0.0], &[0.0, 2e-300]], 1e-300);
    assert_value(&[&[1.0, 0.0, 1e30], &[0.0, 1.0, 1e30], &[-1e30, -1e30, -1e30]], 0.5);
    assert_value(&[&[1e12, -1e12], &[-1e12, 1e12], &[1.0, 1.0]], 1.0);
    assert_value(&[&[f64::MAX, f64::MIN], &[f64::MIN, f64::MAX]], 0.0);
    let offset = MatrixGame::from_rows(&[[1e12 + 3.0, 1e12], [1e12, 1e12 + 1.0], [0.0, 0.0]]).unwrap();
    assert!((solved(&offset, 1e-15).defender[0] - 0.25).abs() < 1e-12);
}

#[test]
fn random_games_satisfy_equation_13() {
    let mut rng = ChaCha8Rng::seed_from_u64(13);
    for case in 0..600 {
        let payoffs = DMatrix::from_fn(rng.random_range(1..9), rng.random_range(1..9), |_, _| match case % 4 {
            0 => f64::from(rng.random_range(-1..=1)),
            1 => rng.random(),
            2 => 10f64.powi(rng.random_range(-15..15)),
            _ => f64::from(rng.random_range(-2..=2)) * 10f64.powi(rng.random_range(-40..40)),
        });
        solved(&MatrixGame::new(payoffs).unwrap(), 1e-13);
    }
}

#[test]
fn large_games_satisfy_equation_13() {
    let mut rng = ChaCha8Rng::seed_from_u64(10);
    for (rows, columns, decades) in [(120, 120, 0), (20, 3000, 0), (3000, 20, 0), (40, 40, 12), (200, 30, 12)] {
        let entry = |_, _| rng.random_range(-1.0..1.0) * 10f64.powi(rng.random_range(-decades..=decades));
        solved(&MatrixGame::new(DMatrix::from_fn(rows, columns, entry)).unwrap(), 2e-9);
    }
    let identity = solved(&MatrixGame::new(DMatrix::identity(150, 150)).unwrap(), 1e-9);
    assert!((identity.value - 1.0 / 150.0).abs() < 1e-12);
}

#[test]
fn the_linear_program_and_exact_arithmetic_agree() {
    let mut rng = ChaCha8Rng::seed_from_u64(12);
    for _ in 0..100 {
        let (rows, columns) = (rng.random_range(2..10), rng.random_range(2..10));
        let payoffs = DMatrix::from_fn(rows, columns, |_, _| f64::from(rng.random_range(-3..=3)));
        let (float, exact) = (lp::solve(&payoffs).unwrap(), exact::solve(&payoffs, &mut 1e9, &()).unwrap());
        assert!((float.lower_value(&payoffs, 0.0) - exact.upper_value(&payoffs, 0.0)).abs() < 1e-9, "{payoffs}");
        assert!((float.upper_value(&payoffs, 0.0) - exact.lower_value(&payoffs, 0.0)).abs() < 1e-9, "{payoffs}");
    }
}

#[test]
fn strategies_that_are_nearly_alike_seldom_need_exact_arithmetic() {
    let mut rng = ChaCha8Rng::seed_from_u64(14);
    let mut inexact = 0;
    for _ in 0..300 {
        // Posts and crossings at random places on one line.
        let mut places = || (0..rng.random_range(2..48)).map(|_| rng.random_range(0.0..10.0)).collect::<Vec<f64>>();
        let (posts, crossings) = (places(), places());
        let entry = |row: usize, column: usize| (-(posts[row] - crossings[column]).powi(2)).exp();
        let payoffs = DMatrix::from_fn(posts.len(), crossings.len(), entry);
        inexact += usize::from(!lp::solve(&payoffs).unwrap().is_equilibrium(&payoffs, lp::EPSILON));
        solved(&MatrixGame::new(payoffs).unwrap(), 2e-9);
    }
    assert!(inexact <= 4, "{inexact} linear programs were inexact");
}

#[test]
fn exploitability_is_what_best_responses_gain() {
    let game = MatrixGame::from_rows(&[[1.0, 0.0], [0.0, 1.0]]).unwrap();
    let (leaning, even) = (DVector::from_vec(vec![0.75, 0.25]), DVector::from_element(2, 0.5));
    assert_eq!(game.exploitability(&even, &even), Ok(0.0));
    assert_eq!(game.exploitability(&leaning, &even), Ok(0.25));
    assert_eq!(game.exploitability(&leaning, &leaning), Ok(0.5));
    assert_eq!(game.payoff(&leaning, &leaning), Ok(0.625));
    for wrong in [vec![1.0], vec![0.5, 0.4], vec![1.5, -0.5], vec![f64::NAN, 1.0]] {
        assert!(game.exploitability(&even, &DVector::from_vec(wrong)).is_err());
    }
}

#[test]
fn bad_matrices_are_named() {
    let message = |rows: &[&[f64]]| MatrixGame::from_rows(rows).unwrap_err().to_string();
    assert!(message(&[]).contains("empty"));
    assert!(message(&[&[], &[]]).contains("empty"));
    assert!(message(&[&[1.0, 2.0], &[1.0]]).starts_with("payoffs[1]:"));
    assert!(message(&[&[1.0, 2.0], &[f64::NAN, 1.0]]).starts_with("payoffs[1][0]: is NaN"));
    assert!(message(&[&[1.0, f64::INFINITY]]).starts_with("payoffs[0][1]: is inf"));
}
