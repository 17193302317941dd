"""The planner's main job, from a map on a topic to robots on their posts, against rclpy on the other side."""

import json
import math
import subprocess
import sys
from collections import Counter

import pytest
from scipy.stats import chisquare
from visualization_msgs.msg import MarkerArray

from harness import (
    Planner,
    Robot,
    add_robots,
    corridors,
    corridors_scenario,
    crossing,
    lanes,
    lanes_scenario,
    road_map,
    xy,
)


def on_lanes(world, count, robots, **parameters):
    world.publish("road_map", lanes(count))
    return Planner(world, lanes_scenario(count), robots, **parameters)


def posts_of(formation):
    return sorted(map(xy, formation.positions))


def assert_on_the_drawn_posts(planner, episode, robots):
    drawn = posts_of(planner.strategy_of(episode).formations[episode.formation])
    assert sorted(map(xy, episode.posts)) == drawn
    assigned = {status.name: xy(status.post) for status in episode.robots}
    assert sorted(assigned.values()) == drawn
    planner.world.wait_until(lambda: all(robot.target is None for robot in robots), "the robots to stand")
    for robot in robots:
        assert math.dist(robot.position, assigned[robot.name]) <= 0.25


def test_on_a_road_map_robots_get_action_goals_and_the_guarantee_is_the_closed_form(world):
    robots = add_robots(world, a=(0, 0), b=(0, 100), c=(0, 200))
    planner = on_lanes(world, 5, robots)
    markers = world.record(MarkerArray, "/cordon_planner/markers")
    episode = planner.wait_on_station()

    assert_on_the_drawn_posts(planner, episode, robots)
    strategy = planner.strategy_of(episode)
    assert 0.995 * 3 / 5 * crossing() <= strategy.guarantee <= 3 / 5 * crossing() <= strategy.upper_bound
    assert strategy.position_tolerance_m == 0.25
    assert sum(formation.probability for formation in strategy.formations) == pytest.approx(1)
    for robot in robots:
        (goal,) = robot.requests
        turn = goal.pose.orientation
        assert (goal.header.frame_id, goal.header.stamp.sec, goal.header.stamp.nanosec) == ("map", 0, 0)
        assert math.hypot(turn.x, turn.y, turn.z, turn.w) == pytest.approx(1)
        assert robot.topic_goals == []

    world.wait_until(lambda: planner.diagnostic("state") == "on_station", "diagnostics")
    assert planner.diagnostic("robots") == "3"
    assert float(planner.diagnostic("guarantee")) == pytest.approx(strategy.guarantee, abs=1e-3)
    world.wait_until(lambda: markers and markers[-1].markers, "markers")


def test_with_topic_dispatch_robots_get_goal_poses_and_no_action_goals(world):
    robots = add_robots(world, a=(0, 0), b=(0, 100))
    planner = on_lanes(world, 3, robots, dispatch="topic")
    assert_on_the_drawn_posts(planner, planner.wait_on_station(), robots)
    assert planner.trigger("next_episode").success
    assert_on_the_drawn_posts(planner, planner.wait_on_station(2), robots)
    for robot in robots:
        assert robot.requests == []
        assert {goal.header.frame_id for goal in robot.topic_goals} == {"map"}


@pytest.mark.parametrize("dispatch", ["action", "topic"])
def test_on_a_grid_that_comes_late_posts_are_clear_of_the_walls(world, dispatch):
    robots = add_robots(world, a=(1, 1), b=(1, 3))
    planner = Planner(world, corridors_scenario(), robots, dispatch=dispatch)
    planner.wait_for_episode(lambda episode: episode.state == "waiting_for_map", "the planner to want a map")
    grid = corridors(3)
    world.publish("map", grid)
    episode = planner.wait_on_station()

    assert_on_the_drawn_posts(planner, episode, robots)
    strategy = planner.strategy_of(episode)
    assert 0.3 < strategy.guarantee <= strategy.upper_bound
    rows_and_columns = (divmod(index, grid.info.width) for index, cell in enumerate(grid.data) if cell)
    walls = [((column + 0.5) / 10, (row + 0.5) / 10) for row, column in rows_and_columns]
    for post in {post for formation in strategy.formations for post in posts_of(formation)}:
        assert min(math.dist(post, wall) for wall in walls) >= 0.25


def test_the_timer_starts_each_episode_after_the_time_on_station(world):
    robots = [Robot(world, "a", (0, 0), drive_s=1)]
    planner = on_lanes(world, 4, robots, episode_period_s=1.5)
    planner.wait_for_episode(lambda episode: episode.number >= 4, "four episodes")

    def first(number, states):
        stamp = next(each.header.stamp for each in planner.episodes if each.number == number and each.state in states)
        return stamp.sec + stamp.nanosec / 1e9

    for number in (2, 3):
        # A stamp may be late on a busy machine, but no episode is early.
        assert first(number + 1, ("deploying", "on_station")) - first(number, ("on_station",)) > 1


