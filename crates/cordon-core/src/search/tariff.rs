//! What a link costs a packed route where that is more than the sum of its candidates' prices: each kind of robot has
//! a market of its own, and a base gain is paid whatever the prices are.

use super::candidates::Candidates;
use crate::exposure::{BaseGains, LinkGain};

pub(super) struct Tariff {
    base: BaseGains,
    counts: Vec<usize>,
    /// For each kind, the sum of its candidates' prices, and what those make each link cost.
    totals: Vec<f64>,
    costs: Vec<Vec<f32>>,
    /// What turns a price of each kind into a mean number of robots.
    pub robots_per_price: Vec<f64>,
}

impl Tariff {
    /// `None` if the sum will do. `burden` tells what a gain counts for.
    pub fn new(
        base: &BaseGains,
        counts: &[usize],
        candidates: &Candidates,
        prices: &[f64],
        burden: impl Fn(f64) -> f64,
    ) -> Option<Self> {
        if base.is_empty() && counts.len() == 1 {
            return None;
        }
        let (totals, costs) = (vec![0.0; counts.len()], vec![vec![0.0; candidates.by_link.len()]; counts.len()]);
        let robots_per_price = totals.clone();
        let mut tariff = Self { base: base.clone(), counts: counts.to_vec(), totals, costs, robots_per_price };
        for ((post, gains), &price) in candidates.posts.iter().zip(candidates.by_post.rows()).zip(prices) {
            tariff.raise(post.kind, price, gains, |gain| burden(gain.into()) as f32);
        }
        Some(tariff)
    }

    /// Notes that the price of a candidate with these `gains` has risen.
    pub fn raise(&mut self, kind: u32, by: f64, gains: &[LinkGain<f32>], burden: impl Fn(f32) -> f32) {
        self.totals[kind as usize] += by;
        let costs = &mut self.costs[kind as usize];
        gains.iter().for_each(|seen| costs[seen.link as usize] += by as f32 * burden(seen.gain));
    }

    /// Shares each kind's robots out by the prices as they are now, and gives each link about the gain that it then
    /// has. A base gain counts `base_weight` times.
    pub fn settle(&mut self, cost: &mut [f32], base_weight: f64) {
        cost.fill(0.0);
        for (kind, costs) in self.costs.iter().enumerate() {
            self.robots_per_price[kind] = self.counts[kind] as f64 / self.totals[kind].max(1e-30);
            cost.iter_mut().zip(costs).for_each(|(cost, own)| *cost += self.robots_per_price[kind] as f32 * own);
        }
        self.base.iter().for_each(|seen| cost[seen.link as usize] += (base_weight * seen.gain) as f32);
    }
}
