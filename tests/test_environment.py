"""What scripts/with-ros promises."""

import json
import os
import shutil
import subprocess
from pathlib import Path

import pytest
from ament_index_python import get_package_share_directory

from harness import ROOT

NAV2_MSGS = Path(get_package_share_directory("nav2_msgs"))
NAV2_JAZZY_HASH = "RIHS01_a56dba8a3234a1215e610180dc703ae25bbf406dded8b54887891c9732857eab"


@pytest.mark.skipif(os.environ["ROS_DISTRO"] != "jazzy", reason="the hash is that of Jazzy's action")
@pytest.mark.skipif(".ros-env" not in NAV2_MSGS.parts, reason="the real nav2_msgs is in use")
def test_the_stand_in_has_the_type_hash_of_nav2_1_3_13():
    description = NAV2_MSGS / "action" / "NavigateToPose.json"
    hashes = {each["type_name"]: each["hash_string"] for each in json.loads(description.read_text())["type_hashes"]}
    assert hashes["nav2_msgs/action/NavigateToPose"] == NAV2_JAZZY_HASH


def test_there_is_one_nav2_msgs_so_the_stand_in_shadows_none():
    marker = "share/ament_index/resource_index/packages/nav2_msgs"
    found = [prefix for prefix in os.environ["AMENT_PREFIX_PATH"].split(":") if Path(prefix, marker).exists()]
    assert len(found) == 1 or ".ros-env" not in ":".join(found)


@pytest.mark.parametrize("program", ["cordon", "cordon-planner", "cordon-sim"])
def test_the_program_is_on_the_path(program):
    assert shutil.which(program)


def test_with_ros_leaves_output_status_and_folder_to_its_command(tmp_path):
    command = [ROOT / "scripts/with-ros", "--no-build", "sh", "-c", "pwd -P; exit 7"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (7, f"{tmp_path.resolve()}\n")


def test_with_ros_inside_with_ros_changes_nothing_that_would_rebuild_r2r():
    watched = ["AMENT_PREFIX_PATH", "CMAKE_PREFIX_PATH", "IDL_PACKAGE_FILTER", "ROS_DISTRO"]
    inner = subprocess.check_output([ROOT / "scripts/with-ros", "--no-build", "printenv", *watched], text=True)
    assert inner.splitlines() == [os.environ[name] for name in watched]


@pytest.mark.parametrize("distribution", ["humble", "jazzy", "kilted", "lyrical"])
def test_a_sourced_ros_is_accepted_if_r2r_builds_on_it_and_then_has_a_stand_in(tmp_path, distribution):
    marker = tmp_path / "share/ament_index/resource_index/packages/rcl"
    marker.parent.mkdir(parents=True)
    marker.touch()
    environment = {"PATH": os.defpath, "AMENT_PREFIX_PATH": str(tmp_path), "ROS_DISTRO": distribution}
    command = ["bash", "-c", 'source scripts/lib/ros.sh && echo "$ros"']
    done = subprocess.run(command, cwd=ROOT, env=environment, capture_output=True, text=True)
    if distribution == "kilted":
        assert done.returncode == 1
        assert "Humble, Jazzy or Lyrical" in done.stderr
    else:
        assert done.stdout == f"{distribution}\n"
        assert (ROOT / "ros/stand_in/nav2_msgs" / distribution / "action/NavigateToPose.action").is_file()
