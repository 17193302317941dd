//! The intruder's lattice, against cell-level searches and closed forms.

use cordon_core::{Formation, Placement, Point, Solver};
use cordon_map::{Map, Result, Site};
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

use crate::support::*;

fn crossing(map: &Map, [from, to]: [Point; 2], intruder: &str, keys: &str) -> Result<Site> {
    let team = TEAM.replace("speed_mps: 1", &format!("speed_mps: 1, {intruder}"));
    site_on(map, &format!("starts: [[{}, {}]]\ngoals: [[{}, {}]]\n{team}{keys}", from.x, from.y, to.x, to.y))
}

fn is_open(result: Result<Site>) -> bool {
    result.inspect_err(|error| assert!(error.problem().contains("no route"), "{error}")).is_ok()
}

/// The distance from a point to the nearest wall cell or the border, by brute force.
pub fn clearance(map: &Map, point: Point) -> f64 {
    let Map::Grid(grid) = map else { unreachable!() };
    let (frame, size) = (grid.frame(), map.bounds().max);
    let walls = grid.data().iter().enumerate().filter(|(_, value)| **value != 0);
    let to_wall = walls.map(|(cell, _)| {
        let offset = frame.centre(cell % frame.width, cell / frame.width) - point;
        let gap = |offset: f64| (offset.abs() - frame.resolution_m / 2.0).max(0.0);
        gap(offset.x).hypot(gap(offset.y))
    });
    to_wall.fold(point.x.min(point.y).min(size.x - point.x).min(size.y - point.y), f64::min)
}

/// Whether open cells that share sides lead from one cell to another.
pub fn floods(width: usize, mut open: Vec<bool>, from: usize, to: usize) -> bool {
    let mut stack = vec![from];
    while let Some(cell) = stack.pop() {
        if open.get_mut(cell).is_some_and(std::mem::take) {
            if cell == to {
                return true;
            }
            stack.extend([cell + width, cell.wrapping_sub(width)]);
            stack.extend(
                (cell % width > 0).then(|| cell - 1).into_iter().chain((cell % width + 1 < width).then_some(cell + 1)),
            );
        }
    }
    false
}

/// A floor of 4 m by 3 m with thin walls at any angle.
pub fn cluttered(rng: &mut ChaCha8Rng) -> Map {
    let mut point = || Point::new(rng.random_range(0.0..4.0), rng.random_range(0.0..3.0));
    let walls: Vec<_> = (0..4).map(|_| (point(), point())).collect();
    walled(4.0, 3.0, 0.1, |x, y| {
        walls.iter().any(|&(a, b)| Point::new(x, y).nearest_on_segment(a, b).distance(Point::new(x, y)) < 0.05)
    })
}

#[test]
fn a_narrow_door_in_a_wide_hall_is_open_exactly_to_those_who_fit() {
    for offset in [0.0, 0.05, 0.35] {
        let door = 7.0 + offset..7.45 + offset;
        let map = walled(20.0, 20.0, 0.05, |x, y| (10.0..10.05).contains(&x) && !door.contains(&y));
        let ends = [Point::new(2.0, 15.0), Point::new(18.0, 15.0)];
        for (radius, fits) in [(0.15, true), (0.225, true), (0.25, false)] {
            assert_eq!(
                is_open(crossing(&map, ends, &format!("radius_m: {radius}"), "lattice_pitch_m: 2")),
                fits,
                "{radius}"
            );
        }
    }
}

#[test]
fn a_diagonal_wall_one_cell_thick_is_closed() {
    let map = walled(3.0, 3.0, 0.1, |x, y| (x - y).abs() < 0.01);
    for pitch in [0.1, 0.2, 0.7] {
        let ends = [Point::new(0.5, 2.0), Point::new(2.0, 0.5)];
        assert!(!is_open(crossing(&map, ends, "radius_m: 0", &format!("lattice_pitch_m: {pitch}"))));
    }
}

