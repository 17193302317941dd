"""Runs the planner and a simulated fleet in a ROS domain of their own, and tells what happens."""

import argparse
import contextlib
import json
import math
import os
import shlex
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import IO, TYPE_CHECKING

from cordon_msgs.msg import Episode, RobotStatus, Strategy
from geometry_msgs.msg import Point

import lookout
from private_domain import private_domain

if TYPE_CHECKING:
    from rclpy.node import Node

ROOT = Path(__file__).resolve().parents[2]
TIME_ON_STATION_S = 2.0
# The simulated robots turn much faster than real ones.
TURN_TIME_S = 1.0


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="scripts/demo", description=__doc__)
    add = parser.add_argument
    add("--scenario", type=Path, default=ROOT / "config" / "cameras.yaml", help="default: config/cameras.yaml")
    add("--map", type=Path, help="the map file, for a scenario that names none")
    add("--robots", type=positive, default=3, help="how many (default: %(default)s)")
    add("--episodes", type=positive, default=4, help="how many (default: %(default)s)")
    add("--speed-mps", type=float, default=10.0, help="how fast the robots drive (default: %(default)s)")
    add("--timeout-s", type=positive, default=300, help="give up on an episode after this (default: %(default)s)")
    add("--verbose", action="store_true", help="show the nodes' own logs too")
    return parser.parse_args()


def positive(text: str) -> int:
    if int(text) < 1:
        raise argparse.ArgumentTypeError("must be 1 or more")
    return int(text)


def commands(arguments: argparse.Namespace, domain: int) -> list[list[str]]:
    """demo.launch.py, or where there is no `ros2 launch`, the two programs that it starts."""
    both = {"scenario": str(arguments.scenario), "robots": ",".join(f"robot{i + 1}" for i in range(arguments.robots))}
    simulator = {"speed_mps": arguments.speed_mps, **({"map": str(arguments.map)} if arguments.map else {})}
    planner = {"episode_period_s": TIME_ON_STATION_S, "turn_time_s": TURN_TIME_S}
    if shutil.which("ros2"):
        settings = (f"{name}:={value}" for name, value in {**both, **simulator, **planner, "domain_id": domain}.items())
        return [["ros2", "launch", "cordon", "demo.launch.py", *settings]]

    def node(program: str, parameters: dict[str, object]) -> list[str]:
        settings = (f"{name}:={json.dumps(value, ensure_ascii=False)}" for name, value in parameters.items())
        return [program, "--ros-args", *(word for setting in settings for word in ("-p", setting))]

    return [node("cordon-sim", {**both, **simulator}), node("cordon-planner", {**both, **planner})]


@contextlib.contextmanager
def running(command: list[str], log: IO[str] | None) -> Iterator[subprocess.Popen[bytes]]:
    # In a session of its own, Ctrl-C reaches it only through this program: the planner stops before its robots do.
    process = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=log, stderr=log, start_new_session=True)
    try:
        yield process
    finally:
        try:
            process.send_signal(signal.SIGINT)
            with contextlib.suppress(subprocess.TimeoutExpired):
                process.wait(20)
        finally:
            with contextlib.suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)


def place(point: Point) -> str:
    return f"({point.x:.1f}, {point.y:.1f})"


def arrival(robot: RobotStatus) -> str:
    off_m = math.dist((robot.post.x, robot.post.y), (robot.position.x, robot.position.y))
    name = f"{robot.name} ({robot.kind})" if robot.kind else robot.name
    text = f"{name} arrived at its post {place(robot.post)}, {off_m:.2f} m off"
    if robot.has_post_heading:
        off_deg = abs(math.remainder(robot.heading_deg - robot.post_heading_deg, 360))
        text += f", and turned to face {round(robot.post_heading_deg)}°, {off_deg:.0f}° off"
    return text


def meaning(strategy: Strategy) -> str:
    if strategy.goals:
        return "1 - expected loss / greatest value; not a probability of detection"
    route = "road route" if strategy.held_to_roads else "route"
    return f"no {route} is detected {'in time ' if strategy.response_time_s else ''}with a lower probability"


def rounded_down(probability: float) -> str:
    """A printed guarantee must be as true as the exact one."""
    return f"{math.floor(probability * 1e4 + 1e-6) / 1e4:.4f}"


def rounded_up(probability: float) -> str:
    return f"{math.ceil(probability * 1e4 - 1e-6) / 1e4:.4f}"


