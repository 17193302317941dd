//! Cameras, kinds of robot and fixed sensors, as they reach the game.

use cordon_core::{Game, Point, Sensor};
use cordon_map::{Overrides, Result, Scenario};

use crate::site_plans::*;
use crate::support::*;

const LANE: &str = "network:
  nodes: {gate: [0, 0], ramp: [50, 0], vault: [90, 0]}
  edges: [[gate, ramp], {from: ramp, to: vault, level: -1}]
origin: {lat: 60, lon: 25}
starts: [gate]
goals: [vault]
intruder: {speed_mps: 1}
";
const CAMERA: &str = "{model: disk, rate_hz: 0.5, range_m: 12, fov_deg: 90}";
const LIDAR: &str = "{model: gaussian, rate_hz: 0.2, sigma_m: 1, range_m: 3}";

fn mixed() -> String {
    format!(
        "{LANE}tolerance: {{heading_deg: 10}}
team:
  - {{kind: thermal, count: 4, sensor: {CAMERA}}}
  - {{kind: lidar, robots: [r1, r2], sensor: {LIDAR}}}
fixed_sensors:
  - {{at: [3, 4], heading_deg: -90, sensor: {}}}
",
        CAMERA.replace("90", "60")
    )
}

fn game_with(text: &str, change: impl FnOnce(&mut Overrides)) -> Result<Game> {
    let (scenario, mut overrides) = (text.parse::<Scenario>()?, Overrides::default());
    change(&mut overrides);
    Ok(scenario.site(&scenario.load_map()?.unwrap(), &overrides)?.game)
}

#[test]
fn a_camera_needs_no_team() {
    let text = format!("{LANE}defenders: 2\nsensor: {CAMERA}\ntolerance: {{heading_deg: 10}}");
    let (scenario, site) = (text.parse::<Scenario>().unwrap(), site(&text).unwrap());
    assert_eq!((scenario.fov_deg(), scenario.heading_tolerance_deg(), scenario.team()), (90.0, 10.0, &[][..]));
    assert_eq!((site.game.fov_deg, site.game.heading_tolerance_deg, site.game.team.len()), (90.0, 10.0, 0));
    assert_eq!(site.warnings, [""; 0]);
    assert_eq!(game_with(&text, |it| it.team_counts = Some(vec![5])).unwrap().defenders, 5);
    for (given, holds) in [(5.0, 10.0), (20.0, 20.0)] {
        assert_eq!(game_with(&text, |it| it.heading_tolerance_deg = Some(given)).unwrap().heading_tolerance_deg, holds);
    }
    for given in [45.0, -1.0, f64::NAN] {
        assert_fails(game_with(&text, |it| it.heading_tolerance_deg = Some(given)), &["tolerance.heading_deg"]);
    }
}

#[test]
fn a_team_has_its_kinds_and_follows_the_overrides() {
    let scenario: Scenario = mixed().parse().unwrap();
    let kinds: Vec<_> = scenario.team().iter().map(|kind| (&*kind.name, kind.count, kind.fov_deg)).collect();
    assert_eq!(kinds, [("thermal", 4, 90.0), ("lidar", 2, 360.0)]);
    assert_eq!((scenario.defenders(), scenario.sensor()), (Some(6), Sensor::Disk { rate_hz: 0.5, range_m: 12.0 }));
    assert_eq!([0, 1, 2].map(|kind| scenario.robots_of_kind(kind).join(" ")), ["", "r1 r2", ""]);
    assert_eq!(site_of(&scenario).unwrap().game.team, scenario.team());

    let counts = |defenders, team_counts| {
        let game = game_with(&mixed(), |it| (it.defenders, it.team_counts) = (defenders, team_counts))?;
        Ok((game.defenders, game.team[0].count, game.team[1].count))
    };
    assert_eq!(counts(Some(3), None), Ok((3, 2, 1)));
    assert_eq!(counts(Some(3), Some(vec![0, 7])), Ok((7, 0, 7)));
    for wrong in [vec![], vec![1], vec![1, 1, 1]] {
        assert_fails(counts(None, Some(wrong)), &["team_counts", "each of 2 kinds"]);
    }
    for wrong in [vec![0, 0], vec![usize::MAX, 1]] {
        assert_fails(counts(None, Some(wrong)), &["defenders", "1 to 1000"]);
    }
}

