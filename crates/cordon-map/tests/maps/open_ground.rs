//! An intruder that keeps to no road.

use cordon_core::{Point, Solver};
use cordon_map::{Map, Overrides};
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};
use serde_json::Value;

use crate::site_plans::*;
use crate::support::*;

/// A yard of 100 m by 40 m.
fn yard_with(more: &[Value]) -> Vec<Value> {
    [&[block("cordon=ground", [0.0, -20.0, 100.0, 20.0])], more].concat()
}

/// The least time between two points, as a sensor that sees all of the way gives it: the guarantee's, and that of the
/// worst route as it really is.
fn least_times_s(features: &[Value], [from, to]: [[f64; 2]; 2], speed_factor: f64) -> [f64; 2] {
    let keys = "sensor: {model: disk, rate_hz: 0.001, range_m: 500}\nintruder: {speed_mps: 4, off_road_speed_mps: 1}";
    let site =
        outdoor(&yard_with(features), &format!("starts: [{from:?}]\ngoals: [{to:?}]\nlattice_pitch_m: 4\n{keys}"));
    let solver = Solver::new(site.unwrap().game.with_speed_factor(speed_factor).unwrap()).unwrap();
    let post = cordon_core::Formation::new(1.0, vec![Point::new(50.0, 1.0)]);
    let proven = solver.evaluate(&[post], &Default::default(), &()).unwrap();
    [proven.guarantee, proven.worst_route.nominal_detection.unwrap()].map(|detection| -(-detection).ln_1p() / 0.001)
}

#[test]
fn stepping_on_and_off_a_quick_road_or_square_follows_snells_law() {
    let mut rng = ChaCha8Rng::seed_from_u64(12);
    for case in 0..10 {
        let (slope, height): (f64, f64) = (rng.random_range(-0.1..0.1), rng.random_range(-4.0..4.0));
        let on_line = |x: f64| [x, height + slope * (x - 50.0)];
        let ends = [20.0, 80.0]
            .map(|x| on_line(x + rng.random_range(-5.0..5.0)))
            .map(|[x, y]| [x, y + rng.random_range(0.6..9.0)]);
        let quick = match case % 2 {
            0 => line("highway=service", &[on_line(0.0), on_line(100.0)]),
            _ => polygon(
                "amenity=parking",
                &[vec![on_line(0.0), [0.0, -20.0], [100.0, -20.0], on_line(100.0), on_line(0.0)]],
            ),
        };
        let along = Point::new(1.0, slope) * (1.0 / slope.hypot(1.0));
        let [a, b] = ends.map(|end| Point::from(end) - on_line(0.0).into());
        let factor = if case < 8 { 1.0 } else { 2.0 };
        let least_s =
            ((b - a).dot(along) / 4.0 + (along.cross(a) + along.cross(b)) * f64::sqrt(1.0 - 1.0 / 16.0)) / factor;
        let [proven_s, real_s] = least_times_s(&[quick], ends, factor);
        assert!(0.92 * least_s < proven_s && proven_s <= least_s, "case {case}: {proven_s} for {least_s}");
        assert!(real_s >= least_s * (1.0 - 2e-3), "case {case}: no route takes {real_s} for {least_s}");
    }
}

#[test]
fn a_site_plan_needs_no_roads_and_its_width_decides_the_guarantee() {
    // Footprints of 24 m: two span the yard, and one spans what a building or a pond leaves of it.
    let cases = [
        (vec![], 0.5),
        (vec![block("cordon=obstacle", [40.0, 0.0, 60.0, 20.0])], 1.0),
        (vec![block("cordon=water", [40.0, 0.0, 60.0, 21.0])], 1.0),
    ];
    for (more, value) in cases {
        let site = west_to_east(&yard_with(&more), &format!("{KEEN}{ON_ROADS}lattice_pitch_m: 2"));
        assert!(!site.is_held_to_roads());
        let plan = plan(&site);
        assert!(0.97 * value < plan.guarantee && plan.guarantee <= value, "{} for {value}", plan.guarantee);
    }
}

#[test]
fn fences_stop_nobody_unless_told_and_never_at_a_gate() {
    let seen = |barrier: &str, gate: Option<Value>, keys: &str| {
        let more =
            [line(barrier, &[[50.0, -10.0], [50.0, 15.0], [50.0, 25.0]])].into_iter().chain(gate).collect::<Vec<_>>();
        fixed(
            &west_to_east(&yard_with(&more), &format!("{KEEN}{ON_FOOT}lattice_pitch_m: 2\n{keys}")),
            &[[50.0, -15.0]],
            &[],
        )
        .round()
    };
    for barrier in ["barrier=fence", "barrier=wall", "cordon=hedge"] {
        assert_eq!(seen(barrier, None, ""), 0.0);
        assert_eq!(seen(barrier, None, "outdoors: {fences_stop: true}"), 1.0);
        assert_eq!(seen(barrier, Some(point("barrier=gate", [50.0, 15.0])), "outdoors: {fences_stop: true}"), 0.0);
    }
}

