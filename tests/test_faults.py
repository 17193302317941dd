"""Robots that fail, and a planner that is stopped, over DDS. crates/cordon-fleet tests the timing."""

import math
import signal

import pytest
from geometry_msgs.msg import PoseWithCovarianceStamped
from rclpy.qos import qos_profile_sensor_data
from rosgraph_msgs.msg import Clock

from harness import Fault, Robot, crossing, pose_at, xy
from lanes_fleet import IMPATIENT, LANES, make_robots, start, status_of, value, wait_for_team
from soak import soak


@pytest.mark.parametrize(
    "fault", [Fault.ABSENT, Fault.FROZEN, Fault.REJECT, Fault.ABORT, Fault.STALL, Fault.FALSE_SUCCESS]
)
def test_a_failing_robot_is_taken_out_and_rejoins(world, fault):
    robots = make_robots(world)
    robots[1].fault = fault
    planner = start(world, robots, **IMPATIENT)

    episode = wait_for_team(planner, 2)
    assert status_of(episode, robots[1]).state == "out"
    planner.wait_for_diagnostics(guarantee=value(2))
    assert sorted(map(xy, episode.posts)) == sorted(robot.position for robot in robots[::2])

    robots[1].fault = Fault.NONE
    episode = wait_for_team(planner, 3)
    assert episode.guarantee == value(3)
    assert sorted(map(xy, episode.posts)) == sorted(robot.position for robot in robots)
    assert not any(robot.preemptions for robot in robots)


def test_a_late_server_holds_up_nobody(world):
    robots = make_robots(world)
    robots[0].fault = Fault.ABSENT
    planner = start(world, robots, patience_s=600)
    planner.wait_for_episode(lambda episode: sum(r.state == "on_post" for r in episode.robots) == 2, "two arrivals")
    assert planner.trigger("next_episode").success
    robots[0].fault = Fault.NONE
    assert planner.wait_on_station().number == 2


def test_the_error_of_localisation_counts_in_the_plan_and_in_every_offset(world):
    robots = make_robots(world, LANES)
    planner = start(world, robots, goal_tolerance_m=0.5, arrival_tolerance_m=4.0, localisation_error_m=1.0)
    whole = planner.wait_on_station()
    assert whole.guarantee_in_force == whole.guarantee == pytest.approx(crossing(1.5), rel=1e-6)
    assert "localisation_error_m is 0" not in planner.log

    x, y = robots[0].position
    robots[0].move_to((x, y + 0.99))
    off = planner.wait_for_episode(lambda episode: 0 < episode.guarantee_in_force < whole.guarantee, "a proof")
    assert (off.guarantee_in_force, off.tolerance_in_force_m) == pytest.approx((crossing(2), 2), rel=1e-6)


def test_the_guarantee_in_force_is_proven_for_the_offsets_that_robots_report(world):
    robots = make_robots(world, LANES)
    planner = start(world, robots, goal_tolerance_m=0.5, arrival_tolerance_m=4.0)
    whole = planner.wait_on_station()
    assert whole.guarantee_in_force == whole.guarantee == pytest.approx(crossing(0.5), rel=1e-6)
    planner.wait_for_log("localisation_error_m is 0")

    x, y = robots[0].position
    robots[0].move_to((x, y + 2.99))
    off = planner.wait_for_episode(lambda episode: 0 < episode.guarantee_in_force < whole.guarantee, "a proof")
    assert (off.guarantee_in_force, off.tolerance_in_force_m) == pytest.approx((crossing(3), 3), rel=1e-6)

    robots[0].move_to((x, y + 0.4))
    back = planner.wait_for_episode(lambda episode: episode.guarantee_in_force == whole.guarantee, "the whole figure")
    assert back.tolerance_in_force_m == 0.5
    planner.wait_for_diagnostics(guarantee_in_force=whole.guarantee, tolerance_in_force_m=0.5)


def test_the_guarantee_in_force_leaves_out_a_vanished_robot(world):
    # Two robots on every lane, so that some cover is left whichever is lost.
    robots = make_robots(world, 8)
    planner = start(world, robots, patience_s=600)
    whole = planner.wait_on_station()
    assert whole.guarantee_in_force == whole.guarantee

    robots[3].fault = Fault.ABSENT
    reduced = planner.wait_for_episode(lambda episode: 0 < episode.guarantee_in_force < whole.guarantee, "a proof")
    assert (reduced.number, reduced.guarantee) == (whole.number, whole.guarantee)
    assert reduced.guarantee_in_force == value(4)


def test_a_goal_is_replaced_only_when_it_has_ended(world):
    (robot,) = make_robots(world, 1, drive_s=600)
    planner = start(world, [robot], **IMPATIENT | {"stall_timeout_s": 600, "patience_s": 600})
    world.wait_until(lambda: robot.target, "a goal")
    world.wait_until(lambda: planner.trigger("next_episode").success and len(robot.requests) >= 4, "new goals")
    # Every reply came after its goal was sent, so this lets the last one arrive.
    world.run_for(1)
    world.wait_until(lambda: robot.target, "the last goal")
    assert robot.outcomes == ["canceled"] * (len(robot.requests) - 1)

    robot.fault, goals = Fault.IGNORE_CANCEL, len(robot.requests)
    world.wait_until(lambda: planner.trigger("next_episode").success and "has not ended" in planner.log, "a timeout")
    assert len(robot.requests) == goals

    robot.fault, robot.drive_s = Fault.NONE, 0.1
    planner.wait_on_station()
    assert robot.preemptions == 0


