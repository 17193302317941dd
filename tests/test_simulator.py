"""cordon-sim's robots behave as Nav2 does, seen from rclpy's action client."""

import math
import os
import signal

import pytest
from action_msgs.msg import GoalStatus
from action_msgs.srv import CancelGoal
from nav2_msgs.action import NavigateToPose
from rosgraph_msgs.msg import Clock

from harness import Nav2Client, Simulator, corridors, occupancy_grid, pose_at, write_grid, xy

SUCCEEDED, CANCELED, ABORTED = GoalStatus.STATUS_SUCCEEDED, GoalStatus.STATUS_CANCELED, GoalStatus.STATUS_ABORTED
FAR = (13, 1)


def start(world, grid=None, **parameters):
    """One robot at (1, 1). It is slow enough to be interrupted, unless `speed_mps` says otherwise."""
    parameters = {"robots": ["a"], "start_positions_m": [1, 1], "speed_mps": 0.3, **parameters}
    simulator = Simulator(world, map=write_grid(world, grid or corridors(2)), **parameters)
    return simulator, Nav2Client(world, "a").connect()


def assert_aborted(outcome, error_code):
    assert outcome.status == ABORTED
    if os.environ["ROS_DISTRO"] != "humble":
        assert outcome.result.error_code == error_code


def assert_parked(robot):
    robot.world.run_for(0.5)
    count = len(robot.estimates)
    robot.world.run_for(1.5)
    assert len(robot.estimates) == count


class SimulatedTime:
    """Makes the test the master of the robots' time, whatever the machine's load."""

    def __init__(self, world):
        self.world, self.now_s = world, 100.0
        world.tickers.append(self.publish)

    def publish(self, _now):
        clock = Clock()
        clock.clock.sec, clock.clock.nanosec = divmod(round(self.now_s * 1e9), 10**9)
        self.world.publish("/clock", clock, qos=1)

    def advance(self, robot, seconds):
        """Returns once the robot's feedback has the new time."""
        self.now_s += seconds

        def is_there():
            stamp = robot.feedback[-1].current_pose.header.stamp
            return stamp.sec + stamp.nanosec / 1e9 >= self.now_s - 1e-6

        self.world.wait_until(lambda: robot.feedback and is_there(), "feedback at the new time")


def start_in_simulated_time(world, target, **parameters):
    """A robot that has its path to `target` and drives at 1 m/s, while time stands still."""
    time = SimulatedTime(world)
    _, robot = start(world, use_sim_time=True, speed_mps=1, **parameters)
    goal = robot.send(target)
    time.advance(robot, 0)
    world.wait_until(lambda: robot.feedback[-1].distance_remaining > 0, "a path")
    return time, robot, goal


def test_a_robot_drives_round_a_wall_at_its_speed(world):
    time, robot, goal = start_in_simulated_time(world, (5, 1), grid=occupancy_grid(6, 6, [(2.8, 0, 3.2, 4)]))
    length_m = robot.feedback[-1].distance_remaining
    assert 7.5 < length_m < 9
    for step in range(1, int(length_m / 0.2)):
        time.advance(robot, 0.2)
        x, y = xy(robot.feedback[-1].current_pose.pose.position)
        assert math.hypot(max(abs(x - 3) - 0.2, 0), max(y - 4, 0)) > 0.15
        assert robot.feedback[-1].distance_remaining == pytest.approx(length_m - 0.2 * step, abs=1e-3)
    time.now_s += 1
    assert robot.result(goal).status == SUCCEEDED
    robot.wait_at((5, 1))
    assert {each.current_pose.header.frame_id for each in robot.feedback} == {"map"}


def test_amcl_is_latched_and_speaks_only_after_a_quarter_of_a_metre(world):
    time, robot, _ = start_in_simulated_time(world, FAR)
    for _ in range(20):
        time.advance(robot, 0.1)
    assert_parked(robot)
    assert 6 <= len(robot.track) <= 10
    assert math.dist(robot.track[-1], xy(robot.feedback[-1].current_pose.pose.position)) < 0.36
    assert Nav2Client(world, "a").connect().track == robot.track[-1:]


