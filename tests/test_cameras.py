"""Cameras, mixed teams and stakes, against the real planner."""

import json
import math

import pytest
from rcl_interfaces.srv import SetParameters
from rclpy.parameter import Parameter
from visualization_msgs.msg import MarkerArray

from harness import Fault, Planner, Process, add_robots, crossing, lanes, lanes_scenario, write_yaml, xy, yaw_deg
from harness.maps import two_rooms, two_rooms_scenario
from harness.process import node_command
from harness.simulator import SimulatedFleet

DISK = {"model": "disk", "rate_hz": 0.05, "range_m": 10}
CAMERA = {**DISK, "fov_deg": 90}
TOLERANCE_DEG = math.degrees(0.25)


def apart_deg(a, b):
    return abs(math.remainder(a - b, 360))


def team_scenario(count, *kinds):
    """For `lanes`. Each kind is its name, its sensor and its other keys."""
    scenario = {key: value for key, value in lanes_scenario(count).items() if key not in ("defenders", "sensor")}
    return {**scenario, "team": [{"kind": name, "sensor": sensor, **keys} for name, sensor, keys in kinds]}


def on_lanes(world, count, scenario, robots, **parameters):
    world.publish("road_map", lanes(count))
    return Planner(world, scenario, robots, **{"turn_time_s": 0.0, **parameters})


def wait_for_the_whole_guarantee(planner, after=0):
    return planner.wait_for_episode(
        lambda episode: episode.number > after and 0 < episode.guarantee == episode.guarantee_in_force,
        "the whole guarantee",
    )


@pytest.mark.parametrize("dispatch", ["action", "topic"])
def test_a_goal_faces_the_heading_of_its_post(world, dispatch):
    (robot,) = add_robots(world, a=(0, 0))
    markers = world.record(MarkerArray, "/cordon_planner/markers")
    # From beside the lane, a camera has to look towards it.
    scenario = {**lanes_scenario(1), "sensor": CAMERA, "placement": [[100, 5]]}
    planner = on_lanes(world, 1, scenario, [robot], dispatch=dispatch)
    episode = wait_for_the_whole_guarantee(planner)

    strategy, (status,) = planner.strategy_of(episode), episode.robots
    formation = strategy.formations[episode.formation]
    (heading_deg,) = formation.headings_deg
    assert apart_deg(heading_deg, -90) < 60
    assert (strategy.heading_tolerance_deg, list(formation.fovs_deg)) == (pytest.approx(TOLERANCE_DEG), [90])
    goal = (robot.requests if dispatch == "action" else robot.topic_goals)[-1].pose
    assert xy(goal.position) == (100, 5)
    assert apart_deg(yaw_deg(goal.orientation), heading_deg) < 1e-6
    assert (status.has_post_heading, status.post_heading_deg, status.has_heading) == (True, heading_deg, True)
    assert apart_deg(status.heading_deg, heading_deg) < 1e-6

    shown = {marker.ns: marker for marker in world.wait_until(lambda: markers and markers[-1].markers, "markers")}
    assert apart_deg(yaw_deg(shown["headings"].pose.orientation), heading_deg) < 1e-6
    rim = [point for point in shown["footprints"].points if math.dist(xy(point), (100, 5)) > 1]
    bearings_deg = [math.degrees(math.atan2(point.y - 5, point.x - 100)) for point in rim]
    assert max(apart_deg(bearing_deg, heading_deg) for bearing_deg in bearings_deg) == pytest.approx(45, abs=1)


