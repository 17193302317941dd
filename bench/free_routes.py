"""Compares guarantees on floors with the best free routes that ../shared/reference/free_route.py finds.

Prints a Markdown table, and exits with 1 if a route beats a guarantee.
"""

import argparse
import importlib
import json
import math
import os
import statistics
import subprocess
import sys
import tempfile
from collections import defaultdict
from multiprocessing import Pool
from pathlib import Path
from typing import Any, NamedTuple

import random_floors
from run import RELEASE, SHARED, heading, row

# The share of the best free route's figure that a guarantee should reach.
TARGETS = {"gaussian": 0.95, "exponential": 0.95, "disk": 0.9}
# Below this detection probability, a ratio says more about rounding than about the lattice.
NEXT_TO_NOTHING = 1e-3
GRID_SENSORS: dict[str, dict[str, Any]] = {
    "gaussian": {"rate_hz": 0.5, "sigma_m": 1.5, "range_m": 4.5},
    "exponential": {"rate_hz": 0.7, "decay_m": 1, "range_m": 4},
    "disk": {"rate_hz": 0.2, "range_m": 3},
}


class Outcome(NamedTuple):
    name: str
    floors: str
    model: str
    guarantee: float
    free: float


def cordon(*words: object) -> Any:
    command = [str(word) for word in (RELEASE / "cordon", *words, "--json", "--threads", 1)]
    return json.loads(subprocess.run(command, check=True, capture_output=True).stdout)


def with_patches_filled(folder: Path, grid: Path, free_thresh: float | None) -> Path:
    """A copy in which the unknown patches that touch no wall and no edge are free.

    The search for free routes takes every unknown cell for a wall.
    """
    np, ndimage, image, yaml = map(importlib.import_module, ("numpy", "scipy.ndimage", "PIL.Image", "yaml"))
    keys = yaml.safe_load(grid.read_text())
    grey = np.array(image.open(grid.parent / keys["image"]).convert("L")) / 255
    darkness = grey if keys["negate"] else 1 - grey
    free, walls = darkness <= (free_thresh or keys["free_thresh"]), darkness >= keys["occupied_thresh"]
    patches, _ = ndimage.label(~free & ~walls)
    attached = patches[ndimage.binary_dilation(walls, border_value=1)]
    floor = free | ~walls & ~np.isin(patches, attached)
    image.fromarray(floor.astype("uint8") * 255).save(folder / "filled.png")
    (folder / "filled.yaml").write_text(json.dumps(keys | {"image": "filled.png", "negate": 0, "mode": "trinary"}))
    return folder / "filled.yaml"


def public_trial(folder: Path, grid: Path, model: str) -> random_floors.Trial:
    """The places that `cordon init` chooses, with two robots. The search for free routes reads no `beyond_m`."""
    path = folder / "scenario.yaml"
    cordon("init", grid, "--out", path)
    scenario = importlib.import_module("yaml").safe_load(path.read_text())
    x, y, beyond_m = (scenario["starts"][0][key] for key in ("x", "y", "beyond_m"))
    angles = [math.tau * side / 48 for side in range(49)]
    hole = [[x + beyond_m * math.cos(angle), y + beyond_m * math.sin(angle)] for angle in angles]
    square = [[x + 500 * east, y + 500 * north] for east, north in [(1, 0), (1, -1), (-1, -1), (-1, 1), (1, 1), (1, 0)]]
    del scenario["tolerance"]
    sensor = {"model": model, **GRID_SENSORS[model]}
    path.write_text(json.dumps(scenario | {"starts": [{"polygon": hole + square}], "defenders": 2, "sensor": sensor}))
    return random_floors.Trial(path, None)


def compare(case: int | tuple[Path, str]) -> Outcome:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        if isinstance(case, int):
            trial, name, floors = random_floors.write_trial(folder, case), f"seed {case}", random_floors.kind_of(case)
        else:
            trial, name, floors = public_trial(folder, *case), case[0].stem, "public maps"
        if trial.formations:
            by_hand = {"formations": trial.formations}
            (folder / "plan.json").write_text(json.dumps(by_hand))
            plan = cordon("evaluate", trial.scenario, folder / "plan.json") | by_hand
        else:
            plan = cordon("solve", trial.scenario)
        scenario = json.loads(trial.scenario.read_text())
        if not isinstance(case, int):
            filled = with_patches_filled(folder, case[0], scenario.pop("grid", {}).get("free_thresh"))
            trial.scenario.write_text(json.dumps(scenario | {"map": str(filled)}))
        free = importlib.import_module("free_route").check(trial.scenario, plan)["free_detection"]
        return Outcome(name, floors, scenario["sensor"]["model"], plan["guarantee"], free)


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/bench free-routes", description=__doc__)
    parser.add_argument("--floors", type=int, default=240, help="how many seeded floors (default: 240)")
    seeds = range(parser.parse_args().floors)
    if not (SHARED / "reference").is_dir():
        print("skipped: free-routes, since the folder ../shared is absent")
        return
    sys.path.append(str(SHARED / "reference"))
    os.environ.setdefault("NUMBA_CACHE_DIR", str(RELEASE / "numba"))
    public = [(grid, model) for grid in sorted((SHARED / "maps" / "grid").glob("*.yaml")) for model in TARGETS]

    ratios, beaten = defaultdict(list), 0
    with Pool() as pool:
        for name, floors, model, guarantee, free in pool.imap(compare, [*public, *seeds]):
            beaten += guarantee > free + 1e-9
            if not TARGETS[model] * free - NEXT_TO_NOTHING / 10 <= guarantee <= free + 1e-9:
                print(f"{name}, {model}: guarantee {guarantee:.4f}, best free route {free:.4f}")
            if free > NEXT_TO_NOTHING:
                ratios[floors, model].append(guarantee / free)
    heading("Floors", "Sensor", "Plans", "Lowest", "Median", "Highest")
    for (floors, model), shares in sorted(ratios.items()):
        row(floors, model, len(shares), *(f"{pick(shares):.1%}" for pick in (min, statistics.median, max)))
    sys.exit(f"failed: free routes beat {beaten} guarantees" if beaten else None)


if __name__ == "__main__":
    main()