class Narrator:
    """Prints what the planner publishes, each thing once."""

    def __init__(self, episodes: int) -> None:
        self.wanted = episodes
        self.finished = 0
        self.last_finish = time.monotonic()
        self.told: set[str] = set()
        self.plan = ""

    def is_new(self, event: str) -> bool:
        known = event in self.told
        self.told.add(event)
        return not known

    def on_strategy(self, strategy: Strategy) -> None:
        plan = (
            f"\nPlan for {strategy.defenders} robots, with {len(strategy.formations)} formations to draw from.\n"
            f"  Guarantee:   {rounded_down(strategy.guarantee)}  ({meaning(strategy)})\n"
            f"  Upper bound: {rounded_up(strategy.upper_bound)}  (no plan can guarantee more)"
        )
        if strategy.goals:
            plan += f"\n  Expected loss: at most {rounded_up(strategy.expected_loss)}"
        for goal in strategy.goals:
            plan += f"\n  Detection on the way to {goal.name} (value {goal.value:g}): {rounded_down(goal.guarantee)}"
        if plan != self.plan and self.finished < self.wanted:
            self.plan = plan
            print(plan)

    def on_episode(self, episode: Episode) -> None:
        if episode.number == 0 or self.finished == self.wanted:
            return
        if self.is_new(f"{episode.number} drawn"):
            posts = ", ".join(map(place, episode.posts))
            print(f"\nEpisode {episode.number}: drew formation {episode.formation + 1}, with posts at {posts}")
        for robot in episode.robots:
            if robot.state == "on_post" and self.is_new(f"{episode.number} {robot.name} arrived"):
                print(f"  {arrival(robot)}")
            elif robot.detail and self.is_new(f"{episode.number} {robot.name} {robot.detail}"):
                print(f"  {robot.name} is {robot.state}: {robot.detail}")
        is_proven = episode.guarantee_in_force > 0 or episode.guarantee == 0
        if episode.state == "on_station" and is_proven and self.is_new(f"{episode.number} on station"):
            print(f"  On station. Guarantee in force: {rounded_down(episode.guarantee_in_force)}")
            self.finished += 1
            self.last_finish = time.monotonic()
        if episode.state == "no_plan":
            raise RuntimeError("the planner has no plan")


@contextlib.contextmanager
def ros_node() -> Iterator["Node"]:
    # Imported late: loading it fixes the middleware, which private_domain may change.
    import rclpy
    from rclpy.signals import SignalHandlerOptions

    rclpy.init(args=[], signal_handler_options=SignalHandlerOptions.NO)
    try:
        yield rclpy.create_node("cordon_demo")
    finally:
        rclpy.shutdown()


def watch(node: "Node", arguments: argparse.Namespace, processes: list[subprocess.Popen[bytes]]) -> None:
    import rclpy
    from rclpy.qos import DurabilityPolicy, QoSProfile

    narrator = Narrator(arguments.episodes)
    latched = QoSProfile(depth=100, durability=DurabilityPolicy.TRANSIENT_LOCAL)
    node.create_subscription(Strategy, "cordon_planner/strategy", narrator.on_strategy, latched)
    node.create_subscription(Episode, "cordon_planner/episode", narrator.on_episode, latched)
    while narrator.finished < arguments.episodes:
        rclpy.spin_once(node, timeout_sec=0.1)
        lookout.check(node)
        if any(process.poll() is not None for process in processes):
            raise RuntimeError("a node has ended")
        if time.monotonic() - narrator.last_finish > arguments.timeout_s:
            raise RuntimeError(f"the robots were not on their posts within {arguments.timeout_s} s")


def main() -> int:
    arguments = parse_arguments()
    for signal_number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        signal.signal(signal_number, signal.default_int_handler)
    with tempfile.TemporaryFile("a+", errors="replace") as log:
        try:
            with contextlib.ExitStack() as stack:
                domain = stack.enter_context(private_domain())
                print(f"In ROS domain {domain}, on this machine alone:")
                node = stack.enter_context(ros_node())
                # demo.launch.py takes that look itself.
                if not shutil.which("ros2"):
                    lookout.first_look(node)
                processes = []
                for command in commands(arguments, domain):
                    print(f"  {shlex.join(command)}")
                    processes.append(stack.enter_context(running(command, None if arguments.verbose else log)))
                watch(node, arguments, processes)
        except KeyboardInterrupt:
            return 130
        except RuntimeError as error:
            log.seek(0)
            print(f"{log.read()}The demo failed: {error}.", file=sys.stderr)
            return 1
    print(f"\nDone: the robots reached their posts in {arguments.episodes} episodes.")
    return 0


if __name__ == "__main__":
    sys.exit(main())
