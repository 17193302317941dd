//! Games that list their formations: the paper's U_D.

use crate::collections::peak;
use crate::exposure::{Credit, formation_gain, gains_on, index_posts};
use crate::model::{Point, detection};
use crate::oracle::{Choice, FINAL_PROOF, Limits, PostSolver, Solution, THOROUGH_PROOF};

/// The equilibrium on the listed formations, and the upper bound: the most that any of them achieves against its
/// routes.
pub(crate) fn solve_listed(solver: PostSolver, listed: &[Vec<Point>]) -> (Solution, f64) {
    let as_posts = listed.iter().map(|formation| formation.iter().map(|&at| solver.instance.allowed.post_at(at)));
    let (posts, formations) = index_posts(solver.instance, as_posts);
    let first = formations.iter().take(50).cloned().collect();
    let oracle = solver.start(&posts, Choice::Listed(formations.clone()), first, [], None);
    let mut solution =
        solver.solve(oracle, Limits { iterations: 2000, proof_work: THOROUGH_PROOF, ..Limits::new(1e-7) });
    solver.prover().prove_further(&mut solution, FINAL_PROOF);

    let nominal = solver.instance.with_credit(Credit::Nominal);
    let posts = nominal.rate_all(posts.iter().map(|rated| rated.post));
    let mut values = vec![0.0; formations.len()];
    for route in &solution.intruder_mix {
        let gains = gains_on(&posts, &nominal.base, &route.item);
        for (value, formation) in values.iter_mut().zip(&formations) {
            *value += route.weight * detection(formation_gain(&gains, formation));
        }
    }
    let upper_bound = if solution.intruder_mix.is_empty() { 1.0 } else { (peak(values) * (1.0 + 1e-8)).min(1.0) };
    (solution, upper_bound)
}
