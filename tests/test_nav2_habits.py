"""The planner copes with the habits of a running Nav2, which cordon-sim's faults play."""

import itertools
import math

import pytest
from action_msgs.msg import GoalStatus
from geometry_msgs.msg import PoseStamped

from harness import lanes, lanes_scenario, occupancy_grid, xy
from harness.maps import dividing_wall, two_rooms, two_rooms_scenario
from harness.simulator import SimulatedFleet

HELD_UP, REJOINED, STALLED, TAKEN_OUT = "is held up by", "rejoins", "no movement", "is taken out"
# For tests that wait for a robot to be taken out. A false alarm on a busy machine only makes them longer.
HASTY = {"patience_s": 0.5, "retry_period_s": 0.5}


def fleet_for(world, formations, starts, faults, grid=None, **parameters):
    scenario = two_rooms_scenario(formations=[[list(post) for post in posts] for posts in formations])
    return SimulatedFleet(world, grid or two_rooms(), scenario, starts, faults, **parameters)


def fleet_on_lanes(world, formations, starts, faults, **parameters):
    """For a mix of several formations, which is proven far sooner on roads than on a floor."""
    count = 1 + len(starts)
    scenario = lanes_scenario(count) | {"defenders": len(starts), "formations": formations}
    return SimulatedFleet(world, lanes(count), scenario, starts, faults, speed_mps=300, **parameters)


def posts_of(fleet, episode):
    """Every post of the mix from which `episode` was drawn."""
    return {xy(post) for formation in fleet.planner.strategy_of(episode).formations for post in formation.positions}


def wait_until_out(fleet):
    fleet.planner.wait_for_episode(lambda episode: episode.robots[0].state == "out", "the robot to be taken out")


def release_after_a_while(fleet):
    """Keeps the stuck robots where they are for longer than any other needs to run into them."""
    fleet.world.wait_until(lambda: any(robot.goals for robot in fleet.robots.values()), "a goal")
    fleet.world.run_for(2.5)
    fleet.simulator.set_faults("solid")


def test_a_post_just_beside_the_robot_is_reached(world):
    post = (3.05, 2.15)
    fleet = fleet_for(world, [[post]], {"a": (3.05, 1.55)}, ["no_sidestep"]).begin(STALLED)
    assert fleet.wait_on_station().number == 1
    fleet.robots["a"].wait_at(post)


def test_a_robot_with_its_back_to_its_way_is_turned_round(world):
    post = (1.05, 2.05)
    fleet = fleet_for(world, [[post]], {"a": (3.05, 2.05)}, ["no_u_turn"]).begin(STALLED)
    assert fleet.wait_on_station().number == 1
    fleet.robots["a"].wait_at(post)


def test_a_goal_faces_the_way_that_the_robot_arrives(world):
    # The post is due east, but the drive ends southwards from the doorway.
    post = (4.75, 0.55)
    fleet = fleet_for(world, [[post]], {"a": (3.05, 0.55)}, ["none"], two_rooms([3]), dispatch="topic")
    goals = world.record(PoseStamped, "/a/goal_pose", latched=False)
    world.wait_for_server(lambda: world.node.count_publishers("/a/goal_pose"), "goal_pose")
    fleet.begin().wait_on_station()
    # It is turned where it stands first.
    drives = world.wait_until(lambda: [goal for goal in goals if xy(goal.pose.position) == post], "the goal")
    orientation = drives[0].pose.orientation
    assert math.sin(2 * math.atan2(orientation.z, orientation.w)) < -0.7


@pytest.mark.parametrize(("fault", "start"), [("stuck", (3.6, 2)), ("endless_turn", (1, 2))])
def test_a_robot_at_rest_by_its_post_has_arrived_and_its_goal_is_cancelled(world, fault, start):
    fleet = fleet_for(world, [[(4, 2)]], {"a": start}, [fault], reply_timeout_s=3).begin(STALLED)
    assert fleet.wait_on_station().number == 1
    fleet.robots["a"].wait_for_goal(GoalStatus.STATUS_CANCELED)
    fleet.planner.wait_for_episode(lambda episode: episode.guarantee_in_force > 0, "a guarantee in force")


def test_a_robot_that_gains_ground_between_aborts_stays_in_the_team(world):
    fleet = fleet_for(world, [[(4, 6)]], {"a": (0.6, 0.6)}, ["hiccups"], two_rooms([6], 8), speed_mps=1.3, patience_s=1)
    assert fleet.begin(TAKEN_OUT).wait_on_station().number == 1
    assert "aborted the goal" in fleet.planner.log


