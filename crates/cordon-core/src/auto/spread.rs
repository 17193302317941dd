//! Sends routes that avoid each other's sites, by multiplicative weights. The sites that stay in the way are the
//! barrier, and the routes are the intruder's mix for the upper bound.

use super::meeting::Meeting;
use super::sites::Sites;
use crate::field::{Graph, Path};

use crate::Monitor;
use crate::table::{Tally, peak};

/// What a route's gain at a site counts for: all of it up to the knee, and then less and less. It is the bound's ψ
/// without its constant factor, and with a quick stand-in for the exponential.
fn strain(gain: f64, knee: f64) -> f64 {
    let over = (gain - knee).max(0.0);
    let growth = over * (1.0 + over * (0.5 + over * (1.0 / 6.0)));
    gain - over + growth / (1.0 + growth)
}

/// Roughly eˣ − 1, for x from 0 to 2.
fn quick_exp_m1(x: f64) -> f64 {
    x * (1.0 + x * (0.5 + x * (1.0 / 6.0 + x * (1.0 / 24.0 + x / 100.0))))
}

/// Roughly `strain`, for the cost of single links.
fn quick_strain(gain: f32, knee: f32) -> f32 {
    let over = (gain - knee).max(0.0);
    let growth = over * (1.0 + 0.7 * over);
    gain - over + growth / (1.0 + growth)
}

fn total_weight(routes: &[(f64, Path)]) -> f64 {
    routes.iter().map(|(weight, _)| weight).sum()
}

/// How far and how finely routes are spread.
#[derive(Clone, Copy)]
pub(super) struct Pace {
    /// By how much the highest load rises.
    pub rise: f64,
    /// By how much one route raises a load at most.
    pub step: f64,
}

pub(crate) struct Spread {
    /// Each route with its weight.
    pub routes: Vec<(f64, Path)>,
    /// How much each site stood in the way lately. It adds up to about 1.
    pub blame: Vec<f64>,
    /// The logarithm of each site's pressure.
    pub load: Vec<f64>,
    /// What passing each link costs under the pressure of the sites that see it.
    pub cost: Vec<f32>,
    /// The gain up to which a second robot on a route still pays. It is 0 while robots are scarce.
    knee: f64,
    pressure: Vec<f64>,
}

impl Spread {
    pub fn new(graph: &Graph) -> Self {
        let cost = graph.lengths_m.clone();
        Self { routes: Vec::new(), blame: Vec::new(), load: Vec::new(), cost, knee: 0.0, pressure: Vec::new() }
    }

