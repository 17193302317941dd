"""cordon-sim publishes any map, and puts its robots on it."""

import itertools
import json
import math
import subprocess

import pytest
from action_msgs.msg import GoalStatus
from cordon_msgs.msg import RoadMap
from nav_msgs.msg import OccupancyGrid

from harness import (
    Nav2Client,
    Planner,
    Simulator,
    corridors,
    corridors_scenario,
    occupancy_grid,
    write_grid,
    write_yaml,
    xy,
)

BEND = {"nodes": {"gate": [0, 0], "bend": [30, 0], "yard": [30, 40]}, "edges": [["gate", "bend"], ["bend", "yard"]]}
SCENARIO = {**corridors_scenario(), "network": BEND, "starts": ["gate"], "goals": ["yard"]}


def latched(world, message_type, topic):
    messages = world.record(message_type, topic)
    return world.wait_until(lambda: messages, f"a message on {topic}")[0]


def test_a_grid_reaches_a_late_subscriber_cell_for_cell(world):
    grid = occupancy_grid(4, 3, [(1, 0, 1.5, 2)])
    Simulator(world, map=write_grid(world, grid)).wait_for_log("published")
    message = latched(world, OccupancyGrid, "map")
    assert (message.header.frame_id, message.info.width, message.info.height) == ("map", 40, 30)
    assert message.info.resolution == pytest.approx(0.1)
    assert message.data == grid.data


def test_a_scenarios_network_is_published_and_robots_keep_to_its_roads(world):
    Simulator(world, scenario=write_yaml(world, SCENARIO), robots=["a"], start_positions_m=[0, 0], speed_mps=50)
    message = latched(world, RoadMap, "road_map")
    assert {node.name: list(xy(node.position)) for node in message.nodes} == BEND["nodes"]
    robot = Nav2Client(world, "a").connect()
    assert robot.outcome((30, 40)).status == GoalStatus.STATUS_SUCCEEDED
    world.wait_until(lambda: robot.track[-1] == (30, 40), "the arrival")
    assert all(y == 0 or x == 30 for x, y in robot.track)


@pytest.mark.parametrize(
    "name",
    [
        "osm/helsinki.osm.pbf",
        "osm/west_oakland.osm.bz2",
        "geojson/edinburgh_epsg27700_z.geojson",
        "graphml/manhattan.graphml",
        "nav2_route/warehouse_graph.geojson",
        "rmf/office_nav_graph.yaml",
    ],
)
def test_every_kind_of_road_map_is_published_whole(world, shared, name):
    path = shared / "maps" / name
    Simulator(world, map=path, robots=["a"])
    message = latched(world, RoadMap, "road_map")
    summary = json.loads(subprocess.check_output(["cordon", "inspect", "--json", path]))
    assert (len(message.nodes), len(message.edges)) == (summary["nodes"], summary["edges"])
    assert message.has_datum == ("origin" in summary)
    Nav2Client(world, "a").connect()


def test_robots_start_apart_in_the_largest_room(world):
    Simulator(world, map=write_grid(world, occupancy_grid(12, 4, [(3, 0, 7, 4)])), robots=["a", "b", "c"])
    starts = [Nav2Client(world, name).connect().track[0] for name in "abc"]
    assert all(x > 7.2 for x, _ in starts)
    assert min(math.dist(a, b) for a, b in itertools.combinations(starts, 2)) > 0.85


def test_in_a_namespace_robots_and_map_are_beneath_it(world):
    Simulator(world, ["-r", "__ns:=/site"], map=write_grid(world, corridors(2)), robots=["a"])
    latched(world, OccupancyGrid, "/site/map")
    assert Nav2Client(world, "site/a").connect().send((1, 1)).accepted


@pytest.mark.parametrize(
    ("parameters", "culprit"),
    [
        ({"map": ""}, "parameter map is missing"),
        ({"map": "nowhere.yaml"}, "nowhere.yaml"),
        ({"speed_mps": 0}, "speed_mps"),
        ({"speed": 1}, "did you mean speed_mps"),
        ({"faults": ["b/stuck"]}, "b/stuck"),
        ({"start_positions_m": [1, 1, 2]}, "start_positions_m has 3 numbers"),
        ({"start_positions_m": [5, 2]}, "puts a at (5, 2)"),
        ({"robot_radius_m": 9}, "no place"),
    ],
)
def test_bad_input_is_named_and_the_exit_status_is_2(world, parameters, culprit):
    simulator = Simulator(world, **{"map": write_grid(world, corridors(2)), "robots": ["a"], **parameters})
    assert simulator.wait_for_exit() == 2
    assert culprit in simulator.log


@pytest.mark.parametrize("dispatch", ["action", "topic"])
def test_the_planner_sends_simulated_robots_to_their_posts_on_the_published_map(world, dispatch):
    Simulator(world, map=write_grid(world, corridors(3)), robots=["a", "b"], speed_mps=10)
    robots = {name: Nav2Client(world, name).connect() for name in "ab"}
    planner = Planner(world, corridors_scenario(), robots, dispatch=dispatch)
    for number in (1, 2, 3):
        posts = {status.name: xy(status.post) for status in planner.wait_on_station(number).robots}
        assert sorted(posts) == ["a", "b"]
        world.wait_until(
            lambda posts=posts: all(math.dist(robots[name].track[-1], posts[name]) <= 0.25 for name in posts),
            "each robot to say that it is on its post",
        )
        assert planner.trigger("next_episode").success


def test_robots_drive_over_specks_that_nobody_scanned_and_stand_between_them(world):
    grid = corridors(1)
    specks = {row * grid.info.width + column for row in range(5, 16, 3) for column in range(2, 138, 3)}
    for cell in specks:
        grid.data[cell] = -1
    Simulator(world, map=write_grid(world, grid), robots=["a"], speed_mps=10)
    robot = Nav2Client(world, "a").connect()
    x, y = xy(Planner(world, corridors_scenario(), ["a"]).wait_on_station().posts[0])
    assert int(y * 10) * grid.info.width + int(x * 10) not in specks
    world.wait_until(lambda: math.dist(robot.track[-1], (x, y)) <= 0.25, "the robot to say that it is on its post")