#[test]
fn passages_arcades_roofs_and_gaps_that_the_intruder_fits_stay_ways_in() {
    let seen = |more: &[Value]| {
        let site = west_to_east(&yard_with(more), &format!("{KEEN}{ON_FOOT}lattice_pitch_m: 2"));
        fixed(&site, &[[50.0, -15.0]], &[]).round()
    };
    let house = |tags: &str, top: f64| block(tags, [45.0, -10.0, 55.0, top]);
    let through = |tags: &str| [house("building=yes", 20.0), line(tags, &[[45.0, 12.0], [55.0, 12.0]])];
    assert_eq!([seen(&[house("building=yes", 20.0)]), seen(&[house("building=yes", 19.75)])], [1.0; 2]);
    assert_eq!([seen(&[house("building=roof", 20.0)]), seen(&[house("building=yes", 19.65)])], [0.0; 2]);
    for tags in
        ["highway=path", "highway=path covered=arcade", "highway=path tunnel=building_passage", "highway=corridor"]
    {
        assert_eq!(seen(&through(tags)), 0.0, "{tags}");
    }
    assert_eq!(seen(&[house("natural=water", 21.0), line("waterway=weir", &[[44.0, 12.0], [56.0, 12.0]])]), 0.0);
}

#[test]
fn land_has_no_end_unless_the_map_marks_its_ground() {
    // The row spans all that the map has, and more.
    let features = [street("", 0.0), block("building=yes", [40.0, 5.0, 45.0, 10.0])];
    let site =
        outdoor(&features, &format!("starts: [[0, 0]]\ngoals: [[100, 0]]\n{KEEN}{ON_FOOT}lattice_pitch_m: 3")).unwrap();
    let row: Vec<[f64; 2]> = (-8..=8).map(|step| [60.0, 10.0 * f64::from(step)]).collect();
    assert_eq!(fixed(&site, &row, &[]), 0.0);
    assert_near(fixed(&site, &[[100.0, 0.0]], &[]), 1.0, 1e-6);
}

#[test]
fn far_from_the_places_a_large_map_is_taken_to_be_unwatched() {
    // The only way over the river is 2 km off.
    let features = [
        line("highway=path", &[[2000.0, -50.0], [2000.0, 50.0]]),
        block("natural=water", [-3000.0, -5.0, 3000.0, 5.0]),
        block("building=yes", [0.0, 2000.0, 5.0, 2005.0]),
    ];
    let site = outdoor(&features, &format!("starts: [[0, 20]]\ngoals: [[0, -20]]\n{KEEN}{ON_FOOT}lattice_pitch_m: 8"))
        .unwrap();
    assert_warns(&site.warnings, "the map is large");
    assert!(site.game.network.nodes().len() < 50_000);
}

#[test]
fn a_goal_that_is_drawn_along_a_buildings_walls_is_reached_by_touching_them() {
    let walls = [60.0, -5.0, 70.0, 5.0];
    let keys = format!("starts: [[5, 0]]\ngoals: [{{polygon: {:?}}}]\n{KEEN}{ON_FOOT}lattice_pitch_m: 2", ring(walls));
    let site = outdoor(&yard_with(&[block("building=yes", walls)]), &keys).unwrap();
    assert_eq!(fixed(&site, &[[55.0, 0.0]], &[]), 0.0, "the far side is in its shadow");
}

#[test]
fn a_site_plans_mistakes_are_named() {
    let keys = format!("starts: [[5, 0]]\ngoals: [[95, 0]]\n{KEEN}{ON_ROADS}");
    assert_fails(outdoor(&[block("name=yard", [0.0, -9.0, 100.0, 9.0])], &keys), &["no marked polygon", "`cordon`"]);
    assert_fails(
        outdoor(&[block("Cordon=gruond", [0.0, -9.0, 100.0, 9.0])], &keys),
        &["features[0].properties.cordon", "`ground`"],
    );
    assert_fails(outdoor(&[block("cordon=building", [0.0, 2.0, 100.0, 9.0])], &keys), &["intruder.off_road_speed_mps"]);
    let apart = [block("cordon=ground", [0.0, -9.0, 40.0, 9.0]), block("cordon=ground", [43.0, -9.0, 100.0, 9.0])];
    assert_fails(outdoor(&apart, &keys), &["no route leads", "gaps between the areas"]);
    let cracked =
        [apart[0].clone(), block("cordon=ground", [40.3, -9.0, 100.0, 9.0]), block("a=b", [0.0, 0.0, 1.0, 1.0])];
    assert_warns(&outdoor(&cracked, &keys).unwrap().warnings, "1 polygons were left out");
}

#[test]
fn robots_in_a_yard_are_not_posted_in_a_closed_court() {
    let court = polygon("cordon=building", &[ring([40.0, -15.0, 70.0, 15.0]), ring([45.0, -10.0, 65.0, 10.0])]);
    let mut overrides = Overrides::default();
    overrides.robot_positions = vec![Point::new(10.0, 0.0)];
    let keys = format!("starts: [[5, 0]]\ngoals: [[95, 0]]\n{KEEN}{ON_FOOT}lattice_pitch_m: 4");
    let site = outdoor_with(&yard_with(&[court]), &keys, &overrides).unwrap();
    let solver = Solver::new(site.game.clone()).unwrap();
    assert_eq!([[55.0, 0.0], [55.0, 17.0], [55.0, 22.0]].map(|at| solver.allows(at.into())), [false, true, false]);
    let Map::Roads(roads) = &site.map else { unreachable!() };
    assert!(site.stranded.is_empty() && roads.network().edges().is_empty() && site.map.middle().is_some());
}
