"""The ways in which users start Cordon: scripts/demo, the launch files, and colcon."""

import json
import os
import re
import shutil
import signal
import socket
import subprocess
import sys
import textwrap
from pathlib import Path

import pytest
import yaml
from geometry_msgs.msg import PoseWithCovarianceStamped
from nav_msgs.msg import OccupancyGrid
from rcl_interfaces.srv import GetParameters
from rclpy.parameter import parameter_value_to_python

import private_domain
from harness import ROOT, Observer, Process, World, add_robots, corridors, corridors_scenario, write_yaml

needs_ros2 = pytest.mark.skipif(not shutil.which("ros2"), reason="needs `ros2 launch`, which the ROS wheels lack")
PLANNER, DEMO = ROOT / "launch/planner.launch.py", ROOT / "launch/demo.launch.py"
FLOOR = str(ROOT / "config/floor.yaml")
SECOND_EPISODE = "episode 2"

PARENT = """
import json, os
from launch import LaunchDescription
from launch.actions import *
from launch.event_handlers import OnProcessStart
from launch_ros.actions import *

def include(file, **arguments):
    return IncludeLaunchDescription(file, launch_arguments=arguments.items())

def planner(**arguments):
    return include({planner!r}, **{{"scenario": {floor!r}, "robots": "a,b", **arguments}})

def demo(**arguments):
    return include({demo!r}, **arguments)

def snapshot(name):
    def save(context):
        state = {{"configurations": context.launch_configurations, "environment": dict(os.environ)}}
        with open(os.path.join(os.path.dirname(__file__), name), "w") as file:
            json.dump(state, file)
        print("saved", name, flush=True)
    return OpaqueFunction(function=save)

def generate_launch_description():
    return LaunchDescription([{actions}])
"""


def launch(world, name, **arguments):
    return Process(world, ["ros2", "launch", "cordon", name, *(f"{key}:={value}" for key, value in arguments.items())])


def launch_text(world, name, text):
    (world.folder / name).write_text(textwrap.dedent(text))
    return Process(world, ["ros2", "launch", world.folder / name])


def launch_parent(world, actions):
    """Runs a user's launch file with these actions, which may call the functions of PARENT."""
    text = PARENT.format(planner=str(PLANNER), demo=str(DEMO), floor=FLOOR, actions=actions)
    return launch_text(world, "parent.launch.py", text)


def parameter_file(world, sections):
    path = write_yaml(world, {})
    path.write_text(yaml.safe_dump({key: {"ros__parameters": each} for key, each in sections.items()}, sort_keys=False))
    return str(path)


def assert_parameters(world, node="/cordon_planner", **wanted):
    values = world.call(GetParameters, f"{node}/get_parameters", names=list(wanted)).values
    assert dict(zip(wanted, map(parameter_value_to_python, values), strict=True)) == wanted


def wait_for_subscriber(world, topic):
    world.wait_until(lambda: world.node.count_subscribers(topic), f"a subscriber of {topic}")


def process_id(launched, program):
    started = rf"\[{program}-\d+\]: process started with pid \[(\d+)\]"
    return int(launched.world.wait_until(lambda: re.search(started, launched.log), f"{program} to start")[1])


def environment_of(launched, program):
    entries = Path(f"/proc/{process_id(launched, program)}/environ").read_text().split("\0")
    return dict(entry.split("=", 1) for entry in entries if entry)


def this_domain():
    return os.environ["ROS_DOMAIN_ID"]


@pytest.mark.parametrize(
    "arguments", [[], ["--scenario", ROOT / "config/roads.yaml", "--speed-mps", "300"]], ids=["cameras", "roads"]
)
def test_the_demo_shows_episodes_posts_arrivals_and_the_guarantee_and_ends(world, arguments):
    demo = Process(world, [ROOT / "scripts/demo", "--episodes", "2", *arguments])
    assert demo.wait_for_exit(deadline_s=600) == 0
    assert 0 < float(re.search(r"Guarantee: +(\S+)", demo.log)[1]) < 1
    # On a busy machine the first episode may be over before DDS has found the planner.
    episodes = re.split(r"Episode \d+: .* posts at \(", demo.log)[1:]
    assert [episode.count("arrived at its post") for episode in episodes if "On station" in episode] == [3, 3]
    turns = [episode.count("turned to face") for episode in episodes if "On station" in episode]
    assert turns == ([0, 0] if arguments else [3, 3])


