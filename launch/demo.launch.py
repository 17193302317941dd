"""Starts the planner and a simulated fleet, on this machine alone and apart from any real robots.

ros2 launch cordon demo.launch.py
"""

import copy
import shlex
import socket
import sys
from collections.abc import Mapping
from pathlib import Path

from launch import Action, Event, LaunchContext, LaunchDescription
from launch.actions import (
    DeclareLaunchArgument,
    EmitEvent,
    ExecuteProcess,
    GroupAction,
    LogInfo,
    OpaqueFunction,
    RegisterEventHandler,
)
from launch.event_handlers import OnProcessIO
from launch.events.process import ProcessIO, ShutdownProcess
from launch.launch_description_sources import load_python_launch_file_as_module
from launch_ros.actions import Node

HERE = Path(__file__).parent
# An import would need a change to sys.path, which the including file shares.
planner, parameters, private_domain, lookout = (
    load_python_launch_file_as_module(str(HERE / name))
    for name in ("planner.launch.py", "lib/parameters.py", "lib/private_domain.py", "lib/lookout.py")
)

USUAL_DOMAIN = 77
# The simulator's parameters, with their types and defaults. Without a type, the value is read as YAML.
SIMULATOR = [
    ("scenario", str, str(HERE.parent / "config" / "cameras.yaml"), "The scenario file"),
    ("map", str, "", "The map file, for a scenario that names none"),
    ("robots", str, "robot1,robot2,robot3", "The robots' namespaces"),
    ("speed_mps", None, "2.0", "How fast the robots drive"),
    ("faults", str, "none", "Such as robot2/stuck,robot3/absent"),
]


def how_to_watch(users: Mapping[str, str], demos: Mapping[str, str]) -> str:
    names = ("ROS_DOMAIN_ID", "ROS_LOCALHOST_ONLY", "ROS_AUTOMATIC_DISCOVERY_RANGE", "RMW_IMPLEMENTATION")
    advice = f"To watch the demo from another shell, set {shlex.join(f'{n}={demos[n]}' for n in names if n in demos)}"
    dropped = sorted(users.keys() - demos.keys())
    return f"{advice}, and unset {' '.join(dropped)}" if dropped else advice


class Demo:
    """The lookout, then the two nodes. When one of the three ends, so do the others, and nothing else."""

    def __init__(self, context: LaunchContext) -> None:
        self.lock = socket.socket(socket.AF_UNIX)
        self.environment = private_domain.isolated(context.environment, self.choose_domain(context))
        if not context.launch_configurations["domain_id"]:
            # An including file's /clock is in another domain.
            context.launch_configurations["use_sim_time"] = "false"
        options = {"env": self.environment, "on_exit": self.stop}
        self.lookout = ExecuteProcess(
            cmd=[sys.executable, str(HERE / "lib" / "lookout.py")], name="cordon-lookout", output="screen", **options
        )
        settings = parameters.from_parent(context, parameters.full_name(context, "cordon_sim"))
        settings |= parameters.from_arguments(
            context, {"use_sim_time": None, **{name: kind for name, kind, _, _ in SIMULATOR}}
        )
        file = parameters.write("cordon_sim", settings)
        self.nodes = [
            Node(package="cordon", executable="cordon-sim", parameters=[file], output="screen", **options),
            planner.create_planner(context, **options),
        ]
        # The nodes start after this file's scope has ended.
        self.configurations = {name: copy.copy(value) for name, value in context.launch_configurations.items()}
        self.is_waiting = True

    def choose_domain(self, context: LaunchContext) -> int:
        given = context.launch_configurations["domain_id"]
        if not given:
            return private_domain.reserve(self.lock, context.environment, USUAL_DOMAIN)
        if not given.isdecimal() or int(given) > 232:
            raise ValueError(f"domain_id is {given!r}; give a whole number from 0 to 232, or none")
        return int(given)

    def start(self, context: LaunchContext) -> list[Action]:
        return [
            LogInfo(msg=how_to_watch(context.environment, self.environment)),
            RegisterEventHandler(OnProcessIO(target_action=self.lookout, on_stdout=self.on_lookout)),
            self.lookout,
        ]

    def on_lookout(self, event: ProcessIO) -> Action | None:
        if not self.is_waiting or lookout.ALL_CLEAR.encode() not in event.text:
            return None
        self.is_waiting = False
        return GroupAction([OpaqueFunction(function=self.enter_scope), *self.nodes])

    def enter_scope(self, context: LaunchContext) -> None:
        context.launch_configurations.clear()
        context.launch_configurations.update(self.configurations)

    def stop(self, _: Event, context: LaunchContext) -> Action | None:
        self.is_waiting = False
        self.lock.close()
        if context.is_shutdown:
            return None
        return EmitEvent(event=ShutdownProcess(process_matcher=lambda action: action in (self.lookout, *self.nodes)))


def generate_launch_description() -> LaunchDescription:
    arguments = [
        *((name, default, about) for name, _, default, about in SIMULATOR),
        ("episode_period_s", "5.0", "Time on station"),
        ("turn_time_s", "1.0", "What a changeover allows for a camera's turn"),
        ("domain_id", "", f"The ROS domain of the demo. If empty, a free one: {USUAL_DOMAIN} if it can"),
    ]
    actions = [
        *(DeclareLaunchArgument(name, default_value=default, description=about) for name, default, about in arguments),
        *planner.declare_arguments(),
        OpaqueFunction(function=lambda context: Demo(context).start(context)),
    ]
    return LaunchDescription([GroupAction(actions)])
