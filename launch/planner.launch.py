"""Starts the planner for a fleet that runs Nav2.

ros2 launch cordon planner.launch.py scenario:=site.yaml robots:=robot1,robot2 map_topic:=/robot1/map
"""

from pathlib import Path

from launch import LaunchContext, LaunchDescription
from launch.actions import DeclareLaunchArgument, OpaqueFunction
from launch.substitutions import LaunchConfiguration
from launch_ros.actions import Node
from launch_ros.parameter_descriptions import ParameterValue

# Arguments that set the parameter of the same name. Without a type, the value is read as YAML.
PARAMETERS = [
    ("scenario", str, "The scenario file"),
    ("robots", str, "The robots' namespaces, as robot1,robot2 or [robot1, robot2]"),
    ("dispatch", str, "action or topic"),
    ("episode_period_s", None, "Time on station; 0 waits for ~/next_episode"),
    ("use_sim_time", None, "true takes the time from /clock"),
]
# Topics that the argument NAME_topic remaps.
TOPICS = [
    ("map", "The occupancy grid. With Nav2's multi-robot bringup, one robot's, such as /robot1/map"),
    ("road_map", "The road network"),
    ("keepout_filter_mask", "Nav2's keep-out mask"),
]


def start_planner(context: LaunchContext) -> list[Node]:
    given = {
        name: ParameterValue(LaunchConfiguration(name), value_type=kind)
        for name, kind, _ in PARAMETERS
        if context.launch_configurations[name]
    }
    # launch_ros only warns of a missing file, and the planner would run with other settings than were meant.
    params_file = Path(context.launch_configurations["planner_params_file"]).expanduser()
    if not params_file.is_file():
        raise FileNotFoundError(f"planner_params_file: there is no file {params_file}")
    planner = Node(
        package="cordon",
        executable="cordon-planner",
        parameters=[params_file, given] if given else [params_file],
        remappings=[(topic, LaunchConfiguration(f"{topic}_topic")) for topic, _ in TOPICS],
        output="screen",
        # Time to cancel the robots' goals, before launch ends the planner by force.
        sigterm_timeout="15",
    )
    return [planner]


def generate_launch_description() -> LaunchDescription:
    defaults = Path(__file__).parents[1] / "config" / "planner.yaml"
    return LaunchDescription(
        [
            *(
                DeclareLaunchArgument(name, default_value="", description=f"{about}. If empty, as in the file")
                for name, _, about in PARAMETERS
            ),
            *(
                DeclareLaunchArgument(f"{topic}_topic", default_value=topic, description=about)
                for topic, about in TOPICS
            ),
            # Not params_file: a launch file that includes both this one and Nav2's would hand Nav2's file on.
            DeclareLaunchArgument("planner_params_file", default_value=str(defaults), description="All parameters"),
            OpaqueFunction(function=start_planner),
        ]
    )
