//! The whole map, coarsely: where robots could stand, routes that avoid them, and the upper bound that those give.

use super::sites::Sites;
use super::spread::{Pace, Spread};
use crate::bound::{Aim, Flow, balance, highest_load};
use crate::contest::Contest;
use crate::field::{Path, Post, Spacing};
use crate::table::{Table, peak};
use crate::{Network, Point};

/// The first routes only show where finer sites are needed.
const ROUGH: Pace = Pace { rise: 24.0, step: 1.5 };
const FINE: Pace = Pace { rise: 25.0, step: 1.0 };
/// The links from which the fine spread is dear enough to be skipped when it cannot help.
const LARGE_MAP: usize = 50_000;
/// The share of the highest load from which a site takes part in balancing the routes.
const BUSY: f64 = 0.7;

pub(crate) struct Survey {
    pub(super) sites: Sites,
    pub(super) spread: Spread,
    defenders: usize,
    is_complete: bool,
}

/// An upper bound, and what was learnt on the way to it.
pub(crate) struct Ceiling {
    /// The bound for n robots is `constant` + n × `per_robot`, whatever team it was tuned for.
    constant: f64,
    per_robot: f64,
    /// Sites, and the part of each in holding the bound up.
    pub(super) blame: (Vec<Point>, Vec<f64>),
    /// Positions between the sites that do well against the spread routes.
    peaks: Vec<Point>,
}

impl Ceiling {
    pub fn value(&self, defenders: usize) -> f64 {
        // The margin covers the rounding of sums and the quadrature of the exponential sensor.
        ((self.constant + defenders as f64 * self.per_robot) * (1.0 + 1e-8)).min(1.0)
    }

    /// The lower of two bounds, with what the newer one has learnt.
    pub(super) fn updated(self, newer: Self, defenders: usize) -> Self {
        let is_lower = newer.value(defenders) < self.value(defenders);
        if is_lower { newer } else { Self { constant: self.constant, per_robot: self.per_robot, ..newer } }
    }
}

impl Survey {
    /// Reuses as much of an earlier survey as holds for this team.
    pub fn begin(contest: &Contest, network: &Network, earlier: Option<Self>) -> Self {
        let (field, defenders, monitor) = (contest.field, contest.squad.defenders, contest.monitor);
        let sites = match earlier {
            Some(survey) if survey.suits(defenders) => return survey,
            Some(survey) => survey.sites,
            None => Sites::new(field, network, monitor),
        };
        let mut spread = Spread::new(&field.graph);
        spread.run(&field.graph, &sites, defenders, ROUGH, monitor);
        Self { sites, spread, defenders, is_complete: false }
    }

    /// Spreads the routes finely, and mixes in `disjoint` ones as far as that evens the load. On a regular grid of
    /// streets those are perfect, and searches find nothing as good.
    pub fn complete(&mut self, contest: &Contest, disjoint: impl FnOnce() -> Vec<Path>) {
        let Self { sites, spread, defenders, is_complete } = self;
        let (field, monitor) = (contest.field, contest.monitor);
        if std::mem::replace(is_complete, true) {
            return;
        }
        let disjoint: Vec<(f64, Path)> = disjoint().into_iter().map(|path| (1.0, path)).collect();
        if field.graph.links.len() < LARGE_MAP || spread.best_blend(sites, &disjoint, monitor).0 < 1.0 {
            sites.refine(field, &spread.load, monitor);
            spread.run(&field.graph, sites, *defenders, FINE, monitor);
        }
        spread.blend(sites, disjoint, monitor);
    }

    pub(super) fn suits(&self, defenders: usize) -> bool {
        self.defenders.abs_diff(defenders) <= 1 + self.defenders / 5
    }

    /// Sends more routes, in smaller steps, and past sites wherever the `last` ceiling found the sample too coarse.
    pub(super) fn deepen<'a>(
        &mut self,
        contest: &Contest,
        last: &Ceiling,
        posts: impl Iterator<Item = &'a Post>,
        effort: u32,
    ) {
        let field = contest.field;
        self.sites.extend(field, posts);
        self.sites.add(field, &last.peaks, contest.monitor);
        self.sites.refine(field, &self.spread.load, contest.monitor);
        let pace = Pace { rise: 40.0, step: (1.0 / f64::from(1 + effort)).max(0.25) };
        self.spread.run(&field.graph, &self.sites, contest.squad.defenders, pace, contest.monitor);
    }

    /// Proves an upper bound. Each step of `effort` takes a few times as long, and it may stop at `enough`.
    pub fn ceiling(&self, contest: &Contest, effort: u32, enough: f64) -> Ceiling {
        let (field, defenders, monitor) = (contest.field, contest.squad.defenders, contest.monitor);
        if self.spread.routes.is_empty() || contest.stopped() {
            return Ceiling { constant: 1.0, per_robot: 0.0, blame: Default::default(), peaks: Vec::new() };
        }
        let (at, gains, load) = self.busy_sites(contest);
        let mut flow = Flow::new(&self.spread.routes);
        let links = field.graph.links.len();
        let (known, blame) = balance(&mut flow, &gains, &load, links, defenders, 60 << effort.min(3), monitor);

        // Enough to cut every road into pieces of a seventh of the sensor's reach, which a map of equal streets needs.
        let reaches = field.graph.lengths_m.iter().map(|&length| f64::from(length)).sum::<f64>() / field.reach_m();
        let work = 2_000_000 + 50 * field.exposure.segments.size() as u64 + (200.0 * reaches.min(1e6)) as u64;
        let has_walls = field.exposure.walls.is_some();
        let work = (if has_walls { 6_000_000 + work / 2 } else { work }) << (2 * effort.min(3));
        // Among walls the ceilings fall slowly.
        let tolerance = if has_walls { 0.025 } else { (0.005 + 2e-8 * links as f64).min(0.012) };
        let tolerance = tolerance / f64::from(1 + effort);
        let enough = (enough - flow.constant()) / defenders as f64;
        let cover = highest_load(field, &flow, Aim { known, tolerance, enough, work }, monitor);

        let mut spacing = Spacing::new(field.reach_m() / 12.0);
        let allowed = cover.peaks.iter().take(20_000).filter_map(|&at| field.ground.nearest(at, field.reach_m() / 3.0));
        let peaks =
            allowed.filter(|&at| spacing.try_add(at)).take(1000 + links / 20).take_while(|_| !contest.stopped());
        let ceiling =
            Ceiling { constant: flow.constant(), per_robot: cover.load, blame: (at, blame), peaks: peaks.collect() };
        contest.report(|progress| progress.upper_bound = progress.upper_bound.min(ceiling.value(defenders)));
        ceiling
    }

    /// The position, gains and load of the busy sites, and of finer ones round those that have become busy lately.
    fn busy_sites(&self, contest: &Contest) -> (Vec<Point>, Table<(u32, f32)>, Vec<f64>) {
        let finer = self.sites.finer(contest.field, &self.spread.load, contest.monitor);
        let finer_load = self.spread.load_on(&self.spread.routes, &finer, 0, contest.monitor);
        let least = BUSY * peak(self.spread.load.iter().copied());
        let (mut at, mut gains, mut load) = (Vec::new(), Table::new(), Vec::new());
        for (sites, loads) in [(&self.sites, &self.spread.load), (&finer, &finer_load)] {
            for (site, &own) in loads.iter().enumerate().filter(|(_, own)| **own >= least) {
                at.push(sites.at[site]);
                gains.push(sites.by_site[site as u32].iter().copied());
                load.push(own);
            }
        }
        (at, gains, load)
    }
}
