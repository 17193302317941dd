"""Starts the planner for a fleet that runs Nav2.

ros2 launch cordon planner.launch.py scenario:=site.yaml robots:=robot1,robot2 map_topic:=/robot1/map
"""

from pathlib import Path

from launch import Action, LaunchContext, LaunchDescription
from launch.actions import DeclareLaunchArgument, GroupAction, OpaqueFunction
from launch.launch_description_sources import load_python_launch_file_as_module
from launch.logging import get_logger
from launch_ros.actions import Node

HERE = Path(__file__).parent
DEFAULTS = HERE.parent / "config" / "planner.yaml"
# An import would need a change to sys.path, which the including file shares.
parameters = load_python_launch_file_as_module(str(HERE / "lib" / "parameters.py"))

# Arguments that set the parameter of the same name. Without a type, the value is read as YAML.
PARAMETERS = [
    ("scenario", str, "The scenario file"),
    ("robots", str, "The robots' namespaces, as robot1,robot2 or [robot1, robot2]"),
    ("dispatch", str, "action or topic"),
    ("episode_period_s", None, "Time on station; 0 waits for ~/next_episode"),
    ("changeover_waves", None, "The planner's parameter of this name, a whole number"),
    ("turn_time_s", None, "What a changeover allows for a camera's turn"),
    ("use_sim_time", None, "true takes the time from /clock"),
]
# Topics that the argument NAME_topic remaps.
TOPICS = [
    ("map", "The occupancy grid. With Nav2's multi-robot bringup, one robot's, such as /robot1/map"),
    ("road_map", "The road network"),
    ("keepout_filter_mask", "Nav2's keep-out mask"),
]


def declare_arguments() -> list[Action]:
    abouts = {
        **{name: f"{about}. If empty, as in the file" for name, _, about in PARAMETERS},
        **{f"{topic}_topic": f"{about}. If empty, {topic}" for topic, about in TOPICS},
        # Not params_file: a launch file that includes both this one and Nav2's would hand Nav2's file on.
        "planner_params_file": f"All parameters. If empty, {DEFAULTS}",
    }
    return [DeclareLaunchArgument(name, default_value="", description=about) for name, about in abouts.items()]


def create_planner(context: LaunchContext, **options: object) -> Node:
    """Changes the launch configurations, so it needs a scope of its own, within which the node must start."""
    given = context.launch_configurations
    name = parameters.full_name(context, "cordon_planner")
    inherited = parameters.from_parent(context, name)
    if file := given["planner_params_file"]:
        own = parameters.from_file(Path(file).expanduser(), name)
        if not own:
            get_logger("cordon").warning(f"{file} sets nothing for {name}; its key must be cordon_planner or /**")
        merged = inherited | own
    else:
        merged = parameters.from_file(DEFAULTS, name) | inherited
    merged |= parameters.from_arguments(context, {key: kind for key, kind, _ in PARAMETERS})
    given["global_params"] = []
    # The first rule for a topic wins, and Node would put its own after the parent's.
    remappings = [(topic, target) for topic, _ in TOPICS if (target := given[f"{topic}_topic"])]
    given["ros_remaps"] = [*remappings, *given.get("ros_remaps", [])]
    return Node(
        package="cordon",
        executable="cordon-planner",
        parameters=[parameters.write("cordon_planner", merged)],
        output="screen",
        # Time to cancel the robots' goals, before launch ends the planner by force.
        sigterm_timeout="15",
        **options,
    )


def generate_launch_description() -> LaunchDescription:
    # Outside a group, the arguments' defaults would replace those of every file that is included later.
    start = OpaqueFunction(function=lambda context: [create_planner(context)])
    return LaunchDescription([GroupAction([*declare_arguments(), start])])
