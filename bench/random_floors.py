"""Seeded floors that are hard on a lattice, with scenarios on them."""

import itertools
import json
import math
import random
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

KINDS = ("pillars", "doors", "slanted", "touching")
MODELS = ("gaussian", "exponential", "disk")

# Whether there is a wall at x, y.
Walls = Callable[[float, float], bool]


@dataclass
class Trial:
    scenario: Path
    # Formations to evaluate. Without them, the scenario is to be solved.
    formations: list[dict[str, Any]] | None


def pillars(dice: random.Random, width: float, height: float) -> Walls:
    spots = [(dice.uniform(2, width - 2), dice.uniform(0, height), dice.uniform(0.1, 0.7)) for _ in range(12)]
    round_ones, square_ones = spots[: dice.randint(0, 6)], spots[6 : dice.randint(8, 12)]
    return lambda x, y: (
        any(math.hypot(x - a, y - b) < size for a, b, size in round_ones)
        or any(max(abs(x - a), abs(y - b)) < size for a, b, size in square_ones)
    )


def doors(dice: random.Random, width: float, height: float) -> Walls:
    """Two walls across the floor, each with a few doors."""
    walls = [(width * dice.uniform(*part), dice.uniform(0.06, 0.3)) for part in ((0.3, 0.42), (0.58, 0.7))]
    gaps = [[(dice.uniform(1, height - 1), dice.uniform(0.3, 1)) for _ in range(dice.randint(2, 4))] for _ in walls]
    return lambda x, y: any(
        abs(x - at) < half and all(abs(y - middle) > size for middle, size in own)
        for (at, half), own in zip(walls, gaps, strict=True)
    )


def slanted(dice: random.Random, width: float, height: float) -> Walls:
    """Corridors at odd angles through a solid block."""
    lanes = [
        (dice.uniform(1, height - 1), dice.uniform(1, height - 1), dice.uniform(0.5, 2))
        for _ in range(dice.randint(2, 4))
    ]
    return lambda x, y: (
        2 < x < width - 2
        and all(abs(y - west - (east - west) * x / width) > half for west, east, half in lanes)
    )


def sensor(dice: random.Random, model: str, range_m: float) -> dict[str, Any]:
    """A pass straight through its middle has a gain of 0.3 to 10."""
    gain = 0.3 * 33 ** dice.random()
    if model == "gaussian":
        return {"model": model, "rate_hz": gain / (0.83 * range_m), "sigma_m": range_m / 3, "range_m": range_m}
    if model == "exponential":
        return {"model": model, "rate_hz": gain / (0.5 * range_m), "decay_m": range_m / 4, "range_m": range_m}
    return {"model": model, "rate_hz": gain / (2 * range_m), "range_m": range_m}


def row_of_robots(dice: random.Random, width: float, height: float) -> tuple[list[list[float]], float]:
    """Posts in a crooked row across the floor, and a range at which their footprints just touch or just do not."""
    robots = dice.randint(2, 3)
    posts = [[width / 2 + dice.uniform(-1, 1), height * (robot + 0.5) / robots] for robot in range(robots)]
    touching = max(math.dist(*pair) for pair in itertools.pairwise(posts)) / 2
    return posts, touching * (1 + dice.choice([-1, 1, 1, 1]) * 0.002 * 50 ** dice.random())


def kind_of(seed: int) -> str:
    return KINDS[seed % len(KINDS)]


def write_trial(folder: Path, seed: int) -> Trial:
    """Any twelve seeds in a row hold every kind with every model."""
    dice, kind, model = random.Random(seed), kind_of(seed), MODELS[seed % 3]
    cell = dice.choice([0.05, 0.05, 0.1])
    columns, rows = round(dice.uniform(9, 16) / cell), round(dice.uniform(7, 16) / cell)
    width, height = columns * cell, rows * cell
    posts, range_m = None, dice.uniform(2, 5) * (0.7 if model == "disk" else 1)
    if kind == "touching":
        posts, range_m = row_of_robots(dice, width, height)
    makers = {"pillars": pillars, "doors": doors, "slanted": slanted}
    walls = makers[kind](dice, width, height) if kind in makers else lambda _x, _y: False

    centres = (((column + 0.5) * cell, (row + 0.5) * cell) for row in range(rows)[::-1] for column in range(columns))
    cells = bytes(0 if walls(x, y) else 254 for x, y in centres)
    (folder / "map.pgm").write_bytes(f"P5 {columns} {rows} 255\n".encode() + cells)
    keys = {"resolution": cell, "origin": [0, 0, 0], "negate": 0, "free_thresh": 0.2, "occupied_thresh": 0.6}
    (folder / "map.yaml").write_text(json.dumps({"image": "map.pgm", **keys}))

    def strip(west: float) -> dict[str, Any]:
        return {"polygon": [[west, 0], [west + 1, 0], [west + 1, height], [west, height]]}

    safe = {"x": width - 1, "y": dice.uniform(1, height - 1), "radius_m": dice.uniform(0.3, 1.5)}
    scenario = {
        "map": "map.yaml",
        "starts": [strip(0)],
        "goals": [safe if not posts and dice.random() < 0.3 else strip(width - 1)],
        "defenders": len(posts) if posts else dice.randint(1, 3),
        "sensor": sensor(dice, model, range_m),
        "intruder": {"speed_mps": 1.0, "radius_m": dice.choice([0.15, 0.15, 0.11, 0.22])},
    }
    (folder / "scenario.json").write_text(json.dumps(scenario))
    return Trial(folder / "scenario.json", [{"probability": 1.0, "positions": posts}] if posts else None)
