use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

use super::checks::*;
use super::games::*;
use crate::exposure::{Instance, Mix};
use crate::oracle::Prover;
use crate::*;

#[test]
fn the_guarantee_is_the_least_over_all_routes_on_random_networks() {
    let mut positive = 0;
    for seed in 0..120 {
        let mut solver = Solver::new(odd_game(seed)).unwrap();
        let plan = match solver.solve(&Options::default(), &()) {
            Err(Error::NoRoom { .. }) => continue,
            plan => plan.unwrap(),
        };
        let truth = assert_sound(&solver, &plan);
        assert_eq!(plan.proof, Proof::Complete, "game {seed}");
        assert!(truth - plan.guarantee < 1e-9 && plan.worst_route.detection - truth < 1e-9, "game {seed}");
        let on_cut = solver.solve(&by(Method::MinCut), &()).unwrap();
        assert_sound(&solver, &on_cut);
        assert!(plan.guarantee >= on_cut.guarantee, "game {seed} is below min-cut");
        positive += usize::from(truth > 0.01);
    }
    assert!(positive > 60, "only {positive} games were worth playing");
}

fn any_mix(rng: &mut ChaCha8Rng) -> Vec<Formation> {
    let (count, robots) = (rng.random_range(1..30), rng.random_range(0..7));
    let mut post = || Point::new(rng.random_range(0.0..100.0), rng.random_range(0.0..60.0));
    (0..count).map(|_| Formation::new(1.0 / f64::from(count), (0..robots).map(|_| post()).collect())).collect()
}

#[test]
fn any_mix_is_proven_exactly_where_many_routes_nearly_tie() {
    let game = lattice(6, 4, 1);
    let (routes, solver) = (all_routes(&game), Solver::new(game).unwrap());
    let mut rng = ChaCha8Rng::seed_from_u64(7);
    for case in 0..60 {
        let formations = any_mix(&mut rng);
        let truth = least_detection(&solver, &formations, &routes);
        let evaluation = solver.evaluate(&formations, &Options::default(), &()).unwrap();
        assert!(evaluation.guarantee <= truth && truth - evaluation.guarantee < 1e-9, "case {case}");
        assert!((evaluation.worst_route.detection - truth).abs() < 1e-12, "case {case}");
    }
}

#[test]
fn a_discount_only_lowers_the_guarantee_and_by_no_more_than_its_share() {
    let game = lattice(6, 4, 1);
    let (routes, instance, solver) = (all_routes(&game), Instance::new(&game).unwrap(), Solver::new(game).unwrap());
    let prover = Prover { discount: |_| 0.1, ..Prover::new(&instance, &Options::default(), &()) };
    let (mut rng, mut lowered) = (ChaCha8Rng::seed_from_u64(8), 0);
    for case in 0..60 {
        let formations = any_mix(&mut rng);
        let truth = least_detection(&solver, &formations, &routes);
        let certificate = prover.prove(&Mix::of_formations(&instance, &formations), None, u64::MAX);
        assert_eq!(certificate.proof, Proof::Complete, "case {case}");
        assert!((0.9 * truth - 1e-9..=truth).contains(&certificate.guarantee), "case {case}");
        lowered += usize::from(certificate.guarantee < 0.99 * truth);
    }
    assert!(lowered > 30, "only {lowered} proofs were discounted");
}

#[test]
fn the_worst_route_leads_from_a_start_to_a_goal_along_edges() {
    let game = lattice(5, 3, 2);
    let plan = solved(&game);
    for points in plan.intruder_mix.iter().map(|route| &route.points).chain([&plan.worst_route.points]) {
        assert_eq!((points[0].x, points[points.len() - 1].x), (0.0, 80.0));
        assert!(points.windows(2).all(|step| step[0].distance(step[1]) == 20.0));
    }
    assert_near(plan.intruder_mix.iter().map(|route| route.probability).sum(), 1.0, 1e-9);
}

#[test]
fn listed_posts_give_the_value_of_the_whole_matrix_game() {
    let mut rng = ChaCha8Rng::seed_from_u64(3);
    for case in 0..10 {
        let posts: Vec<Point> = (0..9).map(|_| somewhere(&mut rng) * 1.5).collect();
        let separation_m = f64::from(case % 2) * 20.0;
        let game = Game { placement: Placement::Posts(posts.clone()), separation_m, ..lattice(3, 3, 2) };
        let value = exhaustive_value(&Solver::new(game.clone()).unwrap(), &posts);
        let plan = solved(&game);
        assert!(plan.guarantee >= 0.99 * value, "case {case}: {} of {value}", plan.guarantee);
    }
}
