//! Unknown cells: which are floor, and where a plan leans on the others.

use cordon_core::{Placement, Point, Solver};
use cordon_map::{Map, Overrides, Review, Scenario, Site};
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

use crate::support::sample::GRID;
use crate::support::*;

const WALL: i8 = 100;
const UNKNOWN: i8 = -1;
const ACROSS: &str = "starts: [[0.6, 4]]\ngoals: [[11.4, 4]]\ndefenders: 1\nlattice_pitch_m: 0.5
sensor: {model: gaussian, rate_hz: 0.5, sigma_m: 1, range_m: 3}\nintruder: {speed_mps: 1}\n";

/// Left, low, right and high, with the value of the cells within.
type Block = ([f64; 4], i8);

/// A walled hall of 12 m by 8 m. Later blocks lie over earlier ones.
fn hall(blocks: &[Block]) -> Map {
    let shell = [([0.0, 0.0, 12.0, 8.0], WALL), ([0.2, 0.2, 11.8, 7.8], 0)];
    Map::Grid(floor(12.0, 8.0, 0.1, |x, y| {
        let holds = |([left, low, right, high], _): &&Block| (*left..*right).contains(&x) && (*low..*high).contains(&y);
        shell.iter().chain(blocks).rfind(holds).unwrap().1
    }))
}

/// A wall down the middle with a door at the top, and `other` in its lower part.
fn two_rooms(other: &[Block]) -> Map {
    hall(&[&[([5.0, 0.0, 7.0, 8.0], WALL), ([5.0, 6.0, 7.0, 7.5], 0)], other].concat())
}

fn reviewed(site: &Site) -> (f64, Review) {
    let mut solver = Solver::new(site.game.clone()).unwrap();
    let plan = solver.solve(&Default::default(), &()).unwrap();
    (plan.guarantee, site.review(&solver, &plan))
}

fn allows(site: &Site, x: f64, y: f64) -> bool {
    let Placement::Cells(cells) = &site.game.placement else { panic!("not on cells") };
    cells.contains(Point::new(x, y))
}

#[test]
fn a_patch_in_the_open_is_floor_to_the_intruder_and_to_sight_but_holds_no_post() {
    let open = site_on(&hall(&[]), ACROSS).unwrap();
    let dots: Vec<Block> =
        (2..38).map(|row| ([6.0, 0.2 * f64::from(row), 6.1, 0.2 * f64::from(row) + 0.1], UNKNOWN)).collect();
    for blocks in [&dots[..], &[([4.0, 0.4, 8.0, 7.6], UNKNOWN)], &[([4.0, 1.0, 8.0, 7.0], 40)]] {
        for placement in ["roads", "anywhere"] {
            let site = site_on(&hall(blocks), &format!("{ACROSS}placement: {placement}")).unwrap();
            assert_eq!((&site.game.network, &site.game.walls), (&open.game.network, &open.game.walls));
            assert!(!allows(&site, 6.05, 4.05) && allows(&site, 3.0, 4.0));
        }
    }
    // A robot keeps clear of a patch that could hide something, and not of a speck.
    assert!(!allows(&site_on(&hall(&[([4.0, 1.0, 8.0, 7.0], UNKNOWN)]), ACROSS).unwrap(), 3.85, 4.0));
    let mut overrides = Overrides::default();
    overrides.robot_positions = vec![Point::new(1.0, 1.0)];
    let speckled = ACROSS.parse::<Scenario>().unwrap().site(&hall(&dots), &overrides).unwrap();
    assert!(allows(&speckled, 6.15, 4.05) && allows(&speckled, 11.0, 4.0));
}

#[test]
fn a_patch_at_a_wall_or_at_the_edge_or_of_likely_obstacles_stays_closed() {
    let patch = [4.0, 3.0, 6.0, 5.0];
    let at_the_edge = [([3.0, 0.0, 7.0, 0.2], 0), ([4.0, 0.0, 6.0, 5.0], UNKNOWN)];
    for blocks in [&[(patch, UNKNOWN), ([6.0, 4.0, 6.1, 4.1], WALL)][..], &at_the_edge, &[(patch, 80)]] {
        assert!(site_on(&hall(blocks), ACROSS).unwrap().game.walls.unwrap().contains(Point::new(5.0, 4.0)));
    }
}

