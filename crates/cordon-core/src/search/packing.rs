//! Fractional packing by multiplicative weights: sends routes that avoid each other's candidates. The candidates that
//! stay in the way are the bottleneck, and the routes are the intruder's mix for the upper bound.

use super::bidirectional::BidirectionalSearch;
use super::candidates::Candidates;
use crate::collections::{Tally, Weighted, peak, total_weight};
use crate::exposure::{LinkGain, PostGain};
use crate::graph::{Graph, Path};
use crate::model::Monitor;

/// What a route's gain at a candidate counts for: all of it up to the knee, and then less and less. It is the bound's ψ
/// without its constant factor, and with a quick approximation of the exponential.
fn burden(gain: f64, knee: f64) -> f64 {
    let over = (gain - knee).max(0.0);
    let growth = over * (1.0 + over * (0.5 + over * (1.0 / 6.0)));
    gain - over + growth / (1.0 + growth)
}

/// Roughly eˣ − 1, for x from 0 to 2.
fn quick_exp_m1(x: f64) -> f64 {
    x * (1.0 + x * (0.5 + x * (1.0 / 6.0 + x * (1.0 / 24.0 + x / 100.0))))
}

/// Roughly `burden`, for the cost of single links.
fn quick_burden(gain: f32, knee: f32) -> f32 {
    let over = (gain - knee).max(0.0);
    let growth = over * (1.0 + 0.7 * over);
    gain - over + growth / (1.0 + growth)
}

/// How far and how finely routes are packed.
#[derive(Clone, Copy)]
pub(super) struct Pace {
    /// By how much the highest load rises.
    pub rise: f64,
    /// By how much one route raises a load at most.
    pub step: f64,
}

pub(super) struct Packing {
    pub routes: Vec<Weighted<Path>>,
    /// Each candidate's recent share of all prices: how much it stood in the way.
    pub usage: Vec<f64>,
    /// The logarithm of each candidate's price.
    pub load: Vec<f64>,
    /// What passing each link costs at the prices of the candidates that see it.
    pub cost: Vec<f32>,
    /// The gain up to which a second robot on a route still pays. It is 0 while robots are scarce.
    knee: f64,
    price: Vec<f64>,
}

impl Packing {
    pub fn new(graph: &Graph) -> Self {
        let cost = graph.lengths_m.clone();
        Self { routes: Vec::new(), usage: Vec::new(), load: Vec::new(), cost, knee: 0.0, price: Vec::new() }
    }

    /// Sends more routes.
    pub fn run(
        &mut self,
        graph: &Graph,
        candidates: &Candidates,
        defenders: usize,
        Pace { rise, step }: Pace,
        monitor: &dyn Monitor,
    ) {
        let mut gains = Tally::new(candidates.len());
        let new_load = self.load_on(&self.routes, candidates, self.load.len(), monitor);
        self.load.extend(new_load);
        if monitor.stopped() {
            return;
        }
        let base = peak(self.load.iter().copied());
        self.price = self.load.iter().map(|load| (load - base).max(-60.0).exp()).collect();
        let link_cost = |sightings: &[PostGain<f32>]| {
            sightings
                .iter()
                .map(|seen| self.price[seen.post as usize] * burden(seen.gain.into(), self.knee))
                .sum::<f64>() as f32
        };
        self.cost = candidates.by_link.rows().map(link_cost).collect();
        self.usage = vec![0.0; candidates.len()];

        let mut search = BidirectionalSearch::new(graph);
        let (mut top, mut total, mut counted) = (base, self.price.iter().sum::<f64>(), 0.0);

        // On a large map searches are dear: take more routes from each, and make only so many.
        let size = graph.links.len() as f64;
        let leeway = ((0.5 + size * 2.5e-6).min(1.3) * step).exp();
        let most_searches = (3.2e6 * rise / size).clamp(50.0, 5000.0);
        let mut searches = 0u32;
        let progress = |top: f64, searches: u32| ((top - base) / rise).max(f64::from(searches) / most_searches);
        while progress(top, searches) < 1.0 && !monitor.stopped() {
            searches += 1;
            let (mut cheapest, mut sent) = (f64::INFINITY, 0);
            let meetings = search.search(graph, &self.cost, leeway as f32);
            for meeting in &meetings {
                let Some(path) =
                    search.path_through(graph, meeting.arc, &self.cost, 1.001 * leeway as f32 * meetings[0].cost)
                else {
                    continue;
                };
                candidates.tally(&path, &mut gains);
                let (mut route_cost, mut hardest) = (0.0, 0.0f64);
                for (candidate, gain) in gains.iter() {
                    route_cost += self.price[candidate as usize] * burden(gain, self.knee);
                    hardest = hardest.max(gain);
                }
                if hardest < 1e-25 {
                    // No candidate sees this route, so it alone is the intruder's best mix.
                    self.routes = vec![Weighted::new(1.0, path)];
                    return;
                }
                cheapest = cheapest.min(route_cost);
                if route_cost > leeway * cheapest {
                    continue;
                }
                if sent == 0 {
                    self.move_knee(&gains, defenders as f64 / total);
                }
                let (weight, knee) = (step / burden(hardest, self.knee), self.knee as f32);
                for (candidate, gain) in gains.iter() {
                    let raise = weight * burden(gain, self.knee);
                    let (load, price) = (&mut self.load[candidate as usize], &mut self.price[candidate as usize]);
                    let more = *price * quick_exp_m1(raise);
                    (*load, *price, total) = (*load + raise, *price + more, total + more);
                    top = top.max(*load);
                    for &LinkGain { link, gain } in &candidates.by_post[candidate] {
                        self.cost[link as usize] += more as f32 * quick_burden(gain, knee);
                    }
                }
                self.routes.push(Weighted::new(weight, path));
                sent += 1;
            }
            if sent == 0 {
                break;
            }

            if progress(top, searches) >= if searches.is_multiple_of(2) { 0.5 } else { 1.0 } {
                let share = f64::from(sent) / total;
                self.usage.iter_mut().zip(&self.price).for_each(|(usage, price)| *usage += share * price);
                counted += f64::from(sent);
            }
        }
        self.usage.iter_mut().for_each(|usage| *usage /= counted.max(1.0));
    }

