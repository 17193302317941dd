//! Barriers, the response time and goals with a value or work, as they reach the game.

use cordon_core::{Edge, Game, Point, Solver, Stake};
use cordon_map::Scenario;

use crate::site_plans::*;
use crate::support::*;

const LANE: &str = "network: {nodes: {gate: [0, 0], shed: [40, 0], safe: [90, 0]}, edges: [[gate, shed], [shed, safe]]}
origin: {lat: 60, lon: 25}
starts: [gate]
goals: [shed, {node: safe, radius_m: 10, value: 3}, {x: 60, y: 0, delay_s: 45, name: pump}, [20, 0]]
response_time_s: 30
barriers: [{line: [[10, -1], {x: 10, y: 1}, {lat: 60.0001, lon: 25}, shed], delay_s: 20}]
";

fn length_m(game: &Game, stake: &Stake) -> f64 {
    stake.edges.iter().map(|&edge| game.network.edge_length_m(&game.network.edges()[edge])).sum()
}

#[test]
fn each_goal_is_a_stake_if_one_has_a_value_or_work() {
    let site = site(&format!("{LANE}{TEAM}")).unwrap();
    let game = &site.game;
    let stakes: Vec<_> = game.stakes.iter().map(|it| (&*it.name, it.value, it.delay_s, length_m(game, it))).collect();
    let expected =
        [("shed", 1.0, 0.0, 0.0), ("safe", 3.0, 0.0, 10.0), ("pump", 1.0, 45.0, 0.0), ("goals[3]", 1.0, 0.0, 0.0)];
    assert_eq!((stakes, game.response_time_s), (expected.into(), 30.0));
    assert_eq!(game.network.nodes()[game.stakes[2].nodes[0]], Point::new(60.0, 0.0));
    let line = game.barriers[0].line.iter().map(|at| [at.x.round(), at.y.round()]).collect::<Vec<_>>();
    assert_eq!(line, [[10.0, -1.0], [10.0, 1.0], [0.0, 11.0], [40.0, 0.0]]);
    assert_eq!((game.barriers[0].delay_s, game.barriers[0].level, site.warnings.len()), (20.0, 0, 0));

    let stakes_of = |text: String| crate::support::site(&(text + TEAM)).unwrap().game.stakes;
    assert_eq!(stakes_of(LANE.replace(", value: 3", "").replace("delay_s: 45, ", "")), []);
    assert_eq!(stakes_of(LANE.replace("pump", "shed"))[0].name, "goals[0]");
}

#[test]
fn a_stake_keeps_its_roads_where_squares_cut_them_and_each_floor_knows_its_goals() {
    let map = [
        street("", 0.0),
        block("amenity=parking", [70.0, -5.0, 80.0, 5.0]),
        line("highway=footway tunnel=yes", &[[0.0, 0.0], [0.0, 25.0]]),
        polygon(
            "highway=footway area=yes tunnel=yes",
            &[[&[[0.0, 25.0]], &ring([-5.0, 25.0, 5.0, 35.0])[1..], &[[0.0, 25.0]]].concat()],
        ),
    ];
    let keys = "starts: [[30, 0]]\ngoals: [{x: 3, y: 33, value: 2}, {x: 75, y: 0, radius_m: 15, delay_s: 9}, [72, 4]]
barriers: [{line: [[74, -9], [74, 9]], delay_s: 1}, {line: [[-9, 31], [9, 31]], delay_s: 2, level: -1}]\n";
    let site = outdoor(&map, &format!("{keys}{KEEN}{ON_ROADS}")).unwrap();
    let (game, stake) = (&site.game, &site.game.stakes[1]);
    let edges = || stake.edges.iter().map(|&edge| &game.network.edges()[edge]);
    let is_on_street = |edge: &&Edge| game.network.polyline(edge).all(|at| at.y.abs() < 1e-9);
    assert_near(edges().filter(is_on_street).map(|edge| game.network.edge_length_m(edge)).sum(), 30.0, 1e-3);
    assert!(edges().filter(is_on_street).count() >= 3);
    assert!(
        edges().all(|edge| !edge.is_lattice() && stake.nodes.contains(&edge.from) && stake.nodes.contains(&edge.to))
    );
    let floors: Vec<_> = game.floors.iter().map(|it| (it.level, &it.stake_of_goal[..], it.barriers.concat())).collect();
    assert_eq!(floors, [(-1, &[0, 1][..], game.barriers[1].line.clone()), (0, &[1, 2], game.barriers[0].line.clone())]);
    assert_eq!(site.warnings, [""; 0]);
}

