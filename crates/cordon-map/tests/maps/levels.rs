//! Tunnels, bridges and ways indoors.

use cordon_core::{Method, Options, SimulationSettings, Solver, simulate};

use crate::site_plans::*;
use crate::support::*;

#[test]
fn a_robot_watches_one_of_two_ways_that_are_on_different_levels() {
    let pairs = [
        ("", "tunnel=yes", 5.0),
        ("", "tunnel=yes layer=-1", 0.001),
        ("", "bridge=yes layer=1", 3.0),
        ("", "indoor=yes level=0", 3.0),
        ("", "tunnel=building_passage", 3.0),
        ("", "layer=-1", 3.0),
        ("tunnel=yes layer=-1", "tunnel=yes layer=-1", 5.0),
        ("tunnel=yes", "tunnel=yes", 0.5),
        ("tunnel=yes layer=-1", "tunnel=yes layer=-2", 0.5),
        ("indoor=yes level=1", "indoor=yes level=2", 0.5),
    ];
    for (first, second, apart_m) in pairs {
        let features = [street(first, 0.0), street(second, apart_m)];
        for placement in ["roads", "anywhere"] {
            let site = west_to_east(&features, &format!("{KEEN}{ON_ROADS}placement: {placement}"));
            let plan = plan(&site);
            assert!((plan.guarantee - 0.5).abs() < 1e-6 && plan.upper_bound < 0.53, "{first} and {second}: {plan:?}");
            assert!(plan.formations.iter().all(|formation| formation.levels.len() == 1));
            let again = Solver::new(site.game).unwrap().evaluate(&plan.formations, &Options::default(), &()).unwrap();
            assert_near(again.guarantee, plan.guarantee, 1e-9);
        }
        let flat = plan(&west_to_east(&features, &format!("{KEEN}{ON_ROADS}outdoors: {{levels: false}}")));
        assert!(flat.guarantee > 0.999 && flat.formations[0].levels.is_empty());
    }
}

#[test]
fn every_method_keeps_the_levels_apart() {
    let site = west_to_east(&[street("", 0.0), street("tunnel=yes", 5.0)], &format!("{KEEN}{ON_ROADS}"));
    for method in [Method::MinCut, Method::Paper] {
        let mut options = Options::default();
        options.method = method;
        let plan = Solver::new(site.game.clone()).unwrap().solve(&options, &()).unwrap();
        assert_near(plan.guarantee, 0.5, 1e-4);
        assert!(plan.formations.iter().all(|it| it.levels == [-i32::from(it.positions[0].y > 2.5)]), "{plan:?}");
    }
}

#[test]
fn a_post_without_a_level_is_on_the_road_that_it_lies_on() {
    let site = west_to_east(&[street("tunnel=yes layer=-2", 0.0)], &format!("{KEEN}{ON_ROADS}"));
    assert_near(fixed(&site, &[[50.0, 0.1]], &[]), 1.0, 1e-6);
    assert_eq!([fixed(&site, &[[50.0, 0.1]], &[0]), fixed(&site, &[[50.0, 3.0]], &[])], [0.0; 2]);
    assert_eq!([fixed(&site, &[[50.0, 0.1]], &[-1]), fixed(&site, &[[50.0, 3.0]], &[-2])], [0.0; 2]);
}

#[test]
fn nobody_sees_round_a_tunnels_bend() {
    let bend = line("highway=path tunnel=yes", &[[0.0, 0.0], [50.0, 0.0], [50.0, 20.0], [100.0, 20.0]]);
    let site = west_to_east(&[bend], &format!("sensor: {{model: disk, rate_hz: 0.01, range_m: 30}}\n{ON_ROADS}"));
    // From 10 m before the bend, the inner corner at (49, 1) leaves 10 / 9 m of the second leg in sight.
    assert_near(fixed(&site, &[[40.0, 0.0]], &[-1]), 1.0 - f64::exp(-0.01 * (40.0 + 10.0 / 9.0)), 1e-4);
}

