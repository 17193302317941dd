"""Seeded outdoor sites as OpenStreetMap XML: houses, hedges, a square, a pond, and ways of every level."""

import math
import random

# At the equator, near enough for a site that both readers project for themselves.
METRES_A_DEGREE = 111_000
LAT, LON = 0.0, 10.0
GOAL_M, START_M = 15, 75
Corners = list[tuple[float, float]]


def polar(radius_m: float, angle: float) -> tuple[float, float]:
    return radius_m * math.cos(angle), radius_m * math.sin(angle)


def oblong(dice: random.Random, least_m: float, most_m: float) -> Corners:
    x, y = polar(dice.uniform(28, 60), dice.uniform(0, math.tau))
    radius_m, turn, spread = dice.uniform(least_m, most_m), dice.uniform(0, math.tau), dice.uniform(0.4, 1.2)
    angles = (turn - spread, turn + spread, turn + math.pi - spread, turn + math.pi + spread, turn - spread)
    return [(x + east, y + north) for east, north in (polar(radius_m, angle) for angle in angles)]


def osm(seed: int) -> str:
    dice = random.Random(seed)
    ring = [polar(dice.uniform(25, 45), math.tau * corner / 9) for corner in range(9)]
    ways: list[tuple[Corners, str]] = [([*ring, ring[0]], "highway=service")]
    for corner in dice.sample(ring, 5):
        angle = math.atan2(corner[1], corner[0])
        # Some end short of the goal or of each other, so that the best walk has to hop between them.
        ways.append(([polar(dice.choice([5, 5, 19, 22]), angle + dice.uniform(-0.6, 0.6)), corner], "highway=path"))
        tags = dice.choice(["", "", "", " tunnel=yes", " bridge=yes"])
        ways.append(([corner, polar(55, angle + dice.uniform(-0.3, 0.3)), polar(85, angle)], "highway=service" + tags))
    ways += [(oblong(dice, 6, 20)[:3], "highway=footway") for _ in range(6)]
    ways += [(oblong(dice, 4, 13), "building=yes") for _ in range(dice.randint(3, 12))]
    ways += [(oblong(dice, 4, 10)[:3], "barrier=hedge") for _ in range(dice.randint(0, 3))]
    ways += [(oblong(dice, 10, 22), "amenity=parking"), (oblong(dice, 4, 10), "natural=water")]

    ids = {corner: number for number, corner in enumerate({c: None for corners, _ in ways for c in corners}, 1)}
    lines = [
        f'<node id="{number}" lat="{LAT + y / METRES_A_DEGREE:.7f}" lon="{LON + x / METRES_A_DEGREE:.7f}"/>'
        for (x, y), number in ids.items()
    ]
    for number, (corners, tags) in enumerate(ways, 1):
        nodes = "".join(f'<nd ref="{ids[corner]}"/>' for corner in corners)
        pairs = "".join('<tag k="{}" v="{}"/>'.format(*tag.split("=")) for tag in tags.split())
        lines.append(f'<way id="{number}">{nodes}{pairs}</way>')
    return "\n".join(['<osm version="0.6">', *lines, "</osm>"])


def sensor(seed: int) -> dict[str, float | str]:
    dice = random.Random(-seed)
    if seed % 3 == 2:
        return {"model": "disk", "rate_hz": dice.uniform(0.03, 0.3), "range_m": dice.uniform(16, 24)}
    sigma_m = dice.uniform(6, 11)
    return {"model": "gaussian", "rate_hz": dice.uniform(0.1, 0.8), "sigma_m": sigma_m, "range_m": 3 * sigma_m}
