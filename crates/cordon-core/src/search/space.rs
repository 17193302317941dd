//! The network on which the search runs: the real one, or a coarse one. Only the real one proves a guarantee.

use super::bottleneck::Bottleneck;
use super::local_search::{improve, place_posts};
use super::min_cut::{estimate_on_cut, solve_on_cut};
use super::prepared::{CoarseInstance, PreparedGame};
use super::rounds::{Budget, DEAR_ROUND, EPSILON, LocalSearch, MANY_POSTS};
use super::row::{filled, row_along};
use super::simplify::{simplify_and_prove, thin};
use crate::exposure::Credit;
use crate::graph::{Path, minimum_node_cut, minimum_node_cut_clear_of_ends};
use crate::model::{Reporter, Result};
use crate::oracle::{FINAL_PROOF, PostSolver, Solution};
use crate::proof::Certificate;

/// A coarse network is too rough for short moves. Its plan is then so near the real one that a few rounds finish it.
const ON_COARSE: Budget = Budget {
    work: 1_200_000_000,
    thinning_work: 1_200_000_000,
    round_work: 300_000_000,
    idle_work: 300_000_000,
    last_step: 1.0 / 12.0,
};
const AFTER_COARSE: Budget = Budget {
    work: 300_000_000,
    thinning_work: 800_000_000,
    round_work: 200_000_000,
    idle_work: 200_000_000,
    last_step: 1.0 / 25.0,
};

/// On a floor most of a round's work is in what its posts see, and late rounds gain next to nothing.
const ON_COARSE_FLOOR: Budget =
    Budget { work: 900_000_000, thinning_work: 300_000_000, idle_work: 25_000_000, ..ON_COARSE };
const AFTER_COARSE_FLOOR: Budget = Budget { work: 120_000_000, thinning_work: 150_000_000, ..AFTER_COARSE };
/// Among hundreds of posts, each further round takes a second and gains a thousandth.
const ON_VAST: Budget = Budget { work: 500_000_000, thinning_work: 0, idle_work: 500_000_000, ..Budget::FULL };

/// How far a floor's second cut keeps from the starts and the goals, and how far posts may move in the last rounds, as
/// shares of the sensor's reach.
const CLEAR_OF_ENDS: f64 = 0.8;
const SLACK: f64 = 0.3;
/// The share by which a thick cut must seem better than a row along it to be taken instead.
const ROW_LEAD: f64 = 0.03;
/// With under this share of what the coarse cut promised, a floor's mix has leant on seams that only the real network
/// has, and the real cut may do better.
const MISLED: f64 = 0.8;

/// The stages that differ with the network that is searched.
pub(super) trait SearchSpace: Sync {
    /// The solver of the searched game.
    fn solver(&self) -> PostSolver<'_>;

    fn is_coarse(&self) -> bool;

    /// A first solution of the searched game, on the real cut.
    fn guard_cut(&self) -> Result<Solution>;

    /// Routes of the searched game that share no node.
    fn disjoint_paths(&self) -> Vec<Path>;

    /// A proven solution of the real game, by local search from the bottleneck or from an `earlier` real one.
    fn search(
        &self,
        bottleneck: Option<&Bottleneck>,
        on_cut: &Solution,
        earlier: Option<&Solution>,
    ) -> Result<Solution>;

    /// The better in the real game of what that search `found`, if it ran, and the best mix on the cut.
    fn at_least_the_cut(&self, found: Option<Solution>, on_cut: Solution) -> Result<Solution>;
}

/// A coarse network would keep the two numbers apart, so a search for a small gap uses none.
pub(super) fn search_space<'a>(
    prepared: &'a PreparedGame,
    solver: PostSolver<'a>,
    reporter: &'a Reporter<'a>,
) -> Box<dyn SearchSpace + 'a> {
    let real = RealSpace { prepared, solver, reporter };
    let may_coarsen = solver.options.gap.is_none() && prepared.listed_routes.is_none();
    match may_coarsen.then(|| prepared.coarse(solver.monitor)).flatten() {
        Some(coarse) => Box::new(CoarseSpace { real, coarse }),
        None => Box::new(real),
    }
}

