"""The faults by which cordon-sim shows the habits of a running Nav2. Their geometry is tested in Rust."""

import math

import pytest
from action_msgs.msg import GoalStatus

from harness import Nav2Client, xy
from harness.maps import two_rooms
from test_simulator import CANCELED, FAR, SUCCEEDED, SimulatedTime, assert_aborted, start, start_in_simulated_time

PAIR = {"robots": ["a", "b"], "grid": two_rooms()}


def position(robot):
    return xy(robot.feedback[-1].current_pose.pose.position)


def assert_gives_up(time, robot, goal):
    """It stands through its recoveries, and then aborts for want of progress."""
    before = position(robot)
    time.advance(robot, 60)
    assert (position(robot), robot.feedback[-1].number_of_recoveries) == (before, 6)
    time.now_s += 11
    assert_aborted(robot.result(goal), 105)


def drive_on(time, robot, target, **details):
    """Sends a goal, and lets time run until it has ended."""
    result = robot.send(target, **details).get_result_async()

    def has_ended():
        time.now_s += 0.01
        return result.done()

    robot.world.wait_until(has_ended, "a goal's result")
    return result.result()


def test_no_sidestep_sets_off_only_for_a_goal_that_faces_the_way_of_travel(world):
    time, robot, goal = start_in_simulated_time(world, (1, 1.4), faults=["no_sidestep"])
    assert_gives_up(time, robot, goal)
    assert drive_on(time, robot, (1, 1.4), yaw_rad=1.3).status == SUCCEEDED
    robot.wait_at((1, 1.4))
    world.wait_until(lambda: robot.yaw_rad == pytest.approx(1.3), "the goal's yaw")


def test_a_turn_to_the_goals_yaw_takes_its_time_and_no_turn_leaves_it_out(world):
    time = SimulatedTime(world)
    simulator, robot = start(world, use_sim_time=True, speed_mps=1, turn_speed_radps=0.5)
    assert drive_on(time, robot, (1.5, 1), yaw_rad=1.0).status == SUCCEEDED
    world.wait_until(lambda: robot.yaw_rad == pytest.approx(1.0), "the goal's yaw")
    # However the path leaves it facing, one of two opposite yaws needs a quarter turn or more.
    times_s = []
    for yaw_rad in (0.0, math.pi):
        began_s = time.now_s
        assert drive_on(time, robot, (1.5, 1), yaw_rad=yaw_rad).status == SUCCEEDED
        times_s.append(time.now_s - began_s)
    assert max(times_s) > 3

    assert simulator.set_faults("no_turn").successful
    assert drive_on(time, robot, (2.5, 1), yaw_rad=1.5).status == SUCCEEDED
    robot.wait_at((2.5, 1))
    assert math.cos(robot.yaw_rad - 1.5) < 0.9


def test_a_wedged_robot_leaves_only_away_from_the_wall(world):
    beside_the_wall = {"grid": two_rooms(), "start_positions_m": [3.5, 0.7], "faults": ["wedging"]}
    time, robot, goal = start_in_simulated_time(world, (3, 3.4), **beside_the_wall)
    assert_gives_up(time, robot, goal)
    assert drive_on(time, robot, (2.5, 1)).status == SUCCEEDED
    assert drive_on(time, robot, (3, 3.4)).status == SUCCEEDED


def test_hiccups_abort_each_goal_after_a_good_stretch(world):
    time, robot, goal = start_in_simulated_time(world, (4, 1), faults=["hiccups"])
    time.advance(robot, 1.9)
    time.now_s += 0.2
    assert_aborted(robot.result(goal), 100)
    assert position(robot)[0] > 2.7
    assert drive_on(time, robot, (4, 1)).status == SUCCEEDED


def test_endless_turn_reaches_the_position_and_goes_on_until_it_is_cancelled(world):
    time, robot, goal = start_in_simulated_time(world, (2, 1), faults=["endless_turn"])
    time.advance(robot, 600)
    robot.wait_at((2, 1))
    yaw_rad = robot.yaw_rad
    time.advance(robot, 1)
    world.wait_until(lambda: robot.yaw_rad != yaw_rad, "a turn")
    assert position(robot) == (2, 1)
    robot.cancel(goal)
    assert robot.result(goal).status == CANCELED


def test_a_solid_robot_drives_round_one_that_stands_in_the_open(world):
    simulator, robot = start(world, **PAIR, start_positions_m=[1, 2, 2, 2], faults=["solid"], speed_mps=4)
    assert robot.outcome((7, 2)).status == SUCCEEDED
    assert all(math.dist(xy(each.current_pose.pose.position), (2, 2)) > 0.499 for each in robot.feedback)
    assert "held up" not in simulator.log


@pytest.mark.parametrize("fault", ["b/absent", "b/frozen"])
def test_a_dead_robot_in_the_doorway_holds_a_solid_one_up_until_it_gives_up(world, fault):
    time, robot, goal = start_in_simulated_time(
        world, (7, 2), **PAIR, start_positions_m=[1, 2, 4, 2], faults=["a/solid", fault]
    )
    time.advance(robot, 10)
    assert 0.5 <= math.dist(position(robot), (4, 2)) < 0.7
    assert_gives_up(time, robot, goal)


def test_a_robot_that_is_held_up_says_so_and_drives_on_when_the_doorway_is_free(world):
    simulator, robot = start(world, **PAIR, start_positions_m=[1, 2, 4, 2], faults=["solid"], speed_mps=10)
    other = Nav2Client(world, "b").connect()
    goal = robot.send((7, 2))
    simulator.wait_for_log("a is held up by b")
    assert other.outcome((6, 3.4)).status == SUCCEEDED
    assert robot.result(goal).status == SUCCEEDED


def test_every_request_for_the_result_of_a_live_goal_is_answered(world):
    _, robot = start(world)
    goal = robot.send(FAR)
    results = [goal.get_result_async() for _ in range(3)]
    robot.wait_until_driving()
    robot.cancel(goal)
    assert [world.result(result, "a result").status for result in results] == [CANCELED] * 3


def test_a_respawned_navigator_has_forgotten_its_goal_and_stops_in_silence(world):
    simulator, robot = start(world)
    goal = robot.send(FAR)
    earlier = goal.get_result_async()
    # Requests for results are taken in order, so the probe's shows that the server holds the one above.
    probe = robot.send(FAR, behavior_tree="missing.xml")
    assert_aborted(robot.result(probe), 0)

    simulator.set_faults("respawn")
    assert robot.result(goal).status == GoalStatus.STATUS_UNKNOWN
    world.run_for(1)
    heard = len(robot.feedback), len(robot.estimates)
    world.run_for(1.5)
    assert (len(robot.feedback), len(robot.estimates)) == heard
    assert robot.client.server_is_ready()
    assert not earlier.done()
    assert robot.outcome(robot.track[-1]).status == SUCCEEDED
