"""Runs the planner through many episodes with random faults, and measures its memory.

    scripts/with-ros python3 tests/soak.py

Exits with 1 if the planner hangs, gives a robot two goals at once, or keeps growing.
"""

import argparse
import contextlib
import dataclasses
import io
import os
import random
import statistics
import sys
import tempfile
import time
from pathlib import Path

from harness import ROOT, Fault, Planner, Robot, World, lanes, lanes_scenario

FAULTS = [fault for fault in Fault if fault is not Fault.NONE]
# Short, so that robots are taken out and rejoin many times.
TIMEOUTS = {"reply_timeout_s": 1, "stall_timeout_s": 1, "patience_s": 1, "retry_period_s": 0.5}
# Above the allocator's noise, and below what a few hundred bytes for each goal would come to.
LEVEL_KIB = 1024


@dataclasses.dataclass
class Result:
    faults: int = 0
    goals: int = 0
    preemptions: int = 0
    taken_out: int = 0
    cpu_s: float = 0
    reply_times_s: list[float] = dataclasses.field(default_factory=list)
    resident_kib: list[int] = dataclasses.field(default_factory=list)


def resident_kib(pid: int) -> int:
    pages = int(Path(f"/proc/{pid}/statm").read_text().split()[1])
    return pages * os.sysconf("SC_PAGE_SIZE") // 1024


def cpu_s(pid: int) -> float:
    user, system = Path(f"/proc/{pid}/stat").read_text().rsplit(")", 1)[1].split()[11:13]
    return (int(user) + int(system)) / os.sysconf("SC_CLK_TCK")


def soak(world: World, episodes: int, robot_count: int, fault_chance: float, seed: int) -> Result:
    """Asks for each episode at a random moment, so that some find the robots driving and some on their posts."""
    rng, result = random.Random(seed), Result()
    robots = [Robot(world, f"robot{index}", (0, 100 * index), feedback_hz=100) for index in range(robot_count)]
    world.publish("road_map", lanes(robot_count + 4))
    planner = Planner(world, lanes_scenario(robot_count + 4), robots, **TIMEOUTS)
    planner.wait_on_station()

    healed_at: dict[Robot, float] = {}
    while len(result.reply_times_s) < episodes:
        for robot in [robot for robot, when in healed_at.items() if when <= time.monotonic()]:
            robot.fault = Fault.NONE
            del healed_at[robot]
        if rng.random() < fault_chance:
            robot = rng.choice(robots)
            robot.fault, healed_at[robot] = rng.choice(FAULTS), time.monotonic() + rng.uniform(0.2, 6)
            result.faults += 1
        asked = time.monotonic()
        if planner.trigger("next_episode").success:
            result.reply_times_s.append(time.monotonic() - asked)
            result.resident_kib.append(resident_kib(planner.popen.pid))
        world.run_for(rng.uniform(0, 0.25))
        # The observer keeps every message, which would slow the robots down in the end.
        del planner.episodes[:-1], planner.diagnostics[:-1], planner.strategies[:-1]

    for robot in robots:
        robot.fault = Fault.NONE
    planner.wait_for_episode(
        lambda episode: all(robot.state == "on_post" for robot in episode.robots), "the whole fleet to be back"
    )
    result.goals = sum(len(robot.requests) for robot in robots)
    result.preemptions = sum(robot.preemptions for robot in robots)
    result.taken_out = planner.log.count("is taken out")
    result.cpu_s = cpu_s(planner.popen.pid)
    assert planner.stop() == 0
    return result


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--episodes", type=int, default=2000)
    parser.add_argument("--robots", type=int, default=10)
    parser.add_argument("--fault-chance", type=float, default=0.08, help="of a new fault in each episode")
    parser.add_argument("--seed", type=int, default=1, help="of the faults")
    arguments = parser.parse_args()
    if arguments.episodes < 10 or arguments.robots < 1:
        parser.error("give at least 10 episodes and 1 robot")

    sys.path.append(str(ROOT / "scripts/lib"))
    from private_domain import private_domain

    began, planner_log = time.monotonic(), io.StringIO()
    try:
        with (
            contextlib.redirect_stdout(planner_log),
            tempfile.TemporaryDirectory() as folder,
            private_domain(),
            World(Path(folder)) as world,
        ):
            result = soak(world, arguments.episodes, arguments.robots, arguments.fault_chance, arguments.seed)
    except AssertionError:
        print(planner_log.getvalue())
        raise

    tenth = arguments.episodes // 10
    levels_kib = [statistics.median(result.resident_kib[index * tenth :][:tenth]) for index in range(10)]
    growth_kib = levels_kib[-1] - levels_kib[4]
    print(
        f"{arguments.episodes} episodes in {time.monotonic() - began:.0f} s, {result.cpu_s:.0f} s of the planner's CPU"
    )
    print(f"{result.goals} goals, {result.preemptions} sent over a live one")
    print(f"{result.faults} faults, {result.taken_out} times a robot was taken out")
    print(
        f"next_episode: median {statistics.median(result.reply_times_s):.3f} s, most {max(result.reply_times_s):.1f} s"
    )
    print("resident MiB in each tenth:", " ".join(f"{level / 1024:.1f}" for level in levels_kib))
    print(f"growth in the second half: {growth_kib:.0f} KiB")
    return int(result.preemptions > 0 or growth_kib > LEVEL_KIB)


if __name__ == "__main__":
    sys.exit(main())