#[test]
fn each_slip_is_named_before_there_is_a_map() {
    let corners = format!("[{}", "[1, 1], ".repeat(10_000));
    let cases = [
        ("value: 3", "value: 0", "goals[1].value: is 0"),
        ("delay_s: 45", "delay_s: -1", "goals[2].delay_s: is -1"),
        ("delay_s: 45", "delay: 45", "did you mean `delay_s`"),
        ("name: pump", "name: ' '", "goals[2].name: is not a name"),
        ("value: 3", "name: pump", "goals[2].name: another goal is called `pump`"),
        ("starts: [gate]", "starts: [{node: gate, value: 2}]", "starts[0].value: belongs to a goal"),
        ("starts:", "placement: [{node: gate, delay_s: 2}]\nstarts:", "placement[0].delay_s: belongs to a goal"),
        ("starts:", "routes: [[gate, {node: shed, name: a}]]\nstarts:", "routes[0][1].name: belongs to a goal"),
        ("response_time_s: 30", "response_time_s: -30", "response_time_s: is -30"),
        (", delay_s: 20", "", "barriers[0].delay_s: is missing"),
        ("delay_s: 20", "delay_s: -20", "barriers[0].delay_s: is -20"),
        ("delay_s: 20", "delay_s: 20, level: -10000", "barriers[0].level: is -10000"),
        ("y: 1}", "y: 1, radius_m: 1}", "barriers[0].line[1]: is an area"),
        ("barriers: [", "barriers: [{line: [gate], delay_s: 1}, ", "barriers[0].line: needs two corners"),
        ("[[10, -1], ", &corners, "barriers: is over the limit of 10000 corners"),
    ];
    for (from, to, words) in cases {
        assert_fails((LANE.replacen(from, to, 1) + TEAM).parse::<Scenario>(), &[words]);
    }
    let first = |barrier: &str| site(&(LANE.replace("barriers: [", &format!("barriers: [{barrier}, ")) + TEAM));
    assert_fails(first("{line: [gate, [0, 0]], delay_s: 1}"), &["barriers[0].line", "two different"]);
    assert_fails(first("{line: [gate, [0, 1e11]], delay_s: 1}"), &["barriers[0].line[1]", "off the map"]);
    assert_fails(first("{line: [gate, shedd], delay_s: 1}"), &["barriers[0].line[1]", "did you mean `shed`"]);
}

#[test]
fn a_barrier_that_bars_nothing_or_leaves_a_slit_is_warned_about() {
    for (barrier, mend) in [("[[5, 1], [5, 9]]", "check its corners"), ("[[5, -1], [5, 1]], level: 1", "`level: 0`")] {
        let site =
            site(&(LANE.replace("barriers: [", &format!("barriers: [{{delay_s: 1, line: {barrier}}}, ")) + TEAM));
        let warnings = site.unwrap().warnings;
        assert_warns(&warnings, "barriers[0]: crosses no way");
        assert_warns(&warnings, mend);
    }
    // The intruder's centre keeps between y = 1.15 and 2.85, and a thin wall parts it from a second corridor.
    let map = walled(10.0, 6.0, 0.1, |x, y| y < 1.0 || (x > 1.0 && (3.0..3.1).contains(&y)));
    let warnings = |lines: &[&str]| {
        let barriers: Vec<_> = lines.iter().map(|line| format!("{{line: {line}, delay_s: 5}}")).collect();
        let keys = format!("starts: [[0.5, 2]]\ngoals: [[9, 2]]\n{TEAM}barriers: [{}]", barriers.join(", "));
        site_on(&map, &keys).unwrap().warnings
    };
    assert_warns(&warnings(&["[[5, 0.2], [6, 0.8]]"]), "crosses no way");
    assert_warns(&warnings(&["[[5, 1], [5, 2.7]]"]), "ends at (5.00, 2.70), 0.15 m short");
    assert_warns(&warnings(&["[[5, 1.3], [5, 3]]"]), "ends at (5.00, 1.30), 0.15 m short");
    assert_warns(&warnings(&["[[5, 1], [5, 2]]", "[[5, 2.1], [5, 3]]"]), "barriers[1]: ends at (5.00, 2.10), 0.10 m");
    let sound: [&[&str]; 5] = [
        &["[[5, 1.1], [5, 2.9]]"],
        &["[[5, 1], [5, 2]]"],
        &["[[5, 1], [5, 3.4]]"],
        &["[[5, 1], [5, 2.7]]", "[[5, 2.7], [6, 3]]"],
        &["[[5, 1.3], [6, 1.3], [6, 2.7], [5, 2.7], [5, 1.3]]"],
    ];
    for lines in sound {
        assert_eq!(warnings(lines), [""; 0], "{lines:?}");
    }
}

