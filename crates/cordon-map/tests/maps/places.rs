//! Places, routes and posts.

use cordon_core::{Method, Placement, Point};
use cordon_map::{Map, Overrides, Scenario, Site};

use crate::support::*;

const ROAD: &str = "network: {nodes: {a: [0, 0], b: [100, 0]}, edges: [[a, b]]}\n";

fn positions(site: &Site, nodes: &[usize]) -> Vec<[f64; 2]> {
    let mut points: Vec<_> = nodes
        .iter()
        .map(|&node| <[f64; 2]>::from(site.game.network.nodes()[node]).map(|x| (x * 1e6).round() / 1e6))
        .collect();
    points.sort_by(|a, b| a.partial_cmp(b).unwrap());
    points
}

#[test]
fn an_area_takes_all_of_the_road_in_it_even_with_no_node_there() {
    let cases: [(_, &[f64]); 7] = [
        ("{x: 50, y: 3, radius_m: 5}", &[46.0, 54.0]),
        ("{x: 50, y: 5, radius_m: 5}", &[50.0]),
        ("{node: b, radius_m: 10}", &[90.0, 100.0]),
        ("{x: 10, y: 0, beyond_m: 70}", &[80.0, 100.0]),
        ("{polygon: [[20, -1], [30, -1], [30, 1], [20, 1]]}", &[20.0, 30.0]),
        ("{polygon: [[20, 0], [30, 0], [25, 9]]}", &[20.0, 30.0]),
        ("{x: 33, y: 2}", &[33.0]),
    ];
    for (place, expected) in cases {
        let site = site(&format!("{ROAD}starts: [a]\ngoals: [{place}]\n{TEAM}")).unwrap();
        assert_eq!(
            positions(&site, &site.game.goals),
            expected.iter().map(|&x| [x, 0.0]).collect::<Vec<_>>(),
            "{place}"
        );
        assert_near(site.game.network.length_m(), 100.0, 1e-9);
    }
}

#[test]
fn split_edges_keep_their_corners_and_their_rules() {
    let network = "network: {nodes: {a: [0, 0], b: [20, 10]},
  edges: [{from: a, to: b, via: [[10, 0], [10, 10]], one_way: true, speed_mps: 3}]}\n";
    let site =
        site(&format!("{network}starts: [[5, 0]]\ngoals: [[10, 10], [15, 10]]\nroutes: [[[5, 0], [15, 10]]]\n{TEAM}"))
            .unwrap();
    let game = &site.game;
    assert!(game.network.edges().iter().all(|edge| edge.one_way && edge.speed_mps == Some(3.0)));
    let route = game.network.route_points(&game.routes.as_ref().unwrap()[0]);
    assert_eq!(route, [[5.0, 0.0], [10.0, 0.0], [10.0, 10.0], [15.0, 10.0]].map(Point::from));
}

#[test]
fn a_point_snaps_to_both_of_two_one_way_edges_on_one_line() {
    let network = "network: {nodes: {a: [0, 0], b: [100, 0]},
  edges: [{from: a, to: b, one_way: true}, {from: b, to: a, one_way: true}]}\n";
    assert_eq!(site(&format!("{network}starts: [[50, 1]]\ngoals: [a]\n{TEAM}")).unwrap().game.starts.len(), 2);
}

#[test]
fn a_listed_route_takes_the_edge_between_two_names_even_when_it_is_split_and_longer() {
    let text = format!(
        "network: {{nodes: {{a: [0, 0], b: [100, 0], c: [50, 1]}}, edges: [{{from: a, to: b, via: [[50, 50]]}}, [a, c], [c, b]]}}
starts: [{{node: a, radius_m: 5}}]\ngoals: [{{node: b, radius_m: 5}}]\n{TEAM}"
    );
    let game = site(&format!("{text}routes: [[a, b], [a, c, b]]\nformations: [[c], [[50, 50]]]")).unwrap().game;
    let passes = |route: usize, point| {
        game.network.route_points(&game.routes.as_ref().unwrap()[route]).contains(&Point::from(point))
    };
    assert!(passes(0, [50.0, 50.0]) && passes(1, [50.0, 1.0]));
    assert_eq!(game.formations, Some(vec![vec![Point::new(50.0, 1.0)], vec![Point::new(50.0, 50.0)]]));
    assert_fails(site(&format!("{text}routes: [[a, b], [a, c]]")), &["routes[1][1]", "not a goal"]);
    assert_fails(site(&format!("{text}formations: [[a, c]]")), &["formations[0]", "1 robots"]);
}

