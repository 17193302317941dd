"""Generated floors of 100 m by 50 m at 5 cm, as map_server files, and scenarios on them."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

CELLS_PER_M = 20
WIDTH_M, HEIGHT_M = 100, 50
KINDS = ("racks", "rooms", "pillars", "empty")
SENSORS: dict[str, dict[str, Any]] = {
    "Gaussian, 1 m": {"model": "gaussian", "rate_hz": 0.5, "sigma_m": 1, "range_m": 3},
    "Gaussian, 3 m": {"model": "gaussian", "rate_hz": 0.2, "sigma_m": 3, "range_m": 9},
    "Exponential, 1 m": {"model": "exponential", "rate_hz": 1, "decay_m": 1, "range_m": 4},
    "Disk, 5 m": {"model": "disk", "rate_hz": 0.1, "range_m": 5},
    "Disk, 3 m": {"model": "disk", "rate_hz": 0.3, "range_m": 3},
}

# West, south, east and north, in metres.
Box = tuple[float, float, float, float]


def obstacles(kind: str) -> Iterator[Box]:
    yield from [(0, 0, 100, 0.2), (0, 49.8, 100, 50), (0, 0, 0.2, 50), (99.8, 0, 100, 50)]
    if kind == "racks":
        yield from ((x, y, x + 18, y + 1.2) for x in range(8, 90, 22) for y in range(4, 46, 4))
    elif kind == "pillars":
        yield from ((x, y, x + 0.6, y + 0.6) for x in range(10, 100, 10) for y in range(10, 50, 10))
    elif kind == "rooms":
        # Rooms of 10 m by 10 m, with a door of 1.2 m in each wall.
        for x in range(0, WIDTH_M, 10):
            for y in range(0, HEIGHT_M, 10):
                door = 2 + (7 * x + 3 * y) // 10 % 5
                yield from [(x, y, x + door, y + 0.15), (x + door + 1.2, y, x + 10, y + 0.15)]
                yield from [(x, y, x + 0.15, y + door), (x, y + door + 1.2, x + 0.15, y + 10)]


def write_map(folder: Path, kind: str) -> Path:
    width, height = WIDTH_M * CELLS_PER_M, HEIGHT_M * CELLS_PER_M
    rows = [bytearray([254]) * width for _ in range(height)]
    for box in obstacles(kind):
        west, south, east, north = (round(side * CELLS_PER_M) for side in box)
        for row in rows[south:north]:
            row[west:east] = bytes(east - west)
    (folder / f"{kind}.pgm").write_bytes(f"P5 {width} {height} 255\n".encode() + b"".join(reversed(rows)))
    keys = {"resolution": 1 / CELLS_PER_M, "origin": [0, 0, 0], "negate": 0, "free_thresh": 0.2, "occupied_thresh": 0.6}
    path = folder / f"{kind}.yaml"
    path.write_text(json.dumps({"image": f"{kind}.pgm", **keys}))
    return path


def strip(west: float) -> dict[str, Any]:
    return {"polygon": [[west, 0], [west + 2, 0], [west + 2, HEIGHT_M], [west, HEIGHT_M]]}


PLACES: dict[str, dict[str, Any]] = {
    "Doors to a safe": {
        "starts": [{"x": 1.5, "y": 2, "radius_m": 1}, {"x": 98, "y": 48, "radius_m": 1}],
        "goals": [{"x": 55, "y": 26.5, "radius_m": 3}],
    },
    "End to end": {"starts": [strip(0)], "goals": [strip(WIDTH_M - 2)]},
}


def scenario(map_path: Path, places: str, sensor: str) -> dict[str, Any]:
    team = {"defenders": 3, "sensor": SENSORS[sensor], "intruder": {"speed_mps": 1.0}}
    return {"map": str(map_path), **PLACES[places], **team}
