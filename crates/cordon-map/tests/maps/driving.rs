//! The robots' ways.

use cordon_core::{Point, Solver};
use cordon_map::{DriveMap, Map, Overrides, Scenario, Site};
use rand::{RngExt, SeedableRng};

use crate::lattice::{clearance, cluttered, floods};
use crate::support::*;

#[test]
fn on_roads_robots_follow_drivable_edges_either_way() {
    let map = load(
        "nodes: {a: [0, 0], b: [100, 0], c: [100, 50], far: [500, 0], farther: [600, 0]}
edges: [{from: a, to: b, via: [[0, 20], [100, 20]], one_way: true}, {from: a, to: b, drivable: false}, [b, c], [far, farther]]",
    );
    let drive = DriveMap::new(&map.unwrap(), 0.3).unwrap();
    let path = drive.path(Point::new(50.0, 21.0), Point::new(0.0, 5.0)).unwrap();
    assert_eq!(path, [[50.0, 21.0], [50.0, 20.0], [0.0, 20.0], [0.0, 5.0]].map(Point::from));
    let to = [[0.0, 0.0], [100.0, 40.0], [550.0, 0.0], [f64::NAN, 0.0]].map(Point::from);
    assert_eq!(drive.distances(&[Point::new(100.0, 50.0)], &to), [[190.0, 10.0, f64::INFINITY, f64::INFINITY]]);
    assert_eq!(drive.path(to[0], to[0]), Some(vec![to[0]; 2]));
}

#[test]
fn on_random_floors_a_path_exists_when_it_should_and_keeps_its_clearance() {
    let (mut rng, mut outcomes) = (rand::rngs::ChaCha8Rng::seed_from_u64(4), [0; 2]);
    for case in 0..30 {
        let map = cluttered(&mut rng);
        let drive = DriveMap::new(&map, 0.22).unwrap();
        let centre = |cell: usize| Point::new((cell % 40) as f64 + 0.5, (cell / 40) as f64 + 0.5) * 0.1;
        let fits: Vec<bool> = (0..1200).map(|cell| clearance(&map, centre(cell)) >= 0.22).collect();
        let cells: Vec<usize> = (0..1200).filter(|&cell| fits[cell]).collect();
        for _ in 0..5 {
            let [from, to] = [0; 2].map(|_| cells[rng.random_range(0..cells.len())]);
            let path = drive.path(centre(from), centre(to));
            assert_eq!(path.is_some(), floods(40, fits.clone(), from, to), "case {case}");
            outcomes[usize::from(path.is_some())] += 1;
            // Between two cells' centres, a path may come up to half a cell's diagonal nearer.
            assert!(
                samples(&path.unwrap_or_default(), 0.05).all(|point| clearance(&map, point) > 0.22 - 0.071),
                "case {case}"
            );
        }
    }
    assert!(outcomes.iter().all(|&count| count >= 15), "{outcomes:?}");
}

#[test]
fn a_drive_goes_round_a_wall_even_from_right_beside_it() {
    let map = walled(10.0, 10.0, 0.05, |x, y| (5.0..5.05).contains(&x) && y < 8.0);
    let drive = DriveMap::new(&map, 0.25).unwrap();
    let distances = drive
        .distances(&[Point::new(4.99, 1.0)], &[Point::new(5.06, 1.0), Point::new(1.0, 4.0), Point::new(50.0, 0.0)]);
    assert_near(distances[0][0], 15.3, 0.5);
    assert_near(distances[0][1], 5.0, 0.15);
    assert_eq!(distances[0][2], f64::INFINITY);
}

/// Two rooms with a door of 0.9 m at (5, 3). The first has a pillar near a wall, and a corridor of 0.7 m leaves the second.
fn rooms() -> Map {
    walled(14.0, 6.0, 0.05, |x, y| {
        let is_pillar = (x - 2.0).hypot(y - 1.2) < 0.15;
        is_pillar || ((5.0..5.1).contains(&x) && (y - 3.0).abs() > 0.45) || (x > 10.0 && (y - 3.0).abs() > 0.35)
    })
}