#[test]
fn a_way_round_the_posts_through_the_unknown_is_reported_with_its_place() {
    let door = [5.0, 1.0, 7.0, 2.5];
    let outside = [([0.0, 0.0, 12.0, 0.2], UNKNOWN), ([4.0, 0.0, 8.0, 0.5], WALL)];
    let ways: [(&[Block], Point); 4] = [
        (&[(door, UNKNOWN)], Point::new(7.0, 1.75)),
        (&[(door, 0), ([6.0, 1.0, 6.1, 2.5], UNKNOWN)], Point::new(6.05, 1.75)),
        // No unknown cell is in the way of the intruder's centre here.
        (
            &[([5.0, 1.0, 7.0, 1.4], 0), ([6.0, 1.3, 6.1, 1.4], UNKNOWN), ([6.0, 1.0, 6.1, 1.1], UNKNOWN)],
            Point::new(6.05, 1.2),
        ),
        (&outside, Point::new(9.9, 0.2)),
    ];
    for (blocks, place) in ways {
        let (guarantee, review) = reviewed(&site_on(&two_rooms(blocks), ACROSS).unwrap());
        let [opening] = &review.openings[..] else { panic!("{blocks:?}: {:?}", review.openings) };
        assert!(guarantee > 0.5 && opening.detection < 0.01, "{blocks:?}");
        assert!(opening.position.distance(place) < 0.7, "{blocks:?}: {opening:?}");
        assert_warns(&review.warnings, "rests on unknown cells");
    }
}

#[test]
fn a_start_that_reaches_into_the_unknown_may_enter_there() {
    let map = two_rooms(&[([9.0, 0.0, 11.0, 1.0], UNKNOWN)]);
    assert_eq!(reviewed(&site_on(&map, ACROSS).unwrap()).1, Review::default());
    let wide = ACROSS.replace("[[0.6, 4]]", "[{polygon: [[0, 0], [12, 0], [12, 0.1], [1, 0.1], [1, 8], [0, 8]]}]");
    assert_eq!(reviewed(&site_on(&map, &wide).unwrap()).1.openings.len(), 1);
}

#[test]
fn unknown_cells_that_are_no_way_round_get_no_warning() {
    let on_one_side = [([1.0, 0.0, 2.0, 1.0], UNKNOWN), ([3.0, 0.0, 4.0, 1.0], UNKNOWN)];
    let fringe = [([0.2, 7.7, 11.8, 7.8], UNKNOWN), ([5.0, 7.4, 7.0, 7.5], UNKNOWN), ([5.0, 7.5, 7.0, 8.0], WALL)];
    for blocks in [&on_one_side[..], &fringe, &[([5.5, 1.0, 7.0, 4.0], UNKNOWN)], &[([5.0, 2.0, 7.0, 2.1], UNKNOWN)]] {
        assert_eq!(reviewed(&site_on(&two_rooms(blocks), ACROSS).unwrap()).1, Review::default(), "{blocks:?}");
    }
}

/// The proof, on the same floor with `crosses_unknown`, says what the review should.
#[test]
fn the_review_warns_whenever_open_unknown_cells_would_cost_much() {
    let mut rng = ChaCha8Rng::seed_from_u64(5);
    let mut outcomes = [0, 0];
    for _ in 0..16 {
        let mut block = |value| {
            let (x, y) = (rng.random_range(3.0..7.0), rng.random_range(-1.0..6.0));
            ([x, y, x + rng.random_range(0.5..3.0), y + rng.random_range(0.5..2.0)], value)
        };
        let map = two_rooms(&[block(0), block(UNKNOWN), block(UNKNOWN)]);
        let Ok(site) = site_on(&map, ACROSS) else { continue };
        let mut solver = Solver::new(site.game.clone()).unwrap();
        let plan = solver.solve(&Default::default(), &()).unwrap();
        let open = site_on(&map, &ACROSS.replace("speed_mps: 1", "speed_mps: 1, crosses_unknown: true")).unwrap();
        let if_open = Solver::new(open.game).unwrap().evaluate(&plan.formations, &Default::default(), &()).unwrap();
        let (share, is_warned) = (if_open.guarantee / plan.guarantee, !site.review(&solver, &plan).openings.is_empty());
        assert!(if is_warned { share < 0.98 } else { share > 0.7 }, "{share} is left, warned: {is_warned}");
        outcomes[usize::from(is_warned)] += 1;
    }
    assert!(outcomes.iter().all(|&count| count >= 3), "{outcomes:?}");
}