#[test]
fn a_fixed_sensor_stays_where_it_is_put_and_takes_its_nodes_level() {
    let placed = |keys: &str, more: &str| {
        let site =
            site(&format!("{LANE}defenders: 1\nsensor: {LIDAR}\nfixed_sensors: [{{{keys}, sensor: {LIDAR}}}]\n{more}"));
        site.map(|site| (site.game.fixed_sensors[0].at, site.game.fixed_sensors[0].level)).unwrap()
    };
    assert_eq!(placed("at: [3, 4]", ""), (Point::new(3.0, 4.0), 0));
    assert_eq!(placed("at: {x: 60, y: 0.5}, level: -1", ""), (Point::new(60.0, 0.5), -1));
    assert!(placed("at: {lat: 60.0001, lon: 25}", "").0.distance(Point::new(0.0, 11.14)) < 0.01);
    assert_eq!(placed("at: ramp", ""), (Point::new(50.0, 0.0), 0));
    assert_eq!(placed("at: {node: vault}", ""), (Point::new(90.0, 0.0), -1));
    assert_eq!(placed("at: vault, level: -1", "outdoors: {levels: false}").1, 0);
    let fixed = &site(&mixed()).unwrap().game.fixed_sensors[0];
    assert_eq!((fixed.heading_deg, fixed.fov_deg, fixed.sensor.range_m()), (-90.0, 60.0, 12.0));
}

#[test]
fn each_contradiction_is_named_before_there_is_a_map() {
    let cases = [
        ("team:", "defenders: 6\nteam:", "defenders: is given beside `team`"),
        ("team:", &format!("sensor: {LIDAR}\nteam:"), "sensor: is given beside `team`"),
        ("team:", "formations: [[gate]]\nteam:", "formations: lists positions"),
        ("count: 4, ", "", "team[0].count: is missing"),
        ("count: 4", "count: -4", "team[0].count: is -4"),
        ("count: 4", "count: 999", "team: has 1001 robots"),
        ("robots:", "count: 3, robots:", "team[1].count: is 3, but `robots` lists 2"),
        ("count: 4", "robots: [/r2]", "team[1].robots[1]: `r2` is in `team[0]` already"),
        ("r1, r2", "r1, r1", "team[1].robots[1]: `r1` is in `team[1]` already"),
        ("r1, r2", "r1, ''", "team[1].robots[1]: is not a name"),
        ("kind: lidar", "kind: thermal", "team[1].kind: needs a name that no other kind has"),
        ("kind: lidar", "kind: \"a\\nb\"", "team[1].kind: is not a name"),
        ("kind: lidar, ", "", "team[1].kind: is missing"),
        ("sigma_m: 1, ", "", "team[1].sensor.sigma_m: is missing"),
        ("range_m: 3", "range_m: -3", "team[1].sensor.range_m: is -3"),
        ("fov_deg: 90", "fov_deg: 0", "team[0].sensor.fov_deg: is 0"),
        ("fov_deg: 90", "fov_deg: 361", "team[0].sensor.fov_deg: is 361"),
        ("fov_deg: 90", "fov: 90", "did you mean `fov_deg`"),
        ("heading_deg: 10", "heading_deg: 45", "tolerance.heading_deg: is 45, which leaves nothing"),
        ("heading_deg: 10", "heading_deg: -1", "tolerance.heading_deg: is -1"),
        ("heading_deg: -90, ", "", "fixed_sensors[0].heading_deg: is missing"),
        ("heading_deg: -90", "heading_deg: 1e9", "fixed_sensors[0].heading_deg: has 1000000000"),
        ("fov_deg: 60", "fov_deg: -60", "fixed_sensors[0].sensor.fov_deg: is -60"),
        ("[3, 4]", "{x: 3, y: 4, radius_m: 1}", "fixed_sensors[0].at: is an area"),
        ("[3, 4]", "[3, 4], level: 10000", "fixed_sensors[0].level: is 10000"),
    ];
    for (from, to, words) in cases {
        assert_fails(mixed().replacen(from, to, 1).parse::<Scenario>(), &[words]);
    }
    let kinds: Vec<_> = (0..17).map(|kind| format!("{{kind: {kind}, count: 1, sensor: {LIDAR}}}")).collect();
    let fixed = vec![format!("{{at: gate, sensor: {LIDAR}}}"); 1001].join(", ");
    for (keys, words) in [
        ("defenders: 1".into(), "sensor: is missing; add this key, or a `team`"),
        ("team: []".into(), "team: has 0 robots"),
        (format!("team: [{}]", kinds.join(", ")), "team: has 17 kinds"),
        (format!("sensor: {LIDAR}\nfixed_sensors: [{fixed}]"), "fixed_sensors: is over the limit of 1000"),
    ] {
        assert_fails(format!("{LANE}{keys}").parse::<Scenario>(), &[words]);
    }
    assert_fails(site(&mixed().replace("[3, 4]", "gait")), &["fixed_sensors[0].at", "did you mean `gate`"]);
    assert_fails(site(&mixed().replace("[3, 4]", "[3, 400]")), &["fixed_sensors[0].at", "400 m off the map"]);
}