def test_a_demo_that_cannot_run_says_why_and_fails(world):
    demo = Process(world, [ROOT / "scripts/demo", "--scenario", "nowhere.yaml"])
    assert demo.wait_for_exit() == 1
    assert re.search(r"ERROR.*nowhere\.yaml", demo.log)


@needs_ros2
def test_planner_launch_takes_the_scenario_the_robots_and_the_map_topic(world):
    robots = add_robots(world, a=(1, 1), b=(1, 3))
    world.publish("/a/map", corridors(3))
    planner, scenario = Observer(world), write_yaml(world, corridors_scenario())
    process = launch(
        world, "planner.launch.py", scenario=scenario, robots="[a, b]", map_topic="/a/map", episode_period_s=1
    )
    planner.wait_on_station(2)
    assert all(robot.requests for robot in robots)
    assert process.stop() == 0
    assert "finished cleanly" in process.log


@needs_ros2
def test_planner_launch_passes_changeover_waves_on(world):
    process = launch(world, "planner.launch.py", scenario=FLOOR, robots="a", changeover_waves="many")
    process.wait_for_log("parameter changeover_waves")


@needs_ros2
@pytest.mark.parametrize("section", ["/**", "**", "cordon_planner", "/cordon_planner"])
def test_arguments_win_over_the_parent_and_the_file_whatever_their_sections_and_types(world, section):
    others = {"use_sim_time": False, "dispatch": "action", "episode_period_s": 7, "robots": ["x"]}
    file = parameter_file(world, {section: others})
    launch_parent(
        world,
        f"""SetParameter("use_sim_time", False), SetParametersFromFile({file!r}), planner(planner_params_file={file!r},
            use_sim_time="True", dispatch="topic", episode_period_s="5.5")""",
    )
    assert_parameters(world, use_sim_time=True, dispatch="topic", episode_period_s=5.5, robots=["a", "b"])


@needs_ros2
def test_the_parents_parameters_win_over_the_defaults(world):
    file = parameter_file(
        world, {"/**": {"patience_s": 1.0}, "cordon_planner": {"patience_s": 2.5}, "amcl": {"patience_s": 3.0}}
    )
    launch_parent(
        world,
        f"""SetParameter("use_sim_time", True), SetParameter("frame_id", "site"), SetParametersFromFile({file!r}),
            planner(dispatch="topic")""",
    )
    assert_parameters(world, use_sim_time=True, frame_id="site", patience_s=2.5, dispatch="topic", retry_period_s=15)


@needs_ros2
def test_the_given_file_wins_over_the_parents_parameters_and_is_read_as_ros_reads_it(world):
    parents = parameter_file(world, {"/**": {"use_sim_time": True}, "cordon_planner": {"robots": ["x"], "seed": 1}})
    own = world.folder / "own.yaml"
    own.write_text('/**:\n  ros__parameters: {robots: [c, d], seed: 2, patience_s: 1e1, frame_id: "12"}\n')
    launch_parent(world, f"SetParametersFromFile({parents!r}), planner(robots='', planner_params_file={str(own)!r})")
    assert_parameters(world, use_sim_time=True, robots=["c", "d"], seed=2, patience_s=10, frame_id="12")


@needs_ros2
@pytest.mark.parametrize("text", [None, "cordon_planner: [", "cordon_planner: {seed: 1}", "seed: 1", "[seed]"])
def test_a_missing_or_garbled_parameter_file_is_named_and_nothing_starts(world, text):
    file = world.folder / "garbled.yaml"
    if text:
        file.write_text(text)
    process = launch(world, "planner.launch.py", scenario=FLOOR, robots="a", planner_params_file=file)
    assert process.wait_for_exit() == 1
    assert "garbled.yaml" in process.log
    assert "process started" not in process.log


@needs_ros2
def test_a_parameter_file_for_another_node_gets_a_warning(world):
    file = parameter_file(world, {"planner": {"seed": 1}})
    process = launch(world, "planner.launch.py", scenario=FLOOR, robots="a", planner_params_file=file)
    process.wait_for_log("sets nothing for /cordon_planner")


