//! A confidence interval for a share whose trials come in correlated batches.

/// The standard normal quantile that leaves 2.5% on either side.
const Z: f64 = 1.959_963_984_540_054;

/// With fewer episodes than this, their spread is too uncertain to narrow the interval by.
const EPISODES_FOR_SPREAD: usize = 100;

pub(super) struct Counts {
    intruders: usize,
    episodes: usize,
    detected: u64,
    sum_of_squared_shares: f64,
}

impl Counts {
    pub fn new(intruders: usize) -> Self {
        Self { intruders, episodes: 0, detected: 0, sum_of_squared_shares: 0.0 }
    }

    pub fn add_episode(&mut self, detected: u64) {
        self.episodes += 1;
        self.detected += detected;
        self.sum_of_squared_shares += (detected as f64 / self.intruders as f64).powi(2);
    }

    pub fn episodes(&self) -> usize {
        self.episodes
    }

    pub fn detected(&self) -> u64 {
        self.detected
    }

    pub fn share(&self) -> f64 {
        self.detected as f64 / (self.episodes.max(1) as f64 * self.intruders as f64)
    }

    /// Wilson's interval, for the number of independent trials that would vary as much as the episodes did. That is
    /// between one an episode, if its intruders all share one fate, and one an intruder.
    pub fn interval(&self) -> [f64; 2] {
        if self.episodes == 0 {
            return [0.0, 1.0];
        }
        let (share, episodes) = (self.share(), self.episodes as f64);
        let variance_of_one = share * (1.0 - share);
        let mut trials = episodes;
        if self.episodes >= EPISODES_FOR_SPREAD && variance_of_one > 0.0 {
            let variance = (self.sum_of_squared_shares - episodes * share * share).max(0.0) / (episodes - 1.0);
            trials *= (variance_of_one / variance).clamp(1.0, self.intruders as f64);
        }
        let pull = Z * Z / trials;
        let centre = (share + pull / 2.0) / (1.0 + pull);
        let half = (pull * variance_of_one + pull * pull / 4.0).sqrt() / (1.0 + pull);
        [(centre - half).clamp(0.0, share), (centre + half).clamp(share, 1.0)]
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};

    use super::*;

    #[test]
    fn intervals_cover_the_truth_however_much_an_episode_shares_one_fate() {
        let mut rng = rand::rngs::ChaCha8Rng::seed_from_u64(2);
        for (episodes, low, high) in [(300, 0.0, 1.0), (300, 0.1, 0.7), (300, 0.4, 0.4), (5, 0.1, 0.7)] {
            let covers = |_: &usize| {
                let mut counts = Counts::new(20);
                for _ in 0..episodes {
                    let chance = if rng.random() { low } else { high };
                    counts.add_episode((0..20).filter(|_| rng.random_bool(chance)).count() as u64);
                }
                let [from, to] = counts.interval();
                (from..=to).contains(&((low + high) / 2.0))
            };
            let covered = (0..1000).filter(covers).count();
            let too_wide = episodes >= EPISODES_FOR_SPREAD && covered > 975;
            assert!(covered >= 925 && !too_wide, "{covered} of 1000 for {episodes} episodes of {low} or {high}");
        }
    }

    #[test]
    fn no_detection_still_leaves_room_for_doubt() {
        let mut counts = Counts::new(10);
        assert_eq!(counts.interval(), [0.0, 1.0]);
        (0..200).for_each(|_| counts.add_episode(0));
        let [from, to] = counts.interval();
        assert!(from == 0.0 && (to - Z * Z / (200.0 + Z * Z)).abs() < 1e-12, "{from} to {to}");
    }
}