struct RealSpace<'a> {
    prepared: &'a PreparedGame,
    solver: PostSolver<'a>,
    reporter: &'a Reporter<'a>,
}

impl SearchSpace for RealSpace<'_> {
    fn solver(&self) -> PostSolver<'_> {
        self.solver
    }

    fn is_coarse(&self) -> bool {
        false
    }

    fn guard_cut(&self) -> Result<Solution> {
        let on_cut = solve_on_cut(self.solver, self.prepared.cut_posts(self.solver.monitor))?;
        self.reporter.guarantee(on_cut.guarantee());
        Ok(on_cut)
    }

    fn disjoint_paths(&self) -> Vec<Path> {
        match self.prepared.listed_routes {
            Some(_) => Vec::new(),
            None => self.prepared.cut(self.solver.monitor).paths.clone(),
        }
    }

    fn search(
        &self,
        bottleneck: Option<&Bottleneck>,
        on_cut: &Solution,
        earlier: Option<&Solution>,
    ) -> Result<Solution> {
        let Some(bottleneck) = bottleneck else { return Ok(on_cut.clone()) };
        let budget =
            if self.solver.instance.is_vast() && self.solver.options.gap.is_none() { ON_VAST } else { Budget::FULL };
        let mut search = LocalSearch::new(self.solver, Some(bottleneck), budget, Some(self.reporter));
        let placed = place_posts(&mut search, bottleneck, on_cut, earlier.cloned())?;
        Ok(simplify_and_prove(search, placed))
    }

    fn at_least_the_cut(&self, found: Option<Solution>, on_cut: Solution) -> Result<Solution> {
        Ok(self.solver.prover().better(on_cut, found))
    }
}

struct CoarseSpace<'a> {
    real: RealSpace<'a>,
    coarse: &'a CoarseInstance,
}

impl SearchSpace for CoarseSpace<'_> {
    fn solver(&self) -> PostSolver<'_> {
        PostSolver { instance: &self.coarse.instance, ..self.real.solver }
    }

    fn is_coarse(&self) -> bool {
        true
    }

    fn guard_cut(&self) -> Result<Solution> {
        let (prepared, PostSolver { instance, monitor, .. }) = (self.real.prepared, self.solver());
        let estimate = |posts| estimate_on_cut(self.solver(), posts, ON_COARSE.round_work);
        if !self.is_on_floor() {
            return estimate(prepared.cut_posts(monitor));
        }
        // Where all cuts across a hall tie, the least lies at the starts, and its robots see only half a crossing.
        let [near, clear] = [0.0, CLEAR_OF_ENDS].map(|reaches| {
            let cut = minimum_node_cut_clear_of_ends(&instance.graph, reaches * instance.reach_m(), monitor);
            prepared.posts_on(instance, &cut.unwrap_or_default())
        });
        let row = row_along(instance, &clear).map(estimate).transpose()?;
        let (near, clear) = (estimate(near)?, estimate(clear)?);
        let best = if clear.estimate() > near.estimate() { clear } else { near };
        Ok(row.filter(|row| row.estimate() > (1.0 - ROW_LEAD) * best.estimate()).unwrap_or(best))
    }

    fn disjoint_paths(&self) -> Vec<Path> {
        minimum_node_cut(&self.coarse.instance.graph, self.real.solver.monitor).unwrap_or_default().paths
    }

    fn search(
        &self,
        bottleneck: Option<&Bottleneck>,
        on_cut: &Solution,
        earlier: Option<&Solution>,
    ) -> Result<Solution> {
        // Its guarantees do not hold for the real network, so none is reported.
        let mut search = LocalSearch::new(
            self.solver(),
            bottleneck,
            if self.is_on_floor() { ON_COARSE_FLOOR } else { ON_COARSE },
            None,
        );
        let earlier = earlier.map(|solution| solution.moved_to(&self.coarse.instance, Vec::new()));
        let rough = match bottleneck {
            Some(bottleneck) => {
                let placed = place_posts(&mut search, bottleneck, on_cut, earlier)?;
                thin(&mut search, placed, 0.004, 3)
            }
            None => on_cut.clone(),
        };
        let (posts, slack_m) = (rough.mix.posts.iter().map(|rated| rated.post), SLACK * self.coarse.instance.reach_m());
        let window = (self.is_on_floor() && !search.stopped()).then(|| self.real.prepared.window(posts, slack_m));
        Ok(match window.flatten() {
            Some(window) => {
                let solver = PostSolver { instance: &window.instance, ..self.real.solver };
                let found = self.polish(solver, rough.moved_to(solver.instance, Vec::new()), bottleneck.is_none());
                let worst_path = window.real_walk(&found.certificate.worst_path);
                let certificate = Certificate { worst_path, ..found.certificate };
                Solution { certificate, ..self.uncoarsen(&window, &found) }
            }
            None => self.polish(self.real.solver, self.uncoarsen(self.coarse, &rough), false),
        })
    }

    fn at_least_the_cut(&self, found: Option<Solution>, on_cut: Solution) -> Result<Solution> {
        let real_cut = || self.uncoarsen(self.coarse, &on_cut);
        let is_misled = |found: &Solution| found.estimate() < MISLED * on_cut.estimate();
        if self.is_on_floor() && !found.as_ref().is_some_and(is_misled) {
            // The search has had the cut to choose, and the proof that counts is still to come.
            return Ok(found.unwrap_or_else(real_cut));
        }
        let Some(mut found) = found else { return Ok(proven(self.real.solver, real_cut())) };
        let prover = self.real.solver.prover();
        prover.prove_further(&mut found, FINAL_PROOF);
        // Against the coarse network's fewer routes, the cut's posts can only do better than they really do. So the
        // real game on the cut is solved only where it may matter.
        let may_lose = found.guarantee() < on_cut.upper_value && !prover.monitor.stopped();
        Ok(prover.better(found, may_lose.then(|| self.real.guard_cut()).transpose()?))
    }
}