@needs_ros2
def test_the_planner_follows_the_use_sim_time_that_its_parent_declared(world):
    launch_parent(world, 'DeclareLaunchArgument("use_sim_time", default_value="true"), planner()')
    assert_parameters(world, use_sim_time=True)


@needs_ros2
def test_a_topic_argument_wins_over_the_parents_remapping_which_holds_for_the_rest(world):
    scenario = write_yaml(world, corridors_scenario())
    launch_parent(
        world,
        f"""SetRemap("map", "/parents_map"), SetRemap("keepout_filter_mask", "/parents_mask"),
            planner(scenario={str(scenario)!r}, map_topic="/given_map")""",
    )
    wait_for_subscriber(world, "/given_map")
    wait_for_subscriber(world, "/parents_mask")


@needs_ros2
def test_two_planners_in_two_namespaces_have_their_own_settings_and_robots(world):
    robots = add_robots(world, **{"north/a": (1, 1), "south/c": (1, 1)})
    world.publish("/map", corridors(3))
    scenario = str(write_yaml(world, corridors_scenario()))
    file = parameter_file(world, {"/north/cordon_planner": {"seed": 1}, "/south/cordon_planner": {"seed": 2}})
    launch_parent(
        world,
        f"""SetLaunchConfiguration("map_topic", "/map"), SetParametersFromFile({file!r}),
            GroupAction([PushRosNamespace("north"), planner(scenario={scenario!r}, robots="a", episode_period_s="9")]),
            GroupAction([PushRosNamespace("south"), planner(scenario={scenario!r}, robots="c")])""",
    )
    assert_parameters(world, "/north/cordon_planner", seed=1, episode_period_s=9)
    assert_parameters(world, "/south/cordon_planner", seed=2, episode_period_s=60)
    world.wait_until(lambda: all(robot.requests for robot in robots), "a goal for each robot")


XML = f"""
    <launch>
      <set_parameter name="use_sim_time" value="true"/>
      <group>
        <push-ros-namespace namespace="site"/>
        <include file="$(find-pkg-share cordon)/launch/planner.launch.py">
          <arg name="scenario" value="{FLOOR}"/>
          <arg name="robots" value="a,b"/>
          <arg name="episode_period_s" value="5"/>
        </include>
      </group>
    </launch>
"""
YAML = f"""
    launch:
    - set_parameter: {{name: use_sim_time, value: "true"}}
    - push-ros-namespace: {{namespace: site}}
    - include:
        file: $(find-pkg-share cordon)/launch/planner.launch.py
        arg:
        - {{name: scenario, value: "{FLOOR}"}}
        - {{name: robots, value: "[a, b]"}}
        - {{name: episode_period_s, value: "5"}}
"""


@needs_ros2
@pytest.mark.parametrize(("ending", "text"), [("xml", XML), ("yaml", YAML)], ids=["xml", "yaml"])
def test_planner_launch_can_be_included_from_xml_and_yaml(world, ending, text):
    launch_text(world, f"parent.launch.{ending}", text)
    assert_parameters(world, "/site/cordon_planner", use_sim_time=True, robots=["a", "b"], episode_period_s=5)


@needs_ros2
@pytest.mark.parametrize("file", [PLANNER, DEMO], ids=["planner", "demo"])
def test_an_included_file_leaves_its_parent_as_it_was(world, file):
    parent = launch_parent(
        world,
        f"""SetParameter("seed", 1), SetRemap("from", "to"), SetLaunchConfiguration("scenario", {FLOOR!r}),
            SetLaunchConfiguration("robots", "a"), SetLaunchConfiguration("road_map_topic", "roads"),
            snapshot("before"), include({str(file)!r}), snapshot("after"),
            RegisterEventHandler(OnProcessStart(
                on_start=lambda event, _: snapshot("later") if "cordon-planner" in event.process_name else None))""",
    )
    parent.wait_for_log("saved later")
    before, after, later = (json.loads((world.folder / name).read_text()) for name in ("before", "after", "later"))
    assert before == after == later


