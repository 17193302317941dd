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
const BUDGET: Budget =
    Budget { work: 1_500_000_000, thinning_work: 800_000_000, round_work: 300_000_000, last_step: 1.0 / 25.0 };

/// The draft of the search's `solution`, or of another that is proven to be better.
pub(crate) fn finish(
    prepared: &PreparedGame,
    solver: PostSolver,
    solution: &Solution,
    upper_bound: f64,
    reporter: &Reporter,
) -> Draft {
    let draft = |solution: &Solution| Draft::of_solution(prepared, solver, solution, upper_bound);
    if solver.instance.credit == Credit::Safe {
        return draft(solution);
    }
    let may_beat = |figure: f64, best: &Draft| {
        let proven = best.evaluation.guarantee;
        best.stop != Stop::Gap && !solver.monitor.stopped() && figure > proven + negligible(proven, EPSILON)
    };
    let better = |best: Draft, other: &Solution| {
        Some(draft(other)).filter(|other| other.evaluation.guarantee > best.evaluation.guarantee).unwrap_or(best)
    };
    reporter.stage("refining the lattice");
    let mut best = draft(solution);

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