def test_by_topic_a_goal_that_is_aborted_unheard_is_sent_again_before_the_robot_stalls(world):
    by_topic = {"dispatch": "topic", "reply_timeout_s": 1, "speed_mps": 1.3}
    fleet = fleet_for(world, [[(3, 6)]], {"a": (0.6, 2)}, ["hiccups"], two_rooms([6], 8), **by_topic)
    assert fleet.begin(STALLED).wait_on_station().number == 1
    world.wait_until(lambda: len(fleet.robots["a"].goals) > 1, "a second goal")
    assert fleet.robots["a"].goals[0].status == GoalStatus.STATUS_ABORTED


def test_a_doubted_post_is_visited_so_that_the_next_episode_has_the_whole_guarantee(world):
    formations, patient = [[[50, 0]], [[50, 100]]], {"patience_s": 600, "stall_timeout_s": 600}
    fleet = fleet_on_lanes(world, formations, {"a": (0, 50)}, ["abort"], **patient).begin()
    world.wait_until(lambda: fleet.planner.diagnostic("doubted_posts"), "a doubted post")
    first = fleet.planner.wait_for_episode(lambda episode: episode.posts, "a draw")
    # From here on it fails no more, but cannot clear the doubt before the other post is drawn.
    fleet.simulator.set_faults("stuck")
    other = fleet.draw_other_than(first)
    fleet.simulator.set_faults()

    episode = fleet.wait_on_station(other.number)
    assert episode.guarantee_in_force == episode.guarantee > 0
    robot = fleet.robots["a"]
    robot.wait_at(xy(other.posts[0]))
    assert min(math.dist(position, xy(first.posts[0])) for position in robot.track) <= 0.5


def test_a_robot_on_a_doorway_post_moves_on_before_another_takes_its_place(world):
    # c has the longest drive whatever the others do, and the sum is least if a stays and b goes through it.
    starts = {"a": (4, 2), "b": (3.1, 1.2), "c": (0.5, 0.5)}
    doorway, beyond, corner = (4, 2), (5, 1.2), (0.5, 3.5)
    fleet = fleet_for(world, [[doorway, beyond, corner]], starts, ["solid", "a/stuck"]).begin(HELD_UP, TAKEN_OUT)
    release_after_a_while(fleet)
    assert fleet.wait_on_station().number == 1
    for name, post in {"a": beyond, "b": doorway, "c": corner}.items():
        fleet.robots[name].wait_at(post)


def test_no_two_robots_are_sent_head_on_through_a_doorway(world):
    # The longest drive is shortest if a goes east through the doorway, which b leaves westwards.
    starts, posts = {"a": (3, 0.5), "b": (4, 6)}, [(5.2, 6), (3, 11.5)]
    fleet = fleet_for(world, [posts], starts, ["solid", "b/stuck"], two_rooms([6], 12)).begin(HELD_UP, TAKEN_OUT)
    release_after_a_while(fleet)
    assert fleet.wait_on_station().number == 1


@pytest.mark.parametrize("better_post", [[4, 2], [4.7, 2]], ids=["on_it", "behind_it"])
@pytest.mark.parametrize("key", ["placement", "formations"])
def test_no_post_is_blocked_by_a_robot_that_is_out(world, better_post, key):
    posts = [[2.9, 2], better_post]
    scenario = two_rooms_scenario(**{key: posts if key == "placement" else [posts]})
    fleet = SimulatedFleet(world, two_rooms(), scenario, {"a": (1, 1), "b": (4, 2)}, ["solid"], **HASTY)
    fleet.simulator.set_faults("solid", "b/absent")
    episode = fleet.begin(HELD_UP).planner.wait_for_episode(
        lambda episode: episode.state == "on_station" and [each.state for each in episode.robots] == ["on_post", "out"],
        "a to be on station without b",
    )
    assert posts_of(fleet, episode) == {(2.9, 2)}


@pytest.mark.parametrize(("parameters", "clearance_m"), [({}, 0.4), ({"post_margin_m": 0.35}, 0.6)])
def test_posts_keep_a_margin_from_the_walls(world, parameters, clearance_m):
    # Only the intruder fits through the slit, so the best post is as near to it as a robot may stand.
    walls, cell_m = dividing_wall([2], width_m=0.4), 0.05
    grid = occupancy_grid(8, 4, walls, cell_m)
    fleet = SimulatedFleet(world, grid, two_rooms_scenario(), {"a": (1, 1)}, ["wedging"], **parameters).begin()
    for (x, y), (left, bottom, right, top) in itertools.product(posts_of(fleet, fleet.wait_on_station()), walls):
        # A post may lie anywhere in a cell whose centre has the clearance.
        assert math.hypot(max(left - x, 0, x - right), max(bottom - y, 0, y - top)) > clearance_m - 0.71 * cell_m


