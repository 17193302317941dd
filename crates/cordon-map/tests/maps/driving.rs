//! The robots' ways.

use cordon_core::Point;
use cordon_map::DriveMap;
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
