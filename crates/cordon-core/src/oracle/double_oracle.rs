//! Each side in turn adds its best responses to a restricted game, until neither gains much.

use std::sync::Arc;

use super::column::Column;
use super::defender::{Choice, DefenderOracle};
use super::intruder::{IntruderOracle, Responses};
use super::restricted_game::RestrictedGame;
use super::solution::{Solution, negligible};
use crate::collections::{Weighted, peak};
use crate::exposure::{BaseGains, Mix, PostIndices, RatedPost, watchers};
use crate::graph::Path;
use crate::model::{Monitor, detection};
use crate::proof::{Certificate, ZoneGraph, setup_work};

/// The most labels per zone in the beam search.
const MAX_WIDTH: u8 = 8;
/// The weight of the recent mixes beside the present one in that search.
const RECENT_WEIGHT: f32 = 0.3;

pub(crate) struct DoubleOracle<'a> {
    posts: &'a [Arc<RatedPost>],
    base: &'a BaseGains,
    zones: ZoneGraph<'a>,
    monitor: &'a dyn Monitor,
    game: RestrictedGame,
    defender: DefenderOracle,
    intruder: IntruderOracle,
    width: u8,
    /// The defender's best mix so far, the route that did best against it, and that route's payoff.
    defender_mix: Vec<Weighted<PostIndices>>,
    worst_route: Option<Arc<Column>>,
    lower_value: f64,
    /// The intruder's best mix so far, and the payoff of the best response found to it.
    intruder_mix: Vec<Weighted<Arc<Column>>>,
    upper_value: f64,
}

impl<'a> DoubleOracle<'a> {
    /// `first` holds at least one allowed formation.
    pub(super) fn new(
        zones: ZoneGraph<'a>,
        posts: &'a [Arc<RatedPost>],
        base: &'a BaseGains,
        defender: DefenderOracle,
        first: Vec<PostIndices>,
        monitor: &'a dyn Monitor,
    ) -> Self {
        let scale = detection(3.0 * peak(watchers(posts, base).flatten().map(|seen| seen.gain))).max(1e-30);
        let even_mix =
            first.iter().map(|formation| Weighted::new(1.0 / first.len() as f64, formation.clone())).collect();
        Self {
            posts,
            base,
            monitor,
            game: RestrictedGame::new(first, scale),
            defender,
            intruder: IntruderOracle::new(&zones, posts.len()),
            zones,
            width: 1,
            defender_mix: even_mix,
            worst_route: None,
            lower_value: f64::NEG_INFINITY,
            intruder_mix: Vec::new(),
            upper_value: f64::INFINITY,
        }
    }

    /// In multiplications.
    pub fn work(&self) -> u64 {
        self.game.work() + self.intruder.work
    }

    /// About the least work with which a mix of so many formations on all its posts can be proven.
    pub fn least_proof_work(&self, formations: usize) -> u64 {
        3 * setup_work(&self.zones, formations) / 2
    }

    pub fn add_path(&mut self, path: &Path) {
        self.add_route(Column::of_path(&self.zones, self.posts.len(), path.clone()));
    }

    /// Adds a route that the beam search missed, and widens the beam.
    pub fn correct(&mut self, path: &Path) {
        self.add_path(path);
        self.width = (2 * self.width).min(MAX_WIDTH);
    }

    /// Plays until the two sides' best mixes are within `epsilon` of each other, or for `iterations` and `work`
    /// multiplications at most. Nothing in the result is proven, and its worst path is empty if none was searched for.
    pub fn play(&mut self, epsilon: f64, iterations: usize, work: u64) -> Solution {
        if let Some(unseen) = &self.zones.unseen_path {
            return Solution {
                mix: Mix::pure(self.posts, self.base, self.game.formations[0].clone()),
                intruder_mix: vec![Weighted::new(1.0, unseen.clone())],
                certificate: Certificate::unproven(Path::new(), 0.0),
                upper_value: 0.0,
                work: self.work(),
            };
        }
        self.iterate(epsilon, iterations, work);
        let mut scratch = self.zones.scratch();
        let mut whole = |route: &Column| route.path(&self.zones, &mut scratch);
        let intruder_mix = self.intruder_mix.iter().map(|route| route.with(whole(&route.item))).collect();
        let worst = least_detected(self.game.routes.iter().chain(&self.worst_route), &self.defender_mix);
        let estimate = worst.map_or(0.0, |route| route.detection(&self.defender_mix));
        Solution {
            mix: Mix::new(self.posts, self.base, self.defender_mix.clone()),
            intruder_mix,
            certificate: Certificate::unproven(worst.map_or_else(Path::new, |route| whole(route)), estimate),
            upper_value: self.upper_value,
            work: self.work(),
        }
    }

