//! The default solver's last stages, which only a floor needs.

use super::draft::Draft;
use super::local_search::improve;
use super::plateau::leave_plateau;
use super::prepared::PreparedGame;
use super::rounds::{Budget, EPSILON, LocalSearch};
use super::simplify::simplify_and_prove;
use crate::exposure::Credit;
use crate::model::{Reporter, Stop};
use crate::oracle::{PostSolver, Solution, negligible};

/// A plan that is proven to give less than it promised by this share leans on a shadow that the lattice missed, or has
/// too many shadows to refine.
const DISAPPOINTING: f64 = 0.04;
const BUDGET: Budget = Budget {
    work: 1_500_000_000,
    thinning_work: 800_000_000,
    round_work: 300_000_000,
    idle_work: 300_000_000,
    last_step: 1.0 / 25.0,
};

/// What is proven of the search's `solution`.
pub(super) fn first_draft(
    prepared: &PreparedGame,
    solver: PostSolver,
    solution: &Solution,
    reporter: &Reporter,
) -> Draft {
    if solver.instance.credit != Credit::Safe {
        reporter.stage("refining the lattice");
    }
    Draft::of_solution(prepared, solver, solution)
}

/// The `first` draft of that solution, or that of another which is proven to be better.
pub(super) fn finish(
    prepared: &PreparedGame,
    solver: PostSolver,
    solution: &Solution,
    first: Draft,
    upper_bound: f64,
    reporter: &Reporter,
) -> Draft {
    let draft =
        |solution: &Solution| Draft::of_solution(prepared, solver, solution).beside(upper_bound, solver.options);
    let mut best = first.beside(upper_bound, solver.options);
    if solver.instance.credit == Credit::Safe {
        return best;
    }
    let may_beat = |figure: f64, best: &Draft| {
        let proven = best.evaluation.guarantee;
        best.stop != Stop::Gap && !solver.monitor.stopped() && figure > proven + negligible(proven, EPSILON)
    };
    let better = |best: Draft, other: &Solution| {
        Some(draft(other)).filter(|other| other.evaluation.guarantee > best.evaluation.guarantee).unwrap_or(best)
    };

    if may_beat(0.99 * upper_bound, &best) {
        for other in leave_plateau(&prepared.game, solver, solution).iter().flatten() {
            best = if may_beat(other.estimate(), &best) { better(best, other) } else { best };
        }
    }

    let promised = solution.guarantee();
    if may_beat(promised - negligible(promised, DISAPPOINTING).max(1e-3), &best) {
        reporter.stage("keeping clear of shadows");
        let mut search = LocalSearch::new(PostSolver { instance: &prepared.all_routes, ..solver }, None, BUDGET, None);
        if let Some(first) = search.take_over(solution) {
            let improved = improve(&mut search, first, 1.0 / 5.0);
            best = better(best, &simplify_and_prove(search, improved));
        }
    }
    best
}