#[test]
fn a_guarantee_of_zero_comes_with_its_cause() {
    let map = two_rooms(&[([5.0, 1.0, 7.0, 2.5], UNKNOWN), ([0.2, 0.2, 11.8, 4.5], UNKNOWN)]);
    let plain = two_rooms(&[]);
    let cases = [
        (&map, "speed_mps: 1", "speed_mps: 1, crosses_unknown: true", "leads through unknown cells"),
        (&plain, "[[11.4, 4]]", "[[0.6, 4]]", "a start is also a goal"),
        (&plain, "defenders: 1", "defenders: 1\nplacement: [[4, 0.6]]", "no robot may stand within range"),
        (&plain, "defenders: 1", "formations: [[[4, 0.6]]]", "no robot of any formation sees"),
        (&plain, "defenders: 1", "formations: [[[6, 6.7]]]\ntolerance: {position_m: 2.99}", "rims of footprints"),
        (&plain, "rate_hz: 0.5", "rate_hz: 0.00001", "hardly seen"),
    ];
    for (map, from, to, cause) in cases {
        assert_warns(&reviewed(&site_on(map, &ACROSS.replace(from, to)).unwrap()).1.warnings, cause);
    }
    let site = site_on(&plain, ACROSS).unwrap();
    let mut solver = Solver::new(site.game.clone()).unwrap();
    let plan = solver.solve(&Default::default(), &|| Some(cordon_core::Stop::TimeLimit)).unwrap();
    assert_eq!(site.review(&solver, &plan).warnings.iter().any(|it| it.contains("cut short")), plan.guarantee == 0.0);
}

#[test]
fn robots_on_one_spot_are_warned_about() {
    let team = "network: {nodes: {a: [0, 0], b: [40, 0]}, edges: [[a, b]]}\nstarts: [a]\ngoals: [b]\n";
    let warnings = |second: f64| {
        let text = format!("{team}{}formations: [[[20, 0], [{second}, 0]]]", TEAM.replace("defenders: 1", ""));
        reviewed(&site(&text).unwrap()).1.warnings
    };
    assert_warns(&warnings(20.4), "share a spot in 1 of 1 formations, as at (20.40, 0.00)");
    assert_eq!(warnings(20.5), [""; 0]);
}

#[test]
fn a_scenario_can_undo_the_savers_threshold() {
    let folder = Folder::new();
    folder.write("floor.img", "P2 3 1 255 254 205 0\n");
    let path = folder.write("floor", GRID.replace("0.196", "0.25"));
    let (Map::Grid(grid), remedies) = Map::load_with_remedies(&path).unwrap() else { panic!("not a grid") };
    assert_eq!((grid.data(), remedies[0].key, &*remedies[0].value), (&[0, -1, 100][..], "free_thresh", "0.196"));
    let scenario =
        |share| Scenario::load(folder.write("site", format!("map: floor\ngrid: {{free_thresh: {share}}}\n{ACROSS}")));
    let map = scenario(0.196).unwrap().load_map().unwrap().unwrap();
    assert_warns(map.warnings(), "Nav2 goes by the map's own 0.25");
    assert_eq!(map, Map::Grid(grid));
    assert_fails(scenario(19.6), &["grid.free_thresh", "0 to 1"]);
    // Where all the floor is that grey, it was meant as floor.
    folder.write("floor.img", "P2 3 1 255 205 205 0\n");
    assert_eq!(Map::load_with_remedies(&path).unwrap().1, []);
}

#[test]
fn a_mask_that_is_rotated_or_closes_nothing_is_warned_about() {
    let warnings = |map: &Map, image: &str, origin: &str| {
        let folder = Folder::new();
        folder.write("floor.img", image);
        folder.write("mask", GRID.replace("-1.0, 2.0, 0.0", origin));
        let scenario = Scenario::load(folder.write("site", format!("{ACROSS}keep_out: mask"))).unwrap();
        let warnings = scenario.site(map, &Overrides::default()).unwrap().warnings;
        warnings.into_iter().filter(|warning| warning.starts_with("keep_out")).collect::<Vec<_>>()
    };
    let (black, road) =
        ("P2 1 1 255 0\n", load("nodes: {a: [0, 4], b: [12, 4], c: [12, 0]}\nedges: [[a, b], [b, c]]").unwrap());
    for (map, miss) in [(two_rooms(&[]), "5.5, 1, 0"), (road, "3, 1, 0")] {
        assert_eq!(warnings(&map, black, "3, 3.8, 0"), [""; 0]);
        assert_warns(&warnings(&map, black, "3, 3.8, 0.3"), "rotated by 0.300 rad");
        assert_warns(&warnings(&map, black, "30, 3.8, 0"), "it spans (30.0, 3.8) to (30.5, 4.3)");
        assert_warns(&warnings(&map, black, miss), "closes no place");
        assert_warns(&warnings(&map, "P2 1 1 255 128\n", "3, 3.8, 0"), "draw the zones in black");
        assert_warns(&warnings(&map, black, "3, 3.8, -nan"), "yaw is not a number");
    }
}