def test_a_server_that_restarts_gets_its_goal_again(world):
    (robot,) = make_robots(world, 1, drive_s=600)
    planner = start(world, [robot], **IMPATIENT | {"patience_s": 600})
    post = world.wait_until(lambda: robot.target, "a goal")
    robot.fault = Fault.ABSENT
    robot.fault, robot.drive_s = Fault.NONE, 0.1
    assert (planner.wait_on_station().number, robot.position) == (1, post)


def test_with_no_robot_left_the_planner_says_so_and_waits(world):
    (robot,) = make_robots(world, 1, fault=Fault.REJECT)
    planner = start(world, [robot], **IMPATIENT)
    planner.wait_for_log("no robot is left")
    planner.wait_for_diagnostics(state="no_robots", robots="0", guarantee=0)
    assert not planner.trigger("next_episode").success
    robot.fault = Fault.NONE
    wait_for_team(planner, 1)


def test_feedback_does_for_a_position_and_so_does_an_unlatched_pose(world):
    by_feedback = Robot(world, "by_feedback", (0, 50), amcl=False)
    by_pose = Robot(world, "by_pose", (0, 150), amcl=False, fault=Fault.ABSENT)
    planner = start(world, [by_feedback, by_pose], patience_s=600)
    estimate = PoseWithCovarianceStamped(header=pose_at((0, 0)).header)
    estimate.pose.pose = pose_at(by_pose.position).pose
    world.tickers.append(lambda _: world.publish("by_pose/amcl_pose", estimate, qos_profile_sensor_data))
    planner.wait_for_episode(
        lambda episode: episode.robots[0].state == "on_post" and xy(episode.robots[1].position) == by_pose.position,
        "both positions",
    )


@pytest.mark.parametrize("dispatch", ["action", "topic"])
@pytest.mark.parametrize("signal_number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_ends_the_planner_cleanly(world, dispatch, signal_number):
    robots = make_robots(world, 2, drive_s=600)
    robots[1].fault = Fault.IGNORE_CANCEL
    planner = start(world, robots, dispatch=dispatch)
    world.wait_until(lambda: all(robot.target for robot in robots), "the goals")
    assert planner.stop(signal_number) == 0
    if dispatch == "action":
        assert robots[0].outcomes == ["canceled"]
        assert "robot1 has not confirmed" in planner.log
        assert "robot0 has not confirmed" not in planner.log


def test_a_restarted_planner_takes_over(world):
    robots = make_robots(world, drive_s=600)
    killed = start(world, robots)
    world.wait_until(lambda: all(robot.target for robot in robots), "the goals")
    killed.stop(signal.SIGKILL)
    for robot in robots:
        robot.drive_s = 0.1

    episode = start(world, robots).wait_on_station()
    assert [(robot.outcomes, robot.preemptions) for robot in robots] == [(["canceled", "succeed"], 0)] * 3
    assert all(math.dist(xy(status_of(episode, robot).post), robot.position) < 1e-9 for robot in robots)


def test_simulated_time_runs_the_episodes_and_a_paused_clock_stops_them(world):
    def tick(_now):
        message = Clock()
        message.clock.sec = clock["seconds"] = clock["seconds"] + clock["step"]
        world.publish("/clock", message, 10)

    clock = {"seconds": 1_000_000, "step": 0}
    world.tickers.append(tick)
    robots = make_robots(world)
    planner = start(world, robots, use_sim_time=True, episode_period_s=0.5, **IMPATIENT)
    assert planner.wait_on_station().header.stamp.sec == 1_000_000

    # Nothing times out, and services and diagnostics go on.
    robots[0].fault = Fault.ABSENT
    heard = len(planner.diagnostics)
    world.run_for(6)
    assert planner.episodes[-1].number == 1
    assert len(planner.diagnostics) > heard + 2
    robots[0].fault = Fault.NONE
    assert planner.trigger("next_episode").success
    planner.wait_on_station(2)

    # A reset of the simulation is no time on station, and does not stop the clock either.
    clock["seconds"] = 5
    world.run_for(1)
    assert planner.episodes[-1].number == 2
    clock["step"] = 1
    planner.wait_for_episode(lambda episode: episode.number > 2, "an episode by the timer")
    clock["step"] = 0
    assert planner.stop() == 0


def test_a_short_soak_never_hangs_or_gives_a_robot_two_goals(world):
    result = soak(world, episodes=60, robot_count=5, fault_chance=0.25, seed=1)
    assert result.faults > 5
    assert result.goals > 60
    assert result.preemptions == 0
