use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::*;
use crate::bound::{Aim, Flow, Knee, highest_load};
use crate::field::{Exposure, Field, Graph, Ground, around};
use crate::{Mask, MatrixGame, Placement, Stop};

/// The game's value with one or two robots held to `posts`, from the whole payoff matrix.
pub(super) fn exhaustive_value(solver: &Solver, posts: &[Point]) -> f64 {
    let routes = all_routes(solver.game());
    let gains: Vec<Vec<f64>> = posts.iter().map(|&at| route_gains(solver, at, &routes)).collect();
    let mut teams = gains.clone();
    if solver.game().defenders == 2 {
        let add = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a + b).collect();
        let pairs = (0..posts.len()).flat_map(|a| (0..=a).map(move |b| (a, b)));
        let apart = pairs.filter(|&(a, b)| posts[a].distance(posts[b]) >= solver.game().separation_m);
        teams = apart.map(|(a, b)| add(&gains[a], &gains[b])).collect();
    }
    let rows: Vec<Vec<f64>> = teams.iter().map(|team| team.iter().map(|gain| 1.0 - (-gain).exp()).collect()).collect();
    MatrixGame::from_rows(&rows).unwrap().solve().unwrap().value
}

/// An odd game, by chance with robots held to the free cells of its walls.
fn any_placement(seed: u64) -> Game {
    let mut game = Game { separation_m: 0.0, ..odd_game(seed) };
    if let Some(walls) = game.walls.as_ref().filter(|_| seed.is_multiple_of(2)) {
        let free = walls.cells().iter().map(|wall| !wall).collect();
        game.placement = Placement::Cells(Mask::new(*walls.frame(), free).unwrap().into());
    }
    game
}

#[test]
fn no_formation_found_by_exhaustive_search_beats_the_bound() {
    for seed in 0..30 {
        let defenders = 1 + seed as usize % 2;
        let mut solver = Solver::new(Game { defenders, ..any_placement(seed) }).unwrap();
        let plan = solver.solve(&Options::default(), &()).unwrap();
        let side = if defenders == 1 { 30 } else { 7 };
        let grid = (0..side * side)
            .map(|cell| Point::new(f64::from(cell % side), f64::from(cell / side)) * (31.0 / f64::from(side)));
        let mut posts: Vec<Point> = grid.filter_map(|at| solver.nearest_allowed(at, 5.0)).collect();
        posts.extend(plan.formations.iter().flat_map(|formation| &formation.positions));
        let value = exhaustive_value(&solver, &posts);
        assert!(value <= plan.upper_bound + 1e-9, "game {seed}: {value} beats {}", plan.upper_bound);
        assert!(plan.guarantee >= 0.9 * value - 1e-9, "game {seed}: {} of {value}", plan.guarantee);
    }
}

#[test]
fn no_position_has_a_higher_load_than_its_cover_however_short_the_search() {
    let mut rng = ChaCha8Rng::seed_from_u64(5);
    for seed in 0..60 {
        let game = any_placement(seed);
        let routes = all_routes(&game);
        let exposure = std::sync::Arc::new(Exposure::new(&game));
        let ground = Ground::new(&game, exposure.clone()).into();
        let field = Field { graph: Graph::of_routes(&game.network, &routes), exposure, ground };
        let weighted: Vec<_> =
            (0..routes.len() as u32).map(|link| (rng.random_range(0.1..1.0), vec![2 * link])).collect();
        let mut flow = Flow::new(&weighted);
        let knees: Vec<f64> = routes.iter().map(|_| rng.random_range(-1.0..2.0f64).max(0.0)).collect();
        flow.knees = knees.iter().map(|&knee| Knee::at(knee)).collect();
        let psi = |gain: f64, knee: f64| (-knee).exp() * (gain.min(knee) + 1.0 - (-(gain - knee).max(0.0)).exp());
        let mut highest = 0.0f64;
        field.ground.visit_samples(around(Point::new(15.0, 15.0), 22.0), 0.4, &mut |at| {
            let terms = field
                .post(at)
                .gains
                .into_iter()
                .map(|(route, gain)| flow.shares[route as usize] * psi(gain, knees[route as usize]));
            highest = highest.max(terms.sum());
        });
        for work in [100, 3000, 300_000] {
            let load = highest_load(&field, &flow, Aim { known: 0.0, tolerance: 0.001, enough: 0.0, work }, &()).load;
            assert!(load >= highest * (1.0 - 1e-9), "game {seed}, work {work}: {load} under {highest}");
            assert!(work < 300_000 || load <= 1.15 * highest + 1e-6, "game {seed}: {load} for {highest}");
        }
    }
}

#[test]
fn a_wanted_gap_is_reached_and_named_as_the_reason() {
    let mut solver = Solver::new(lattice(5, 4, 2)).unwrap();
    let plan = solver.solve(&Options { gap: Some(0.02), ..Options::default() }, &()).unwrap();
    assert_sound(&solver, &plan);
    assert_eq!(plan.stop, Stop::Gap);
    assert!(plan.guarantee >= 0.98 * plan.upper_bound);
    assert!(solver.solve(&Options { gap: Some(f64::NAN), ..Options::default() }, &()).is_err());
}
