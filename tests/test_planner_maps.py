"""Maps and masks that change, are broken or never come."""

import json
import math

import pytest

from harness import (
    Planner,
    Robot,
    add_robots,
    corridors,
    corridors_scenario,
    crossing,
    lanes,
    lanes_scenario,
    occupancy_grid,
    road_map,
    xy,
)
from lanes_fleet import LANES, make_robots, start, value


def posts_of(planner, episode):
    return [xy(post) for formation in planner.strategy_of(episode).formations for post in formation.positions]


def test_a_new_map_waits_for_the_next_episode_and_a_bad_one_is_refused(world):
    planner = start(world, make_robots(world))
    planner.wait_on_station()

    # The same map again is not even mentioned. With a second road, one lane is two.
    world.publish("road_map", lanes(LANES))
    world.run_for(0.5)
    wider = lanes(LANES)
    wider.edges.append(
        type(wider.edges[0])(from_node=0, to_node=1, via=[type(wider.nodes[0].position)(x=100.0, y=-300.0)])
    )
    world.publish("road_map", wider)
    world.wait_until(lambda: planner.log.count("takes effect") == 2, "the new map")
    world.run_for(0.5)
    assert (planner.episodes[-1].number, planner.log.count("takes effect")) == (1, 2)
    assert planner.trigger("next_episode").success
    changed = planner.wait_on_station(2).guarantee
    assert changed < 0.99 * value(3).expected

    dangling, not_finite, other_frame, senseless = lanes(LANES), lanes(LANES), lanes(LANES), lanes(LANES - 1)
    dangling.edges[0].to_node = 99
    not_finite.nodes[0].position.x = math.nan
    other_frame.header.frame_id = "odom"
    for bad, cause in [(dangling, "edges[0]"), (not_finite, "nodes[0]"), (other_frame, "odom"), (senseless, "west3")]:
        world.publish("road_map", bad)
        planner.wait_for_log(cause)
        assert planner.trigger("next_episode").success
    assert planner.log.count("the last good plan stays") == 4
    assert planner.wait_on_station(6).guarantee == pytest.approx(changed, rel=0.01)
    assert "refused" in planner.diagnostics[-1].status[0].message


def test_a_malformed_grid_is_reported_and_a_rotated_one_gets_a_warning(world):
    planner = Planner(world, corridors_scenario(), add_robots(world, a=(1, 1)))
    short = corridors(2)
    short.data = short.data[:-1]
    world.publish("map", short)
    planner.wait_for_log("send the whole grid")
    assert not planner.trigger("next_episode").success

    rotated = corridors(2)
    rotated.info.origin.orientation.z, rotated.info.origin.orientation.w = math.sin(0.005), math.cos(0.005)
    world.publish("map", rotated)
    planner.wait_for_log("rotated")
    planner.wait_on_station()


def test_with_no_map_the_log_names_the_topic_and_the_likely_cause(world):
    world.publish("robot0/map", corridors(2))
    planner = Planner(world, corridors_scenario(), make_robots(world, 1))
    planner.wait_for_log("-r map:=/robot0/map, which is being published")
    assert "no map has come on /map or /road_map" in planner.log
    planner.wait_for_diagnostics(state="waiting_for_map")


def test_a_map_that_is_not_latched_is_named_by_its_remapped_topic(world):
    world.publish("site/map", corridors(2), 10)
    planner = Planner(world, corridors_scenario(), make_robots(world, 1), ros_args=["-r", "map:=site/map"])
    planner.wait_for_log("/site/map is not latched")


def test_the_keep_out_mask_binds_the_posts_but_not_the_intruder(world):
    world.publish("map", corridors(2))
    world.publish("keepout_filter_mask", occupancy_grid(14, 4, [(5, 0, 14, 4)], resolution_m=0.5))
    planner = Planner(world, corridors_scenario(), add_robots(world, a=(1, 1)))
    episode = planner.wait_on_station()
    assert all(x < 5 for x, _ in posts_of(planner, episode))
    # Had the mask closed the corridors, there would be no route and no plan.
    assert 0 < episode.guarantee < 1
    assert planner.strategy_of(episode).worst_route.points[-1].x > 10