def test_a_robot_that_stops_facing_the_wrong_way_is_not_counted_and_is_sent_again(world):
    (robot,) = add_robots(world, a=(0, 0))
    robot.askew_deg = 20
    scenario = {**lanes_scenario(1), "sensor": CAMERA, "placement": [[100, 5]]}
    planner = on_lanes(world, 1, scenario, [robot], reply_timeout_s=1.0, patience_s=1e6)
    planner.wait_for_log("it faces 20.0° off its heading")
    world.wait_until(lambda: robot.outcomes.count("succeed") >= 2, "a second goal")
    planner.wait_for_episode(lambda episode: episode.number > 0, "an episode")
    for episode in planner.episodes:
        assert episode.guarantee_in_force == 0
        assert all(status.state != "on_post" for status in episode.robots)

    robot.askew_deg = -14
    assert wait_for_the_whole_guarantee(planner).robots[0].state == "on_post"


def test_a_mixed_team_keeps_its_kinds_and_goes_on_with_what_is_left(world):
    robots = add_robots(world, a=(0, 0), b=(0, 100), c=(5, 0))
    weak = {**DISK, "rate_hz": 0.01}
    scenario = team_scenario(3, ("strong", DISK, {"count": 1}), ("weak", weak, {"count": 2}))
    record = world.folder / "record.jsonl"
    planner = on_lanes(world, 3, scenario, robots, record=record)
    kinds = {"a": "strong", "b": "weak", "c": "weak"}
    chances = {"strong": crossing(), "weak": crossing(speed_mps=5)}

    def assert_guarded_by(names, after):
        episode = planner.wait_for_episode(
            lambda episode: (
                episode.number > after
                and 0 < episode.guarantee == episode.guarantee_in_force
                and [status.name for status in episode.robots if status.has_post] == list(names)
            ),
            f"{names} to be on station",
        )
        drawn = planner.strategy_of(episode).formations[episode.formation]
        posts = sorted(zip(drawn.kinds, map(xy, drawn.positions), strict=True))
        assert sorted((kinds[robot.name], robot.position) for robot in robots if robot.name in names) == posts
        assert all(status.kind == kinds[status.name] for status in episode.robots)
        assert episode.guarantee == pytest.approx(sum(chances[kinds[name]] for name in names) / 3, rel=0.02)
        return episode.number

    number = assert_guarded_by("abc", 0)
    robots[0].fault = Fault.ABSENT
    number = assert_guarded_by("bc", number)
    robots[0].fault = Fault.NONE
    # Without b, c is second in the list, and a stranger is of no kind.
    names = Parameter("robots", Parameter.Type.STRING_ARRAY, ["c", "a", "d"]).to_parameter_msg()
    assert world.call(SetParameters, "/cordon_planner/set_parameters", parameters=[names]).results[0].successful
    kinds["d"] = ""
    assert_guarded_by("ac", number)
    planner.wait_for_log("d is of no kind")
    first = json.loads(record.read_text().splitlines()[0])
    assert (sorted(first["kinds"]), first["robots"][0]["kind"]) == (["strong", "weak", "weak"], "strong")


def test_left_out_the_robots_are_those_that_the_team_names(world):
    robots = add_robots(world, a=(0, 0), b=(0, 100))
    scenario = team_scenario(2, ("dome", DISK, {"robots": ["b"]}), ("camera", CAMERA, {"robots": ["a"]}))
    episode = wait_for_the_whole_guarantee(on_lanes(world, 2, scenario, None))
    found = {status.name: (status.kind, status.has_post_heading) for status in episode.robots}
    assert found == {"a": ("camera", True), "b": ("dome", False)}
    assert all(robot.requests for robot in robots)


@pytest.mark.parametrize(
    ("kinds", "words"),
    [
        (
            [("x", DISK, {"count": 1}), ("y", DISK, {"count": 2})],
            "has 3 robots (1 x, 2 y), and parameter robots named 2",
        ),
        ([("x", DISK, {"robots": ["a"]}), ("y", DISK, {"robots": ["c"]})], "b is of no kind"),
        ([("x", {**DISK, "fov_deg": 25}, {"count": 2})], "`team[0].sensor.fov_deg` is 25"),
    ],
    ids=["counts", "no kind", "narrow"],
)
def test_a_team_that_cannot_work_is_refused_before_there_is_a_map(world, kinds, words):
    parameters = {"scenario": write_yaml(world, team_scenario(2, *kinds)), "robots": ["a", "b"]}
    planner = Process(world, node_command(world, "cordon-planner", parameters))
    assert planner.wait_for_exit() == 2
    assert words in planner.log