@needs_ros2
@pytest.mark.parametrize(("file", "names"), [("planner", ["map_topic"]), ("demo", ["map_topic", "domain_id"])])
def test_show_args_lists_the_arguments(world, file, names):
    process = Process(world, ["ros2", "launch", "--show-args", "cordon", f"{file}.launch.py"])
    assert process.wait_for_exit() == 0
    assert all(f"'{name}':" in process.log for name in ["scenario", "use_sim_time", "changeover_waves", *names])


@needs_ros2
def test_demo_launch_passes_faults_to_the_simulator_and_can_be_watched_in_a_given_domain(world):
    planner = Observer(world)
    maps, poses = world.record(OccupancyGrid, "/map"), world.record(PoseWithCovarianceStamped, "/a/amcl_pose")
    process = launch(world, "demo.launch.py", robots="a,b,c", speed_mps=10, faults="c/absent", domain_id=this_domain())
    episode = planner.wait_on_station()
    assert {robot.name: robot.state for robot in episode.robots} == {"a": "on_post", "b": "on_post", "c": "out"}
    world.wait_until(lambda: maps and poses, "the map and a pose")
    assert process.stop() == 0
    assert process.log.count("finished cleanly") == 3


@needs_ros2
def test_an_included_demo_and_its_parents_processes_end_independently(world):
    parent = launch_parent(
        world,
        f"""demo(domain_id={this_domain()!r}, speed_mps="10"),
            ExecuteProcess(cmd=["true"]), ExecuteProcess(cmd=["sleep", "1000"], name="other"),
            ExecuteProcess(cmd=["sleep", "1000"], name="last", on_exit=LogInfo(msg="the parent ran on"))""",
    )
    Observer(world).wait_on_station()
    os.kill(process_id(parent, "cordon-sim"), signal.SIGINT)
    world.wait_until(lambda: re.search(r"cordon-planner-\d+\]: process has finished", parent.log), "the planner's end")
    os.kill(process_id(parent, "last"), signal.SIGTERM)
    parent.wait_for_log("the parent ran on")
    assert "to process[other" not in parent.log


@needs_ros2
def test_a_demo_in_its_own_domain_does_not_wait_for_its_parents_clock(world):
    parent = launch_parent(
        world,
        """DeclareLaunchArgument("use_sim_time", default_value="true"), SetParameter("use_sim_time", True),
           SetParameter("speed_mps", 0), demo(speed_mps="10.0", episode_period_s="0.1")""",
    )
    parent.wait_for_log(SECOND_EPISODE)


@needs_ros2
def test_two_demos_run_side_by_side_and_under_a_namespace(world):
    quick = 'demo(speed_mps="10", episode_period_s="0.1")'
    parent = launch_parent(world, f'GroupAction([PushRosNamespace("site"), {quick}]), {quick}')
    for logger in ("[site.cordon_planner]", "[cordon_planner]"):
        parent.wait_for_log(f"{logger}: {SECOND_EPISODE}")
    assert len(set(re.findall(r"ROS_DOMAIN_ID=(\d+)", parent.log))) == 2
    assert "not the demo's" not in parent.log


@needs_ros2
@pytest.mark.parametrize("domain", ["-1", "233", "five"])
def test_a_domain_id_that_is_none_is_refused(world, domain):
    process = launch(world, "demo.launch.py", domain_id=domain)
    assert process.wait_for_exit() == 1
    assert "domain_id" in process.log
    assert "process started" not in process.log


