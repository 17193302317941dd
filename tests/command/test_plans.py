"""Plans against the independent checker, and the command on a terminal."""

import json
import os
import random
import re
import select
import signal
import subprocess
import sys
import time

import pytest


@pytest.mark.parametrize("name", ["small", "mesh", "helsinki"])
def test_the_independent_checker_accepts_the_plan(cordon, shared, tmp_path, name):
    scenario = shared / "bench" / f"{name}.json"
    plan = json.loads(cordon("solve", scenario, "--out", "plan.json", "--json"))
    checker = [sys.executable, "-B", shared / "reference/check_plan.py", scenario, tmp_path / "plan.json"]
    verdict = json.loads(subprocess.run(checker, capture_output=True, text=True).stdout)
    assert verdict["faults"] == []
    assert plan["guarantee"] == pytest.approx(verdict["worst_route"], abs=1e-3)


def crooked_streets(side):
    """A town with far more ways in than robots, on which a gap of 0 is out of reach for a long time."""
    rng = random.Random(1)
    cells = [(i, j) for i in range(side) for j in range(side)]
    nodes = {f"{i}_{j}": [30 * i + rng.uniform(-10, 10), 30 * j + rng.uniform(-10, 10)] for i, j in cells}
    pairs = [[f"{i}_{j}", other] for i, j in cells for other in (f"{i + 1}_{j}", f"{i}_{j + 1}")]
    return {
        "network": {"nodes": nodes, "edges": [pair for pair in pairs if pair[1] in nodes]},
        "starts": [f"0_{j}" for j in range(side)],
        "goals": [f"{side - 1}_{j}" for j in range(side)],
        "defenders": 20,
        "sensor": {"model": "gaussian", "rate_hz": 0.05, "sigma_m": 12, "range_m": 36},
        "intruder": {"speed_mps": 1},
    }


def await_bar(terminal, pattern):
    screen, deadline = "", time.monotonic() + 300
    while not re.search(pattern, screen):
        assert select.select([terminal], [], [], max(deadline - time.monotonic(), 0))[0], screen[-500:]
        screen += os.read(terminal, 4096).decode(errors="replace")


@pytest.mark.parametrize("sent", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_during_the_search_still_gives_the_best_plan_so_far(cordon, tmp_path, sent):
    (tmp_path / "town.json").write_text(json.dumps(crooked_streets(60)))
    terminal, device = os.openpty()
    command = ["cordon", "solve", "town.json", "--gap", "0", "--out", "plan.json", "--json"]
    environment = {**os.environ, "TERM": "xterm"}
    with subprocess.Popen(command, cwd=tmp_path, env=environment, stdout=subprocess.PIPE, stderr=device) as solving:
        try:
            os.close(device)
            await_bar(terminal, r"solving \[.*\] (?!0\.00%)[\d.]+% to")
            solving.send_signal(sent)
            printed, _ = solving.communicate(timeout=120)
        finally:
            solving.kill()
            os.close(terminal)
    assert solving.returncode == 0
    plan = json.loads(printed)
    assert plan == json.loads((tmp_path / "plan.json").read_text())
    assert plan["stop"] == "interrupted"
    worst = json.loads(cordon("evaluate", "town.json", "plan.json", "--time-limit", 20, "--json"))["worst_route"]
    assert 0 < plan["guarantee"] <= worst["detection"] + 1e-9