def test_stakes_and_fixed_sensors_are_published_and_shown(world):
    robots = add_robots(world, a=(0, 0))
    markers = world.record(MarkerArray, "/cordon_planner/markers")
    scenario = {
        **lanes_scenario(2),
        "goals": [{"node": "east0", "value": 4, "name": "safe"}, {"node": "east1", "name": "shed"}],
        "response_time_s": 40,
        "barriers": [{"line": [[190, -5], [190, 5]], "delay_s": 10}],
        "fixed_sensors": [{"at": [50, 0], "sensor": DISK}],
    }
    planner = on_lanes(world, 2, scenario, robots)
    strategy = planner.strategy_of(wait_for_the_whole_guarantee(planner))

    assert [(goal.name, goal.value) for goal in strategy.goals] == [("safe", 4), ("shed", 1)]
    assert strategy.goals[0].guarantee > 1 - math.exp(-1)
    assert strategy.expected_loss == pytest.approx(
        max(it.value * (1 - it.guarantee) for it in strategy.goals), abs=0.01
    )
    assert (strategy.guarantee, strategy.response_time_s) == (pytest.approx(1 - strategy.expected_loss / 4), 40)
    planner.wait_for_log("not a probability of detection")
    planner.wait_for_diagnostics(expected_loss=strategy.expected_loss)
    shown = {marker.ns: marker for marker in world.wait_until(lambda: markers and markers[-1].markers, "markers")}
    assert xy(shown["fixed_sensors"].pose.position) == (50, 0)
    assert all(
        math.dist(xy(point), (50, 0)) == pytest.approx(10, rel=0.01) for point in shown["fixed_footprints"].points
    )
    assert [xy(point) for point in shown["barriers"].points] == [(190, -5), (190, 5)]
    # The barrier buys 10 m on the first lane.
    begins = [min(point.x for point in shown["too_late"].points if point.y == y) for y in (0, 100)]
    assert begins == pytest.approx([170, 160])


def test_a_simulated_camera_that_stops_at_the_edge_of_nav2s_tolerances_is_counted(world):
    scenario = {**lanes_scenario(1), "sensor": CAMERA, "placement": [[100, 0]]}
    # Beyond the post it is too late, so the camera has to look back the way that it came.
    scenario["response_time_s"] = 100
    fleet = SimulatedFleet(world, lanes(1), scenario, {"a": (0, 0)}, ["imprecise"], speed_mps=100)
    (status,) = wait_for_the_whole_guarantee(fleet.begin().planner).robots
    assert apart_deg(status.post_heading_deg, 180) < 45
    assert apart_deg(status.heading_deg, status.post_heading_deg) == pytest.approx(TOLERANCE_DEG)


def test_solid_robots_of_two_kinds_change_places_through_one_doorway(world):
    scenario = two_rooms_scenario(placement=[[4, 2], [5.5, 2]])
    sensor = scenario.pop("sensor")
    del scenario["defenders"]
    # The better sensor belongs in the doorway, and the other robot, which starts there, behind it.
    weak = {**sensor, "rate_hz": 0.01}
    scenario["team"] = [{"kind": "weak", "count": 1, "sensor": weak}, {"kind": "strong", "count": 1, "sensor": sensor}]
    fleet = SimulatedFleet(world, two_rooms(), scenario, {"a": (4, 2), "b": (5.5, 2)}, ["solid"], speed_mps=3)
    episode = fleet.begin("is held up", "is taken out").wait_on_station()
    assert [xy(status.post) for status in episode.robots] == [(5.5, 2), (4, 2)]
    assert "has made way" in fleet.planner.log
