use crate::{Formation, Lottery};

fn mix(shares: &[f64]) -> Vec<Formation> {
    shares.iter().map(|&share| Formation::new(share, Vec::new())).collect()
}

fn draws(seed: Option<u64>, shares: &[f64], count: usize) -> Vec<usize> {
    let (mut lottery, mix) = (Lottery::new(seed).unwrap(), mix(shares));
    (0..count).map(|_| lottery.draw(&mix).unwrap()).collect()
}

#[test]
fn each_draw_follows_the_mix_whatever_came_before() {
    let shares = [0.5, 0.0, 0.2, 0.3];
    let mut pairs = [[0.0; 4]; 4];
    draws(Some(1), &shares, 100_001).windows(2).for_each(|pair| pairs[pair[0]][pair[1]] += 1e-5);
    for (first, second) in (0..4).flat_map(|first| (0..4).map(move |second| (first, second))) {
        let expected = shares[first] * shares[second];
        assert!((pairs[first][second] - expected).abs() <= 0.04 * expected, "{pairs:?}");
    }
}

#[test]
fn only_a_seed_repeats_the_draws() {
    let even = [0.25; 4];
    assert_eq!(draws(Some(9), &even, 64), draws(Some(9), &even, 64));
    assert_ne!(draws(None, &even, 64), draws(None, &even, 64));
}

#[test]
fn what_is_no_distribution_is_refused() {
    for shares in [&[][..], &[0.5, 0.4], &[1.5, -0.5], &[f64::NAN]] {
        assert!(Lottery::new(Some(0)).unwrap().draw(&mix(shares)).unwrap_err().is_bad_input());
    }
}
