"""The test's own ROS node, and the loop that runs everything else."""

import contextlib
import math
import time
from pathlib import Path

import rclpy
from geometry_msgs.msg import PoseStamped
from rclpy.executors import SingleThreadedExecutor
from rclpy.qos import DurabilityPolicy, QoSProfile

ROOT = Path(__file__).resolve().parents[2]
LATCHED = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)
# Only a failing test waits this long, so it can be generous to a busy machine.
DEADLINE_S = 120
TICK_S = 0.005


def xy(point):
    return (point.x, point.y)


def yaw_deg(orientation):
    return math.degrees(2 * math.atan2(orientation.z, orientation.w))


def pose_at(position, frame_id="map", yaw_rad=0.0):
    pose = PoseStamped()
    pose.header.frame_id = frame_id
    pose.pose.position.x, pose.pose.position.y = map(float, position)
    pose.pose.orientation.z, pose.pose.orientation.w = math.sin(yaw_rad / 2), math.cos(yaw_rad / 2)
    return pose


class World(contextlib.ExitStack):
    def __init__(self, folder):
        super().__init__()
        self.folder = folder
        self.tickers = []  # Functions of the time, called every few milliseconds.
        self._next_tick = 0
        self._publishers = {}
        self._clients = {}
        self._context = rclpy.Context()
        self._context.init(args=[], initialize_logging=False)
        self.callback(self._context.shutdown)
        self.executor = SingleThreadedExecutor(context=self._context)
        self.callback(self.executor.shutdown)
        self.node = self.create_node("test")

    def create_node(self, name, namespace="/"):
        node = rclpy.create_node(
            name, namespace=namespace, context=self._context, enable_rosout=False, start_parameter_services=False
        )
        self.executor.add_node(node)
        self.callback(node.destroy_node)
        return node

    def spin_once(self):
        self.executor.spin_once(timeout_sec=TICK_S)
        now = time.monotonic()
        if now >= self._next_tick:
            for tick in list(self.tickers):
                tick(now)
            self._next_tick = time.monotonic() + TICK_S

    def wait_until(self, condition, what, deadline_s=DEADLINE_S):
        """Runs the world until `condition()` is true, and returns its value."""
        deadline = time.monotonic() + deadline_s
        while not (value := condition()):
            assert time.monotonic() < deadline, f"waited {deadline_s} s for {what}"
            self.spin_once()
        return value

    def run_for(self, seconds):
        """For showing that something does not happen. To see that something does, use `wait_until`."""
        end = time.monotonic() + seconds
        self.wait_until(lambda: time.monotonic() >= end, "time to pass", seconds + 1)

    def publish(self, topic, message, qos=LATCHED):
        """Publishes as map_server does. Returns the topic's publisher."""
        if topic not in self._publishers:
            self._publishers[topic] = self.node.create_publisher(type(message), topic, qos)
        self._publishers[topic].publish(message)
        return self._publishers[topic]

    def record(self, message_type, topic, latched=True):
        """A list that grows by every message on the topic."""
        messages = []
        durability = DurabilityPolicy.TRANSIENT_LOCAL if latched else DurabilityPolicy.VOLATILE
        self.node.create_subscription(
            message_type, topic, messages.append, QoSProfile(depth=200, durability=durability)
        )
        return messages

    def wait_for_server(self, is_ready, name):
        self.wait_until(is_ready, f"the server of {name}")
        # Fast DDS may match the way to a server before the way back, and then loses the first reply.
        self.run_for(0.5)

    def result(self, future, what):
        self.wait_until(future.done, what)
        return future.result()

    def call(self, service_type, name, **fields):
        """Calls a service and returns its response."""
        if name not in self._clients:
            self._clients[name] = self.node.create_client(service_type, name)
            self.wait_for_server(self._clients[name].service_is_ready, name)
        return self.result(self._clients[name].call_async(service_type.Request(**fields)), f"a reply from {name}")

    def forget_services(self):
        """Makes the next `call` find its server anew, as it must after a restart."""
        while self._clients:
            self.node.destroy_client(self._clients.popitem()[1])
