//! Fractional packing by multiplicative weights: sends routes that avoid each other's candidates. The candidates that
//! stay in the way are the bottleneck, and the routes are the intruder's mix for the upper bound.

use super::bidirectional::RouteFinder;
use super::candidates::Candidates;
use super::tariff::Tariff;
use crate::bound::{Attack, RouteMix, climb};
use crate::collections::{Tally, Weighted, peak, total_weight};
use crate::exposure::{BaseGains, Credit, Instance, LinkGain, PostGain, RatedPost, gain_on};
use crate::graph::Path;
use crate::model::{MAX_KINDS, Monitor, Post};

/// Beyond this, a route's weight no longer makes up for its base gain.
const MOST_BASE_GAIN: f64 = 10.0;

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
    /// Of the routes that no candidate sees, the one with the least base gain.
    pub out_of_reach: Option<Path>,
    /// With nothing set aside, or the routes would seek out the margins, where the bound counts the gain in full.
    base: BaseGains,
    /// What each kind's loads are multiplied by, so that a weak kind's are as high as a strong one's.
    scales: Vec<f64>,
}

impl Packing {
    pub fn new(instance: &Instance) -> Self {
        let (cost, base, scales) = (
            instance.graph.lengths_m.clone(),
            instance.with_credit(Credit::Nominal).base,
            vec![1.0; instance.exposure.kinds.len()],
        );
        let (routes, usage, load, price) = Default::default();
        Self { routes, usage, load, cost, knee: 0.0, price, out_of_reach: None, base, scales }
    }

    /// Sends more routes.
    pub fn run(
        &mut self,
        instance: &Instance,
        candidates: &Candidates,
        counts: &[usize],
        Pace { rise, step }: Pace,
        monitor: &dyn Monitor,
    ) {
        let (graph, mut gains) = (&*instance.graph, Tally::new(candidates.len()));
        // A team of one kind is spared the look-up.
        let kind =
            |candidate: u32| if counts.len() == 1 { 0 } else { candidates.posts[candidate as usize].kind as usize };
        self.scales.iter_mut().zip(counts).filter(|(_, count)| **count == 0).for_each(|(scale, _)| *scale = 0.0);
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

        let mut tariff = Tariff::new(&self.base, counts, candidates, &self.price, |gain| burden(gain, self.knee));
        // What a base gain is worth beside the robots' burdens, which fall short of their gains as those add up.
        let mut base_weight = 1.0;
        let mut finder = RouteFinder::new(graph);
        let (mut top, mut total, mut counted) = (base, self.price.iter().sum::<f64>(), 0.0);

        // On a large map searches are dear: take more routes from each, and make only so many.
        let size = graph.links.len() as f64;
        // Prices do not drive routes off a base gain that is too high, so with those fewer are let through.
        let leeway = ((0.5 + size * 2.5e-6).min(1.3) * step * if self.base.is_empty() { 1.0 } else { 0.4 }).exp();
        let most_searches = (if finder.is_double() { 1.3e6 } else { 3.2e6 } * rise / size).clamp(50.0, 5000.0);
        let mut searches = 0u32;
        let progress = |top: f64, searches: u32| ((top - base) / rise).max(f64::from(searches) / most_searches);
        while progress(top, searches) < 1.0 && !monitor.stopped() {
            searches += 1;
            let (mut cheapest, mut sent) = (f64::INFINITY, 0);
            tariff.iter_mut().for_each(|tariff| tariff.settle(&mut self.cost, base_weight));
            let units = tariff.as_ref().map_or_else(|| vec![1.0], |tariff| tariff.robots_per_price.clone());
            for found in finder.find(graph, &self.cost, leeway as f32) {
                let Some(path) = finder.path(graph, &found, &self.cost) else { continue };
                candidates.tally(&path, &mut gains);
                let (mut route_cost, mut hardest) = (0.0, [0.0f64; MAX_KINDS]);
                for (candidate, gain) in gains.iter() {
                    let (burden, kind) = (burden(gain, self.knee), kind(candidate));
                    route_cost += self.price[candidate as usize] * burden * units[kind];
                    hardest[kind] = hardest[kind].max(gain);
                }
                let is_seen = hardest.iter().zip(&self.scales).any(|(gain, scale)| gain * scale >= 1e-25);
                let (base_gain, by_robots) = (gain_on(&self.base, &path), route_cost);
                route_cost += base_weight * base_gain;
                if !is_seen && base_gain > 0.0 {
                    cheapest = cheapest.min(route_cost);
                    self.out_of_reach =
                        self.out_of_reach.take().filter(|it| gain_on(&self.base, it) < base_gain).or(Some(path));
                    continue;
                } else if !is_seen {
                    // No candidate sees this route, so it alone is the intruder's best mix.
                    self.routes = vec![Weighted::new(1.0, path)];
                    return;
                }
                cheapest = cheapest.min(route_cost);
                if route_cost > leeway * cheapest {
                    continue;
                }
                if sent == 0 {
                    let per_price = if tariff.is_some() { 1.0 } else { counts[0] as f64 / total };
                    self.move_knee(gains.iter().map(|(it, gain)| (it, units[kind(it)], gain)), per_price);
                    base_weight += 0.1 * (self.base_weight(by_robots) - base_weight);
                }
                let hardest = hardest.iter().zip(&self.scales).map(|(&gain, scale)| burden(gain, self.knee) * scale);
                let (weight, knee) = (step / peak(hardest), self.knee as f32);
                for (candidate, gain) in gains.iter() {
                    let raise = weight * burden(gain, self.knee) * self.scales[kind(candidate)];
                    let (load, price) = (&mut self.load[candidate as usize], &mut self.price[candidate as usize]);
                    let more = *price * quick_exp_m1(raise);
                    (*load, *price, total) = (*load + raise, *price + more, total + more);
                    top = top.max(*load);
                    let (seen, dearer) = (&candidates.by_post[candidate], (more * units[kind(candidate)]) as f32);
                    for &LinkGain { link, gain } in seen {
                        self.cost[link as usize] += dearer * quick_burden(gain, knee);
                    }
                    if let Some(tariff) = &mut tariff {
                        tariff.raise(kind(candidate) as u32, more, seen, |gain| quick_burden(gain, knee));
                    }
                }
                // The robots meet only those intruders whom the base gain lets through.
                self.routes.push(Weighted::new(weight * base_gain.min(MOST_BASE_GAIN).exp(), path));
                sent += 1;
            }
            if sent == 0 {
                break;
            }

            if progress(top, searches) >= if searches.is_multiple_of(2) { 0.5 } else { 1.0 } {
                let shares = tariff.as_ref().map_or_else(
                    || vec![f64::from(sent) / total],
                    |_| units.iter().map(|unit| f64::from(sent) * unit).collect(),
                );
                for ((usage, price), candidate) in self.usage.iter_mut().zip(&self.price).zip(0..) {
                    *usage += shares[kind(candidate)] * price;
                }
                counted += f64::from(sent);
            }
        }
        if counted == 0.0 && self.out_of_reach.is_some() {
            self.usage.clone_from(&self.price);
        }
        self.usage.iter_mut().for_each(|usage| *usage /= counted.max(1.0));
        if counts.len() > 1 {
            self.even_out_kinds(candidates);
        }
    }

