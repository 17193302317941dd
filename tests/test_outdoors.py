"""The planner and the simulator on maps with buildings, levels and open ground."""

import json
import math
import subprocess

import pytest
import yaml
from visualization_msgs.msg import MarkerArray

from harness import Nav2Client, Planner, Simulator, write_yaml, xy

HOUSE = (14, -3, 26, 6)
SCENARIO = {
    "starts": [{"polygon": [[-1, -11], [2, -11], [2, 11], [-1, 11]]}],
    "goals": [{"polygon": [[38, -11], [41, -11], [41, 11], [38, 11]]}],
    "defenders": 2,
    "sensor": {"model": "gaussian", "rate_hz": 0.3, "sigma_m": 3, "range_m": 9},
    "intruder": {"speed_mps": 2, "off_road_speed_mps": 1},
    "tolerance": {"position_m": 0.25},
    "separation_m": 1,
}


def feature(shape, coordinates, **properties):
    return {"properties": properties, "geometry": {"type": shape, "coordinates": coordinates}}


def block(kind, left, low, right, high):
    return feature("Polygon", [[[left, low], [right, low], [right, high], [left, high], [left, low]]], cordon=kind)


def write_yard(world, *more):
    path = world.folder / "yard.geojson"
    features = [block("ground", 0, -10, 40, 10), block("building", *HOUSE), block("water", 30, 5, 36, 9), *more]
    path.write_text(json.dumps({"crs": "local", "features": features}))
    return path


def test_a_map_from_the_topic_gives_the_plan_of_its_file(world):
    ramps = [feature("LineString", [[x, 1], [x + 1, 1]]) for x in (4, 35)]
    tunnel = feature("LineString", [[5, 1], [35, 1]], tunnel="yes")
    wall = feature("LineString", [[8, 3], [8, 9]], cordon="wall")
    path = write_yard(world, *ramps, tunnel, wall, block("square", 10, -10, 30, -7))
    command = ["cordon", "solve", "--json", write_yaml(world, {**SCENARIO, "map": str(path)})]
    plan = json.loads(subprocess.check_output(command))

    Simulator(world, map=path, robots=["a", "b"], start_positions_m=[2, 2, 2, -2], speed_mps=50)
    markers = world.record(MarkerArray, "/cordon_planner/markers")
    planner = Planner(world, SCENARIO, ["a", "b"], goal_tolerance_m=0.25)
    strategy = planner.strategy_of(planner.wait_on_station())
    assert strategy.guarantee == pytest.approx(plan["guarantee"], rel=1e-9) and not strategy.held_to_roads
    assert [list(formation.levels) for formation in strategy.formations] == [it["levels"] for it in plan["formations"]]
    assert any(-1 in formation.levels for formation in strategy.formations)
    planner.wait_for_log("A Nav2 goal has no level")
    world.wait_until(lambda: markers and len(markers[-1].markers) > 1, "markers")
    assert {"buildings", "water", "walls", "footprints"} <= {marker.ns for marker in markers[-1].markers}


def test_robots_on_a_site_plan_drive_round_its_building(world):
    Simulator(world, map=write_yard(world), robots=["a"], speed_mps=30)
    robot = Nav2Client(world, "a").connect()
    for goal in [(10, 1), (28, 1)]:
        robot.outcome(goal)
        world.wait_until(lambda goal=goal: math.dist(robot.track[-1], goal) < 0.3, "the arrival")
    left, low, right, high = HOUSE
    assert not any(left < x < right and low < y < high for x, y in robot.track)


def test_the_outdoor_example_puts_robots_on_their_posts(world, pytestconfig):
    path = pytestconfig.rootpath / "config" / "outdoors.yaml"
    robots = [f"robot{index}" for index in range(yaml.safe_load(path.read_text())["defenders"])]
    Simulator(world, scenario=path, robots=robots, speed_mps=200)
    episode = Planner(world, path, robots).wait_on_station()
    assert episode.guarantee > 0.3
    assert sorted(xy(robot.post) for robot in episode.robots) == sorted(map(xy, episode.posts))
