//! Tunes the routes' shares and knees so that the bound, judged on a sample of sites, is low.

use super::{Flow, Knee};
use crate::Monitor;
use crate::field::detection;
use crate::table::{Table, Tally, peak, ranked};

/// The most sightings of routes by sites that the tuning looks at.
const MAX_SIGHTINGS: usize = 6_000_000;
const MOMENTUM: f64 = 0.8;
/// From this many sites on, not all are looked at.
const MANY_SITES: usize = 20_000;
/// Added to a knee so that steps in proportion to it can leave zero.
const KNEE_OFFSET: f64 = 0.02;

#[derive(Clone, Copy, Default)]
struct Sighting {
    route: u32,
    gain: f32,
    chance: f64,
}

/// Tunes `flow` against the sites with the highest `priority`. Gives the highest load on those, and each site's part
/// in holding the bound up, which is the defender's best mix of single sites.
pub(crate) fn balance(
    flow: &mut Flow,
    sites: &Table<(u32, f32)>,
    priority: &[f64],
    links: usize,
    defenders: usize,
    steps: usize,
    monitor: &dyn Monitor,
) -> (f64, Vec<f64>) {
    let by_link = flow.by_link(links);
    let (mut watched, mut gains) = (Table::new(), Tally::new(flow.paths.len()));
    let top = peak(priority.iter().copied());
    let mut chosen = ranked(priority);
    if chosen.len() > MANY_SITES {
        // Neighbours see the same routes. Beyond the first, keep only those that are the busiest on one of their links.
        let (mut taken, mut rank) = (vec![false; links], 0);
        chosen.retain(|&site| {
            rank += 1;
            let strong = 0.5 * peak(sites[site].iter().map(|&(_, gain)| gain.into())) as f32;
            let own = sites[site].iter().filter(|&&(_, gain)| gain >= strong);
            own.filter(|&&(link, _)| !std::mem::replace(&mut taken[link as usize], true)).count() > 0
                || rank < MANY_SITES / 2
        });
    }
    for &site in &chosen {
        gains.clear();
        for &(link, gain) in &sites[site] {
            by_link[link].iter().for_each(|&route| gains.add(route, gain.into()));
        }
        watched.push(gains.iter().map(|(route, gain)| Sighting { route, gain: gain as f32, chance: detection(gain) }));
        if watched.item_count() > MAX_SIGHTINGS || monitor.should_stop().is_some() {
            break;
        }
    }
    chosen.truncate(watched.len());
    // The sites left out must not be overloaded in place of those looked at.
    let most_growth = chosen.last().map_or(1.0, |&site| top / priority[site as usize]).powf(2.5);
    let caps: Vec<f64> = flow.shares.iter().map(|share| share * most_growth).collect();
    let loads = |flow: &Flow| -> Vec<f64> {
        let term = |seen: &Sighting| {
            flow.shares[seen.route as usize] * flow.knees[seen.route as usize].psi_with(seen.gain.into(), seen.chance)
        };
        watched.rows().map(|row| row.iter().map(term).sum()).collect()
    };
    let robots = defenders as f64;
    let judge = |flow: &Flow| flow.constant() + robots * peak(loads(flow));

    // One knee for all to begin with, unless those that the routes have are better.
    let mut best = (judge(flow), flow.shares.clone(), flow.knees.clone());
    let mut last = f64::INFINITY;
    for gain in (0..24).map(|step| 0.05 * 1.3f64.powi(step)).take_while(|_| monitor.should_stop().is_none()) {
        flow.knees.fill(Knee::at(gain));
        let bound = judge(flow);
        if bound < best.0 {
            (best.0, best.2) = (bound, flow.knees.clone());
        }
        if bound > std::mem::replace(&mut last, bound) {
            break;
        }
    }
    flow.knees.clone_from(&best.2);

    // Exponentiated gradient descent with momentum, on a maximum that is sharpened step by step.
    let routes = flow.paths.len();
    let mut velocity = vec![(0.0, 0.0); routes];
    let mut blame = vec![0.0; priority.len()];
    for step in (0..steps).take_while(|_| monitor.should_stop().is_none()) {
        let load = loads(flow);
        let top = peak(load.iter().copied());
        if top < 1e-30 {
            break;
        }
        if flow.constant() + robots * top < best.0 {
            best = (flow.constant() + robots * top, flow.shares.clone(), flow.knees.clone());
        }
        let sharpness = 40.0 * 8.0f64.powf(step as f64 / steps as f64);
        let pressure: Vec<f64> = load.iter().map(|load| (sharpness * (load / top - 1.0)).exp()).collect();
        let total: f64 = pressure.iter().sum();
        let mut pull: Vec<(f64, f64)> = flow.knees.iter().map(|knee| (knee.intercept, 0.0)).collect();
        for ((row, pressure), &site) in
            watched.rows().zip(&pressure).zip(&chosen).filter(|((_, pressure), _)| **pressure > 1e-6)
        {
            let weight = robots * pressure / total;
            blame[site as usize] += 0.1 * (pressure / total - blame[site as usize]);
            for seen in row {
                let (knee, (price, clipped)) = (&flow.knees[seen.route as usize], &mut pull[seen.route as usize]);
                *price += weight * knee.psi_with(seen.gain.into(), seen.chance);
                *clipped += weight * f64::from(seen.gain).min(knee.gain + KNEE_OFFSET);
            }
        }
        let mean: f64 = pull.iter().zip(&flow.shares).map(|((price, _), share)| price * share).sum();

        let (rate, knee_rate) = (1.5 / sharpness, 3.0 / sharpness);
        for (route, (price, clipped)) in pull.into_iter().enumerate() {
            let (knee, (share_speed, knee_speed)) = (flow.knees[route].gain + KNEE_OFFSET, &mut velocity[route]);
            *share_speed = MOMENTUM * *share_speed - rate * ((price - mean) / (robots * top)).clamp(-3.0, 3.0);
            *knee_speed = MOMENTUM * *knee_speed + knee_rate * (clipped / knee - 1.0).min(3.0) / knee.max(1.0);
            flow.shares[route] = caps[route].min(flow.shares[route] * share_speed.exp());
            flow.knees[route] = Knee::at((knee * knee_speed.exp() - KNEE_OFFSET).clamp(0.0, 30.0));
        }
        let total: f64 = flow.shares.iter().sum();
        flow.shares.iter_mut().for_each(|share| *share /= total);
    }
    (_, flow.shares, flow.knees) = best;
    (peak(loads(flow)), blame)
}