def test_a_pose_on_the_topic_is_a_goal_that_preempts(world):
    _, robot = start(world)
    first = robot.send(FAR)
    publisher = world.node.create_publisher(type(pose_at(FAR)), "/a/goal_pose", 1)
    world.wait_for_server(publisher.get_subscription_count, "goal_pose")
    publisher.publish(pose_at((1, 1.5)))
    assert_aborted(robot.result(first), 0)
    robot.wait_at((1, 1.5))


def test_after_preemption_the_old_path_is_followed_until_the_next_replanning(world):
    time, robot, first = start_in_simulated_time(world, FAR)
    second = robot.send((1, 3))
    assert_aborted(robot.result(first), 0)
    time.advance(robot, 0.9)
    assert robot.feedback[-1].current_pose.pose.position.x > 1.7
    time.advance(robot, 0.2)
    world.wait_until(lambda: 0 < robot.feedback[-1].distance_remaining < 4, "the new path")
    time.now_s += 10
    assert robot.result(second).status == SUCCEEDED
    robot.wait_at((1, 3))


def test_a_preempting_goal_succeeds_at_the_old_position_if_the_old_path_ends_first(world):
    time, robot, first = start_in_simulated_time(world, (1.5, 1))
    second = robot.send(FAR)
    assert_aborted(robot.result(first), 0)
    time.now_s += 0.95
    assert robot.result(second).status == SUCCEEDED
    robot.wait_at((1.5, 1))


def test_a_cancel_stops_the_robot_and_the_status_topic_says_canceled(world):
    _, robot = start(world)
    goal = robot.send(FAR)
    robot.wait_until_driving()
    assert len(robot.cancel(goal).goals_canceling) == 1
    assert robot.result(goal).status == CANCELED
    world.wait_until(lambda: robot.statuses[-1].status_list[0].status == CANCELED, "the status")
    assert_parked(robot)
    assert robot.cancel(goal).return_code == CancelGoal.Response.ERROR_GOAL_TERMINATED


def test_a_cancel_without_an_id_ends_every_goal_and_an_unknown_goal_has_an_unknown_result(world):
    _, robot = start(world)
    assert robot.cancel_all().goals_canceling == []
    goal = robot.send(FAR)
    assert [info.goal_id for info in robot.cancel_all().goals_canceling] == [goal.goal_id]
    assert robot.result(goal).status == CANCELED
    unknown = world.call(NavigateToPose.Impl.GetResultService, f"{robot.action}/_action/get_result")
    assert unknown.status == GoalStatus.STATUS_UNKNOWN


def test_a_goal_sent_just_after_a_cancel_is_aborted_with_it(world):
    simulator, robot = start(world)
    first = robot.send(FAR)
    # It serves one goal a tick. So on thawing it sees the cancel and a goal that it rejects, and then the new goal.
    simulator.set_faults("frozen")
    world.run_for(0.5)
    first.cancel_goal_async()
    robot.client.send_goal_async(NavigateToPose.Goal(), goal_uuid=first.goal_id)
    second = robot.request((1, 3))
    world.run_for(0.5)
    simulator.set_faults()
    assert_aborted(robot.result(world.result(second, "the reply")), 0)
    assert robot.result(first).status == CANCELED


def test_goals_that_nav2_cannot_carry_out_are_accepted_and_then_aborted(world):
    _, robot = start(world, occupancy_grid(8, 4, [(3, 0, 6, 4)]), speed_mps=10)
    assert_aborted(robot.outcome((2, 2), frame_id=""), 0)
    assert_aborted(robot.outcome((2, 2), behavior_tree="missing.xml"), 0)
    assert_aborted(robot.outcome((-5, 2)), 204)
    assert_aborted(robot.outcome((math.nan, 2)), 204)
    assert_aborted(robot.outcome((7, 2)), 208)
    assert robot.feedback[-1].number_of_recoveries > 0
    assert robot.track == [(1, 1)]


