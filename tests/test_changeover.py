"""What the planner says is in force while cordon-sim's robots go from one draw to the next."""

import json

import pytest

from harness import ROOT, Planner, lanes, lanes_scenario
from harness.simulator import Simulator
from lanes_fleet import make_robots, start

FLOOR = ROOT / "config" / "floor.yaml"


def fleet_on(world, scenario, robots, speed_mps, **parameters):
    names = [f"robot{index}" for index in range(robots)]
    Simulator(world, scenario=scenario, robots=names, speed_mps=speed_mps)
    # So that a busy machine is not taken for a failing robot, nor a fast robot's last pose but one for an offset.
    return Planner(world, scenario, names, reply_timeout_s=60, arrival_tolerance_m=0.25, **parameters)


def shares_in_force(planner, number=2, when_drawn=lambda: None):
    """Asks for that episode, and gives the share of the guarantee that is in force under each reason."""
    planner.wait_on_station(number - 1)
    assert planner.trigger("next_episode").success
    when_drawn()
    planner.wait_on_station(number)
    seen = [episode for episode in planner.episodes if episode.number == number]
    return {episode.shortfall: episode.guarantee_in_force / episode.guarantee for episode in seen}


def test_with_one_wave_the_stayers_are_in_force_and_everything_says_why(world):
    robots = make_robots(world)
    planner = start(world, robots, changeover_slot_s=1000)
    planner.wait_on_station()
    assert planner.trigger("next_episode").success
    episode = planner.wait_for_episode(lambda episode: episode.number == 2, "the second episode")
    # Each lane is held in three draws of four, so also in the last one.
    assert episode.guarantee_in_force == pytest.approx(0.75 * episode.guarantee, rel=0.02)
    assert "only robots whose post is in both draws count" in episode.shortfall
    planner.wait_for_diagnostics(shortfall=episode.shortfall, state="deploying")
    assert episode.shortfall in planner.diagnostics[-1].status[0].message
    planner.wait_for_log(f"is in force: {episode.shortfall}")


def assert_at_least_70_percent(planner, waves):
    shares = shares_in_force(planner)
    assert shares.pop("") == 1
    if any("overrun" in reason for reason in shares):
        pytest.skip("the machine is too busy for the simulated robots to keep their slots")
    assert len(shares) == waves
    assert round(min(shares.values()), 3) >= 0.7, shares


def test_one_robot_to_a_wave_keeps_70_percent_on_the_example_floor(world):
    assert_at_least_70_percent(fleet_on(world, FLOOR, 3, 30, changeover_waves=3, changeover_slot_s=4), 3)


def test_one_robot_to_a_wave_keeps_70_percent_in_helsinki(world, shared):
    path = shared / "bench" / "helsinki.json"
    robots = json.loads(path.read_text())["defenders"]
    planner = fleet_on(world, path, robots, 1000, changeover_waves=robots, changeover_slot_s=4)
    assert_at_least_70_percent(planner, robots)


def test_a_period_that_is_shorter_than_a_crossing_gets_a_warning(world):
    world.publish("road_map", lanes(2))
    planner = Planner(world, lanes_scenario(2), make_robots(world, 1), episode_period_s=1)
    planner.wait_for_log("assumes that a crossing falls within one episode")
