//! The default solver, stage by stage.

use super::bottleneck::Bottleneck;
use super::local_search::improve;
use super::moves::shortlist;
use super::prepared::PreparedGame;
use super::rounds::{Budget, LocalSearch};
use super::simplify::simplify_and_prove;
use super::space::{SearchSpace, search_space};
use crate::bound::{Probes, UpperBound};
use crate::collections::Weighted;
use crate::model::{Reporter, Result};
use crate::oracle::{PostSolver, Solution};

/// Passes at closing the gap end after this many, or after two in a row that narrow it by less than this.
const MAX_PASSES: u32 = 8;
const LEAST_NARROWING: f64 = 5e-4;

/// The best solution found and the lowest bound, with what the next solve can start from.
pub(crate) struct Solved {
    pub solution: Solution,
    pub bound: UpperBound,
    /// Left out if it was cut short.
    bottleneck: Option<Bottleneck>,
    is_coarse: bool,
}

/// Solves, warm from the `earlier` result for the same map if there is one. The two halves of a `join` run side by
/// side.
pub(crate) fn solve(
    prepared: &PreparedGame,
    solver: PostSolver,
    earlier: Option<Solved>,
    reporter: &Reporter,
) -> Result<Solved> {
    let space = &*search_space(prepared, solver, reporter);
    let warm = WarmStart::new(earlier, space);

    reporter.stage("finding the barrier");
    let (on_cut, mut bottleneck) = rayon::join(|| space.guard_cut(), || find_bottleneck(space, warm.bottleneck));
    let (on_cut, goes_on) = (on_cut?, !solver.monitor.stopped());

    reporter.stage("placing posts");
    let (found, mut bound) = rayon::join(
        || goes_on.then(|| space.search(&bottleneck, &on_cut, warm.solution.as_ref())).transpose(),
        || warm.bound.unwrap_or_else(|| prove_bound(space.solver(), &bottleneck, 0, 0.0, reporter)),
    );

    let best = space.at_least_the_cut(found?, on_cut)?;
    let same_team = warm.solution.filter(|earlier| solver.team.plays(&earlier.mix));
    let mut solution = solver.prover().better(best, same_team);

    if let Some(gap) = solver.options.gap {
        (solution, bound) = close_gap(solver, &mut bottleneck, solution, bound, gap, reporter);
    }
    Ok(Solved { solution, bound, bottleneck: goes_on.then_some(bottleneck), is_coarse: space.is_coarse() })
}

/// The upper bound alone, for the other methods. That of an `earlier` result for the same team serves again.
pub(crate) fn upper_bound(
    prepared: &PreparedGame,
    solver: PostSolver,
    earlier: Option<&Solved>,
    reporter: &Reporter,
) -> f64 {
    let counts = solver.team.counts();
    if let Some(known) = earlier.filter(|known| known.bound.is_whole && solver.team.plays(&known.solution.mix)) {
        return known.bound.value(counts);
    }
    let space = &*search_space(prepared, solver, reporter);
    prove_bound(space.solver(), &find_bottleneck(space, None), 0, 0.0, reporter).value(counts)
}

/// What holds of an earlier result for this solve.
#[derive(Default)]
struct WarmStart {
    bottleneck: Option<Bottleneck>,
    bound: Option<UpperBound>,
    solution: Option<Solution>,
}

impl WarmStart {
    fn new(earlier: Option<Solved>, space: &dyn SearchSpace) -> Self {
        let earlier = earlier.filter(|earlier| earlier.is_coarse == space.is_coarse());
        let Some(Solved { solution, bound, bottleneck: Some(bottleneck), .. }) = earlier else {
            return Self::default();
        };
        let team = space.solver().team;
        let suits = bottleneck.suits(team.counts());
        Self {
            bottleneck: Some(bottleneck),
            // One that was tuned for other proportions of kinds is loose.
            bound: (suits && bound.is_whole && (team.counts().len() == 1 || team.plays(&solution.mix)))
                .then_some(bound),
            solution: suits.then_some(solution),
        }
    }
}

fn find_bottleneck(space: &dyn SearchSpace, earlier: Option<Bottleneck>) -> Bottleneck {
    let PostSolver { instance, team, monitor, .. } = space.solver();
    Bottleneck::find(instance, team.counts(), earlier, || space.disjoint_paths(), monitor)
}

fn prove_bound(solver: PostSolver, bottleneck: &Bottleneck, pass: u32, enough: f64, reporter: &Reporter) -> UpperBound {
    let PostSolver { instance, team, monitor, .. } = solver;
    let probes = || bottleneck.probes(instance, monitor);
    let mut bound =
        UpperBound::prove(instance, &bottleneck.packing.routes, probes, team.counts(), pass, enough, monitor);
    if let Some(route) = &bottleneck.packing.out_of_reach {
        let alone = [Weighted::new(1.0, route.clone())];
        let ceiling = UpperBound::prove(instance, &alone, Probes::none, team.counts(), 0, 0.0, monitor);
        bound = ceiling.updated(bound, team.counts());
    }
    reporter.upper_bound(bound.value(team.counts()));
    bound
}

/// Works at both numbers, ever harder, until they are within `gap` of each other or stop moving.
fn close_gap(
    solver: PostSolver,
    bottleneck: &mut Bottleneck,
    mut best: Solution,
    mut bound: UpperBound,
    gap: f64,
    reporter: &Reporter,
) -> (Solution, UpperBound) {
    let (PostSolver { instance, monitor, .. }, counts) = (solver, solver.team.counts());
    let mut idle_passes = 0;
    for pass in 1..=MAX_PASSES {
        let before = best.guarantee() / bound.value(counts);
        if best.guarantee() >= (1.0 - gap) * bound.value(counts) || idle_passes == 2 || monitor.stopped() {
            break;
        }
        reporter.stage("closing the gap");
        bottleneck.deepen(instance, counts, &best.mix, &bound, pass, monitor);
        let search_again = || {
            let offered = shortlist(instance, &bound.probes, &bound.usage, 20 + 2 * best.mix.posts.len());
            let mut search = LocalSearch::new(solver, Some(bottleneck), Budget::FULL, Some(reporter));
            let wider = search.widen(best.clone(), offered.iter().map(|post| post.item).collect());
            let improved = improve(&mut search, wider, 1.0 / 8.0);
            simplify_and_prove(search, improved)
        };
        let enough = best.guarantee() / (1.0 - gap) * (1.0 - 1e-6);
        let (found, newer) = rayon::join(search_again, || prove_bound(solver, bottleneck, pass, enough, reporter));
        (best, bound) = (solver.prover().better(best, Some(found)), bound.updated(newer, counts));
        let has_narrowed = best.guarantee() / bound.value(counts) > before + LEAST_NARROWING;
        idle_passes = if has_narrowed { 0 } else { idle_passes + 1 };
    }
    (best, bound)
}