#[test]
fn robots_can_be_kept_on_the_street() {
    let features = [street("", 0.0), street("tunnel=yes", 5.0)];
    let plan = plan(&west_to_east(&features, &format!("{KEEN}{ON_ROADS}outdoors: {{robot_levels: [0]}}")));
    assert_eq!((plan.guarantee, &plan.formations[0].levels[..]), (0.0, &[0][..]));
}

#[test]
fn a_concourse_under_the_street_is_crossed_anywhere_and_seen_only_from_within() {
    let stubs =
        [[[0.0, 0.0], [30.0, 0.0]], [[70.0, 0.0], [100.0, 0.0]]].map(|ends| line("highway=path tunnel=yes", &ends));
    let hall = [[30.0, 0.0], [30.0, -25.0], [70.0, -25.0], [70.0, 0.0], [70.0, 25.0], [30.0, 25.0], [30.0, 0.0]];
    let features = [&stubs[..], &[polygon("highway=pedestrian tunnel=yes", &[hall.into()])]].concat();
    let (site, row) =
        (west_to_east(&features, &format!("{KEEN}{ON_ROADS}")), [[50.0, 18.0], [50.0, -18.0], [50.0, 0.0]]);
    assert_eq!([fixed(&site, &row[..2], &[-1; 2]), fixed(&site, &row, &[0; 3])], [0.0; 2]);
    assert_near(fixed(&site, &row, &[-1; 3]), 1.0, 1e-6);
}

#[test]
fn off_the_roads_a_bridge_is_left_anywhere_and_a_tunnel_only_at_its_ends() {
    // The way passes over or under two yards, of which one holds the start and the other the goal.
    let yards = [block("cordon=ground", [20.0, -5.0, 40.0, 5.0]), block("cordon=ground", [60.0, -5.0, 80.0, 5.0])];
    let joined = |tags: &str, ends: [f64; 2]| {
        let way = line(&format!("highway=path {tags}"), &ends.map(|x| [x, 0.0]));
        outdoor(&[&yards[..], &[way]].concat(), &format!("starts: [[22, 4]]\ngoals: [[78, 4]]\n{KEEN}{ON_FOOT}"))
    };
    assert!(joined("bridge=yes", [0.0, 100.0]).is_ok() && joined("layer=-1", [0.0, 100.0]).is_ok());
    assert_fails(joined("tunnel=yes", [0.0, 100.0]), &["no route leads"]);
    assert_near(fixed(&joined("tunnel=yes", [35.0, 65.0]).unwrap(), &[[50.0, 0.0]], &[-1]), 1.0, 1e-6);
}

#[test]
fn dice_agree_with_the_plan_among_levels_buildings_and_speeds() {
    let features = [
        block("cordon=ground", [0.0, -10.0, 100.0, 10.0]),
        block("building=yes", [45.0, -4.0, 55.0, 2.0]),
        block("amenity=parking", [20.0, -10.0, 60.0, -5.0]),
        street("", 6.0),
        street("tunnel=yes", 0.0),
    ];
    let keys = "sensor: {model: gaussian, rate_hz: 0.3, sigma_m: 6, range_m: 18}\nintruder: {speed_mps: 3, off_road_speed_mps: 1}";
    let site = west_to_east(&features, keys);
    let (plan, solver) = (plan(&site), Solver::new(site.game).unwrap());
    let mut settings = SimulationSettings::default();
    (settings.episodes, settings.intruders, settings.seed) = (20_000, 1, Some(3));
    let mix = plan.intruder_mix.iter().map(|route| (route.probability, route.points.clone())).collect();
    let expected: f64 = plan.intruder_mix.iter().map(|route| route.probability * route.detection).sum();
    let worst = (vec![(1.0, plan.worst_route.points.clone())], plan.worst_route.nominal_detection.unwrap());
    for (routes, expected) in [(mix, expected), worst] {
        let played = simulate(&solver, &plan.formations, &routes, &settings, &()).unwrap();
        assert_near(played.predicted, expected, 2e-3);
        assert_near(played.share_detected, expected, 0.012);
    }
}
