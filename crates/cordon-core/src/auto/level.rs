//! The network on which the search runs: the real one, or a sparser stand-in. Only the real one proves a guarantee.

use std::sync::Arc;

use super::climb::{Climb, Stamina};
use crate::contest::{Contest, FINAL_PROOF, Solution};
use crate::duel::{Certificate, Mix};
use crate::field::{Coarse, Field, Path, Post, minimum_node_cut};
use crate::{Monitor, Network, Progress, Result, Stop, min_cut};

/// A stand-in is too rough for short moves. Its plan is then so near the real one that a few rounds finish it.
const ON_STAND_IN: Stamina =
    Stamina { work: 1_200_000_000, thinning_work: 1_200_000_000, duel_work: 300_000_000, last_step: 1.0 / 12.0 };
const LANDING: Stamina =
    Stamina { work: 300_000_000, thinning_work: 800_000_000, duel_work: 200_000_000, last_step: 1.0 / 25.0 };

#[derive(Clone, Copy)]
pub(crate) struct Level<'a> {
    pub real: &'a Contest<'a>,
    pub network: &'a Network,
    pub coarse: Option<&'a Coarse>,
}

/// Of the search's progress, only the upper bound holds for the real network.
impl Monitor for Level<'_> {
    fn should_stop(&self) -> Option<Stop> {
        self.real.monitor.should_stop()
    }

    fn progress(&self, found: Progress) {
        self.real.report(|progress| {
            progress.upper_bound = progress.upper_bound.min(found.upper_bound);
            if self.coarse.is_none() {
                progress.guarantee = progress.guarantee.max(found.guarantee);
            }
        });
    }
}

impl Level<'_> {
    /// The game that is searched.
    pub fn contest(&self) -> Contest<'_> {
        let Contest { field, squad, options, .. } = *self.real;
        Contest::new(self.coarse.map_or(field, |coarse| &coarse.field), squad, options, self)
    }

    pub fn network(&self) -> &Network {
        self.coarse.map_or(self.network, |coarse| &coarse.network)
    }

    /// Routes of the searched game that share no node, given those of the real one.
    pub fn disjoint_paths(&self, real: impl FnOnce() -> Vec<Path>) -> Vec<Path> {
        let Some(coarse) = self.coarse else { return real() };
        minimum_node_cut(&coarse.field.graph, &|| self.real.stopped()).unwrap_or_default().paths
    }

    pub(super) fn stamina(&self) -> Stamina {
        if self.coarse.is_some() { ON_STAND_IN } else { Stamina::FULL }
    }

    /// A first solution of the searched game, on the real cut's posts.
    pub(super) fn guard_roughly(&self, cut: &[Arc<Post>]) -> Result<Solution> {
        let search = self.contest();
        let posts = search.field.posts(cut.iter().map(|post| post.at).collect());
        min_cut::solve_roughly(&search, posts, ON_STAND_IN.duel_work)
    }

    /// A solution of the real game as one of the searched game.
    pub(super) fn enter(&self, solution: &Solution) -> Solution {
        self.coarse.map_or_else(|| solution.clone(), |coarse| moved(solution, &coarse.field, Vec::new()))
    }

    /// Ends the search's climb with a proven solution of the real game.
    pub(super) fn land(&self, mut search: Climb, solution: Solution) -> Solution {
        if self.coarse.is_none() {
            return search.finish(solution);
        }
        let rough = search.thin(solution, 0.004, 3);
        let mut climb = Climb::new(self.real, None, LANDING);
        let first = (!self.real.stopped()).then(|| climb.replay(&self.leave(&rough)));
        match first {
            Some(first) if !self.real.stopped() => {
                let refined = climb.refine(first, ON_STAND_IN.last_step);
                climb.finish(refined)
            }
            // A duel that was cut short may have done worse than the stand-in's mix as it is.
            first => {
                let as_it_is = self.proven(&rough);
                first.filter(|first| first.floor() > as_it_is.floor()).unwrap_or(as_it_is)
            }
        }
    }

    fn leave(&self, rough: &Solution) -> Solution {
        let walks = rough.attack.iter().filter_map(|(share, path)| Some((*share, self.coarse?.walk(path))));
        moved(rough, self.real.field, walks.collect())
    }

    /// A solution of the stand-in as it is, with its real guarantee.
    pub(super) fn proven(&self, rough: &Solution) -> Solution {
        let solution = self.leave(rough);
        Solution { certificate: self.real.certify(&solution.mix, None, FINAL_PROOF), ..solution }
    }
}

/// The same formations on other routes, where nothing is proven of them.
fn moved(solution: &Solution, field: &Field, attack: Vec<(f64, Path)>) -> Solution {
    let mix = Mix::of_formations(field, &solution.mix.formations());
    Solution { mix, attack, certificate: Certificate::unproven(Path::new(), solution.estimate()), ..*solution }
}