#[test]
fn degrees_need_an_origin_on_a_map_in_metres() {
    let text = format!("{ROAD}starts: [a]\ngoals: [{{lat: 0, lon: 10.000449158}}]\n{TEAM}");
    assert_fails(site(&text), &["goals[0]", "origin"]);
    let site = site(&format!("{text}origin: {{lat: 0, lon: 10}}")).unwrap();
    assert_near(positions(&site, &site.game.goals)[0][0], 50.0, 1e-3);
}

#[test]
fn a_single_place_that_is_cut_off_gets_a_warning() {
    let network = "network: {nodes: {a: [0, 0], b: [9, 0], c: [0, 5], d: [9, 5]}, edges: [[a, b], {from: d, to: c, one_way: true}]}\n";
    let warnings = site(&format!("{network}starts: [a, c]\ngoals: [d, b]\n{TEAM}")).unwrap().warnings;
    assert_warns(&warnings, "starts[1]: is cut off");
    assert_warns(&warnings, "goals[0]: is cut off");
    assert_eq!(warnings.len(), 2);
    assert_fails(site(&format!("{network}starts: [c]\ngoals: [d, b]\n{TEAM}")), &["no route", "one-way"]);
}

#[test]
fn posts_stay_on_the_roads_that_most_robots_can_reach() {
    let scenario: Scenario = format!(
        "network: {{nodes: {{a: [0, 0], b: [50, 0], c: [100, 0]}}, edges: [[a, b], {{from: b, to: b, drivable: false}}, [b, c],
  {{from: c, to: d, drivable: false}}, [d, e]]}}\nstarts: [a]\ngoals: [e]\n{TEAM}"
    )
    .replace("c: [100, 0]", "c: [100, 0], d: [150, 0], e: [200, 0]")
    .parse()
    .unwrap();
    let mut overrides = Overrides::default();
    overrides.robot_positions = [[160.0, 1.0], [10.0, 0.0], [190.0, -2.0], [f64::NAN, 0.0]].map(Point::from).into();
    overrides.defenders = Some(4);
    let site = scenario.site(&scenario.load_map().unwrap().unwrap(), &overrides).unwrap();
    assert_eq!(
        site.game.network.edges().iter().map(|edge| edge.drivable).collect::<Vec<_>>(),
        [false, false, false, false, true]
    );
    assert_eq!((site.game.defenders, &site.stranded[..]), (4, &[1, 3][..]));
    assert_warns(&site.warnings, "the robot at (10.00, 0.00) cannot drive");
}

#[test]
fn posts_on_a_grid_are_reachable_and_not_kept_out() {
    // The door lets the intruder through, but no robot.
    let map = walled(10.0, 4.0, 0.05, |x, y| (5.0..5.1).contains(&x) && !(2.0..2.4).contains(&y));
    let text = format!("starts: [[1, 2]]\ngoals: [[9, 2]]\n{TEAM}");
    let mut overrides = Overrides::default();
    overrides.keep_out = Some(floor(10.0, 2.0, 0.5, |x, _| if x > 8.0 { 100 } else { 60 }));
    let with =
        |overrides: &Overrides, keys: &str| format!("{text}{keys}").parse::<Scenario>().unwrap().site(&map, overrides);
    let allowed = |overrides: &Overrides| {
        let Placement::Cells(cells) = with(overrides, "").unwrap().game.placement else { panic!("not cells") };
        [[2.0, 1.0], [7.0, 1.0], [9.0, 1.0], [9.0, 3.0]].map(|point| cells.contains(point.into()))
    };
    assert_eq!(allowed(&overrides), [true, true, false, true]);
    overrides.robot_positions = vec![Point::new(5.12, 1.0)];
    assert_eq!(allowed(&overrides), [false, true, false, true]);

    let site = with(&overrides, "placement: [[2, 1], [7, 1], [7, 0.1]]").unwrap();
    assert_eq!(site.game.placement, Placement::Posts(vec![Point::new(7.0, 1.0)]));
    assert_warns(&site.warnings, "left out 2 posts");
    assert_fails(with(&overrides, "placement: [[7, 1], [5.05, 1]]"), &["placement[1]", "not on a free cell"]);
    // The mask does not bind the intruder.
    assert_eq!(site.game.network, with(&Overrides::default(), "").unwrap().game.network);
}

