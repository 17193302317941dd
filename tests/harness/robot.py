"""A robot behind Nav2's interfaces, on rclpy's action server. It drives in a straight line, through anything."""

import enum
import math
import time

from geometry_msgs.msg import PoseStamped, PoseWithCovarianceStamped
from nav2_msgs.action import NavigateToPose
from rclpy.action import ActionServer, CancelResponse, GoalResponse
from rclpy.action.server import ServerGoalHandle

from .world import LATCHED, pose_at, xy, yaw_deg


class Fault(enum.Enum):
    NONE = enum.auto()
    ABSENT = enum.auto()  # No action server. Switching it on forgets all goals, as a crash does.
    FROZEN = enum.auto()  # Discoverable, but silent and still. Requests are served when it thaws.
    REJECT = enum.auto()  # Rejects every goal, as an inactive Nav2 does.
    ABORT = enum.auto()  # Accepts, then aborts.
    STALL = enum.auto()  # Accepts and sends feedback, but does not move.
    FALSE_SUCCESS = enum.auto()  # Reports success without moving.
    IGNORE_CANCEL = enum.auto()  # Accepts a cancel, but drives on.


class Server(ActionServer):
    """Has no task for a running goal, since rclpy would poll one without pause. `finish` sends the result."""

    def notify_execute(self, goal_handle, execute_callback):
        pass

    def finish(self, goal_handle, outcome):
        outcome(goal_handle)
        super().notify_execute(goal_handle, lambda _: NavigateToPose.Result())


class Robot:
    """Set `fault`, `drive_s`, `askew_deg` or `feedback_hz` at any time. The lists say what has been asked of it."""

    def __init__(self, world, name, position, *, fault=Fault.NONE, drive_s=0.1, feedback_hz=20, amcl=True):
        self.name = name
        self.position = tuple(map(float, position))
        self.drive_s = drive_s  # How long any drive takes.
        self.feedback_hz = feedback_hz
        self.yaw_rad = 0.0
        self.askew_deg = 0.0  # How far off a goal's yaw it ends.
        self.requests = []  # The PoseStamped of every action goal, accepted or not.
        self.topic_goals = []  # Every PoseStamped on goal_pose.
        self.outcomes = []  # How each accepted goal ended: succeed, abort or canceled.
        self.preemptions = 0  # Action goals that came while another was live.
        self.target = None  # Where it is driving to.

        self._world = world
        self._node = world.create_node("bt_navigator", "/" + name.strip("/"))
        self._node.create_subscription(PoseStamped, "goal_pose", self._on_goal_pose, 10)
        self._amcl = self._node.create_publisher(PoseWithCovarianceStamped, "amcl_pose", LATCHED) if amcl else None
        self._server = None
        self._goal = None
        self._speed_mps = 0
        self._goal_yaw_deg = 0.0
        self._last_tick = time.monotonic()
        self._next_report = 0
        self.fault = fault
        self.move_to(position)
        world.tickers.append(self._tick)
        world.callback(self._destroy_server)

    @property
    def fault(self):
        return self._fault

    @fault.setter
    def fault(self, fault):
        self._fault = fault
        if fault is Fault.ABSENT:
            self._destroy_server()
        elif not self._server:
            self._server = Server(
                self._node,
                NavigateToPose,
                "navigate_to_pose",
                lambda _: None,
                goal_callback=self._on_request,
                handle_accepted_callback=self._on_accepted,
                cancel_callback=lambda _: CancelResponse.ACCEPT,
                result_timeout=30,
            )
        if fault is Fault.FROZEN:
            self._world.executor.remove_node(self._node)
        else:
            self._world.executor.add_node(self._node)

    def move_to(self, position):
        """Puts the robot somewhere, and lets AMCL say so."""
        self.position = tuple(map(float, position))
        if self._amcl:
            pose, estimate = pose_at(position, yaw_rad=self.yaw_rad), PoseWithCovarianceStamped()
            estimate.header, estimate.pose.pose = pose.header, pose.pose
            self._amcl.publish(estimate)

    def _destroy_server(self):
        if self._server:
            self._server.destroy()
        self._server = self._goal = self.target = None

    def _on_request(self, request):
        self.requests.append(request.pose)
        return GoalResponse.REJECT if self.fault is Fault.REJECT else GoalResponse.ACCEPT

    def _on_accepted(self, goal):
        self.preemptions += self._goal is not None
        self._drive_to(goal.request.pose)
        self._goal = goal
        goal.execute()

    def _on_goal_pose(self, pose):
        self.topic_goals.append(pose)
        if self.fault not in (Fault.ABSENT, Fault.REJECT):
            self._drive_to(pose)

    def _drive_to(self, pose):
        self._finish(ServerGoalHandle.abort)
        self.target, self._goal_yaw_deg = xy(pose.pose.position), yaw_deg(pose.pose.orientation)
        self._speed_mps = math.dist(self.position, self.target) / max(self.drive_s, 1e-9)

    def _finish(self, outcome):
        if self._goal:
            self.outcomes.append(outcome.__name__)
            self._server.finish(self._goal, outcome)
        self._goal = self.target = None

    def _tick(self, now):
        elapsed_s, self._last_tick = now - self._last_tick, now
        if self.target is None or self.fault is Fault.FROZEN:
            return
        if self._goal and self._goal.is_cancel_requested and self.fault is not Fault.IGNORE_CANCEL:
            self._report()
            self._finish(ServerGoalHandle.canceled)
        elif self.fault is Fault.ABORT:
            self._finish(ServerGoalHandle.abort)
        elif self.fault is Fault.FALSE_SUCCESS or self._advance(elapsed_s):
            self._report()
            self._finish(ServerGoalHandle.succeed)
        elif now >= self._next_report:
            self._next_report = now + 1 / self.feedback_hz
            self._report()

    def _advance(self, elapsed_s):
        """Returns whether it has arrived."""
        if self.fault is Fault.STALL:
            return False
        step_m, left_m = self._speed_mps * elapsed_s, math.dist(self.position, self.target)
        if step_m >= left_m:
            self.position, self.yaw_rad = self.target, math.radians(self._goal_yaw_deg + self.askew_deg)
            return True
        self.position = tuple(a + (b - a) * step_m / left_m for a, b in zip(self.position, self.target, strict=True))
        return False

    def _report(self):
        self.move_to(self.position)
        if self._goal:
            pose, left_m = pose_at(self.position, yaw_rad=self.yaw_rad), math.dist(self.position, self.target)
            feedback = NavigateToPose.Feedback(current_pose=pose, distance_remaining=left_m)
            self._goal.publish_feedback(feedback)


def add_robots(world, **positions):
    """Healthy robots, such as `add_robots(world, a=(0, 0), b=(0, 100))`."""
    return [Robot(world, name, position) for name, position in positions.items()]
