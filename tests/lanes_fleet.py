"""A small fleet on the harness's lanes, for the tests of faults and of the operator's tools."""

import pytest
from rcl_interfaces.srv import SetParameters
from rclpy.parameter import Parameter

from harness import Planner, Robot, crossing, lanes, lanes_scenario

LANES = 4
# Faults show in seconds, yet a busy machine does not pass for one.
IMPATIENT = {"reply_timeout_s": 3, "stall_timeout_s": 3, "patience_s": 2, "retry_period_s": 1}


def value(robots, lane_count=LANES):
    """The game's value, to compare a guarantee with."""
    return pytest.approx(robots / lane_count * crossing(), rel=5e-3)


def make_robots(world, count=3, **options):
    """Robots between the lanes, where no post is."""
    return [Robot(world, f"robot{index}", (0, 100 * index + 50), **options) for index in range(count)]


def start(world, robots, **parameters):
    world.publish("road_map", lanes(LANES))
    return Planner(world, lanes_scenario(LANES), robots, **parameters)


def status_of(episode, robot):
    return next(status for status in episode.robots if status.name == robot.name)


def wait_for_team(planner, size):
    """Waits until the plan is for that many robots and they are on its posts."""
    episode = planner.wait_for_episode(
        lambda episode: episode.state == "on_station" and len(episode.posts) == size, f"a team of {size}"
    )
    planner.world.wait_until(lambda: planner.diagnostic("robots") == str(size), f"diagnostics of {size} robots")
    return episode


def set_parameter(world, name, new_value):
    parameter = Parameter(name, value=new_value).to_parameter_msg()
    return world.call(SetParameters, "/cordon_planner/set_parameters", parameters=[parameter]).results[0]
