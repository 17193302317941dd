//! The network on which the search runs: the real one, or a coarse one. Only the real one proves a guarantee.

use super::bottleneck::Bottleneck;
use super::local_search::{improve, place_posts};
use super::min_cut::{estimate_on_cut, solve_on_cut};
use super::prepared::{CoarseInstance, PreparedGame};
use super::rounds::{Budget, EPSILON, LocalSearch};
use super::simplify::{simplify_and_prove, thin};
use crate::graph::{Path, minimum_node_cut};
use crate::model::{Reporter, Result};
use crate::oracle::{FINAL_PROOF, PostSolver, Solution};

/// A coarse network is too rough for short moves. Its plan is then so near the real one that a few rounds finish it.
const ON_COARSE: Budget =
    Budget { work: 1_200_000_000, thinning_work: 1_200_000_000, round_work: 300_000_000, last_step: 1.0 / 12.0 };
const AFTER_COARSE: Budget =
    Budget { work: 300_000_000, thinning_work: 800_000_000, round_work: 200_000_000, last_step: 1.0 / 25.0 };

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
    fn search(&self, bottleneck: &Bottleneck, on_cut: &Solution, earlier: Option<&Solution>) -> Result<Solution>;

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

    fn search(&self, bottleneck: &Bottleneck, on_cut: &Solution, earlier: Option<&Solution>) -> Result<Solution> {
        let mut search = LocalSearch::new(self.solver, Some(bottleneck), Budget::FULL, Some(self.reporter));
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
        estimate_on_cut(self.solver(), self.real.prepared.cut_posts(self.real.solver.monitor), ON_COARSE.round_work)
    }

    fn disjoint_paths(&self) -> Vec<Path> {
        minimum_node_cut(&self.coarse.instance.graph, self.real.solver.monitor).unwrap_or_default().paths
    }

    fn search(&self, bottleneck: &Bottleneck, on_cut: &Solution, earlier: Option<&Solution>) -> Result<Solution> {
        // Its guarantees do not hold for the real network, so none is reported.
        let mut search = LocalSearch::new(self.solver(), Some(bottleneck), ON_COARSE, None);
        let earlier = earlier.map(|solution| solution.moved_to(&self.coarse.instance, Vec::new()));
        let placed = place_posts(&mut search, bottleneck, on_cut, earlier)?;
        let rough = self.uncoarsen(&thin(&mut search, placed, 0.004, 3));

        let mut search = LocalSearch::new(self.real.solver, None, AFTER_COARSE, Some(self.real.reporter));
        let first = (!search.stopped()).then(|| search.replay(&rough, EPSILON));
        Ok(match first {
            Some(first) if !search.stopped() => {
                let improved = improve(&mut search, first, ON_COARSE.last_step);
                simplify_and_prove(search, improved)
            }
            // A round that was cut short may have done worse than the coarse mix as it is.
            first => {
                let as_it_is = self.proven(rough);
                first.filter(|first| first.guarantee() > as_it_is.guarantee()).unwrap_or(as_it_is)
            }
        })
    }

    fn at_least_the_cut(&self, found: Option<Solution>, on_cut: Solution) -> Result<Solution> {
        let Some(mut found) = found else { return Ok(self.proven(self.uncoarsen(&on_cut))) };
        let prover = self.real.solver.prover();
        prover.prove_further(&mut found, FINAL_PROOF);
        // Against the coarse network's fewer routes, the cut's posts can only do better than they really do. So the
        // real game on the cut is solved only where it may matter.
        let may_lose = found.guarantee() < on_cut.upper_value && !prover.monitor.stopped();
        Ok(prover.better(found, may_lose.then(|| self.real.guard_cut()).transpose()?))
    }
}

impl CoarseSpace<'_> {
    fn uncoarsen(&self, rough: &Solution) -> Solution {
        let CoarseInstance { network, instance } = self.coarse;
        let walks =
            rough.intruder_mix.iter().map(|path| path.with(network.real_walk(&instance.graph.route(&path.item))));
        rough.moved_to(self.real.solver.instance, walks.collect())
    }

    fn proven(&self, solution: Solution) -> Solution {
        Solution { certificate: self.real.solver.prover().prove(&solution.mix, None, FINAL_PROOF), ..solution }
    }
}