    /// The slope of the line from no burden to this one, against the gain that detects as much.
    fn base_weight(&self, burden: f64) -> f64 {
        let over = (burden - self.knee).clamp(0.0, 0.9);
        (self.knee.min(burden) + over + 1e-9) / (self.knee.min(burden) - (-over).ln_1p() + 1e-9)
    }

    fn even_out_kinds(&mut self, candidates: &Candidates) {
        let mut tops = vec![0.0f64; self.scales.len()];
        let kinds = || candidates.posts.iter().map(|post| post.kind as usize);
        kinds().zip(&self.load).for_each(|(kind, &load)| tops[kind] = tops[kind].max(load));
        let top = peak(tops.iter().copied());
        let factor = |kind: usize| if tops[kind] > 0.0 { (top / tops[kind]).min(1e6) } else { 1.0 };
        kinds().zip(&mut self.load).for_each(|(kind, load)| *load *= factor(kind));
        self.scales.iter_mut().enumerate().for_each(|(kind, scale)| *scale *= factor(kind));
    }

    /// The posts that cameras climb to from the busiest candidates.
    pub fn summits(&self, instance: &Instance, candidates: &Candidates, monitor: &dyn Monitor) -> Vec<RatedPost> {
        if !instance.has_cameras() || self.routes.is_empty() {
            return Vec::new();
        }
        let mut mix = RouteMix::new(instance, &self.routes);
        mix.set_knees(self.knee);
        climb(instance, &mix, &candidates.posts, &self.load, monitor)
    }

    /// The posts between the candidates that have about the highest load or more, on a floor.
    pub fn peaks(
        &self,
        instance: &Instance,
        candidates: &Candidates,
        counts: &[usize],
        monitor: &dyn Monitor,
    ) -> Vec<Post> {
        if self.routes.is_empty() || monitor.stopped() {
            return Vec::new();
        }
        let least = 0.8 * peak(self.load.iter().copied());
        let busy = candidates.posts.iter().zip(&self.load).filter(|(_, load)| **load >= least).map(|(&post, _)| post);
        let attack = Attack::sampled(instance, &self.routes, &busy.collect::<Vec<_>>(), counts, 0, monitor);
        attack.summits(monitor)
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
            let weight = weight * (-gain_on(&self.base, path).min(MOST_BASE_GAIN)).exp();
            wanted.for_each(|(candidate, gain)| load[candidate as usize - first] += weight * burden(gain, self.knee));
        }
        load.iter_mut()
            .zip(&candidates.posts[first..])
            .for_each(|(load, post)| *load *= self.scales[post.kind as usize]);
        load
    }

    /// The best knee equals the mean of min(gain, knee) over the candidates, times the robots.
    /// `gains` has each candidate, what its price counts for, and its gain.
    fn move_knee(&mut self, gains: impl Iterator<Item = (u32, f64, f64)>, robots_per_price: f64) {
        let knee = self.knee + 0.02;
        let mean: f64 =
            gains.map(|(candidate, unit, gain)| self.price[candidate as usize] * gain.min(knee) * unit).sum();
        self.knee = (knee * (robots_per_price * mean / knee).clamp(0.5, 4.0).sqrt() - 0.02).clamp(0.0, 30.0);
    }
}