    /// Sends more routes.
    pub(super) fn run(
        &mut self,
        graph: &Graph,
        sites: &Sites,
        defenders: usize,
        Pace { rise, step }: Pace,
        monitor: &dyn Monitor,
    ) {
        let mut gains = Tally::new(sites.len());
        let new_load = self.load_on(&self.routes, sites, self.load.len(), monitor);
        self.load.extend(new_load);
        if monitor.should_stop().is_some() {
            return;
        }
        let base = peak(self.load.iter().copied());
        self.pressure = self.load.iter().map(|load| (load - base).max(-60.0).exp()).collect();
        let link_cost = |sightings: &[(u32, f32)]| {
            sightings
                .iter()
                .map(|&(site, gain)| self.pressure[site as usize] * strain(gain.into(), self.knee))
                .sum::<f64>() as f32
        };
        self.cost = sites.by_link.rows().map(link_cost).collect();
        self.blame = vec![0.0; sites.len()];

        let mut meeting = Meeting::new(graph);
        let (mut top, mut total, mut blamed) = (base, self.pressure.iter().sum::<f64>(), 0.0);

        // On a large map searches are dear: take more routes from each, and make only so many.
        let size = graph.links.len() as f64;
        let leeway = ((0.5 + size * 2.5e-6).min(1.3) * step).exp();
        let most_searches = (3.2e6 * rise / size).clamp(50.0, 5000.0);
        let mut searches = 0u32;
        let progress = |top: f64, searches: u32| ((top - base) / rise).max(f64::from(searches) / most_searches);
        while progress(top, searches) < 1.0 && monitor.should_stop().is_none() {
            searches += 1;
            let (mut cheapest, mut sent) = (f64::INFINITY, 0);
            let middles = meeting.search(graph, &self.cost, leeway as f32);
            for &(_, arc) in &middles {
                let Some(path) = meeting.path_through(graph, arc, &self.cost, 1.001 * leeway as f32 * middles[0].0)
                else {
                    continue;
                };
                sites.tally(&path, &mut gains);
                let (mut price, mut hardest) = (0.0, 0.0f64);
                for (site, gain) in gains.iter() {
                    price += self.pressure[site as usize] * strain(gain, self.knee);
                    hardest = hardest.max(gain);
                }
                if hardest < 1e-25 {
                    // No site sees this route, so it alone is the intruder's best mix.
                    self.routes = vec![(1.0, path)];
                    return;
                }
                cheapest = cheapest.min(price);
                if price > leeway * cheapest {
                    continue;
                }
                if sent == 0 {
                    self.move_knee(&gains, defenders as f64 / total);
                }
                let (weight, knee) = (step / strain(hardest, self.knee), self.knee as f32);
                for (site, gain) in gains.iter() {
                    let raise = weight * strain(gain, self.knee);
                    let (load, pressure) = (&mut self.load[site as usize], &mut self.pressure[site as usize]);
                    let more = *pressure * quick_exp_m1(raise);
                    (*load, *pressure, total) = (*load + raise, *pressure + more, total + more);
                    top = top.max(*load);
                    for &(link, gain) in &sites.by_site[site] {
                        self.cost[link as usize] += more as f32 * quick_strain(gain, knee);
                    }
                }
                self.routes.push((weight, path));
                sent += 1;
            }
            if sent == 0 {
                break;
            }

            if progress(top, searches) >= if searches.is_multiple_of(2) { 0.5 } else { 1.0 } {
                let share = f64::from(sent) / total;
                self.blame.iter_mut().zip(&self.pressure).for_each(|(blame, pressure)| *blame += share * pressure);
                blamed += f64::from(sent);
            }
        }
        self.blame.iter_mut().for_each(|blame| *blame /= blamed.max(1.0));
    }

    /// The share of all weight that `others` should have to make the highest load least, and the loads then.
    pub fn best_blend(&self, sites: &Sites, others: &[(f64, Path)], monitor: &dyn Monitor) -> (f64, Vec<f64>) {
        let other_load = self.load_on(others, sites, 0, monitor);
        if others.is_empty() || self.routes.len() < 2 || monitor.should_stop().is_some() {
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
    pub fn blend(&mut self, sites: &Sites, others: Vec<(f64, Path)>, monitor: &dyn Monitor) {
        let (share, load) = self.best_blend(sites, &others, monitor);
        let scale = share * total_weight(&self.routes) / total_weight(&others);
        self.routes.iter_mut().for_each(|(weight, _)| *weight *= 1.0 - share);
        self.routes.splice(..0, others.into_iter().map(|(weight, path)| (weight * scale, path)));
        self.routes.retain(|(weight, _)| *weight > 0.0);
        self.load = load;
    }

    /// The load that some routes put on each site from `first` on.
    pub fn load_on(&self, routes: &[(f64, Path)], sites: &Sites, first: usize, monitor: &dyn Monitor) -> Vec<f64> {
        let (mut load, mut gains) = (vec![0.0; sites.len() - first], Tally::new(sites.len()));
        for (weight, path) in routes.iter().take_while(|_| sites.len() > first && monitor.should_stop().is_none()) {
            sites.tally(path, &mut gains);
            let wanted = gains.iter().filter(|&(site, _)| site as usize >= first);
            wanted.for_each(|(site, gain)| load[site as usize - first] += weight * strain(gain, self.knee));
        }
        load
    }

    /// The best knee equals the mean of min(gain, knee) over the sites, times the robots.
    fn move_knee(&mut self, gains: &Tally, robots_per_pressure: f64) {
        let knee = self.knee + 0.02;
        let mean: f64 = gains.iter().map(|(site, gain)| self.pressure[site as usize] * gain.min(knee)).sum();
        self.knee = (knee * (robots_per_pressure * mean / knee).clamp(0.5, 4.0).sqrt() - 0.02).clamp(0.0, 30.0);
    }
}
