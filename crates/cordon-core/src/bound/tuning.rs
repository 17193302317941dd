//! Tunes the routes' shares and knees so that the bound, taken over a sample of posts, is low.

use rayon::prelude::*;

use super::route_mix::RouteMix;
use crate::collections::{Table, Tally, peak, ranked};
use crate::exposure::LinkGain;
use crate::model::{Monitor, Post, detection};

/// The most sightings of routes by probes that the tuning looks at.
const MAX_SIGHTINGS: usize = 6_000_000;
const MOMENTUM: f64 = 0.8;
/// From this many probes on, not all are looked at.
const MANY_PROBES: usize = 20_000;
/// Added to a knee so that steps in proportion to it can leave zero.
const KNEE_OFFSET: f64 = 0.02;

/// Posts that stand for all allowed ones while the bound is tuned.
pub(crate) struct Probes {
    pub posts: Vec<Post>,
    pub gains: Table<LinkGain<f32>>,
    /// About the load on each. Where they are too many, the highest are looked at.
    pub load: Vec<f64>,
}

impl Probes {
    pub fn none() -> Self {
        Self { posts: Vec::new(), gains: Table::new(), load: Vec::new() }
    }

    pub fn push(&mut self, post: Post, gains: impl Iterator<Item = LinkGain<f32>>, load: f64) {
        self.posts.push(post);
        self.gains.push(gains);
        self.load.push(load);
    }
}

pub(super) struct Tuned {
    /// For each kind, the highest load on the probes that were looked at.
    pub highest_loads: Vec<f64>,
    /// Each probe's load, as a share of the highest of its kind.
    pub shares_of_top: Vec<f64>,
    /// Each probe's part in holding the bound up, which is the defender's best mix of single posts.
    pub usage: Vec<f64>,
}

#[derive(Clone, Copy, Default)]
struct Sighting {
    route: u32,
    gain: f32,
    chance: f64,
}

/// The bound as a function of the shares and knees, with the maximum taken over some probes.
struct Objective {
    /// The probes that are looked at, and the routes that each sees.
    probes: Vec<u32>,
    sightings: Table<Sighting>,
    /// The kind of each of those probes, and the number of robots of each kind.
    kinds: Vec<usize>,
    robots: Vec<f64>,
}

impl Objective {
    fn new(mix: &RouteMix, probes: &Probes, links: usize, counts: &[usize], monitor: &dyn Monitor) -> Self {
        let by_link = mix.by_link(links);
        let (mut sightings, mut gains) = (Table::new(), Tally::new(mix.paths.len()));
        let mut chosen = busiest(probes, links);
        for &probe in &chosen {
            gains.clear();
            for &LinkGain { link, gain } in &probes.gains[probe] {
                by_link[link].iter().for_each(|&route| gains.add(route, gain.into()));
            }
            sightings.push(gains.iter().map(|(route, gain)| Sighting {
                route,
                gain: gain as f32,
                chance: detection(gain),
            }));
            if sightings.item_count() > MAX_SIGHTINGS || monitor.stopped() {
                break;
            }
        }
        chosen.truncate(sightings.len());
        let kinds = chosen.iter().map(|&probe| probes.posts[probe as usize].kind as usize).collect();
        Self { probes: chosen, sightings, kinds, robots: counts.iter().map(|&count| count as f64).collect() }
    }

    /// Folds one number for each probe into one for each kind.
    fn by_kind(&self, values: &[f64], fold: impl Fn(f64, f64) -> f64) -> Vec<f64> {
        let mut folded = vec![0.0; self.robots.len()];
        values.iter().zip(&self.kinds).for_each(|(&value, &kind)| folded[kind] = fold(folded[kind], value));
        folded
    }

    /// The team's load, given each kind's.
    fn of_team(&self, loads: &[f64]) -> f64 {
        self.robots.iter().zip(loads).map(|(robots, load)| robots * load).sum()
    }

    fn loads(&self, mix: &RouteMix) -> Vec<f64> {
        let term = |seen: &Sighting| {
            mix.shares[seen.route as usize] * mix.knees[seen.route as usize].psi_with(seen.gain.into(), seen.chance)
        };
        let rows = (0..self.sightings.len() as u32).into_par_iter().with_min_len(2048);
        rows.map(|row| self.sightings[row].iter().map(term).sum()).collect()
    }

    fn value(&self, mix: &RouteMix) -> f64 {
        mix.constant() + self.of_team(&self.by_kind(&self.loads(mix), f64::max))
    }

    /// Gives all routes the one knee that is best, unless those that they have are better. Gives the value then.
    fn choose_common_knee(&self, mix: &mut RouteMix, monitor: &dyn Monitor) -> f64 {
        let (mut least, mut best, mut last) = (self.value(mix), mix.knees.clone(), f64::INFINITY);
        for gain in (0..24).map(|step| 0.05 * 1.3f64.powi(step)).take_while(|_| !monitor.stopped()) {
            mix.set_knees(gain);
            let value = self.value(mix);
            if value < least {
                (least, best) = (value, mix.knees.clone());
            }
            if value > std::mem::replace(&mut last, value) {
                break;
            }
        }
        mix.knees = best;
        least
    }
}

