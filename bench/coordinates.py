"""Reads small maps in every projected and geographic 2D system of EPSG, and compares where they land with PROJ.

Prints a Markdown table, and exits with 1 if a map is wrong with no warning, or further off than its warning says.
"""

import argparse
import json
import math
import re
import subprocess
import sys
import warnings
from collections import Counter
from collections.abc import Callable
from multiprocessing import Pool
from pathlib import Path
from typing import Any, NamedTuple

import pyproj
from pyproj import CRS, Geod, Transformer
from pyproj.enums import PJType
from pyproj.exceptions import ProjError

LOCATE = Path(__file__).resolve().parents[1] / "target" / "debug" / "examples" / "locate"
WGS_84 = Geod(ellps="WGS84")
RIGHT_M = 10.0
# No warning excuses a length that is off by a greater share.
RIGHT_LENGTH = 5e-4
# Shares of an area of use, from its south-west corner.
SPOTS = [(0.5, 0.5), *((x, y) for a, b in [(0.29, 0.71), (0.06, 0.94)] for x in (a, b) for y in (a, b))]
ARM_M = 100.0
BEARINGS = (0, 90, 225)
# From best to worst. A system counts as the worst of its maps.
VERDICTS = ("right", "warned", "refused", "beyond its warning", "silently wrong")
FAILURES = VERDICTS[3:]

# A junction, then the ends of its three roads.
Star = list[tuple[float, float]]


def without_ids(wkt: str) -> str:
    return re.sub(r",(ID|AUTHORITY)\[[^\[\]]*(\[[^\[\]]*\][^\[\]]*)*\]", "", wkt)


FORMS: dict[str, Callable[[CRS], str]] = {
    "EPSG code": lambda crs: crs.srs,
    "WKT 2 without ids": lambda crs: without_ids(crs.to_wkt("WKT2_2019")),
    "WKT 1 without ids": lambda crs: without_ids(crs.to_wkt("WKT1_GDAL")),
    "ESRI's WKT": lambda crs: crs.to_wkt("WKT1_ESRI"),
    "PROJ string": lambda crs: crs.to_proj4(),
}


class Sample(NamedTuple):
    """A map in a system's own coordinates, and where PROJ puts it in WGS 84."""

    drawn: Star
    on_earth: Star


class Outcome(NamedTuple):
    code: str
    form: str
    verdict: str
    off_m: float
    length_error: float
    message: str


def is_finite(star: Star) -> bool:
    return all(math.isfinite(value) for point in star for value in point)


def to_wgs_84(system: str) -> Transformer:
    return Transformer.from_crs(system, "EPSG:4326", always_xy=True)


def place(star: Star, transformer: Transformer) -> Star:
    """All of a map by the datum shift that PROJ picks for its junction, lest a border between two shifts tear it."""
    placed = [transformer.transform(*point) for point in star]
    if is_finite(placed) and any(abs(length - ARM_M) > 0.02 for length in arms(placed)):
        transformer.transform(*star[0])
        try:
            return list(map(transformer.get_last_used_operation().transform, *zip(*star, strict=True)))
        except ProjError:
            pass
    return placed


def arms(star: Star) -> list[float]:
    return [WGS_84.inv(*star[0], *end)[2] for end in star[1:]]


def samples(crs: CRS, spots: list[tuple[float, float]]) -> list[Sample]:
    """None where PROJ itself cannot convert the system."""
    try:
        transformer = to_wgs_84(crs.srs)
    except ProjError:
        return []
    west, south, east, north = crs.area_of_use.bounds
    width = east - west if east > west else east - west + 360
    found = []
    for x, y in spots:
        junction = ((west + x * width + 180) % 360 - 180, south + y * (north - south))
        # Web Mercator is taken for plain metres around (0, 0).
        junction = (1.0, 1.0) if math.hypot(*junction) < 0.2 else junction
        star = [junction, *(WGS_84.fwd(*junction, bearing, ARM_M)[:2] for bearing in BEARINGS)]
        drawn = [transformer.transform(*point, direction="INVERSE") for point in star]
        on_earth = place(drawn, transformer)
        if is_finite(drawn + on_earth) and WGS_84.inv(*junction, *on_earth[0])[2] < 5000:
            found.append(Sample(drawn, on_earth))
    return found