#[test]
fn keys_that_do_nothing_and_sensors_that_see_nothing_are_warned_about() {
    assert_eq!(site(&mixed()).unwrap().warnings, [""; 0]);
    for (from, to, words) in [
        (", fov_deg: 90", "", "tolerance.heading_deg: has no effect"),
        (", fov_deg: 60", "", "fixed_sensors[0]: sees all round"),
        ("[3, 4]", "[3, 4], level: 2", "fixed_sensors[0]: is on level 2, where the intruder has no way"),
        ("[3, 4]", "[70, 4], level: -1", "fixed_sensors[0]: is in a wall"),
    ] {
        assert_warns(&site(&mixed().replace(from, to)).unwrap().warnings, words);
    }
    let keys =
        |at: &str| format!("starts: [[1, 1]]\ngoals: [[9, 1]]\nfixed_sensors: [{{at: {at}, sensor: {LIDAR}}}]\n");
    let on_grid = |at| site_on(&walled(10.0, 4.0, 0.1, |_, y| y > 3.0), &(keys(at) + TEAM));
    let town = [street("", 1.0), block("building=yes", [0.0, 3.0, 10.0, 9.0])];
    let outdoors = |at| outdoor(&town, &format!("{}{KEEN}{ON_ROADS}", keys(at)));
    for site in [on_grid("[5, 3.05]"), outdoors("[5, 3.05]")] {
        assert_warns(&site.unwrap().warnings, "at (5.00, 3.05), so it sees nothing; move it to just in front");
    }
    for site in [on_grid("[5, 2.95]"), outdoors("[5, 2.95]")] {
        assert_eq!(site.unwrap().warnings, [""; 0]);
    }
    assert_fails(on_grid("[5, 2], level: 1"), &["fixed_sensors[0].level: a grid has only one level"]);
}

#[test]
fn the_lattice_suits_the_finest_kind_and_the_land_the_farthest_seeing() {
    let on_land = |keys: &str| {
        let text = format!("starts: [[0, 0]]\ngoals: [[9, 0]]\n{ON_FOOT}{keys}");
        let site = site_on(&load(geojson(&[line("highway=path", &[[0.0, 0.0], [9.0, 0.0]])])).unwrap(), &text).unwrap();
        (site.lattice_pitch_m.unwrap(), site.game.network.nodes().iter().map(|at| at.x).fold(0.0, f64::max).round())
    };
    let kind = |name: &str, sensor: &str| format!("{{kind: {name}, count: 1, sensor: {sensor}}}");
    // Half of `sigma_m`, and three ranges with a metre beyond the road's end.
    assert_eq!(on_land(&format!("team: [{}, {}]", kind("a", CAMERA), kind("b", LIDAR))), (0.5, 46.0));
    assert_eq!(on_land(&format!("team: [{}, {}]", kind("b", LIDAR), kind("a", CAMERA))), (0.5, 46.0));
    let fixed = format!("defenders: 1\nsensor: {CAMERA}\nfixed_sensors: [{{at: [9, 0], sensor: {LIDAR}}}]");
    assert_eq!(on_land(&fixed), (1.0, 49.0));
}