#[test]
fn a_mask_from_the_topic_does_not_lift_the_scenarios() {
    let folder = Folder::new();
    folder.write("west.pgm", "P2 2 1 255 0 255");
    let keys = "resolution: 4\norigin: [0, 0, 0]\nnegate: 0\nfree_thresh: 0.2\noccupied_thresh: 0.6";
    folder.write("west.yaml", format!("image: west.pgm\n{keys}"));
    let path = folder.write("site.yaml", format!("starts: [[1, 2]]\ngoals: [[9, 2]]\nkeep_out: west.yaml\n{TEAM}"));
    let mut overrides = Overrides::default();
    overrides.keep_out = Some(floor(10.0, 4.0, 0.5, |x, _| if x > 8.0 { 100 } else { 0 }));
    let site = Scenario::load(path).unwrap().site(&walled(10.0, 4.0, 0.05, |_, _| false), &overrides).unwrap();
    let solver = cordon_core::Solver::new(site.game).unwrap();
    assert_eq!([2.0, 6.0, 9.0].map(|x| solver.allows(Point::new(x, 2.0))), [false, true, false]);
}

#[test]
fn places_on_a_rotated_grid_are_in_the_map_frame() {
    let Map::Grid(upright) = walled(10.0, 2.0, 0.1, |_, _| false) else { unreachable!() };
    let frame = cordon_core::GridFrame { yaw_rad: std::f64::consts::FRAC_PI_2, ..*upright.frame() };
    let map = Map::Grid(cordon_map::OccupancyGrid::new(frame, upright.data().to_vec()).unwrap());
    let site =
        site_on(&map, &format!("starts: [[-1.05, 0.55]]\ngoals: [{{x: -1, y: 9, radius_m: 0.5}}]\n{TEAM}")).unwrap();
    assert_eq!(positions(&site, &site.game.starts), [[-1.05, 0.55]]);
    let distances = site.game.goals.iter().map(|&goal| site.game.network.nodes()[goal].distance(Point::new(-1.0, 9.0)));
    assert_near(distances.fold(0.0, f64::max), 0.5, 0.08);
}

#[test]
fn solver_settings_come_from_the_scenario() {
    let text = format!("format: 1\nstarts: a\ngoals: b\n{TEAM}method: Min_Cut\ngap: 0.04\ntime_limit_s: 2.5");
    let scenario: Scenario = text.parse().unwrap();
    assert_eq!((scenario.options().method, scenario.options().gap), (Method::MinCut, Some(0.04)));
    assert_eq!(scenario.time_limit().unwrap().as_millis(), 2500);
    assert_eq!(scenario.load_map().unwrap(), None);
}

#[test]
fn the_example_scenarios_plan_without_a_warning() {
    for name in ["roads", "floor", "depot"] {
        let site = site_of(&Scenario::load(repository().join(format!("config/{name}.yaml"))).unwrap()).unwrap();
        assert_eq!(site.warnings, [""; 0]);
        assert!((0.5..0.9).contains(&guarantee(&site)), "{name}");
    }
}

#[test]
fn the_manual_names_every_key_of_the_schema() {
    let (schema, manual) =
        (Scenario::json_schema(), std::fs::read_to_string(repository().join("docs/scenarios.md")).unwrap());
    assert_eq!(schema["required"], serde_json::json!(["starts", "goals", "intruder"]));
    let sections =
        ["Intruder", "Roads", "Network", "EdgeKeys", "PlaceKeys", "Tolerance", "Kind", "FixedSensor", "Barrier"]
            .map(|name| &schema["$defs"][name]);
    for key in
        sections.into_iter().chain([&schema]).flat_map(|section| section["properties"].as_object().unwrap().keys())
    {
        assert!(manual.contains(key.as_str()), "docs/scenarios.md lacks {key}");
    }
}