#[test]
fn on_random_noise_the_lattice_is_joined_exactly_as_the_cells_are() {
    let (mut rng, mut open_cases) = (ChaCha8Rng::seed_from_u64(1), 0);
    for case in 0..150 {
        let mut open: Vec<bool> = (0..30 * 20).map(|_| rng.random_bool(0.64)).collect();
        let [from, to] = [0; 2].map(|_| rng.random_range(0..open.len()));
        (open[from], open[to]) = (true, true);
        let map = walled(30.0, 20.0, 1.0, |x, y| !open[y as usize * 30 + x as usize]);
        let ends = [from, to].map(|cell| Point::new((cell % 30) as f64 + 0.5, (cell / 30) as f64 + 0.5));
        let site = crossing(&map, ends, "radius_m: 0", &format!("lattice_pitch_m: {}", 1 + case % 12));
        if let Ok(Site { game, .. }) = &site {
            open_cases += 1;
            for edge in game.network.edges() {
                let points: Vec<Point> = game.network.polyline(edge).collect();
                assert!(
                    samples(&points, 0.1).all(|point| !game.walls.as_ref().unwrap().contains(point)),
                    "{case}: {points:?}"
                );
            }
        }
        assert_eq!(is_open(site), floods(30, open, from, to), "case {case}");
    }
    assert!((30..120).contains(&open_cases), "{open_cases}");
}

#[test]
fn a_disc_that_fits_always_has_a_route_and_one_a_little_too_wide_never() {
    const STEP_M: f64 = 0.025;
    let (mut rng, mut outcomes) = (ChaCha8Rng::seed_from_u64(2), [0; 2]);
    for case in 0..25 {
        let map = cluttered(&mut rng);
        let point = |index: usize| Point::new((index % 160) as f64 + 0.5, (index / 160) as f64 + 0.5) * STEP_M;
        let room: Vec<f64> = (0..160 * 120).map(|index| clearance(&map, point(index))).collect();
        for _ in 0..8 {
            let radius = rng.random_range(0.05..0.35);
            let fitting: Vec<usize> = (0..room.len()).filter(|&index| room[index] >= radius).collect();
            let [from, to] = [0; 2].map(|_| fitting[rng.random_range(0..fitting.len())]);
            let joined = |radius: f64| floods(160, room.iter().map(|&room| room >= radius).collect(), from, to);
            let keys = format!("lattice_pitch_m: {}\nrobot_radius_m: 0", rng.random_range(0.1..1.5));
            let found = is_open(crossing(&map, [point(from), point(to)], &format!("radius_m: {radius}"), &keys));
            assert!(found || !joined(radius), "case {case} lost a way for the radius {radius}");
            assert!(!found || joined(radius - STEP_M), "case {case} invented a way for the radius {radius}");
            outcomes[usize::from(found)] += 1;
        }
    }
    assert!(outcomes.iter().all(|&count| count >= 20), "{outcomes:?}");
}

#[test]
fn the_intruder_fits_along_every_edge() {
    let mut rng = ChaCha8Rng::seed_from_u64(4);
    for _ in 0..6 {
        let (map, radius) = (cluttered(&mut rng), rng.random_range(0.05..0.3));
        let (everywhere, team) =
            ("[{x: 2, y: 1.5, radius_m: 3}]", TEAM.replace("1}", &format!("1, radius_m: {radius}}}")));
        let site = site_on(&map, &format!("starts: {everywhere}\ngoals: {everywhere}\n{team}lattice_pitch_m: 0.7"));
        let network = site.unwrap().game.network;
        for edge in network.edges() {
            let points: Vec<Point> = network.polyline(edge).collect();
            assert!(samples(&points, 0.2).all(|at| clearance(&map, at) > 0.99 * radius - 2e-4), "{points:?}");
        }
    }
}

#[test]
fn an_area_that_misses_the_intruders_room_by_less_than_a_cell_still_counts() {
    let text = format!("starts: [{{x: 2, y: 0, radius_m: 0.13}}]\ngoals: [[2, 2]]\n{TEAM}");
    let game = site_on(&walled(4.0, 3.0, 0.1, |_, _| false), &text).unwrap().game;
    assert_near(game.network.nodes()[game.starts[0]].y, 0.15, 1e-3);
}

