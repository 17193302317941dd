use super::checks::*;
use super::games::*;
use crate::*;

fn lane_route(lane: usize) -> Route {
    Route { start: 2 * lane, steps: vec![Step { edge: lane, forward: true }] }
}

#[test]
fn the_node_cut_is_a_cut_and_no_smaller_one_exists() {
    for seed in 0..300 {
        let game = odd_game(seed);
        let nodes_of = |route: &Route| {
            let heads = route.steps.iter().map(|step| {
                let edge = &game.network.edges()[step.edge];
                if step.forward { edge.to } else { edge.from }
            });
            heads.chain([route.start]).fold(0u32, |set, node| set | 1 << node)
        };
        let routes: Vec<u32> = all_routes(&game).iter().map(nodes_of).collect();
        let cuts_all = |set: &u32| routes.iter().all(|route| route & set != 0);
        let least = (0..1 << game.network.nodes().len()).filter(cuts_all).map(u32::count_ones).min().unwrap();
        let cut = Solver::new(game.clone()).unwrap().minimum_node_cut();
        assert!(cuts_all(&cut.iter().map(|node| 1 << node).sum()), "game {seed}: {cut:?}");
        assert_eq!(cut.len(), least as usize, "game {seed}");
    }
}

#[test]
fn min_cut_mixes_subsets_of_the_cut_however_many_there_are() {
    // The cut is at the lanes' ends, where a robot sees half a crossing.
    let half = 1.0 - (-0.5f64).exp();
    for (count, robots, value) in [(4, 3, 0.75 * half), (26, 12, 12.0 / 26.0 * half), (3, 3, half), (2, 4, ONE_ROBOT)] {
        let mut solver = Solver::new(lanes(count, robots)).unwrap();
        let plan = solver.solve(&by(Method::MinCut), &()).unwrap();
        assert_near(assert_sound(&solver, &plan), value, 1e-5);
        let cut: Vec<Point> =
            solver.minimum_node_cut().iter().map(|&node| solver.game().network.nodes()[node]).collect();
        assert!(plan.formations.iter().flat_map(|formation| &formation.positions).all(|post| cut.contains(post)));
    }
}

#[test]
fn listed_routes_are_played_and_the_guarantee_still_covers_all() {
    let game = Game { routes: Some(vec![lane_route(0), lane_route(2)]), ..lanes(3, 1) };
    let plan = solved(&game);
    let listed = plan.these_routes_only.unwrap();
    assert_eq!((listed.source, listed.count, plan.guarantee), (RouteSource::Listed, 2, 0.0));
    assert_near(listed.value, ONE_ROBOT / 2.0, 1e-6);
    let again = Solver::new(game).unwrap().evaluate(&plan.formations, &Options::default(), &()).unwrap();
    assert_near(again.these_routes_only.unwrap().value, listed.value, 1e-9);
}

#[test]
fn listed_formations_are_the_only_ones_played() {
    let formations = vec![vec![Point::new(100.0, 0.0)], vec![Point::new(0.0, 100.0)], vec![Point::new(0.0, 50.0)]];
    let (full, half) = (ONE_ROBOT, 1.0 - (-0.5f64).exp());
    for method in [Method::Auto, Method::MinCut, Method::Paper] {
        let mut solver = Solver::new(Game { formations: Some(formations.clone()), ..lanes(2, 1) }).unwrap();
        let plan = solver.solve(&by(method), &()).unwrap();
        assert_near(assert_sound(&solver, &plan), full * half / (full + half), 1e-6);
        assert_near(plan.upper_bound, plan.guarantee, 1e-5);
        assert!(plan.formations.iter().all(|formation| formations[..2].contains(&formation.positions)));
    }
}

#[test]
fn a_smaller_team_mixes_the_subsets_of_listed_formations() {
    let on_lanes = |lanes: &[u32]| lanes.iter().map(|&lane| Point::new(100.0, f64::from(lane) * 100.0)).collect();
    let game = Game { formations: Some(vec![on_lanes(&[0, 1, 2]), on_lanes(&[1, 2, 3])]), ..lanes(4, 3) };
    for (robots, formations) in [(3, 2), (2, 5), (1, 4)] {
        assert_eq!(game.for_team(robots).formations.unwrap().len(), formations);
    }
    assert_near(solved(&game.for_team(2)).guarantee, ONE_ROBOT / 2.0, 1e-6);
    assert!(game.for_team(4).validate().is_err());
}

#[test]
fn a_warm_solve_for_another_team_is_as_good_as_a_cold_one() {
    let game = Game { placement: Placement::Roads, ..lattice(5, 4, 3) };
    let mut solver = Solver::new(game.clone()).unwrap();
    let first = solver.solve(&Options::default(), &()).unwrap();
    assert_eq!(solver.solve(&Options::default(), &()).unwrap(), first);
    for defenders in [2, 1, 4, 9] {
        solver.set_defenders(defenders).unwrap();
        let warm = solver.solve(&Options::default(), &()).unwrap();
        let cold = solved(&Game { defenders, ..game.clone() });
        assert_near(assert_sound(&solver, &warm), cold.guarantee, 0.02);
        assert!(warm.upper_bound >= cold.guarantee);
    }
    assert!(solver.set_defenders(0).is_err());
    assert_eq!(solver.game().defenders, 9);
}

#[test]
fn the_number_of_threads_changes_nothing() {
    let on = |threads: usize| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let options = Options { seed: 11, gap: Some(0.015), ..Options::default() };
        pool.install(|| Solver::new(lattice(9, 8, 4)).unwrap().solve(&options, &()).unwrap())
    };
    let plan = on(1);
    assert_eq!(plan, on(2));
    assert_eq!(plan, on(5));
    assert!(plan.formations.iter().all(|formation| formation.probability > 1e-3));
}

#[test]
fn the_best_fixed_formation_needs_a_robot_on_every_lane() {
    for (robots, value) in [(2, 0.0), (3, ONE_ROBOT), (4, ONE_ROBOT)] {
        let mut solver = Solver::new(lanes(3, robots)).unwrap();
        let plan = solver.solve(&Options::default(), &()).unwrap();
        let (positions, guarantee) = solver.best_fixed_formation(&plan, &Options::default(), &()).unwrap();
        assert_eq!(positions.len(), robots);
        assert_near(guarantee, value, 1e-6);
    }
}

#[test]
fn the_best_fixed_formation_is_proven_on_all_routes_whichever_are_listed() {
    // Each lane is listed twice, so the listed routes are numbered unlike the lanes, and outnumber them.
    for (count, robots) in [(2, 1), (2, 2), (3, 2)] {
        let routes = (0..2 * count).map(|index| lane_route(index / 2)).collect();
        let game = Game { routes: Some(routes), ..lanes(count, robots) };
        let mut solver = Solver::new(game.clone()).unwrap();
        let plan = solver.solve(&Options::default(), &()).unwrap();
        let (positions, guarantee) = solver.best_fixed_formation(&plan, &Options::default(), &()).unwrap();
        let truth = least_detection(&solver, &[Formation::new(1.0, positions)], &all_routes(&game));
        assert!(guarantee <= truth);
        assert_near(guarantee, if robots < count { 0.0 } else { ONE_ROBOT }, 1e-6);
    }
}