def test_a_goal_just_inside_a_wall_succeeds_beside_it(world):
    _, robot = start(world, occupancy_grid(8, 4, [(3, 0, 6, 4)]), speed_mps=10)
    assert robot.outcome((3.05, 2.05)).status == SUCCEEDED
    robot.wait_at((2.75, 2.05))


@pytest.mark.parametrize("signal_number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_ends_it_with_0_while_a_robot_drives(world, signal_number):
    simulator, robot = start(world)
    robot.send(FAR).get_result_async()
    robot.wait_until_driving()
    assert simulator.stop(signal_number) == 0


def test_inactive_rejects_goals_and_aborts_the_running_one(world):
    simulator, robot = start(world, faults=["a/inactive"])
    assert not robot.send(FAR).accepted
    simulator.set_faults()
    goal = robot.send(FAR)
    assert goal.accepted
    simulator.set_faults("inactive")
    assert_aborted(robot.result(goal), 0)


def test_absent_leaves_the_network_and_returns_without_its_goals(world):
    simulator, robot = start(world, robots=["a", "b"], start_positions_m=[1, 1, 1, 3], speed_mps=0.3)
    goal = robot.send(FAR)
    simulator.set_faults("a/absent")
    world.wait_until(lambda: not robot.client.server_is_ready(), "the server to go")
    assert Nav2Client(world, "b").connect().outcome((1.2, 3)).status == SUCCEEDED
    simulator.set_faults()
    assert robot.connect().result(goal).status == GoalStatus.STATUS_UNKNOWN
    assert robot.send(FAR).accepted


def test_frozen_answers_only_when_it_thaws(world):
    simulator, robot = start(world)
    simulator.set_faults("frozen")
    reply = robot.request(FAR)
    world.run_for(1)
    assert not reply.done()
    simulator.set_faults()
    assert world.result(reply, "the reply").accepted


def test_with_lost_replies_an_unanswered_goal_is_running(world):
    _, robot = start(world, faults=["lost_replies"], speed_mps=10)
    reply = robot.request(FAR)
    robot.wait_at(FAR)
    assert not reply.done()


def test_stuck_tries_recoveries_and_gives_up_after_70_s(world):
    time, robot, goal = start_in_simulated_time(world, FAR, faults=["stuck"])
    time.advance(robot, 69)
    assert robot.feedback[-1].number_of_recoveries == 6
    time.now_s += 2
    assert_aborted(robot.result(goal), 105)
    assert robot.track == [(1, 1)]


def test_runaway_drives_on_after_canceled(world):
    time, robot, goal = start_in_simulated_time(world, FAR, faults=["runaway"])
    robot.cancel(goal)
    assert robot.result(goal).status == CANCELED
    time.now_s += 60
    robot.wait_at(FAR)


def test_imprecise_stops_at_the_goal_tolerance(world):
    time, robot, goal = start_in_simulated_time(world, FAR, faults=["imprecise"])
    time.now_s += 60
    assert robot.result(goal).status == SUCCEEDED
    world.wait_until(lambda: robot.track[-1][0] > 2, "a position")
    assert 0.05 < math.dist(robot.track[-1], FAR) < 0.251


def test_the_faults_that_change_only_what_is_reported(world):
    simulator, robot = start(world, speed_mps=50)
    simulator.set_faults("abort")
    assert_aborted(robot.outcome(FAR), 100)
    simulator.set_faults("false_success")
    assert robot.outcome(FAR).status == SUCCEEDED
    simulator.set_faults("unknown_result", "no_amcl")
    assert robot.outcome(FAR).status == GoalStatus.STATUS_UNKNOWN
    assert robot.track == [(1, 1)]
    simulator.set_faults()
    robot.wait_at(FAR)

    refusal = simulator.set_faults("a/stuk")
    assert not refusal.successful
    assert "stuck" in refusal.reason
