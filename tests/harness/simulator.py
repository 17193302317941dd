"""cordon-sim, a client for its robots, and the planner in charge of them."""

import math

from action_msgs.msg import GoalStatusArray
from action_msgs.srv import CancelGoal
from cordon_msgs.msg import RoadMap
from geometry_msgs.msg import PoseWithCovarianceStamped
from nav2_msgs.action import NavigateToPose
from rcl_interfaces.srv import SetParameters
from rclpy.action import ActionClient
from rclpy.parameter import Parameter

from .planner import Planner
from .process import Process, node_command, write_yaml
from .world import pose_at, xy


def write_grid(world, grid):
    """Saves an OccupancyGrid as map_server's two files, and returns the YAML's path."""
    width, height = grid.info.width, grid.info.height
    rows = (grid.data[row * width : (row + 1) * width] for row in reversed(range(height)))
    pixels = bytes({0: 254, -1: 205}.get(cell, 0) for row in rows for cell in row)
    (world.folder / "grid.pgm").write_bytes(f"P5 {width} {height} 255\n".encode() + pixels)
    keys = {"resolution": grid.info.resolution, "origin": [0, 0, 0], "free_thresh": 0.196, "occupied_thresh": 0.65}
    return write_yaml(world, {"image": "grid.pgm", "negate": 0, **keys})


def write_roads(world, roads):
    """Saves the nodes and the straight edges of a RoadMap, and returns the file's path."""
    nodes = {node.name: list(xy(node.position)) for node in roads.nodes}
    edges = [[roads.nodes[end].name for end in (edge.from_node, edge.to_node)] for edge in roads.edges]
    return write_yaml(world, {"nodes": nodes, "edges": edges})


class Simulator(Process):
    def __init__(self, world, ros_args=(), **parameters):
        super().__init__(world, node_command(world, "cordon-sim", parameters, ros_args))

    def set_faults(self, *faults):
        """Returns the SetParametersResult. Faults that it accepted hold for every later request."""
        parameter = Parameter("faults", Parameter.Type.STRING_ARRAY, list(faults) or ["none"]).to_parameter_msg()
        return self.world.call(SetParameters, "/cordon_sim/set_parameters", parameters=[parameter]).results[0]


class Nav2Client:
    """Talks to one robot with rclpy's action client, and records all that the robot publishes."""

    def __init__(self, world, name):
        self.world = world
        self.action = f"/{name}/navigate_to_pose"
        self.client = ActionClient(world.node, NavigateToPose, self.action)
        world.callback(self.client.destroy)
        self.estimates = world.record(PoseWithCovarianceStamped, f"/{name}/amcl_pose")
        self.statuses = world.record(GoalStatusArray, f"{self.action}/_action/status")
        self.feedback = []

    def connect(self):
        self.world.wait_for_server(self.client.server_is_ready, self.action)
        self.world.wait_until(lambda: self.estimates, "a first position")
        return self

    @property
    def track(self):
        return [xy(estimate.pose.pose.position) for estimate in self.estimates]

    @property
    def yaw_rad(self):
        orientation = self.estimates[-1].pose.pose.orientation
        return math.remainder(2 * math.atan2(orientation.z, orientation.w), math.tau)

    @property
    def goals(self):
        """The GoalStatus of every goal that the robot has accepted, from any client."""
        return self.statuses[-1].status_list if self.statuses else []

    def request(self, position, frame_id="map", yaw_rad=0.0, **fields):
        goal = NavigateToPose.Goal(pose=pose_at(position, frame_id, yaw_rad), **fields)
        return self.client.send_goal_async(goal, lambda message: self.feedback.append(message.feedback))

    def send(self, position, **details):
        """Returns the goal's handle, accepted or not."""
        return self.world.result(self.request(position, **details), "the reply to a goal")

    def result(self, goal):
        return self.world.result(goal.get_result_async(), "a goal's result")

    def outcome(self, position, **details):
        """Sends a goal, and returns its result with the status."""
        return self.result(self.send(position, **details))

    def cancel(self, goal):
        return self.world.result(goal.cancel_goal_async(), "the reply to a cancel")

    def cancel_all(self):
        return self.world.call(CancelGoal, f"{self.action}/_action/cancel_goal")

    def wait_at(self, position):
        self.world.wait_until(
            lambda: self.estimates and math.dist(self.track[-1], position) < 1e-6, f"the robot to report {position}"
        )

    def wait_for_goal(self, status):
        """Waits until the latest goal has that status."""
        self.world.wait_until(lambda: self.goals and self.goals[-1].status == status, f"a goal with status {status}")

    def wait_until_driving(self):
        start = len(self.estimates)
        self.world.wait_until(lambda: len(self.estimates) > start, "the robot to move")


class SimulatedFleet:
    """The planner with simulated robots, which start at `starts`, by name. Nothing is planned before `begin`.

    The test fails as soon as either program logs one of the texts in the set `forbidden`.
    """

    def __init__(self, world, map_message, scenario, starts, faults, speed_mps=10, **planner_parameters):
        self.world, self.forbidden, self._map_message = world, set(), map_message
        self._map_topic, write = ("road_map", write_roads) if isinstance(map_message, RoadMap) else ("map", write_grid)
        self.simulator = Simulator(
            world,
            ["-r", f"{self._map_topic}:=simulated_map"],
            map=write(world, map_message),
            robots=list(starts),
            start_positions_m=[float(value) for start in starts.values() for value in start],
            speed_mps=speed_mps,
            faults=faults,
        )
        self.planner = Planner(world, scenario, starts, **planner_parameters)
        self.robots = {name: Nav2Client(world, name) for name in starts}
        world.tickers.append(lambda _: self.check_logs())
        # The planner gets its map only after this, so that no assignment depends on how quick discovery was.
        self.planner.wait_for_episode(
            lambda episode: sum(robot.has_position for robot in episode.robots) == len(starts), "every position"
        )

    def begin(self, *forbidden):
        self.forbidden.update(forbidden)
        self.world.publish(self._map_topic, self._map_message)
        return self

    def check_logs(self):
        for line in (self.simulator.log + self.planner.log).splitlines():
            assert not any(text in line for text in self.forbidden), line

    def wait_on_station(self, number=1):
        episode = self.planner.wait_on_station(number)
        self.check_logs()
        return episode

    def draw_other_than(self, episode):
        """Asks for episodes until one has other posts than `episode`, and returns it."""
        latest = episode
        while latest.posts == episode.posts:
            assert latest.number < episode.number + 40, "the mix has only one formation"
            assert self.planner.trigger("next_episode").success
            latest = self.planner.wait_for_episode(lambda new, old=latest: new.number > old.number, "a new draw")
        return latest