def test_a_rotated_keep_out_mask_gets_a_warning(world):
    mask = occupancy_grid(14, 4, [(5, 0, 14, 4)], resolution_m=0.5)
    mask.info.origin.orientation.z, mask.info.origin.orientation.w = math.sin(0.05), math.cos(0.05)
    world.publish("map", corridors(2))
    world.publish("keepout_filter_mask", mask)
    planner = Planner(world, corridors_scenario(), add_robots(world, a=(1, 1)))
    planner.wait_for_log("the mask is rotated by 0.100 rad")


def test_the_log_says_where_the_guarantee_rests_on_unknown_cells(world):
    grid = corridors(2)
    for row in range(3, 17):
        grid.data[row * grid.info.width + 70] = -1
    world.publish("map", grid)
    world.publish("keepout_filter_mask", occupancy_grid(14, 4, resolution_m=0.5))
    planner = Planner(world, corridors_scenario(), add_robots(world, a=(1, 1)))
    planner.wait_for_log("rests on unknown cells being closed where the floor ends with no wall: at (7.05, ")
    planner.wait_for_log("the mask closes no place")


def test_posts_lie_where_the_robots_can_go_and_apart(world):
    # The intruder fits through the gap at x = 5, and a robot does not.
    world.publish("map", occupancy_grid(14, 2, [(5, 0, 5.5, 0.8), (5, 1.2, 5.5, 2)]))
    robots = add_robots(world, a=(12, 1), b=(13, 1), elsewhere=(1, 1))
    planner = Planner(world, corridors_scenario(), robots)
    episode = planner.wait_on_station()
    assert all(x > 5.5 for x, _ in posts_of(planner, episode))
    assert math.dist(*map(xy, episode.posts)) >= 1
    assert (robots[2].requests, episode.robots[2].state) == ([], "idle")
    assert "can reach no post" in planner.log


def test_roads_that_are_not_joined_are_all_guarded(world):
    ends = {node.name: xy(node.position) for node in lanes(LANES).nodes}
    world.publish("road_map", road_map(ends, [(f"west{lane}", f"east{lane}") for lane in range(LANES)]))
    planner = Planner(world, lanes_scenario(LANES), add_robots(world, a=(0, 0), b=(5, 0), c=(0, 100)))
    assert planner.wait_on_station().guarantee == value(3)
    assert "open ground" in planner.log


def test_listed_formations_serve_a_team_of_any_size(world):
    formations = [[{"x": 100, "y": 100 * lane} for lane in pair] for pair in ([0, 1], [2, 3])]
    world.publish("road_map", lanes(LANES))
    scenario = lanes_scenario(LANES) | {"defenders": 2, "formations": formations}
    for count, used in [(1, 1), (3, 2)]:
        robots = [Robot(world, f"team{count}_{index}", (0, 50 * index)) for index in range(count)]
        planner = Planner(world, scenario, robots)
        assert planner.wait_for_episode(
            lambda e, n=count: len(e.robots) == n and e.number, "a plan"
        ).guarantee == value(used)
        assert planner.stop() == 0


def test_a_reloaded_scenario_takes_effect_and_a_broken_one_does_not(world):
    planner = start(world, make_robots(world, LANES))
    planner.wait_on_station()

    planner.scenario_path.write_text(json.dumps(lanes_scenario(LANES) | {"sensors": 1}))
    refusal = planner.trigger("reload")
    assert not refusal.success
    assert "sensors" in refusal.message
    assert planner.trigger("next_episode").success
    assert planner.wait_on_station(2).guarantee == value(LANES)

    planner.scenario_path.write_text(json.dumps(lanes_scenario(LANES) | {"intruder": {"speed_mps": 0.5}}))
    assert planner.trigger("reload").success
    assert planner.trigger("next_episode").success
    assert planner.wait_on_station(3).guarantee == pytest.approx(crossing(speed_mps=0.5), rel=5e-3)
