use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

use super::checks::*;
use super::games::*;
use crate::bound::{RouteMix, Termination, highest_load};
use crate::collections::Weighted;
use crate::exposure::{Instance, around};
use crate::model::Post;
use crate::*;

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
        let on_cells = matches!(solver.game().placement, Placement::Cells(_));
        let side = if defenders == 1 { 30 } else { 7 };
        let grid = (0..side * side)
            .map(|cell| Point::new(f64::from(cell % side), f64::from(cell / side)) * (31.0 / f64::from(side)));
        let mut posts: Vec<Point> = grid.clone().filter_map(|at| solver.nearest_allowed(at, 5.0)).collect();
        posts.extend(grid.filter(|&at| defenders == 1 && solver.allows(at) && on_cells));
        posts.extend(plan.formations.iter().flat_map(|formation| &formation.positions));
        let value = exhaustive_value(&solver, &posts);
        assert!(value <= plan.upper_bound + 1e-9, "game {seed}: {value} beats {}", plan.upper_bound);
        assert!(on_cells || plan.guarantee >= 0.9 * value - 1e-9, "game {seed}: {} of {value}", plan.guarantee);
    }
}

#[test]
fn no_position_has_a_higher_load_than_branch_and_bound_gives_however_short_the_search() {
    let mut rng = ChaCha8Rng::seed_from_u64(5);
    for seed in 0..60 {
        let game = any_placement(seed);
        let routes = all_routes(&game);
        let instance = Instance::new(&game).unwrap().on_routes(&routes);
        let weighted: Vec<_> =
            (0..routes.len() as u32).map(|link| Weighted::new(rng.random_range(0.1..1.0), vec![2 * link])).collect();
        let mut mix = RouteMix::new(&instance, &weighted);
        let knees: Vec<f64> = routes.iter().map(|_| rng.random_range(-1.0..2.0f64).max(0.0)).collect();
        mix.knees = mix.knees.iter().zip(&knees).map(|(knee, &gain)| knee.moved_to(gain)).collect();
        let psi = |gain: f64, knee: f64| (-knee).exp() * (gain.min(knee) + 1.0 - (-(gain - knee).max(0.0)).exp());
        let mut highest = 0.0f64;
        let (mut samples, area) = (Vec::new(), around(Point::new(15.0, 15.0), 22.0));
        instance.allowed.visit_samples(area, 0.4, &mut |post| samples.push(post.at));
        if let Placement::Cells(cells) = &game.placement {
            // Any point of a cell is allowed, and the best are often at its border.
            let within = (0..25).map(|index| Point::new(f64::from(index % 5), f64::from(index / 5)) * 0.2495);
            let corners = samples.iter().map(|&at| cells.frame().to_cells(at) - Point::new(0.499, 0.499));
            samples = corners.flat_map(|low| within.clone().map(move |to| cells.frame().to_map(low + to))).collect();
        }
        samples.into_iter().for_each(|at| {
            let terms = instance
                .rate(Post::from(at))
                .gains
                .into_iter()
                .map(|seen| mix.shares[seen.link as usize] * psi(seen.gain, knees[seen.link as usize]));
            highest = highest.max(terms.sum());
        });
        for work in [100, 3000, 300_000] {
            let load = highest_load(&instance, &mix, 0, Termination::new(0.0, 0.001, work), &()).load;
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
