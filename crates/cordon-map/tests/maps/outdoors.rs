//! Squares and sight on a road map.

use cordon_core::{Point, Solver};
use cordon_map::Overrides;
use serde_json::Value;

use crate::site_plans::*;
use crate::support::*;

/// Two stubs of road, and a surface between them that they touch at no corner.
fn across(tags: &str) -> Vec<Value> {
    let stubs = [[[0.0, 0.0], [30.0, 0.0]], [[70.0, 0.0], [100.0, 0.0]]].map(|ends| line("highway=service", &ends));
    [&stubs[..], &[block(tags, [30.0, -25.0, 70.0, 25.0])]].concat()
}

#[test]
fn every_paved_surface_is_crossed_anywhere() {
    for tags in ["highway=pedestrian", "amenity=parking", "place=square", "area:highway=footway", "cordon=square"] {
        let site = west_to_east(&across(tags), &format!("{KEEN}{ON_ROADS}"));
        assert!(site.is_held_to_roads() && site.warnings.is_empty(), "{tags}: {:?}", site.warnings);
        assert_eq!(fixed(&site, &[[50.0, 25.0], [50.0, -25.0]], &[]), 0.0, "{tags}");
        assert_near(fixed(&site, &[[50.0, 18.0], [50.0, 0.0], [50.0, -18.0]], &[]), 1.0, 1e-6);
    }
}

#[test]
fn with_squares_off_only_a_highways_outline_is_left() {
    let keys = format!("{KEEN}{ON_ROADS}outdoors: {{squares: false}}\nroads: {{snap_m: 0.1}}");
    let site = west_to_east(&across("highway=pedestrian"), &keys);
    assert!(site.game.floors.is_empty() && site.game.network.edges().iter().all(|edge| edge.drivable));
    assert_near(fixed(&site, &[[50.0, 25.0], [50.0, -25.0]], &[]), 1.0, 1e-6);
}

#[test]
fn a_squares_hole_and_a_kiosk_on_it_are_walked_round() {
    let middle = [45.0, -15.0, 55.0, 15.0];
    let (mut holed, mut built) = (across("x=y"), across("highway=pedestrian"));
    holed[2] = polygon("highway=pedestrian", &[ring([30.0, -25.0, 70.0, 25.0]), ring(middle)]);
    built.push(block("building=kiosk", middle));
    for features in [holed, built] {
        let site = west_to_east(&features, &format!("{KEEN}{ON_ROADS}"));
        assert_near(fixed(&site, &[[50.0, 20.0], [50.0, -20.0]], &[]), 1.0, 1e-6);
    }
}

#[test]
fn a_door_in_a_wall_along_a_square_stays_a_way_in() {
    let mut features = across("amenity=parking");
    features[1] = line("highway=footway tunnel=building_passage", &[[70.0, 0.0], [100.0, 0.0]]);
    features.push(block("building=yes", [70.0, -25.0, 100.0, 25.0]));
    let site = west_to_east(&features, &format!("{KEEN}{ON_ROADS}"));
    assert_eq!(fixed(&site, &[[50.0, 24.0]], &[]), 0.0);
    assert_near(fixed(&site, &[[85.0, 0.0]], &[-1]), 1.0, 1e-6);
}

#[test]
fn robots_stand_on_a_square_clear_of_its_walls_and_drive_round_its_kiosk() {
    let mut features = across("highway=pedestrian");
    features
        .extend([block("building=yes", [45.0, -15.0, 55.0, 15.0]), block("building=yes", [30.0, 25.0, 70.0, 40.0])]);
    let site = west_to_east(&features, &format!("{KEEN}{ON_ROADS}robot_radius_m: 0.5"));
    let solver = Solver::new(site.game.clone()).unwrap();
    let allowed = [[40.0, 10.0], [40.0, 24.4], [40.0, 24.7], [40.0, 25.0], [50.0, 0.0], [44.7, 0.0]];
    assert_eq!(allowed.map(|at| solver.allows(at.into())), [true, true, false, false, false, false]);
    let path = site.drive_map().unwrap().path(Point::new(0.0, 0.0), Point::new(100.0, 0.0)).unwrap();
    assert!(samples(&path, 0.1).all(|at| (at.x - 50.0).abs() > 5.4 || at.y.abs() > 15.4), "{path:?}");
    assert_near(cordon_core::polyline_length_m(&path), 70.0 + 2.0 * 14.5f64.hypot(15.5) + 1.0, 2.0);
}

#[test]
fn robots_keep_off_steps_and_road_works_on_a_square_and_on_open_land() {
    let mut features = across("highway=pedestrian");
    features.extend([
        line("highway=steps", &[[40.0, 5.0], [40.0, 15.0]]),
        line("highway=construction", &[[10.0, 5.0], [10.0, 15.0]]),
        block("amenity=parking drivable=no", [75.0, 5.0, 85.0, 15.0]),
        block("cordon=closed", [88.0, 5.0, 92.0, 15.0]),
        block("building=yes", [50.0, 30.0, 60.0, 40.0]),
    ]);
    let allowed = |keys: &str| {
        let solver =
            Solver::new(west_to_east(&features, &format!("{KEEN}{ON_ROADS}placement: anywhere\n{keys}")).game).unwrap();
        [10.5, 20.0, 40.5, 50.0, 80.0, 90.0].map(|x| solver.allows(Point::new(x, 10.0)))
    };
    assert_eq!(allowed(""), [false, true, false, true, false, false]);
    assert_eq!(allowed("roads: {robot_classes: [all]}"), [false, true, true, true, false, false]);
}

