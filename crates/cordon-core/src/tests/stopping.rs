use std::sync::atomic::{AtomicUsize, Ordering};

use super::checks::*;
use super::games::*;
use crate::*;

#[test]
fn a_search_stopped_at_any_moment_gives_a_true_plan_and_can_go_on() {
    let game = lattice(5, 4, 2);
    let best = solved(&game).guarantee;
    let polls = AtomicUsize::new(0);
    let mut stopped_plans = 0;
    for patience in std::iter::successors(Some(0), |patience| Some(patience * 3 / 2 + 1)).take(24) {
        for method in [Method::MinCut, Method::Auto] {
            polls.store(0, Ordering::Relaxed);
            let monitor = || (polls.fetch_add(1, Ordering::Relaxed) >= patience).then_some(Stop::TimeLimit);
            let mut solver = Solver::new(game.clone()).unwrap();
            let plan = solver.solve(&Options { gap: Some(0.0), ..by(method) }, &monitor).unwrap();
            assert_sound(&solver, &plan);
            if plan.stop == Stop::TimeLimit && method == Method::Auto {
                stopped_plans += 1;
                assert_near(solver.solve(&Options::default(), &()).unwrap().guarantee, best, 0.02);
            }
        }
    }
    assert!(stopped_plans > 15, "only {stopped_plans} searches were stopped");
}

#[test]
fn a_proof_that_reaches_its_memory_cap_lowers_the_floor_and_says_so() {
    let game = lattice(6, 4, 1);
    let on_node = |&node: &Point| Formation::new(1.0 / 24.0, vec![node]);
    let formations: Vec<Formation> = game.network.nodes().iter().map(on_node).collect();
    let solver = Solver::new(game.clone()).unwrap();
    let truth = least_detection(&solver, &formations, &all_routes(&game));
    let mut floors = Vec::new();
    for proof_memory_bytes in [0, 10_000, 20_000, 1 << 20] {
        let evaluation =
            solver.evaluate(&formations, &Options { proof_memory_bytes, ..Options::default() }, &()).unwrap();
        assert!(evaluation.guarantee <= truth && truth <= evaluation.worst_route.detection + 1e-12);
        assert_eq!(evaluation.proof, if proof_memory_bytes < 1 << 20 { Proof::Capped } else { Proof::Complete });
        floors.push(evaluation.guarantee);
    }
    assert!(floors.is_sorted() && floors[2] < truth - 0.01 && floors[3] > truth - 1e-9, "{floors:?}");

    let mut solver = Solver::new(lattice(5, 4, 2)).unwrap();
    let plan = solver.solve(&Options { proof_memory_bytes: 0, ..Options::default() }, &()).unwrap();
    assert_sound(&solver, &plan);
}