def ask(locate: Path, maps: list[tuple[str, Star]]) -> list[dict[str, Any]]:
    lines = [
        json.dumps({"type": "MultiLineString", "crs": system, "coordinates": [[star[0], end] for end in star[1:]]})
        for system, star in maps
    ]
    done = subprocess.run([locate], input="\n".join(lines), stdout=subprocess.PIPE, text=True, check=True)
    return [json.loads(line) for line in done.stdout.splitlines()]


def judge(code: str, form: str, answer: dict[str, Any], on_earth: Star) -> Outcome:
    if "error" in answer:
        return Outcome(code, form, "refused", 0, 0, answer["error"])
    nodes, message = answer["nodes"], " ".join(answer["warnings"])
    if len(nodes) != len(on_earth) or None in nodes or not is_finite(on_earth):
        return Outcome(code, form, "silently wrong", math.inf, math.inf, message)
    off_m = max(WGS_84.inv(*node[2:], *point)[2] for node, point in zip(nodes, on_earth, strict=True))
    lengths = [math.dist(nodes[0][:2], end[:2]) for end in nodes[1:]]
    length_error = max(abs(ours / theirs - 1) for ours, theirs in zip(lengths, arms(on_earth), strict=True))
    stated = re.search(r"up to (\d+) m", message)
    holds = off_m <= (float(stated[1]) if stated else RIGHT_M) and length_error <= RIGHT_LENGTH
    verdict = ("warned" if holds else "beyond its warning") if stated else ("right" if holds else "silently wrong")
    return Outcome(code, form, verdict, off_m, length_error, message)


def written(crs: CRS) -> dict[str, str]:
    """The system in each form that PROJ can write it in."""
    texts = {}
    for form, write in FORMS.items():
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                texts[form] = write(crs)
        except ProjError:
            pass
    return {form: text for form, text in texts.items() if text}


def compare(locate: Path, code: str, texts: dict[str, str], maps: list[Sample]) -> list[Outcome]:
    """The worst outcome in each form."""
    answers = iter(ask(locate, [(text, sample.drawn) for text in texts.values() for sample in maps]))
    worst = []
    for form, text in texts.items():
        outcomes, as_written = [], None
        for sample, answer in zip(maps, answers, strict=False):
            outcome = judge(code, form, answer, sample.on_earth)
            # Some forms lose axes, units or the datum. What the text still says, as PROJ reads it, is right too.
            if outcome.verdict in FAILURES:
                as_written = as_written or to_wgs_84(text)
                second = judge(code, form, answer, place(sample.drawn, as_written))
                outcome = outcome if second.verdict in FAILURES else second
            outcomes.append(outcome)
        worst.append(max(outcomes, key=lambda outcome: (VERDICTS.index(outcome.verdict), outcome.off_m)))
    return worst


def try_system(locate: Path, code: str) -> list[Outcome]:
    crs = CRS(f"EPSG:{code}")
    maps = samples(crs, SPOTS)
    return compare(locate, code, written(crs), maps) if maps else []


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("codes", nargs="*", help="EPSG codes; by default all, with the deprecated ones")
    parser.add_argument("--locate", type=Path, default=LOCATE, help="cordon-map's example of that name")
    parser.add_argument("--list", choices=VERDICTS, action="append", default=[], help="also name these systems")
    options = parser.parse_args()
    kinds = (PJType.PROJECTED_CRS, PJType.GEOGRAPHIC_2D_CRS)
    codes = options.codes or [code for kind in kinds for code in pyproj.get_codes("EPSG", kind, allow_deprecated=True)]
    with Pool() as pool:
        systems = pool.starmap(try_system, [(options.locate, code) for code in codes], chunksize=20)
    outcomes = [outcome for system in systems for outcome in system]

    print(f"PROJ {pyproj.proj_version_str} converts {sum(map(bool, systems))} of {len(codes)} systems.\n")
    print(f"| Given as | {' | '.join(verdict.capitalize() for verdict in VERDICTS)} |\n{'| --- ' * 6}|")
    counts = Counter((outcome.form, outcome.verdict) for outcome in outcomes)
    for form in FORMS:
        print(f"| {form} | {' | '.join(f'{counts[form, verdict]:,}' for verdict in VERDICTS)} |")
    print()
    for code, form, verdict, off_m, length_error, message in outcomes:
        if verdict in (*FAILURES, *options.list):
            print(f"EPSG:{code}, {form}: {verdict}, {off_m:.1f} m off, lengths by {length_error:.4%}. {message}")
    return int(any(outcome.verdict in FAILURES for outcome in outcomes))


if __name__ == "__main__":
    sys.exit(main())