impl CoarseSpace<'_> {
    /// There the search only estimates, and its mix is proven afterwards.
    fn is_on_floor(&self) -> bool {
        self.real.solver.instance.credit == Credit::Planned
    }

    fn uncoarsen(&self, coarse: &CoarseInstance, rough: &Solution) -> Solution {
        let walks = rough.intruder_mix.iter().map(|path| path.with(coarse.real_walk(&path.item)));
        rough.moved_to(self.real.solver.instance, walks.collect())
    }

    /// A few last rounds, against routes that the coarse network lacks.
    fn polish(&self, solver: PostSolver, rough: Solution, is_row: bool) -> Solution {
        let mut search = LocalSearch::new(
            solver,
            None,
            if self.is_on_floor() { AFTER_COARSE_FLOOR } else { AFTER_COARSE },
            Some(self.real.reporter),
        );
        // The coarse network has chosen among a row's posts by where its own lines happen to be.
        let between = if is_row {
            filled(solver.instance, &rough.mix.posts.iter().map(|rated| rated.post).collect::<Vec<_>>())
        } else {
            Vec::new()
        };
        let posts = [rough.mix.posts.clone(), solver.instance.rate_all(between)].concat();
        let first = (!search.stopped()).then(|| search.play(&posts, rough.mix.support(), rough.paths(), EPSILON));
        match first {
            Some(first) if !search.stopped() => {
                let is_dear = self.is_on_floor() && first.work > DEAR_ROUND && first.mix.posts.len() > MANY_POSTS;
                search.budget.work = search.budget.work.max(if self.is_on_floor() { search.work } else { 0 });
                let improved = if is_dear { first } else { improve(&mut search, first, ON_COARSE.last_step) };
                simplify_and_prove(search, improved)
            }
            // A round that was cut short may have done worse than the coarse mix as it is.
            first => {
                let as_it_is = proven(solver, rough);
                first.filter(|first| first.guarantee() > as_it_is.guarantee()).unwrap_or(as_it_is)
            }
        }
    }
}

fn proven(solver: PostSolver, solution: Solution) -> Solution {
    Solution { certificate: solver.prover().prove(&solution.mix, None, FINAL_PROOF), ..solution }
}
