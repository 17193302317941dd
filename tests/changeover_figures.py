"""Measures what is in force during a changeover, and what the posts' margin from walls costs.

scripts/with-ros python3 tests/changeover_figures.py config/floor.yaml 3 --speed-mps 30
"""

import argparse
import contextlib
import io
import sys
import tempfile
import time
from pathlib import Path

from harness import ROOT, World
from test_changeover import fleet_on, shares_in_force


def measure(arguments, **parameters):
    from private_domain import private_domain

    with (
        contextlib.redirect_stdout(io.StringIO()),
        tempfile.TemporaryDirectory() as folder,
        private_domain(),
        World(Path(folder)) as world,
    ):
        planner = fleet_on(world, arguments.scenario.resolve(), arguments.robots, arguments.speed_mps, **parameters)
        guarantee = planner.wait_on_station().guarantee
        if not parameters.get("changeover_waves"):
            return f"guarantee {guarantee:.4f}"
        replies_s = []
        for number in (2, 3):
            began = time.monotonic()
            shares = shares_in_force(planner, number, lambda began=began: replies_s.append(time.monotonic() - began))
        planning = f"planning {replies_s[0]:.1f} s, then {replies_s[1]:.2f} s"
        return f"{min(shares.values()):.1%} of {guarantee:.4f}; {planning}"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scenario", type=Path)
    parser.add_argument("robots", type=int)
    parser.add_argument("--speed-mps", type=float, default=30)
    arguments = parser.parse_args()
    sys.path.append(str(ROOT / "scripts/lib"))
    print("with no margin:", measure(arguments, post_margin_m=0))
    for waves in (1, arguments.robots):
        print(f"{waves} wave(s):", measure(arguments, changeover_waves=waves, changeover_slot_s=2))


if __name__ == "__main__":
    main()