@pytest.fixture
def fleet(world, monkeypatch):
    """Robots with the demo's names in the user's domain, and the user's settings, which all lead to one port.

    Its value tells whether anything has come to a robot or to that port.
    """
    robots = add_robots(world, robot1=(1, 1), robot2=(1, 2), robot3=(1, 3))
    server = world.enter_context(socket.socket(socket.AF_INET, socket.SOCK_DGRAM))
    server.bind(("127.0.0.1", 0))
    server.setblocking(False)
    port = server.getsockname()[1]
    # Fast DDS reads a file of this name in the working folder too.
    profile = world.folder / "DEFAULT_FASTRTPS_PROFILES.xml"
    profile.write_text(
        f"""<profiles><participant profile_name="fleet" is_default_profile="true"><rtps><builtin><initialPeersList>
            <locator><udpv4><address>127.0.0.1</address><port>{port}</port></udpv4></locator>
            </initialPeersList></builtin></rtps></participant></profiles>"""
    )
    servers = world.folder / "servers.json"
    servers.write_text(json.dumps({"ROS_DISCOVERY_SERVER": f"127.0.0.1:{port}"}))
    settings = {
        "FASTRTPS_DEFAULT_PROFILES_FILE": str(profile),
        "FASTDDS_ENVIRONMENT_FILE": str(servers),
        "ROS_DISCOVERY_SERVER": f"127.0.0.1:{port}",
        "ROS_SECURITY_ENABLE": "true",
        "ROS_SECURITY_STRATEGY": "Enforce",
        "ROS_SECURITY_KEYSTORE": str(world.folder / "keystore"),
    }

    def was_reached():
        try:
            return bool(server.recv(1))
        except BlockingIOError:
            return any(robot.requests or robot.topic_goals for robot in robots)

    # Undone before the world restores the environment that it found.
    with monkeypatch.context() as patch:
        patch.chdir(world.folder)
        for name, value in settings.items():
            patch.setenv(name, value)
        yield was_reached


def test_the_demo_reaches_no_robot_through_the_users_settings(world, fleet):
    demo = Process(world, ["env", "RMW_IMPLEMENTATION=rmw_zenoh_cpp", ROOT / "scripts/demo", "--episodes", "1"])
    assert demo.wait_for_exit(deadline_s=600) == 0
    assert not fleet()


@needs_ros2
def test_demo_launch_reaches_no_robot_through_the_users_settings(world, fleet):
    # Set in a parent, since `ros2` itself does not start with a middleware that is not installed.
    zenoh = 'SetEnvironmentVariable("RMW_IMPLEMENTATION", "rmw_zenoh_cpp")'
    process = launch_parent(world, f'{zenoh}, demo(speed_mps="10", episode_period_s="0.1")')
    world.wait_until(lambda: fleet() or SECOND_EPISODE in process.log, "the second episode")
    assert not fleet()
    for program in ("cordon-sim", "cordon-planner"):
        domain = environment_of(process, program)["ROS_DOMAIN_ID"]
        assert domain != this_domain()
        assert f"ROS_DOMAIN_ID={domain}" in process.log


@needs_ros2
@pytest.mark.parametrize("dispatch", ["action", "topic"])
def test_demo_launch_refuses_a_given_domain_that_has_robots(world, dispatch):
    [robot] = add_robots(world, robot1=(1, 1))
    process = launch(world, "demo.launch.py", domain_id=this_domain(), dispatch=dispatch)
    process.wait_for_exit()
    assert "has a robot that is not the demo's" in process.log
    assert not robot.requests and not robot.topic_goals


@needs_ros2
def test_demo_launch_ends_when_nav2_starts_in_its_domain(world):
    process = launch(world, "demo.launch.py", domain_id=this_domain(), speed_mps=10)
    Observer(world).wait_on_station()
    world.create_node("controller_server", "/robot1")
    process.wait_for_exit()
    assert "as /robot1/controller_server shows" in process.log
    assert process.log.count("finished cleanly") == 2


def test_the_demo_ends_when_a_robot_comes_into_its_domain(world, monkeypatch):
    demo = Process(world, [ROOT / "scripts/demo", "--episodes", "1000"])
    world.wait_until(lambda: "On station" in demo.log, "the first episode", deadline_s=600)
    with monkeypatch.context() as patch:
        patch.setenv("ROS_DOMAIN_ID", re.search(r"In ROS domain (\d+)", demo.log)[1])
        world.enter_context(World(world.folder)).publish("/robot1/amcl_pose", PoseWithCovarianceStamped())
    assert demo.wait_for_exit() == 1
    assert "as /robot1/amcl_pose shows" in demo.log


@pytest.mark.parametrize("topic", ["/amcl_pose", "/rover/odom", "/a/navigate_to_pose/_action/status"])
def test_the_lookout_knows_a_robot_by_what_it_publishes(world, topic):
    world.publish(topic, PoseWithCovarianceStamped())
    lookout = Process(world, [sys.executable, ROOT / "launch/lib/lookout.py"])
    assert lookout.wait_for_exit() == 1
    assert topic in lookout.log