    /// Holds the game to those formations of `mix` that keep a probability of `least` or more once the others are
    /// gone. Gives up if the value falls below `lowest`.
    pub fn drop_rare(&mut self, mix: &Mix, least: f64, lowest: f64, epsilon: f64, work: u64) -> bool {
        self.defender_mix = mix.formations.clone();
        while self.defender_mix.iter().any(|formation| formation.weight < least) {
            let common = self.defender_mix.iter().filter(|formation| formation.weight >= least);
            self.game.formations = common.map(|formation| formation.item.clone()).collect();
            self.game.rebuild();
            self.defender.choice = Choice::Listed(self.game.formations.clone());
            (self.lower_value, self.upper_value) = (f64::NEG_INFINITY, f64::INFINITY);
            self.iterate(epsilon, 100, work);
            if self.lower_value < lowest {
                return false;
            }
        }
        true
    }

    fn iterate(&mut self, epsilon: f64, iterations: usize, work: u64) {
        if self.game.routes.is_empty() {
            self.lower_value = self.find_routes(&self.defender_mix.clone(), 0.0, 1, 2.0).0;
        }
        let work = self.work() + work;
        for _ in 0..iterations {
            if self.work() > work && self.lower_value.is_finite() || !self.game.solve(self.monitor) {
                break;
            }
            let added_formations = self.defender_responds(epsilon);
            if !self.game.solve(self.monitor) {
                break;
            }
            let added_routes = self.intruder_responds(epsilon);
            if self.is_within(epsilon) || added_formations + added_routes == 0 {
                // Only a wider beam's word is taken for it.
                let limit = self.lower_value - 0.1 * negligible(self.lower_value, epsilon);
                let (_, missed) = self.find_routes(&self.defender_mix.clone(), 0.0, (2 * self.width).max(3), limit);
                if missed == 0 || self.is_within(epsilon) {
                    break;
                }
                if added_routes == 0 {
                    self.width = (self.width + 1).min(MAX_WIDTH);
                }
            }
        }
    }

    fn is_within(&self, epsilon: f64) -> bool {
        self.lower_value >= self.upper_value - negligible(self.upper_value, epsilon)
    }

    /// Adds formations that beat the intruder's mix, and counts them.
    fn defender_responds(&mut self, epsilon: f64) -> usize {
        // Far from the equilibrium, being idle says nothing of a formation's or a route's worth.
        if self.game.value() > 0.5 * self.upper_value {
            self.game.trim();
        }
        let (value, routes, played) = (self.game.value(), self.game.intruder_mix(), self.game.defender_mix());
        let most = 10 + played.len();
        let mut responses = self.defender.respond(&routes, played);
        let best = responses.first().map_or(value, |response| response.value.max(value));
        if best < self.upper_value {
            (self.upper_value, self.intruder_mix) = (best, routes);
        }
        responses.retain(|response| response.value > value + 0.1 * negligible(value, epsilon));
        responses.truncate(most);
        let added = responses.len();
        responses.into_iter().for_each(|response| self.game.add_formation(response.formation));
        added
    }

    /// Adds routes that beat the defender's mix, and counts them.
    fn intruder_responds(&mut self, epsilon: f64) -> usize {
        let (value, mix) = (self.game.value(), self.game.defender_mix());
        self.intruder.remember(&mix);
        let lead = 0.1 * negligible(value, epsilon);
        let (mut least, mut added) = self.find_routes(&mix, RECENT_WEIGHT, self.width, value - lead);
        if added == 0 || least > self.lower_value {
            // Before this mix counts as the best, let the search aim at it alone.
            let (plain, more) = self.find_routes(&mix, 1e-4, self.width, least.min(value) - lead);
            (least, added) = (least.min(plain), added + more);
        }
        if least.min(value) > self.lower_value {
            self.worst_route = least_detected(self.game.routes[self.game.routes.len() - added..].iter(), &mix).cloned();
            (self.lower_value, self.defender_mix) = (least.min(value), mix);
        }
        added
    }

    /// Adds routes that `mix` detects with less than `limit`. Gives the least detection, and how many were added.
    fn find_routes(
        &mut self,
        mix: &[Weighted<PostIndices>],
        recent_weight: f32,
        width: u8,
        limit: f64,
    ) -> (f64, usize) {
        let Responses { least, routes } = self.intruder.respond(&self.zones, mix, recent_weight, width, limit);
        let added = routes.len();
        routes.into_iter().for_each(|route| self.add_route(route));
        (least, added)
    }

    fn add_route(&mut self, route: Column) {
        let (payoff, route) = (route.detection(&self.defender_mix), Arc::new(route));
        if payoff < self.lower_value {
            (self.lower_value, self.worst_route) = (payoff, Some(route.clone()));
        }
        self.game.add_route(route);
    }
}

fn least_detected<'a>(
    routes: impl Iterator<Item = &'a Arc<Column>>,
    mix: &[Weighted<PostIndices>],
) -> Option<&'a Arc<Column>> {
    routes.map(|route| (route.detection(mix), route)).min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, route)| route)
}
