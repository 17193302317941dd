//! The default solver, stage by stage.

use super::bottleneck::Bottleneck;
use super::bounding::Bounding;
use super::closing::close_gap;
use super::draft::Draft;
use super::finish::{finish, first_draft};
use super::prepared::PreparedGame;
use super::space::{SearchSpace, search_space};
use crate::bound::{Effort, UpperBound};
use crate::exposure::Credit;
use crate::model::{Reporter, Result};
use crate::oracle::{PostSolver, Solution};

/// Where a floor's cut alone comes this near the bound, all cuts about tie, and packing routes would find no better.
const CUT_IS_ENOUGH: f64 = 0.86;
/// The same for a vast road map, whose posts are then not searched either, and the share of its bound that will do.
const CUT_IS_BEST: f64 = 0.98;
const VAST_SHARE: f64 = 0.935;
/// The share of a floor's bound that the search's estimate should reach.
const FAIR: f64 = 0.87;

/// The best solution found and the lowest bound, with what the next solve can start from.
pub(crate) struct Solved {
    pub solution: Solution,
    pub bound: UpperBound,
    /// Left out if it was cut short.
    bottleneck: Option<Bottleneck>,
    is_coarse: bool,
}

/// Solves, warm from the `earlier` result for the same map if there is one. The two halves of a `join` run side by
/// side. On a floor `searcher` has less time than `solver`, which is left for the proof.
pub(crate) fn solve(
    prepared: &PreparedGame,
    [solver, searcher]: [PostSolver; 2],
    earlier: Option<Solved>,
    reporter: &Reporter,
) -> Result<(Solved, Draft)> {
    let space = &*search_space(prepared, searcher, reporter);
    let warm = WarmStart::new(earlier, space);
    let mut bounding = Bounding::new(prepared, PostSolver { monitor: solver.monitor, ..space.solver() }, reporter);

    reporter.stage("finding the barrier");
    let (on_cut, mut bottleneck) = find_barrier(space, &mut bounding, warm.bottleneck, warm.bound.is_some())?;
    let goes_on = !searcher.monitor.stopped();
    if !goes_on {
        bounding.cut_short();
    }

    reporter.stage("placing posts");
    // On a floor the bound ends beside the refinement, which takes about as long.
    let ends_later = solver.instance.is_all_round_on_floor() && solver.options.gap.is_none();
    let (found, ()) = rayon::join(
        || goes_on.then(|| space.search(bottleneck.as_ref(), &on_cut, warm.solution.as_ref())).transpose(),
        || {
            if warm.bound.is_none() {
                if let Some(bottleneck) = bottleneck.as_ref().filter(|_| !(bounding.is_even && space.is_coarse())) {
                    bounding.try_packed(bottleneck, Effort::PLAIN);
                }
                if !ends_later {
                    let enough = if solver.instance.is_vast() { on_cut.estimate() / VAST_SHARE } else { 0.0 };
                    bounding.conclude(Effort::Full { pass: 0, enough, fair: None });
                }
            }
        },
    );
    let best = space.at_least_the_cut(found?, on_cut)?;
    let same_team = warm.solution.filter(|earlier| solver.team.plays(&earlier.mix));
    let mut solution = match same_team {
        None if solver.instance.credit != Credit::Safe => best,
        same_team => searcher.prover().better(best, same_team),
    };
    bounding.start_from(warm.bound);

    if let Some((gap, bottleneck)) = solver.options.gap.zip(bottleneck.as_mut()) {
        solution = close_gap(searcher, bottleneck, solution, &mut bounding, gap, reporter);
    }
    let (draft, ()) = rayon::join(
        || first_draft(prepared, solver, &solution, reporter),
        || {
            let fair = ends_later.then(|| solution.estimate() / FAIR);
            if let Some((bottleneck, fair)) = bottleneck.as_ref().zip(fair).filter(|_| space.is_coarse()) {
                bounding.try_close_up(bottleneck, &solution, fair);
            }
            bounding.conclude(Effort::Full { pass: 0, enough: 0.0, fair });
        },
    );
    let bound = bounding.into_bound(|| space.disjoint_paths(), &solution);
    let draft = finish(prepared, solver, &solution, draft, bound.value(solver.team.counts()), reporter);
    Ok((Solved { solution, bound, bottleneck: bottleneck.filter(|_| goes_on), is_coarse: space.is_coarse() }, draft))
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
    let mut bounding = Bounding::new(prepared, space.solver(), reporter);
    bounding.try_flow();
    bounding.try_packed(&find_bottleneck(space, None), Effort::PLAIN);
    bounding.conclude(Effort::PLAIN);
    bounding.bound().value(counts)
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

/// The solution on the cut, and the bottleneck unless that is not needed.
fn find_barrier(
    space: &dyn SearchSpace,
    bounding: &mut Bounding,
    mut earlier: Option<Bottleneck>,
    has_bound: bool,
) -> Result<(Solution, Option<Bottleneck>)> {
    let is_vast = space.solver().instance.is_vast() && !space.is_coarse() && space.solver().options.gap.is_none();
    if has_bound || !(bounding.has_flow() || is_vast) {
        let (on_cut, bottleneck) = rayon::join(|| space.guard_cut(), || find_bottleneck(space, earlier));
        return Ok((on_cut?, Some(bottleneck)));
    }
    let try_routes = || {
        if is_vast {
            bounding.try_disjoint(space.disjoint_paths());
        } else {
            bounding.try_flow();
        }
        let cut_may_do = is_vast || space.is_coarse() && bounding.is_even;
        (!cut_may_do).then(|| find_bottleneck(space, earlier.take()))
    };
    let (on_cut, packed) = rayon::join(|| space.guard_cut(), try_routes);
    let on_cut = on_cut?;
    let is_enough = on_cut.estimate() / bounding.estimate() > if is_vast { CUT_IS_BEST } else { CUT_IS_ENOUGH };
    Ok((on_cut, packed.or_else(|| (!is_enough).then(|| find_bottleneck(space, earlier)))))
}

fn find_bottleneck(space: &dyn SearchSpace, earlier: Option<Bottleneck>) -> Bottleneck {
    let PostSolver { instance, team, monitor, .. } = space.solver();
    Bottleneck::find(instance, team.counts(), earlier, || space.disjoint_paths(), monitor)
}
