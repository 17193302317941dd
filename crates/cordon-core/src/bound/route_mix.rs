use crate::collections::{Table, Weighted, total_weight};
use crate::exposure::{Credit, Instance, gain_on};
use crate::graph::{Path, link_of};
use crate::model::detection;

/// The tangent to the detection probability f at a gain. It splits f into a constant b and a function ψ that is
/// concave and zero at zero, so that ψ of a formation's gain is at most the sum of ψ of its robots' gains. On a route
/// with a base gain, the robots only add to what that leaves open.
#[derive(Clone, Copy)]
pub(crate) struct Knee {
    pub gain: f64,
    /// The chance of slipping past the base gain.
    open: f64,
    slope: f64,
    /// The robots' part of b, and all of it.
    own_intercept: f64,
    pub intercept: f64,
}

impl Knee {
    fn new(gain: f64, open: f64) -> Self {
        let slope = (-gain).exp();
        let own_intercept = open * (detection(gain) - gain * slope);
        Self { gain, open, slope: open * slope, own_intercept, intercept: (1.0 - open) + own_intercept }
    }

    /// That of the same route at another gain.
    pub fn moved_to(&self, gain: f64) -> Self {
        Self::new(gain, self.open)
    }

    /// ψ(gain), given f(gain).
    pub fn psi_with(&self, gain: f64, chance: f64) -> f64 {
        if gain <= self.gain { self.slope * gain } else { self.open * chance - self.own_intercept }
    }

    /// ψ(gain) and ψ′(gain).
    pub fn psi(&self, gain: f64) -> (f64, f64) {
        if gain <= self.gain {
            (self.slope * gain, self.slope)
        } else {
            let chance = detection(gain);
            (self.psi_with(gain, chance), self.open * (1.0 - chance))
        }
    }
}

/// An intruder's mix for the bound.
#[derive(Clone)]
pub(crate) struct RouteMix {
    pub paths: Vec<Path>,
    /// They add up to 1.
    pub shares: Vec<f64>,
    pub knees: Vec<Knee>,
}

impl RouteMix {
    /// The routes in proportion to their weights.
    pub fn new(instance: &Instance, routes: &[Weighted<Path>]) -> Self {
        let total = total_weight(routes);
        let (shares, paths) = routes.iter().map(|route| (route.weight / total, route.item.clone())).unzip();
        let base = instance.with_credit(Credit::Nominal).base;
        let knee = |route: &Weighted<Path>| Knee::new(0.0, (-gain_on(&base, &route.item)).exp());
        Self { paths, shares, knees: routes.iter().map(knee).collect() }
    }

    pub fn set_knees(&mut self, gain: f64) {
        self.knees.iter_mut().for_each(|knee| *knee = knee.moved_to(gain));
    }

    /// Σ σ b.
    pub fn constant(&self) -> f64 {
        self.shares.iter().zip(&self.knees).map(|(share, knee)| share * knee.intercept).sum()
    }

    /// The routes that pass each link.
    pub fn by_link(&self, links: usize) -> Table<u32> {
        let passes =
            self.paths.iter().zip(0..).flat_map(|(path, route)| path.iter().map(move |&arc| (link_of(arc), route)));
        Table::grouped(links, passes)
    }
}