def test_a_wedged_robot_is_tried_in_other_directions_until_it_rejoins(world):
    post = (3, 3)
    fleet = fleet_for(world, [[post]], {"a": (3.5, 0.7)}, ["abort"], stall_timeout_s=1, **HASTY).begin()
    wait_until_out(fleet)
    fleet.simulator.set_faults("wedging")
    fleet.wait_on_station(2)
    fleet.robots["a"].wait_at(post)


def test_by_topic_a_robot_that_still_moves_has_not_arrived_and_a_pause_stops_it(world):
    # The wide tolerance makes the last stretch last for many seconds.
    post, by_topic = (4, 10), {"dispatch": "topic", "arrival_tolerance_m": 9.5, "reply_timeout_s": 15}
    fleet = fleet_for(world, [[post]], {"a": (1, 0.5)}, ["none"], two_rooms([10], 12), speed_mps=0.45, **by_topic)
    near = fleet.begin().planner.wait_for_episode(
        lambda episode: math.dist(xy(episode.robots[0].position), post) < 9.3, "the robot to be within the tolerance"
    )
    assert (near.state, near.robots[0].state, near.guarantee_in_force) == ("deploying", "driving", 0)
    assert fleet.planner.trigger("pause").success
    fleet.robots["a"].wait_for_goal(GoalStatus.STATUS_CANCELED)


def test_by_topic_an_inactive_robot_passes_no_trial_with_a_listed_placement(world):
    start, post = (2, 2), (4, 2)
    scenario = two_rooms_scenario(placement=[list(post)])
    parameters = {"dispatch": "topic", "stall_timeout_s": 1, "reply_timeout_s": 0.5, **HASTY}
    fleet = SimulatedFleet(world, two_rooms(), scenario, {"a": start}, ["inactive"], **parameters)
    goals = world.record(PoseStamped, "/a/goal_pose", latched=False)
    wait_until_out(fleet.begin(REJOINED))

    def trials():
        runs = [list(run) for spot, run in itertools.groupby(xy(goal.pose.position) for goal in goals) if spot != post]
        # A pose is repeated once before the robot stalls. More would be a second trial towards the same spot.
        assert all(len(run) <= 2 for run in runs)
        return [run[0] for run in runs]

    world.wait_until(lambda: len(trials()) >= 3, "three trials")
    assert all(math.dist(spot, start) >= 1 - 1e-6 for spot in trials())
    bearings = [math.atan2(y - start[1], x - start[0]) for x, y in trials()]
    assert all(abs(math.remainder(a - b, math.tau)) > 0.3 for a, b in itertools.pairwise(bearings))

    fleet.check_logs()
    fleet.forbidden.clear()
    fleet.simulator.set_faults()
    fleet.wait_on_station(2)


@pytest.mark.parametrize("shift_m", [0, 0.06])
def test_a_robot_whose_post_is_in_both_draws_gets_no_goal(world, shift_m):
    formations = [[[20, 0], [20, 100]], [[20 + shift_m, 0], [20, 200]]]
    # a stops at the edge of its tolerance, so a post that lay a little farther on would cost it a goal.
    fleet = fleet_on_lanes(world, formations, {"a": (0, 0), "b": (0, 150)}, ["a/imprecise"]).begin()
    first = fleet.wait_on_station()
    assert len(posts_of(fleet, first)) == 3
    fleet.wait_on_station(fleet.draw_other_than(first).number)

    def instant(stamp):
        return stamp.sec, stamp.nanosec

    assert all(instant(goal.goal_info.stamp) < instant(first.header.stamp) for goal in fleet.robots["a"].goals)


def test_no_two_posts_of_a_mix_are_nearer_than_the_tolerance(world):
    # It holds for any plan, so the search need not finish.
    brief = {"solve_time_limit_s": 3, "retry_period_s": 0.5}
    fleet = SimulatedFleet(world, two_rooms([1, 3]), two_rooms_scenario(), {"a": (1, 2)}, ["none"], **brief).begin()
    posts = posts_of(fleet, fleet.planner.wait_for_episode(lambda episode: episode.posts, "a draw"))
    assert all(math.dist(a, b) >= 0.25 - 1e-6 for a, b in itertools.combinations(posts, 2)), posts


def test_a_navigator_that_respawns_unseen_is_found_to_have_forgotten_its_goal(world):
    fleet = fleet_for(world, [[(4, 2)]], {"a": (1, 2)}, ["stuck"], stall_timeout_s=60).begin(STALLED, TAKEN_OUT)
    fleet.robots["a"].wait_for_goal(GoalStatus.STATUS_EXECUTING)
    # This lets the planner's request for the result get there, to be forgotten with the goal.
    world.run_for(0.5)
    fleet.simulator.set_faults("respawn")
    fleet.planner.wait_for_log("forgot the goal")
    assert fleet.wait_on_station().number == 1