def test_without_a_period_only_the_service_starts_an_episode(world):
    robots = add_robots(world, a=(0, 0), b=(0, 100))
    planner = on_lanes(world, 3, robots)
    planner.wait_on_station()
    world.run_for(2)
    assert (planner.episodes[-1].number, planner.episodes[-1].state) == (1, "on_station")
    for number in (2, 3, 4):
        assert planner.trigger("next_episode").success
        episode = planner.wait_on_station(number)
        assert episode.number == number
        assert_on_the_drawn_posts(planner, episode, robots)
    assert [robot.preemptions for robot in robots] == [0, 0]


def test_the_service_replies_once_the_goals_are_sent_and_before_the_robots_arrive(world):
    (robot,) = add_robots(world, a=(0, 0))
    planner = on_lanes(world, 3, [robot])
    planner.wait_on_station()
    robot.drive_s = 1000
    robot.move_to((0, 50))
    planner.wait_for_episode(lambda episode: episode.robots[0].state != "on_post", "the planner to miss the robot")
    assert planner.trigger("next_episode").success
    episode = planner.wait_for_episode(lambda episode: episode.number == 2, "the second episode")
    world.wait_until(lambda: robot.target == xy(episode.posts[0]), "the goal")
    assert episode.state == "deploying"


def test_robots_are_assigned_by_the_drive_through_the_map_and_not_by_the_straight_line(world):
    # A hairpin: each robot stands 10 m from the post on the other leg, but 1000 m of road away from it.
    nodes = {"a0": (0, 0), "a1": (100, 0), "a2": (500, 0), "b2": (500, 10), "b1": (100, 10), "b0": (0, 10)}
    world.publish("road_map", road_map(nodes, list(zip(nodes, list(nodes)[1:], strict=False))))
    scenario = lanes_scenario(1) | {"starts": ["a0", "b0"], "goals": ["a2"], "placement": [[50, 0], [100, 10]]}
    scenario["sensor"]["range_m"] = 4
    robots = add_robots(world, a=(100, 0), b=(50, 10))
    planner = Planner(world, scenario, robots)
    planner.wait_on_station()
    assert [robot.position for robot in robots] == [(50, 0), (100, 10)]


def test_over_many_episodes_the_draws_match_the_strategy_and_are_independent(world):
    # Short lanes give less time to detect, so they are held more often: the shares are far from equal.
    lengths_m = [4, 8, 20]
    nodes = {}
    for lane, length_m in enumerate(lengths_m):
        nodes |= {f"west{lane}": (0, 100 * lane), f"east{lane}": (length_m, 100 * lane)}
    edges = [(f"west{lane}", f"east{lane}") for lane in range(3)] + [("west0", "west1"), ("west1", "west2")]
    world.publish("road_map", road_map(nodes, edges))
    weights = [1 / (1 - math.exp(-0.05 * min(length_m, 19.5))) for length_m in lengths_m]  # Less the tolerance.
    shares = [weight / sum(weights) for weight in weights]

    robot = Robot(world, "a", (0, 50), drive_s=0)
    planner = Planner(world, lanes_scenario(3), [robot])
    held = []
    for number in range(1, 401):
        episode = planner.wait_on_station(number)
        assert_on_the_drawn_posts(planner, episode, [robot])
        held.append(round(robot.position[1] / 100))
        published = Counter()
        for formation in planner.strategy_of(episode).formations:
            published[round(formation.positions[0].y / 100)] += formation.probability
        assert [published[lane] for lane in range(3)] == pytest.approx(shares, abs=0.01)
        assert planner.trigger("next_episode").success

    # The draws come from the system's entropy, so each check fails by chance once in a million runs.
    assert chisquare([held.count(lane) for lane in range(3)], [share * len(held) for share in shares]).pvalue > 1e-6
    repeats = sum(a == b for a, b in zip(held[::2], held[1::2], strict=True))
    expected = sum(share**2 for share in shares) * len(held) / 2
    assert chisquare([repeats, len(held) / 2 - repeats], [expected, len(held) / 2 - expected]).pvalue > 1e-6


def test_the_reference_checker_accepts_the_published_strategy(world, shared):
    path = shared / "bench" / "small.json"
    scenario = json.loads(path.read_text())
    network = scenario.pop("network")
    world.publish("road_map", road_map(network["nodes"], network["edges"]))
    places = list(network["nodes"].values())
    planner = Planner(world, scenario, [Robot(world, f"r{i}", places[i]) for i in range(scenario["defenders"])])
    strategy = planner.strategy_of(planner.wait_on_station())

    formations = [{"probability": each.probability, "positions": posts_of(each)} for each in strategy.formations]
    plan = {"guarantee": strategy.guarantee, "upper_bound": strategy.upper_bound, "formations": formations}
    (world.folder / "plan.json").write_text(json.dumps(plan))
    checker = shared / "reference" / "check_plan.py"
    subprocess.run([sys.executable, "-B", checker, path, world.folder / "plan.json"], check=True)
    assert strategy.guarantee > 0.5
