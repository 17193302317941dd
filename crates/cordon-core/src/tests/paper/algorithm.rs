use std::sync::atomic::{AtomicUsize, Ordering};

use crate::paper::{PaperSettings, Refinement, SampleOver, payoff_matrix};
use crate::tests::games::{all_routes, lattice, odd_game};
use crate::{Game, MatrixGame, Method, Monitor, Options, Plan, Point, RouteSource, Solver, Stop};

fn solve(game: &Game, method: Method, seed: u64, paper: &PaperSettings, monitor: &dyn Monitor) -> Plan {
    let options = Options { method, seed, paper: paper.clone(), ..Options::default() };
    Solver::new(game.clone()).unwrap().solve(&options, monitor).unwrap()
}

fn paper(game: &Game, settings: &PaperSettings) -> Plan {
    solve(game, Method::Paper, 0, settings, &())
}

fn iterations(iterations: usize) -> PaperSettings {
    PaperSettings { iterations, samples_per_iteration: 2, max_formations: 20, ..PaperSettings::default() }
}

#[test]
fn it_is_never_below_min_cut_and_obeys_the_placement() {
    for seed in 0..60 {
        let game = odd_game(seed);
        let settings = PaperSettings {
            max_formations: 1 + seed as usize % 5,
            max_routes: if seed % 2 == 0 { 2 } else { 2000 },
            sample_over: if seed % 3 == 0 { SampleOver::Routes } else { SampleOver::Junctions },
            ..iterations(12)
        };
        let [min_cut, plan] = [Method::MinCut, Method::Paper].map(|method| solve(&game, method, seed, &settings, &()));
        assert!(plan.guarantee >= min_cut.guarantee - 1e-9, "game {seed}: {plan:?} against {min_cut:?}");
        let set = plan.these_routes_only.unwrap();
        assert!(set.value >= plan.guarantee - 1e-9, "game {seed}");
        assert!(set.source == RouteSource::Sampled || set.value - plan.guarantee < 1e-5, "game {seed}: {plan:?}");
        let solver = Solver::new(game.clone()).unwrap();
        for positions in plan.formations.iter().map(|formation| &formation.positions) {
            assert_eq!(positions.len(), game.defenders);
            for (index, &post) in positions.iter().enumerate() {
                let is_apart = positions[..index].iter().all(|other| other.distance(post) >= game.separation_m);
                assert!(solver.allows(post) && is_apart, "game {seed}: {positions:?}");
            }
        }
    }
}

#[test]
fn it_starts_from_all_subsets_of_the_cut_and_keeps_its_best_when_pruning_hurts() {
    let solver = Solver::new(lattice(4, 4, 2)).unwrap();
    let paper = PaperSettings { max_formations: 1, ..PaperSettings::default() };
    let mut refinement = Refinement::new(&solver, &Options { paper, ..Options::default() }, &()).unwrap();
    assert_eq!(refinement.formations().len(), 6);
    assert_eq!(refinement.step(&()), Ok(true));
    assert_eq!(refinement.formations().len(), 1);
    assert!(refinement.value() < refinement.start().value);
    assert!(refinement.best().value >= refinement.start().value);
}

#[test]
fn it_starts_from_a_cut_with_too_many_subsets_to_list() {
    let game = lattice(3, 26, 12);
    let settings = PaperSettings { max_routes: 200, ..iterations(2) };
    let min_cut = solve(&game, Method::MinCut, 0, &settings, &()).guarantee;
    assert!(min_cut > 0.0 && paper(&game, &settings).guarantee >= min_cut - 1e-9);
}