#[test]
fn a_fence_drawn_on_the_border_of_a_place_is_warned_about() {
    let yard = load(geojson(&[block("cordon=ground", [0.0, 0.0, 10.0, 6.0])])).unwrap();
    for map in [walled(10.0, 6.0, 0.1, |_, _| false), yard] {
        let warnings = |sides: [f64; 4]| {
            let (start, goal) = (ring([0.0, 0.0, 1.0, 6.0]), ring([6.0, 2.0, 8.0, 4.0]));
            let places = format!("starts: [{{polygon: {start:?}}}]\ngoals: [{{polygon: {goal:?}}}]\n");
            site_on(&map, &format!("{places}{TEAM}barriers: [{{line: {:?}, delay_s: 9}}]", ring(sides)))
                .unwrap()
                .warnings
        };
        assert_warns(&warnings([6.0, 2.0, 8.0, 4.0]), "barriers[0]: runs along the border of a goal");
        assert_warns(&warnings([1.0, 1.0, 9.0, 5.0]), "runs along the border of a start");
        assert_eq!(warnings([5.5, 1.5, 8.5, 4.5]), [""; 0]);
    }
}

#[test]
fn a_start_that_is_a_goal_is_hopeless_only_if_the_work_is_quick() {
    let warnings = |goal: &str| site(&(LANE.replace("[20, 0]", goal) + TEAM)).unwrap().warnings;
    assert_warns(&warnings("{node: gate, value: 3, delay_s: 30}"), "a start is also a goal");
    assert_eq!(warnings("{node: gate, value: 3, delay_s: 31}"), [""; 0]);
    assert_eq!(warnings("gate"), [""; 0]);
}

#[test]
fn the_land_reaches_past_a_circle_wherever_an_intruder_has_reason_to_go_on() {
    let reach_m = |keys: &str| {
        let site = outdoor(&[line("highway=path", &[[0.0, 0.0], [9.0, 0.0]])], &format!("{KEEN}{ON_FOOT}{keys}"));
        site.unwrap().game.network.nodes().iter().map(|at| at.x).fold(0.0, f64::max).round()
    };
    let way_out = |own: &str, other: &str| {
        let goals = format!("goals: [{{x: 0, y: 0, beyond_m: 20{own}}}, {{x: 9, y: 0{other}}}]");
        reach_m(&format!("starts: [[0, 0]]\n{goals}\nresponse_time_s: 5\nlattice_pitch_m: 4"))
    };
    // The circle with its slack, or else three ranges and a metre beyond it.
    for (own, other, expected_m) in [
        ("", "", 21.0),
        (", delay_s: 5", ", delay_s: 60", 21.0),
        (", delay_s: 6", ", delay_s: 60", 57.0),
        (", delay_s: 5", "", 57.0),
        ("", ", value: 2", 57.0),
        (", value: 2", "", 57.0),
    ] {
        assert_eq!(way_out(own, other), expected_m, "{own} and {other}");
    }
    let fence = "goals: [[9, 0]]\nlattice_pitch_m: 4\nbarriers: [{line: [[5, -9], [60, 9]], delay_s: 1}]";
    assert_eq!(reach_m(&format!("starts: [[0, 0]]\n{fence}")), 97.0);
    assert_eq!(reach_m(&format!("starts: [{{x: 0, y: 0, beyond_m: 20}}]\n{fence}")), 21.0);
}

#[test]
fn beyond_a_horizon_that_cuts_the_map_the_intruder_is_as_quick_as_anywhere() {
    let horizon_mps = |response_time_s: f64| {
        let map = [line("highway=service", &[[-9e3, -9e3], [0.0, 0.0], [9e3, 9e3]])];
        let keys =
            "starts: [[0, 0]]\ngoals: [[9, 0]]\nintruder: {speed_mps: 7, off_road_speed_mps: 1}\nlattice_pitch_m: 9";
        let site = outdoor(&map, &format!("{KEEN}{keys}\nresponse_time_s: {response_time_s}")).unwrap();
        site.game.floors[0].tracks.iter().find(|track| track.level == Edge::OUT_OF_SIGHT).unwrap().speed_mps
    };
    assert_eq!([0.0, 5.0].map(horizon_mps), [1.0, 7.0]);
}

#[test]
fn four_robots_guard_both_goals_of_the_example_depot_in_time_and_two_cannot() {
    let game = site_of(&Scenario::load(repository().join("config/depot.yaml")).unwrap()).unwrap().game;
    let [two, four] =
        [2, 4].map(|size| Solver::new(game.for_team(size)).unwrap().solve(&Default::default(), &()).unwrap());
    assert!(two.upper_bound < 0.9, "{}", two.upper_bound);
    assert!(four.goals.len() == 2 && four.goals.iter().all(|goal| goal.guarantee >= 0.9), "{:?}", four.goals);
}
