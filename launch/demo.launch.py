"""Starts the planner and a simulated fleet, on this machine alone.

ros2 launch cordon demo.launch.py
"""

import os
from pathlib import Path

from launch import LaunchDescription
from launch.actions import (
    DeclareLaunchArgument,
    IncludeLaunchDescription,
    LogInfo,
    RegisterEventHandler,
    SetEnvironmentVariable,
    Shutdown,
)
from launch.event_handlers import OnProcessExit
from launch.launch_description_sources import PythonLaunchDescriptionSource
from launch.substitutions import LaunchConfiguration
from launch_ros.actions import Node
from launch_ros.parameter_descriptions import ParameterValue

HERE = Path(__file__).parent
# The simulator's parameters, with their types and defaults. Without a type, the value is read as YAML.
SIMULATOR = [
    ("scenario", str, str(HERE.parent / "config" / "floor.yaml"), "The scenario file"),
    ("map", str, "", "The map file, for a scenario that names none"),
    ("robots", str, "robot1,robot2,robot3", "The robots' namespaces"),
    ("speed_mps", None, "2.0", "How fast the robots drive"),
    ("faults", str, "none", "Such as robot2/stuck,robot3/absent"),
]


def generate_launch_description() -> LaunchDescription:
    domain = os.environ.get("ROS_DOMAIN_ID") or "77"
    if os.environ.get("ROS_DISTRO") == "humble":
        stay_local = SetEnvironmentVariable("ROS_LOCALHOST_ONLY", "1")
    else:
        stay_local = SetEnvironmentVariable("ROS_AUTOMATIC_DISCOVERY_RANGE", "LOCALHOST")
    parameters = {name: ParameterValue(LaunchConfiguration(name), value_type=kind) for name, kind, _, _ in SIMULATOR}
    return LaunchDescription(
        [
            *(
                DeclareLaunchArgument(name, default_value=default, description=about)
                for name, _, default, about in SIMULATOR
            ),
            DeclareLaunchArgument("episode_period_s", default_value="5.0", description="Time on station"),
            DeclareLaunchArgument("domain_id", default_value=domain, description="The ROS domain of the demo"),
            # The demo must not reach real robots that have the same names.
            stay_local,
            SetEnvironmentVariable("ROS_STATIC_PEERS", ""),
            SetEnvironmentVariable("ROS_DISCOVERY_SERVER", ""),
            SetEnvironmentVariable("ROS_DOMAIN_ID", LaunchConfiguration("domain_id")),
            LogInfo(msg=["To watch the demo from another shell, set ROS_DOMAIN_ID=", LaunchConfiguration("domain_id")]),
            RegisterEventHandler(OnProcessExit(on_exit=lambda _, context: None if context.is_shutdown else Shutdown())),
            Node(package="cordon", executable="cordon-sim", parameters=[parameters], output="screen"),
            # It sees the arguments above, and takes all of its own too.
            IncludeLaunchDescription(PythonLaunchDescriptionSource(str(HERE / "planner.launch.py"))),
        ]
    )
