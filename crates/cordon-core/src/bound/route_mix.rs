use crate::collections::{Table, Weighted, total_weight};
use crate::graph::{Path, link_of};
use crate::model::detection;

/// The tangent to the detection probability f at a gain. It splits f into a constant b and a function ψ that is
/// concave and zero at zero, so that ψ of a formation's gain is at most the sum of ψ of its robots' gains.
#[derive(Clone, Copy)]
pub(crate) struct Knee {
    pub gain: f64,
    slope: f64,
    pub intercept: f64,
}

impl Knee {
    pub fn at(gain: f64) -> Self {
        let slope = (-gain).exp();
        Self { gain, slope, intercept: detection(gain) - gain * slope }
    }

    /// ψ(gain), given f(gain).
    pub fn psi_with(&self, gain: f64, chance: f64) -> f64 {
        if gain <= self.gain { self.slope * gain } else { chance - self.intercept }
    }

    /// ψ(gain) and ψ′(gain).
    pub fn psi(&self, gain: f64) -> (f64, f64) {
        if gain <= self.gain {
            (self.slope * gain, self.slope)
        } else {
            let chance = detection(gain);
            (chance - self.intercept, 1.0 - chance)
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
    pub fn new(routes: &[Weighted<Path>]) -> Self {
        let total = total_weight(routes);
        let (shares, paths) = routes.iter().map(|route| (route.weight / total, route.item.clone())).unzip();
        Self { paths, shares, knees: vec![Knee::at(0.0); routes.len()] }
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