def test_isolation_drops_every_setting_of_discovery_and_security_and_keeps_the_rest():
    kept = {"PATH": "/bin", "ROS_DISTRO": "jazzy", "ROS_LOG_DIR": "log", "RCUTILS_COLORIZED_OUTPUT": "1"}
    dropped = """CYCLONEDDS_URI FASTDDS_BUILTIN_TRANSPORTS FASTDDS_DEFAULT_PROFILES_FILE FASTDDS_ENVIRONMENT_FILE
        FASTRTPS_DEFAULT_PROFILES_FILE RMW_FASTRTPS_USE_QOS_FROM_XML ROS2_EASY_MODE ROS_AUTOMATIC_DISCOVERY_RANGE
        ROS_DISCOVERY_SERVER ROS_DOMAIN_ID ROS_LOCALHOST_ONLY ROS_SECURITY_ENABLE ROS_SECURITY_ENCLAVE_OVERRIDE
        ROS_STATIC_PEERS ROS_SUPER_CLIENT SKIP_DEFAULT_XML_FILE ZENOH_CONFIG_OVERRIDE ZENOH_SESSION_CONFIG_URI"""
    kept["AMENT_PREFIX_PATH"] = os.environ["AMENT_PREFIX_PATH"]
    environment = private_domain.isolated({**kept, **dict.fromkeys(dropped.split(), "the user's")}, 5)
    assert kept.items() <= environment.items()
    assert "the user's" not in environment.values()
    assert (environment["ROS_DOMAIN_ID"], environment["ROS_AUTOMATIC_DISCOVERY_RANGE"]) == ("5", "LOCALHOST")
    assert private_domain.isolated({**kept, "ROS_DISTRO": "humble"}, 5)["ROS_LOCALHOST_ONLY"] == "1"


@pytest.mark.parametrize(
    ("installed", "users", "chosen"),
    [
        ("fastrtps cyclonedds", "cyclonedds", "cyclonedds"),
        ("fastrtps cyclonedds zenoh", "zenoh", "fastrtps"),
        ("cyclonedds zenoh", "zenoh", "cyclonedds"),
        ("zenoh", "zenoh", None),
    ],
)
def test_isolation_uses_only_a_middleware_that_can_be_held_to_this_machine(tmp_path, installed, users, chosen):
    index = tmp_path / "share/ament_index/resource_index/packages"
    index.mkdir(parents=True)
    for name in installed.split():
        (index / f"rmw_{name}_cpp").touch()
    environment = {"AMENT_PREFIX_PATH": str(tmp_path), "RMW_IMPLEMENTATION": f"rmw_{users}_cpp"}
    if chosen:
        assert private_domain.isolated(environment, 5)["RMW_IMPLEMENTATION"] == f"rmw_{chosen}_cpp"
    else:
        with pytest.raises(RuntimeError, match="rmw_fastrtps_cpp"):
            private_domain.isolated(environment, 5)


def test_a_free_domain_is_neither_the_users_nor_one_in_use(monkeypatch):
    monkeypatch.setattr(private_domain, "domains_in_use", lambda: set(private_domain.DOMAINS) - {5})
    with socket.socket(socket.AF_UNIX) as lock, pytest.raises(RuntimeError, match="in use"):
        private_domain.reserve(lock, {"ROS_DOMAIN_ID": "05"}, preferred=5)


def test_a_domain_with_a_node_is_in_use(world):
    assert int(this_domain()) in private_domain.domains_in_use()


@pytest.mark.skipif(not shutil.which("colcon"), reason="needs colcon")
def test_colcon_finds_the_two_packages_in_a_used_checkout_and_nothing_else(tmp_path):
    (tmp_path / "src").mkdir()
    (tmp_path / "src" / "cordon").symlink_to(ROOT)
    command = ["colcon", "--log-level", "info", "build", "--packages-skip-regex", "."]
    log = subprocess.check_output(command, cwd=tmp_path, text=True, stderr=subprocess.STDOUT)
    assert sorted(re.findall(r"Skipping package '(\w+)'", log)) == ["cordon", "cordon_msgs"]
