"""Solves on OpenStreetMap extracts and on seeded sites, and looks for walks below the guarantee by a search of its own.

Prints Markdown tables, and exits with 1 if a walk beats a guarantee.
"""

import argparse
import json
import statistics
import subprocess
import sys
import tempfile
from collections import defaultdict
from multiprocessing import Pool
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import shapely

import ground_truth
import random_sites
from outdoor_walks import Cloud, Robots
from run import RELEASE, SHARED, heading, row

EXTRACTS = SHARED / "maps" / "osm"
SENSOR = {"model": "gaussian", "rate_hz": 0.3, "sigma_m": 12, "range_m": 36}
SPEED_MPS = 5.0
# On a road the guarantee is exact, and the search's own integration is good to this share.
ROUNDING = 1e-3
# Below this detection probability, a ratio says more about rounding than about the lattice.
NEXT_TO_NOTHING = 1e-3


class Trial(NamedTuple):
    map: Path
    lat: float
    lon: float
    goal_m: float
    start_m: float
    robots: int = 6
    sensor: dict[str, Any] = SENSOR
    off_road_mps: float | None = None


class Outcome(NamedTuple):
    guarantee: float
    walk: float
    upper_bound: float
    seconds: float
    megabytes: float

    def is_beaten(self) -> bool:
        return self.walk < self.guarantee * (1 - ROUNDING)


TOWNS = {
    "Helsinki": Trial(EXTRACTS / "helsinki.osm.pbf", 60.1716, 24.9443, 120, 450),
    "Balzers": Trial(EXTRACTS / "liechtenstein.osm.pbf", 47.0667, 9.5025, 80, 350),
}


def compare(trial: Trial, *flags: str) -> Outcome:
    centre = {"lat": trial.lat, "lon": trial.lon}
    scenario = {
        "map": str(trial.map),
        "origin": centre,
        "starts": [{**centre, "beyond_m": trial.start_m}],
        "goals": [{**centre, "radius_m": trial.goal_m}],
        "defenders": trial.robots,
        "sensor": trial.sensor,
        "intruder": {"speed_mps": SPEED_MPS, "off_road_speed_mps": trial.off_road_mps},
    }
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "scenario.json"
        path.write_text(json.dumps(scenario))
        command = ["/usr/bin/time", "-f", "%e %M", str(RELEASE / "cordon"), "solve", str(path), "--json", *flags]
        done = subprocess.run(command, capture_output=True, text=True, check=True)
    plan, (seconds, kilobytes) = json.loads(done.stdout), map(float, done.stderr.split()[-2:])

    within = shapely.Point(0, 0).buffer(trial.start_m + 20)
    site = ground_truth.read(trial.map, centre, within)
    cloud = Cloud(site, Robots(site, plan, trial.sensor), within, SPEED_MPS, trial.off_road_mps)
    walk = cloud.least_detection(
        lambda at: np.hypot(*at.T) >= trial.start_m, lambda at: np.hypot(*at.T) <= trial.goal_m
    )
    return Outcome(plan["guarantee"], walk, plan["upper_bound"], seconds, kilobytes / 1000)


def compare_seeded(seed: int) -> tuple[Trial, Outcome]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "site.osm"
        path.write_text(random_sites.osm(seed))
        place = random_sites.LAT, random_sites.LON, random_sites.GOAL_M, random_sites.START_M
        trial = Trial(path, *place, 3, random_sites.sensor(seed), [0.7, 1.5, 3.5, None][seed % 4])
        return trial, compare(trial, "--threads", "1")


def towns() -> int:
    heading("Site", "Open ground", "Guarantee", "Best walk found", "Upper bound", "Seconds", "Peak MB")
    beaten = 0
    for name, town in TOWNS.items():
        for off_road_mps in (None, 1.5):
            outcome = compare(town._replace(off_road_mps=off_road_mps))
            figures = (f"{figure:.4f}" for figure in outcome[:3])
            row(name, "on" if off_road_mps else "off", *figures, f"{outcome.seconds:.1f}", f"{outcome.megabytes:.0f}")
            beaten += outcome.is_beaten()
    return beaten


def seeded(sites: int) -> int:
    ratios, beaten = defaultdict(list), 0
    with Pool() as pool:
        for seed, (trial, outcome) in enumerate(pool.imap(compare_seeded, range(sites))):
            beaten += outcome.is_beaten()
            if outcome.is_beaten() or outcome.guarantee < 0.9 * outcome.walk:
                print(f"seed {seed}: guarantee {outcome.guarantee:.4f}, best walk {outcome.walk:.4f}")
            if outcome.walk > NEXT_TO_NOTHING:
                kind = "on" if trial.off_road_mps else "off", trial.sensor["model"]
                ratios[kind].append(outcome.guarantee / outcome.walk)
    heading("Open ground", "Sensor", "Sites", "Lowest", "Median", "Highest")
    for kind, shares in sorted(ratios.items()):
        row(*kind, len(shares), *(f"{pick(shares):.1%}" for pick in (min, statistics.median, max)))
    return beaten


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/bench outdoors", description=__doc__)
    parser.add_argument("--sites", type=int, default=48, help="how many seeded sites (default: %(default)s)")
    sites, beaten = parser.parse_args().sites, 0
    if EXTRACTS.is_dir():
        beaten += towns()
    else:
        print("skipped: the towns, since the folder ../shared is absent")
    beaten += seeded(sites)
    sys.exit(f"failed: walks beat {beaten} guarantees" if beaten else None)


if __name__ == "__main__":
    main()