fn site_with(change: impl Fn(&mut Overrides)) -> Site {
    let mut overrides = Overrides::default();
    overrides.robot_positions = vec![Point::new(1.0, 4.0)];
    change(&mut overrides);
    let scenario: Scenario =
        format!("starts: [[1, 5]]\ngoals: [[13, 3]]\nrobot_radius_m: 0.25\n{TEAM}").parse().unwrap();
    scenario.site(&rooms(), &overrides).unwrap()
}

#[test]
fn a_doorway_is_narrow_at_any_slant_but_open_floor_and_the_gap_beside_a_pillar_are_not() {
    let drive = DriveMap::new(&rooms(), 0.25).unwrap();
    let narrows = |from: [f64; 2], to: [f64; 2]| drive.narrows(&drive.path(from.into(), to.into()).unwrap(), 1.0);
    for (from, to) in [([3.0, 3.0], [8.0, 3.0]), ([4.5, 1.0], [5.6, 5.0]), ([4.5, 5.0], [5.6, 5.0])] {
        let widths_m = narrows(from, to).into_iter().map(|[left, right]| {
            assert!(left.y > right.y && left.distance(Point::new(5.05, 3.0)) < 1.0, "{left:?} {right:?}");
            left.distance(right)
        });
        assert_near(widths_m.fold(f64::INFINITY, f64::min), 0.4, 0.12);
    }
    assert!(narrows([8.0, 3.0], [3.0, 3.0]).iter().all(|[left, right]| left.y < right.y));
    assert!(narrows([1.2, 0.6], [3.5, 0.6]).is_empty());
    assert!(narrows([11.0, 3.0], [13.0, 3.0]).len() >= 19);
}

#[test]
fn a_robot_s_room_is_its_clearance_less_its_radius() {
    let (map, drive) = (rooms(), DriveMap::new(&rooms(), 0.25).unwrap());
    for at in [[2.0, 1.7], [5.05, 3.0], [4.5, 1.0], [12.0, 3.0], [7.0, 3.0], [5.05, 1.0]].map(Point::from) {
        assert_near(drive.room_m(at, 1.0), (clearance(&map, at) - 0.25).clamp(0.0, 1.0), 0.05);
    }
}

#[test]
fn posts_keep_their_margin_from_walls_wherever_there_is_room() {
    let solver = Solver::new(site_with(|overrides| overrides.post_margin_m = 0.15).game).unwrap();
    let map = rooms();
    for cell in (0..280 * 120).step_by(7) {
        let at = Point::new((cell % 280) as f64 + 0.5, (cell / 280) as f64 + 0.5) * 0.05;
        let (is_allowed, clearance_m) = (solver.allows(at), clearance(&map, at));
        assert!(at.x > 10.0 || (clearance_m - 0.4).abs() < 1e-3 || is_allowed == (clearance_m > 0.4), "{at:?}");
    }
    assert!(solver.allows(Point::new(12.0, 3.01)) && !solver.allows(Point::new(12.0, 3.09)));
}

#[test]
fn an_obstacle_in_a_doorway_closes_the_room_behind_it_to_robots_alone() {
    let (door, behind) = (Point::new(5.05, 3.0), Point::new(8.0, 3.0));
    let closed = site_with(|overrides| overrides.obstacles = vec![(door, 0.5)]);
    let shunned = site_with(|overrides| overrides.no_posts = vec![(door, 0.5)]);
    assert_eq!(closed.game.network, shunned.game.network);
    for (site, is_open) in [(closed, false), (shunned, true)] {
        assert_eq!(site.drive_map().unwrap().path(Point::new(1.0, 4.0), behind).is_some(), is_open);
        let solver = Solver::new(site.game).unwrap();
        assert_eq!([door, behind, Point::new(4.0, 3.0)].map(|at| solver.allows(at)), [false, is_open, true]);
    }
}