/// The probes by their load. Neighbours see the same routes, so of very many, the later ones stay only if they are the
/// busiest on one of their links.
fn busiest(probes: &Probes, links: usize) -> Vec<u32> {
    let mut chosen = ranked(&probes.load);
    if chosen.len() > MANY_PROBES {
        let (mut taken, mut rank) = (vec![false; links], 0);
        chosen.retain(|&probe| {
            rank += 1;
            let strong = 0.5 * peak(probes.gains[probe].iter().map(|seen| seen.gain.into())) as f32;
            let own = probes.gains[probe].iter().filter(|seen| seen.gain >= strong);
            own.filter(|seen| !std::mem::replace(&mut taken[seen.link as usize], true)).count() > 0
                || rank < MANY_PROBES / 2
        });
    }
    chosen
}

/// Tunes `mix` by exponentiated gradient descent with momentum, on a maximum that is sharpened step by step.
pub(super) fn tune(
    mix: &mut RouteMix,
    probes: &Probes,
    links: usize,
    counts: &[usize],
    steps: usize,
    monitor: &dyn Monitor,
) -> Tuned {
    let objective = Objective::new(mix, probes, links, counts, monitor);
    // The probes left out must not be overloaded in place of those looked at.
    let top = peak(probes.load.iter().copied());
    let most_growth = objective.probes.last().map_or(1.0, |&probe| top / probes.load[probe as usize]).powf(2.5);
    let caps: Vec<f64> = mix.shares.iter().map(|share| share * most_growth).collect();

    let mut least = objective.choose_common_knee(mix, monitor);
    let mut best = (mix.shares.clone(), mix.knees.clone());
    let mut velocity = vec![(0.0, 0.0); mix.paths.len()];
    let mut usage = vec![0.0; probes.load.len()];
    for step in (0..steps).take_while(|_| !monitor.stopped()) {
        let load = objective.loads(mix);
        let tops = objective.by_kind(&load, f64::max);
        let team_load = objective.of_team(&tops);
        if team_load < 1e-30 {
            break;
        }
        if mix.constant() + team_load < least {
            (least, best) = (mix.constant() + team_load, (mix.shares.clone(), mix.knees.clone()));
        }
        let sharpness = 40.0 * 8.0f64.powf(step as f64 / steps as f64);
        let price = |(load, &kind): (&f64, &usize)| (sharpness * (load / tops[kind].max(1e-300) - 1.0)).exp();
        let prices: Vec<f64> = load.iter().zip(&objective.kinds).map(price).collect();
        let totals = objective.by_kind(&prices, |total, price| total + price);
        let mut pull: Vec<(f64, f64)> = mix.knees.iter().map(|knee| (knee.intercept, 0.0)).collect();
        let priced = objective.sightings.rows().zip(&prices).zip(objective.probes.iter().zip(&objective.kinds));
        for ((row, price), (&probe, &kind)) in priced.filter(|((_, price), _)| **price > 1e-6) {
            let (weight, total) = (objective.robots[kind] * price / totals[kind], totals[kind]);
            usage[probe as usize] += 0.1 * (price / total - usage[probe as usize]);
            for seen in row {
                let (knee, (cost, clipped)) = (&mix.knees[seen.route as usize], &mut pull[seen.route as usize]);
                *cost += weight * knee.psi_with(seen.gain.into(), seen.chance);
                *clipped += weight * f64::from(seen.gain).min(knee.gain + KNEE_OFFSET);
            }
        }
        let mean: f64 = pull.iter().zip(&mix.shares).map(|((cost, _), share)| cost * share).sum();

        let (rate, knee_rate) = (1.5 / sharpness, 3.0 / sharpness);
        for (route, (cost, clipped)) in pull.into_iter().enumerate() {
            let (knee, (share_speed, knee_speed)) = (mix.knees[route].gain + KNEE_OFFSET, &mut velocity[route]);
            *share_speed = MOMENTUM * *share_speed - rate * ((cost - mean) / team_load).clamp(-3.0, 3.0);
            *knee_speed = MOMENTUM * *knee_speed + knee_rate * (clipped / knee - 1.0).min(3.0) / knee.max(1.0);
            mix.shares[route] = caps[route].min(mix.shares[route] * share_speed.exp());
            mix.knees[route] = mix.knees[route].moved_to((knee * knee_speed.exp() - KNEE_OFFSET).clamp(0.0, 30.0));
        }
        let total: f64 = mix.shares.iter().sum();
        mix.shares.iter_mut().for_each(|share| *share /= total);
    }
    (mix.shares, mix.knees) = best;
    let (loads, mut shares_of_top) = (objective.loads(mix), vec![0.0; usage.len()]);
    let highest_loads = objective.by_kind(&loads, f64::max);
    for ((&probe, &kind), load) in objective.probes.iter().zip(&objective.kinds).zip(loads) {
        shares_of_top[probe as usize] = load / highest_loads[kind].max(1e-300);
    }
    Tuned { highest_loads, shares_of_top, usage }
}
