"""The ways in which users start Cordon: scripts/demo, the launch files, and colcon."""

import re
import shutil
import subprocess

import pytest

from harness import ROOT, Observer, Process, add_robots, corridors, corridors_scenario, write_yaml

needs_ros2 = pytest.mark.skipif(not shutil.which("ros2"), reason="needs `ros2 launch`, which the ROS wheels lack")


def launch(world, name, **arguments):
    return Process(world, ["ros2", "launch", "cordon", name, *(f"{key}:={value}" for key, value in arguments.items())])


@pytest.mark.parametrize(
    "arguments", [[], ["--scenario", ROOT / "config/roads.yaml", "--speed-mps", "300"]], ids=["floor", "roads"]
)
def test_the_demo_shows_episodes_posts_arrivals_and_the_guarantee_and_ends(world, arguments):
    demo = Process(world, [ROOT / "scripts/demo", "--episodes", "2", *arguments])
    assert demo.wait_for_exit(deadline_s=600) == 0
    assert 0 < float(re.search(r"Guarantee: +(\S+)", demo.log)[1]) < 1
    # On a busy machine the first episode may be over before DDS has found the planner.
    episodes = re.split(r"Episode \d+: .* posts at \(", demo.log)[1:]
    assert [episode.count("arrived at its post") for episode in episodes if "On station" in episode] == [3, 3]


def test_a_demo_that_cannot_run_says_why_and_fails(world):
    demo = Process(world, [ROOT / "scripts/demo", "--scenario", "nowhere.yaml"])
    assert demo.wait_for_exit() == 1
    assert re.search(r"ERROR.*nowhere\.yaml", demo.log)


@needs_ros2
def test_planner_launch_takes_the_scenario_the_robots_and_the_map_topic(world):
    robots = add_robots(world, a=(1, 1), b=(1, 3))
    world.publish("/a/map", corridors(3))
    planner, scenario = Observer(world), write_yaml(world, corridors_scenario())
    process = launch(
        world, "planner.launch.py", scenario=scenario, robots="[a, b]", map_topic="/a/map", episode_period_s=1
    )
    planner.wait_on_station(2)
    assert all(robot.requests for robot in robots)
    assert process.stop() == 0
    assert "finished cleanly" in process.log


@needs_ros2
def test_demo_launch_passes_faults_to_the_simulator(world):
    planner = Observer(world)
    process = launch(world, "demo.launch.py", robots="a,b,c", speed_mps=10, faults="c/absent")
    episode = planner.wait_on_station()
    assert {robot.name: robot.state for robot in episode.robots} == {"a": "on_post", "b": "on_post", "c": "out"}
    assert process.stop() == 0
    assert process.log.count("finished cleanly") == 2


@pytest.mark.skipif(not shutil.which("colcon"), reason="needs colcon")
def test_colcon_finds_the_two_packages_in_a_used_checkout_and_nothing_else(tmp_path):
    (tmp_path / "src").mkdir()
    (tmp_path / "src" / "cordon").symlink_to(ROOT)
    command = ["colcon", "--log-level", "info", "build", "--packages-skip-regex", "."]
    log = subprocess.check_output(command, cwd=tmp_path, text=True, stderr=subprocess.STDOUT)
    assert sorted(re.findall(r"Skipping package '(\w+)'", log)) == ["cordon", "cordon_msgs"]