#[test]
fn posts_are_the_cells_with_clearance() {
    let mut rng = ChaCha8Rng::seed_from_u64(3);
    for _ in 0..10 {
        let (map, radius) = (cluttered(&mut rng), rng.random_range(0.0..0.4));
        let everywhere = "[{polygon: [[0, 0], [4, 0], [4, 3], [0, 3]]}]";
        let site = site_on(&map, &format!("starts: {everywhere}\ngoals: {everywhere}\n{TEAM}robot_radius_m: {radius}"))
            .unwrap();
        let Placement::Cells(cells) = &site.game.placement else { panic!("not cells") };
        for (column, row) in (0..40).flat_map(|column| (0..30).map(move |row| (column, row))) {
            let room = clearance(&map, cells.frame().centre(column, row));
            assert_eq!(cells.get(column, row), room >= radius && room > 0.0, "{column}, {row}, {radius}");
        }
    }
}

#[test]
fn the_pitch_follows_the_sensor_and_a_wide_one_gets_a_warning() {
    let site = |keys| {
        crossing(&walled(20.0, 20.0, 0.05, |_, _| false), [Point::new(1.0, 1.0), Point::new(9.0, 9.0)], "", keys)
            .unwrap()
    };
    assert_eq!((site("").lattice_pitch_m, site("").warnings.len()), (Some(0.25), 0));
    assert_warns(&site("lattice_pitch_m: 1").warnings, "`lattice_pitch_m` to 0.25 or less");
}

#[test]
fn the_intruder_can_hug_a_wall() {
    // A robot in the middle of a 3 m corridor is passed at 1.35 m at best.
    let map = walled(20.0, 3.0, 0.05, |_, _| false);
    let text = "starts: [{x: 0, y: 1.5, radius_m: 2}]\ngoals: [{x: 20, y: 1.5, radius_m: 2}]\ndefenders: 1
sensor: {model: gaussian, rate_hz: 0.5, sigma_m: 1, range_m: 6}\nintruder: {speed_mps: 1}";
    let post = [Formation::new(1.0, vec![Point::new(10.0, 1.5)])];
    let solver = Solver::new(site_on(&map, text).unwrap().game).unwrap();
    let found = solver.evaluate(&post, &Default::default(), &()).unwrap().guarantee;
    let passing_at = |metres: f64| 1.0 - (-0.5 * std::f64::consts::TAU.sqrt() * (-metres * metres / 2.0).exp()).exp();
    assert!((0.95..=1.0).contains(&(found / passing_at(1.35))), "{found}");
}

#[test]
fn one_robot_cannot_guard_two_corridors_through_a_wall() {
    let text = format!(
        "starts: [{{polygon: [[0, 0], [1, 0], [1, 3], [0, 3]]}}]\ngoals: [{{polygon: [[19, 0], [20, 0], [20, 3], [19, 3]]}}]\n{}",
        TEAM.replace("0.1", "5")
    );
    let with_wall = |is_there: bool| {
        guarantee(&site_on(&walled(20.0, 2.1, 0.1, |_, y| is_there && (1.0..1.1).contains(&y)), &text).unwrap())
    };
    assert_near(with_wall(false), 1.0, 1e-3);
    assert_near(with_wall(true), 0.5, 1e-3);
}

#[test]
fn unknown_cells_are_crossed_only_on_request_and_always_block_sight() {
    let map = Map::Grid(floor(6.0, 2.0, 0.1, |x, _| if (3.0..3.5).contains(&x) { -1 } else { 0 }));
    let ends = [Point::new(1.0, 1.0), Point::new(5.0, 1.0)];
    assert!(!is_open(crossing(&map, ends, "crosses_unknown: false", "")));
    let game = crossing(&map, ends, "crosses_unknown: true", "").unwrap().game;
    assert!(game.walls.unwrap().contains(Point::new(3.2, 1.0)));
}

#[test]
fn a_point_by_a_wall_stays_on_its_own_side() {
    // The left room is a slot, whose nearest cell that fits the intruder lies beyond the wall.
    let map = walled(4.0, 3.0, 0.05, |x, y| (2.0..2.05).contains(&x) || (x < 1.9 && y < 1.0));
    let site = crossing(&map, [Point::new(1.97, 0.3), Point::new(0.5, 2.0)], "radius_m: 0.15", "").unwrap();
    assert!(site.game.network.nodes()[site.game.starts[0]].x < 2.0);
}