    /// Whether `others` alone would give the lowest loads.
    pub fn is_beaten_by(&self, candidates: &Candidates, others: &[Weighted<Path>], monitor: &dyn Monitor) -> bool {
        self.best_blend(candidates, others, monitor).0 >= 1.0
    }

    /// The share of all weight that `others` should have to make the highest load least, and the loads then.
    fn best_blend(&self, candidates: &Candidates, others: &[Weighted<Path>], monitor: &dyn Monitor) -> (f64, Vec<f64>) {
        let other_load = self.load_on(others, candidates, 0, monitor);
        if others.is_empty() || self.routes.len() < 2 || monitor.stopped() {
            return (0.0, self.load.clone());
        }
        let scale = total_weight(&self.routes) / total_weight(others);
        let loads = |share: f64| {
            self.load.iter().zip(&other_load).map(move |(own, other)| (1.0 - share) * own + share * scale * other)
        };
        let tops = (0..=8).map(|eighths| f64::from(eighths) / 8.0).map(|share| (peak(loads(share)), share));
        let share = tops.min_by(|a, b| a.0.total_cmp(&b.0)).map_or(0.0, |(_, share)| share);
        (share, loads(share).collect())
    }

    /// Gives `others` that share.
    pub fn blend(&mut self, candidates: &Candidates, others: Vec<Weighted<Path>>, monitor: &dyn Monitor) {
        let (share, load) = self.best_blend(candidates, &others, monitor);
        let scale = share * total_weight(&self.routes) / total_weight(&others);
        self.routes.iter_mut().for_each(|route| route.weight *= 1.0 - share);
        self.routes.splice(..0, others.into_iter().map(|route| Weighted::new(route.weight * scale, route.item)));
        self.routes.retain(|route| route.weight > 0.0);
        self.load = load;
    }

    /// The load that some routes put on each candidate from `first` on.
    pub fn load_on(
        &self,
        routes: &[Weighted<Path>],
        candidates: &Candidates,
        first: usize,
        monitor: &dyn Monitor,
    ) -> Vec<f64> {
        let (mut load, mut gains) = (vec![0.0; candidates.len() - first], Tally::new(candidates.len()));
        for Weighted { weight, item: path } in
            routes.iter().take_while(|_| candidates.len() > first && !monitor.stopped())
        {
            candidates.tally(path, &mut gains);
            let wanted = gains.iter().filter(|&(candidate, _)| candidate as usize >= first);
            wanted.for_each(|(candidate, gain)| load[candidate as usize - first] += weight * burden(gain, self.knee));
        }
        load
    }

    /// The best knee equals the mean of min(gain, knee) over the candidates, times the robots.
    fn move_knee(&mut self, gains: &Tally, robots_per_price: f64) {
        let knee = self.knee + 0.02;
        let mean: f64 = gains.iter().map(|(candidate, gain)| self.price[candidate as usize] * gain.min(knee)).sum();
        self.knee = (knee * (robots_per_price * mean / knee).clamp(0.5, 4.0).sqrt() - 0.02).clamp(0.0, 30.0);
    }
}