#[test]
fn each_stopping_rule_ends_it() {
    // The cut lies at the ends of three streets, where a robot sees half as much as in their middles.
    let game = lattice(2, 3, 2);
    let iterations = |count| PaperSettings { sample_over: SampleOver::Routes, ..iterations(count) };
    let (start, refined) = (paper(&game, &iterations(0)), paper(&game, &iterations(40)));
    assert_eq!((start.stop, refined.stop), (Stop::Iterations, Stop::Iterations));
    assert!(refined.guarantee > start.guarantee + 0.02, "{} from {}", refined.guarantee, start.guarantee);
    assert_eq!(refined, paper(&game, &iterations(40)));

    let target = (start.guarantee + refined.guarantee) / 2.0;
    for max_routes in [2, 2000] {
        let reached = paper(&game, &PaperSettings { target: Some(target), max_routes, ..iterations(300) });
        assert_eq!(reached.stop == Stop::Target, reached.guarantee >= target);
        assert!(reached.stop == Stop::Target || max_routes == 2);
    }
    let settled = PaperSettings { unchanged_iterations: Some(3), max_formations: 3, ..iterations(100_000) };
    assert_eq!(paper(&game, &settled).stop, Stop::Unchanged);
}

#[test]
fn stopped_at_any_moment_it_gives_a_true_guarantee() {
    let game = lattice(4, 3, 2);
    let (solver, routes) = (Solver::new(game.clone()).unwrap(), all_routes(&game));
    for (patience, max_routes) in (0..12).map(|power| (1 << power) - 1).zip([2000, 6].into_iter().cycle()) {
        let asked = AtomicUsize::new(0);
        let monitor = || (asked.fetch_add(1, Ordering::Relaxed) >= patience).then_some(Stop::TimeLimit);
        let plan = solve(&game, Method::Paper, 0, &PaperSettings { max_routes, ..iterations(1_000_000) }, &monitor);
        assert_eq!(plan.stop, Stop::TimeLimit);
        let (shares, positions): (Vec<_>, Vec<_>) =
            plan.formations.into_iter().map(|formation| (formation.probability, formation.positions)).unzip();
        let worst = payoff_matrix(&solver, &positions, &routes)
            .unwrap()
            .tr_mul(&crate::nalgebra::DVector::from_vec(shares))
            .min();
        assert!(plan.guarantee <= worst + 1e-9, "{} claimed, {worst} true", plan.guarantee);
    }
}

#[test]
fn it_plays_listed_routes_and_formations() {
    let mut game = lattice(4, 3, 1);
    let routes: Vec<_> = all_routes(&game).into_iter().filter(|route| route.steps.len() == 3).take(2).collect();
    game.routes = Some(routes.clone());
    let plan = paper(&game, &iterations(30));
    let set = plan.these_routes_only.unwrap();
    assert_eq!((set.source, set.count), (RouteSource::Listed, 2));
    assert!(set.value > plan.guarantee + 0.05);
    assert!(set.value >= solve(&game, Method::MinCut, 0, &iterations(0), &()).these_routes_only.unwrap().value - 1e-9);

    let listed: Vec<_> = [(10.0, 2.0), (30.0, 19.0), (30.0, 40.0)].map(|(x, y)| vec![Point::new(x, y)]).into();
    let payoffs = payoff_matrix(&Solver::new(game.clone()).unwrap(), &listed, &routes).unwrap();
    game.formations = Some(listed.clone());
    let plan = paper(&game, &iterations(30));
    let value = MatrixGame::new(payoffs).unwrap().solve().unwrap().value;
    assert!((plan.these_routes_only.unwrap().value - value).abs() < 1e-7 && plan.stop == Stop::Converged);
    assert!(plan.formations.iter().all(|formation| listed.contains(&formation.positions)));
}

#[test]
fn settings_out_of_range_are_named() {
    assert_eq!(PaperSettings::default().validate(), Ok(()));
    for (key, value) in [
        ("iterations", "1000000001"),
        ("target", "1.5"),
        ("unchanged_iterations", "0"),
        ("max_formations", "0"),
        ("samples_per_iteration", "0"),
        ("spread_m", "-1"),
        ("max_routes", "0"),
    ] {
        let settings: PaperSettings = serde_json::from_str(&format!("{{\"{key}\": {value}}}")).unwrap();
        assert!(settings.validate().unwrap_err().to_string().starts_with(&format!("paper.{key}: is {value}")));
    }
}