#[test]
fn posts_keep_off_a_square_that_the_robots_cannot_reach() {
    let features = [street("", 0.0), block("amenity=parking", [40.0, 8.0, 60.0, 20.0])];
    let keys = format!("starts: [[0, 0]]\ngoals: [[100, 0]]\n{KEEN}{ON_ROADS}");
    let mut overrides = Overrides::default();
    assert_eq!(outdoor_with(&features, &keys, &overrides).unwrap().game.drivable_areas.len(), 1);
    overrides.robot_positions = vec![Point::new(5.0, 0.0)];
    assert!(outdoor_with(&features, &keys, &overrides).unwrap().game.drivable_areas.is_empty());
}

#[test]
fn buildings_walls_and_hedges_block_sight_and_fences_and_water_do_not() {
    let between = [[-10.0, 5.0], [110.0, 5.0]];
    let cases = [
        (block("building=yes", [-10.0, 4.0, 110.0, 6.0]), 0.5),
        (block("building=roof", [-10.0, 4.0, 110.0, 6.0]), 0.5),
        (line("barrier=wall", &between), 0.5),
        (line("barrier=hedge", &between), 0.5),
        (line("barrier=fence", &between), 1.0),
        (block("natural=water", [-10.0, 4.0, 110.0, 6.0]), 1.0),
        (block("building=no", [-10.0, 4.0, 110.0, 6.0]), 1.0),
    ];
    for (feature, value) in cases {
        let features = [street("", 0.0), street("", 10.0), feature];
        assert_near(plan(&west_to_east(&features, &format!("{KEEN}{ON_ROADS}"))).guarantee, value, 1e-6);
        let bare = west_to_east(&features, &format!("{KEEN}{ON_ROADS}outdoors: {{blocks_sight: false}}"));
        assert_near(plan(&bare).guarantee, 1.0, 1e-6);
    }
}

#[test]
fn a_shadow_takes_exactly_its_length_off_a_road() {
    // From (50, 10), a wall from x = 48 to 53 at half the distance hides 10 m of the road. A road along a wall is seen.
    let sensor = "sensor: {model: disk, rate_hz: 0.01, range_m: 26}\n";
    let features = [
        street("", 0.0),
        block("building=yes", [48.0, 4.999, 53.0, 5.0]),
        block("building=yes", [0.0, -9.0, 100.0, 0.0]),
    ];
    let site = west_to_east(&features, &format!("{sensor}{ON_ROADS}"));
    assert_near(fixed(&site, &[[50.0, 10.0]], &[]), 1.0 - f64::exp(-0.01 * (48.0 - 10.0)), 1e-4);
    assert_eq!(fixed(&site, &[[50.0, -1.0]], &[]), 0.0, "from inside a building");
}

#[test]
fn anywhere_is_not_in_a_building_or_in_water() {
    let features = [
        street("", 0.0),
        block("building=yes", [20.0, 2.0, 40.0, 9.0]),
        block("natural=water", [60.0, 2.0, 80.0, 9.0]),
    ];
    let solver = Solver::new(west_to_east(&features, &format!("{KEEN}{ON_ROADS}placement: anywhere")).game).unwrap();
    assert_eq!([30.0, 50.0, 70.0].map(|x| solver.allows(Point::new(x, 5.0))), [false, true, false]);
    let listed = west_to_east(&features, &format!("{KEEN}{ON_ROADS}placement: [[50, 5], [70, 5]]"));
    assert_warns(&listed.warnings, "(70.00, 5.00) is in a building or in water");
}

#[test]
fn the_intruder_walks_where_robots_do_not() {
    let drivable = |class: &str, keys: &str| {
        let features = [street("", 0.0), line(&format!("highway={class}"), &[[0.0, 25.0], [100.0, 25.0]])];
        let site = west_to_east(&features, &format!("{KEEN}{ON_ROADS}{keys}"));
        let is_walked = fixed(&site, &[[50.0, 0.0]], &[]) == 0.0;
        (is_walked, Solver::new(site.game).unwrap().allows(Point::new(50.0, 25.0)))
    };
    for class in ["construction", "abandoned", "planned", "steps"] {
        assert_eq!(drivable(class, ""), (true, false), "{class}");
    }
    assert_eq!(drivable("proposed", ""), (false, false));
    assert_eq!(drivable("proposed", "roads: {classes: [service, proposed]}"), (true, false));
    assert_eq!(drivable("construction", "roads: {exclude_classes: [construction]}"), (false, false));
    assert_eq!(drivable("construction", "roads: {robot_classes: [all]}"), (true, false));
    assert_eq!(drivable("steps", "roads: {robot_classes: [all]}"), (true, true));
    assert_eq!(drivable("steps", "roads: {robot_classes: [service, steps]}"), (true, true));
}
