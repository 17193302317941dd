"""cordon-sim, and a client for its robots."""

from action_msgs.msg import GoalStatusArray
from action_msgs.srv import CancelGoal
from geometry_msgs.msg import PoseWithCovarianceStamped
from nav2_msgs.action import NavigateToPose
from rcl_interfaces.srv import SetParameters
from rclpy.action import ActionClient
from rclpy.parameter import Parameter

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

    def request(self, position, frame_id="map", **fields):
        goal = NavigateToPose.Goal(pose=pose_at(position, frame_id), **fields)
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

    def wait_until_driving(self):
        start = len(self.estimates)
        self.world.wait_until(lambda: len(self.estimates) > start, "the robot to move")
