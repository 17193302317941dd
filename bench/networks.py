"""Generated street networks of any size, as scenarios."""

import math
import random
from typing import Any

BLOCK_M = 80
KINDS = (
    "centre",  # Irregular streets, from the edge of town to its centre.
    "across",  # Irregular streets, from the west side to the east side.
    "regular",  # A perfect grid, from the west side to the east side.
)


def scenario(kind: str, junctions: int, robots: int) -> dict[str, Any]:
    """A square town. Irregular ones have each junction moved by up to 25 m, and one street in five missing."""
    rng = random.Random(1)
    side = round(math.sqrt(junctions))
    jitter_m, kept = (0, 1.0) if kind == "regular" else (25, 0.8)
    cells = [(row, column) for row in range(side) for column in range(side)]

    def name(row: int, column: int) -> str:
        return f"n{row * side + column}"

    def shifted(index: int) -> float:
        return round(index * BLOCK_M + rng.uniform(-jitter_m, jitter_m), 1)

    nodes = {name(row, column): [shifted(column), shifted(row)] for row, column in cells}
    edges = [
        [name(row, column), name(*other)]
        for row, column in cells
        for other in ((row + 1, column), (row, column + 1))
        if max(other) < side and rng.random() < kept
    ]
    if kind == "centre":
        middle = (side - 1) / 2
        starts = [cell for cell in cells if {0, side - 1} & set(cell)]
        goals = [cell for cell in cells if math.dist(cell, (middle, middle)) <= side / 20]
    else:
        starts, goals = ([(row, column) for row in range(side)] for column in (0, side - 1))
    joined = {end for edge in edges for end in edge}
    return {
        "network": {"nodes": nodes, "edges": edges},
        "starts": [name(*cell) for cell in starts if name(*cell) in joined],
        "goals": [name(*cell) for cell in goals if name(*cell) in joined],
        "defenders": robots,
        "sensor": {"model": "gaussian", "rate_hz": 0.3, "sigma_m": 12, "range_m": 36},
        "intruder": {"speed_mps": 5.0},
        "placement": "roads",
    }
