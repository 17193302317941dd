use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

use super::checks::*;
use super::games::*;
use crate::bound::{RouteMix, Termination, bound_whole_robots, highest_load};
use crate::collections::{Weighted, total_weight};
use crate::exposure::{Instance, around, gain_on};
use crate::model::{Post, detection};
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
fn the_bound_counts_no_post_beside_a_slanted_drivable_area() {
    for degrees in [0.0f64, 10.0, 45.0, 120.0, 250.0] {
        let along = Point::towards(degrees.to_radians());
        let at = |x: f64, y: f64| along * x + along.left() * y;
        let footpath = Edge { drivable: false, ..Edge::new(0, 1) };
        let network = Network::new(vec![at(0.0, 0.0), at(100.0, 0.0)], vec![footpath]).unwrap();
        let mut game = Game::new(network, vec![0], vec![1], 1, Sensor::Disk { rate_hz: 0.1, range_m: 5.0 }, 1.0);
        let strip = vec![at(0.0, 4.0), at(100.0, 4.0), at(100.0, 9.0), at(0.0, 9.0)];
        (game.placement, game.drivable_areas) = (Placement::Roads, vec![Polygon::new(0, vec![strip])].into());
        let bound = Solver::new(game).unwrap().solve(&Options::default(), &()).unwrap().upper_bound;
        // From 4 m away, the disk covers 6 m of the path.
        let value = detection(0.1 * 6.0);
        assert!((value - 1e-9..1.02 * value).contains(&bound), "{degrees}°: {bound} for {value}");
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

#[test]
fn with_a_gap_robots_are_not_divided_between_lanes() {
    // One of the two lanes has at most one of the three robots, so the best is to draw which.
    let exact = (ONE_ROBOT + (1.0 - (1.0 - ONE_ROBOT).powi(2))) / 2.0;
    let solve = |gap| Solver::new(lanes(2, 3)).unwrap().solve(&Options { gap, ..Options::default() }, &()).unwrap();
    let (plain, close) = (solve(None), solve(Some(0.005)));
    assert!(plain.upper_bound > 1.03 * exact, "{} for {exact}", plain.upper_bound);
    assert!((exact..1.005 * exact).contains(&close.upper_bound), "{} for {exact}", close.upper_bound);
    assert_eq!(close.stop, Stop::Gap);
}

#[test]
fn no_three_posts_of_a_grid_do_better_against_some_routes_than_the_bound_on_whole_robots() {
    let (mut rng, mut found, mut bounded) = (ChaCha8Rng::seed_from_u64(6), 0.0, 0.0);
    for seed in 0..16 {
        let game = any_placement(seed);
        let routes: Vec<Route> = all_routes(&game).into_iter().take(4).collect();
        let instance = Instance::new(&game).unwrap().on_routes(&routes);
        let mix: Vec<_> =
            (0..routes.len() as u32).map(|link| Weighted::new(rng.random_range(0.3..1.0), vec![2 * link])).collect();
        let Some(bound) = bound_whole_robots(&instance, &mix, &[3], 0.0, &()) else { continue };
        let mut gains = Vec::new();
        instance.allowed.visit_samples(around(Point::new(15.0, 15.0), 18.0), 0.7, &mut |post| {
            gains.push(mix.iter().map(|route| gain_on(&instance.rate(post).gains, &route.item)).collect::<Vec<f64>>());
        });
        let value = |team: [usize; 3]| {
            let chance = |route: usize| detection(team.iter().map(|&post| gains[post][route]).sum());
            mix.iter().enumerate().map(|(route, it)| it.weight * chance(route)).sum::<f64>() / total_weight(&mix)
        };
        // From each of some random teams, one robot at a time takes its best post.
        let mut best = 0.0f64;
        for _ in (0..6).filter(|_| !gains.is_empty()) {
            let mut team = [0; 3].map(|_| rng.random_range(0..gains.len()));
            for robot in [0, 1, 2, 0, 1, 2] {
                let moved =
                    (0..gains.len()).map(|post| std::array::from_fn(|it| if it == robot { post } else { team[it] }));
                team = moved.max_by(|&a, &b| value(a).total_cmp(&value(b))).unwrap();
            }
            best = best.max(value(team));
        }
        assert!(bound.value >= best * (1.0 - 1e-9), "game {seed}: {} under {best}", bound.value);
        (found, bounded) = (found + best, bounded + bound.value);
    }
    assert!(found > 3.0 && bounded < 1.08 * found, "{bounded} for {found}");
}
