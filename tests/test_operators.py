"""Parameters, services, diagnostics, markers and the record."""

import json
import math

import pytest
import yaml
from rcl_interfaces.srv import GetParameters, ListParameters
from rclpy.parameter import parameter_value_to_python
from visualization_msgs.msg import MarkerArray

from harness import ROOT, Planner, Process, lanes_scenario, xy
from lanes_fleet import LANES, make_robots, set_parameter, start, value, wait_for_team


def test_wrong_and_misspelt_parameters_are_all_named(world):
    wrong = {"dispatch": "both", "episode_period_s": -1, "use_sim_time": "yes", "method": "best", "seed": 1.5}
    planner = Planner(world, lanes_scenario(LANES), ["a", "2b"], patience=5, **wrong)
    assert planner.wait_for_exit() == 2
    for name in [*wrong, "robots"]:
        assert f"parameter {name} " in planner.log
    assert "patience is unknown; did you mean patience_s?" in planner.log


@pytest.mark.parametrize(
    ("arguments", "causes"),
    [
        ([], ["scenario is missing", "robots is missing"]),
        (["-p", "robots:=[a]", "-p", "scenario:=nowhere.yaml"], ["nowhere.yaml"]),
        (["--params-file", "nowhere.yaml"], ["parameter file"]),
    ],
)
def test_what_is_missing_is_named(world, arguments, causes):
    planner = Process(world, ["cordon-planner", "--ros-args", *arguments])
    assert planner.wait_for_exit() == 2
    assert all(cause in planner.log for cause in causes)


def test_the_shipped_parameter_file_holds_every_parameter_at_its_default(world):
    shipped = yaml.safe_load((ROOT / "config/planner.yaml").read_text())["cordon_planner"]["ros__parameters"]
    defaults = {"episode_period_s": 60, "solve_time_limit_s": 0}
    planner = Planner(world, lanes_scenario(LANES), ["a"], **defaults, robot_description="not ours")
    planner.wait_for_log("robot_description is unknown and ignored")
    names = world.call(ListParameters, "/cordon_planner/list_parameters").result.names
    values = world.call(GetParameters, "/cordon_planner/get_parameters", names=names).values
    running = dict(zip(names, map(parameter_value_to_python, values), strict=True))
    assert running == shipped | {"scenario": str(planner.scenario_path), "robots": ["a"], "use_sim_time": False}
    manual = (ROOT / "docs/planner.md").read_text()
    assert [name for name in names if f"`{name}`" not in manual] == []


def test_the_robots_may_change_at_run_time_and_nothing_else(world):
    robots = make_robots(world)
    planner = start(world, robots[:2])
    wait_for_team(planner, 2)
    assert set_parameter(world, "robots", [robot.name for robot in robots]).successful
    assert wait_for_team(planner, 3).guarantee == value(3)
    assert set_parameter(world, "robots", [robots[2].name]).successful
    assert [robot.name for robot in wait_for_team(planner, 1).robots] == [robots[2].name]

    for name, new_value in [("robots", ["a", "a"]), ("robots", 3), ("dispatch", "topic"), ("robot", ["a"])]:
        refusal = set_parameter(world, name, new_value)
        assert not refusal.successful
        assert f"parameter {name} " in refusal.reason
    assert set_parameter(world, "robots", []).successful
    planner.wait_for_episode(lambda episode: episode.state == "no_robots", "no robots")
    world.wait_until(lambda: not planner.strategies[-1].formations, "the strategy to be withdrawn")


def test_a_pause_stops_the_robots_and_resuming_keeps_the_draw(world):
    robots = make_robots(world, drive_s=600)
    planner = start(world, robots)
    world.wait_until(lambda: all(robot.target for robot in robots), "the goals")
    posts = [robot.target for robot in robots]

    assert planner.trigger("pause").success
    world.wait_until(lambda: all(robot.outcomes == ["canceled"] for robot in robots), "the robots to stop")
    assert not planner.trigger("next_episode").success
    planner.wait_for_diagnostics(state="paused")

    for robot in robots:
        robot.drive_s = 0.1
    assert planner.trigger("resume").success
    assert planner.wait_on_station().number == 1
    assert [robot.position for robot in robots] == posts


@pytest.mark.parametrize("method", ["auto", "paper", "min-cut"])
def test_any_method_can_be_used(world, method):
    planner = start(world, make_robots(world), method=method)
    episode = planner.wait_on_station()
    assert planner.strategy_of(episode).method == method
    assert 0 < episode.guarantee <= value(3).expected + 1e-9


def test_markers_diagnostics_and_the_record_show_the_episode(world):
    record = world.folder / "episodes.jsonl"
    record.write_text('{"cut short')
    robots = make_robots(world)
    planner = start(world, robots, record=record, seed=7)
    first = planner.wait_on_station()
    assert "seed is fixed" in planner.log

    arrays = world.record(MarkerArray, "/cordon_planner/markers")
    markers = world.wait_until(lambda: arrays, "the markers")[-1].markers
    named = {name: [marker for marker in markers if marker.ns == name] for name in {marker.ns for marker in markers}}
    assert named.keys() == {"", "network", "starts", "goals", "posts", "mix", "footprints", "robots", "worst_route"}
    assert sorted(map(xy, named["posts"][0].points)) == sorted(map(xy, first.posts))
    for post, footprint in zip(named["posts"][0].points, named["footprints"], strict=True):
        assert all(math.dist(xy(post), xy(corner)) == pytest.approx(10) for corner in footprint.points)
    displays = yaml.safe_load((ROOT / "config/cordon.rviz").read_text())["Visualization Manager"]["Displays"]
    assert "/cordon_planner/markers" in [display["Topic"]["Value"] for display in displays]

    world.wait_until(lambda: planner.diagnostic("state") == "on_station", "the diagnostics")
    entries = [(status.hardware_id, status.message) for status in planner.diagnostics[-1].status[1:]]
    assert entries == [(robot.name, "on_post") for robot in robots]

    assert planner.trigger("next_episode").success
    assert planner.stop() == 0
    lines = [json.loads(line) for line in record.read_text().splitlines()[1:]]
    assert [(line["episode"], line["ended_by"]) for line in lines] == [(1, "request"), (2, "shutdown")]
    assert lines[0]["posts"] == [list(xy(post)) for post in first.posts]
    assert lines[0]["guarantee_in_force"] == first.guarantee


def test_a_record_that_cannot_be_written_is_named_at_start_up(world):
    planner = Planner(world, lanes_scenario(LANES), ["a"], record=world.folder / "nowhere" / "episodes.jsonl")
    assert planner.wait_for_exit() == 2
    assert "parameter record" in planner.log
