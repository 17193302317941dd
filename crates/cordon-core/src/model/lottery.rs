use rand::rngs::ChaCha20Rng;
use rand::{Rng, RngExt, SeedableRng};

use super::error::{Error, Result};
use super::formation::{Formation, validate_formations};

/// Draws formations, each independently of all before it.
#[derive(Debug)]
pub struct Lottery(ChaCha20Rng);

impl Lottery {
    /// A lottery keyed by the operating system's entropy, or by `seed`. Anyone who knows a seed knows every draw,
    /// which voids the guarantee: use one for tests only.
    pub fn new(seed: Option<u64>) -> Result<Self> {
        seeded_or_fresh(seed).map(Self)
    }

    /// The index of the next formation.
    pub fn draw(&mut self, formations: &[Formation]) -> Result<usize> {
        validate_formations(formations)?;
        Ok(pick(&mut self.0, formations.iter().map(|formation| formation.probability)))
    }
}

pub(crate) fn seeded_or_fresh(seed: Option<u64>) -> Result<ChaCha20Rng> {
    match seed {
        Some(seed) => Ok(ChaCha20Rng::seed_from_u64(seed)),
        None => ChaCha20Rng::try_from_rng(&mut rand::rngs::SysRng).map_err(|error| Error::Entropy(error.to_string())),
    }
}

/// An index drawn in proportion to `weights`; never one of no weight, unless all are.
pub(crate) fn pick(rng: &mut impl Rng, weights: impl Iterator<Item = f64> + Clone) -> usize {
    let mut left = rng.random::<f64>() * weights.clone().sum::<f64>();
    let mut chosen = 0;
    for (index, weight) in weights.enumerate().filter(|&(_, weight)| weight > 0.0) {
        chosen = index;
        left -= weight;
        if left < 0.0 {
            break;
        }
    }
    chosen
}
