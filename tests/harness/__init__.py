"""The planner's surroundings, written with rclpy, so that the other side of every topic is not Cordon's own code.

    def test_robots_reach_their_posts(world):
        robots = add_robots(world, a=(0, 0), b=(0, 100))
        world.publish("road_map", lanes(3))
        planner = Planner(world, lanes_scenario(3), robots)
        planner.wait_on_station()

Everything runs on the test's own thread: callbacks run and robots move only while the test waits through `world`.
"""

from .maps import corridors, corridors_scenario, crossing, lanes, lanes_scenario, occupancy_grid, road_map
from .planner import Observer, Planner
from .process import Process, write_yaml
from .robot import Fault, Robot, add_robots
from .simulator import Nav2Client, Simulator, write_grid
from .world import LATCHED, ROOT, World, pose_at, xy, yaw_deg

__all__ = [
    "LATCHED",
    "ROOT",
    "Fault",
    "Nav2Client",
    "Observer",
    "Planner",
    "Process",
    "Robot",
    "Simulator",
    "World",
    "add_robots",
    "corridors",
    "corridors_scenario",
    "crossing",
    "lanes",
    "lanes_scenario",
    "occupancy_grid",
    "pose_at",
    "road_map",
    "write_grid",
    "write_yaml",
    "xy",
    "yaw_deg",
]
