"""Measures the default solver, prints Markdown tables, and exits with 1 if an answer is wrong or a target is missed."""

import argparse
import functools
import itertools
import json
import os
import signal
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import floors
import networks

ROOT = Path(__file__).resolve().parent.parent
SHARED = ROOT.parent / "shared"
RELEASE = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target")) / "release"
CITIES = ["helsinki", "warehouse", "liechtenstein", "porto_alegre"]
# The baseline's published guarantees. It finds none for street_grid, so that is the exact value.
REFERENCE = {
    "lanes": 0.3793,
    "small": 0.5625,
    "mesh": 0.5789,
    "street_grid": 0.3658,
    "helsinki": 0.5215,
    "warehouse": 0.6725,
    "liechtenstein": 0.2524,
    "porto_alegre": 0.4529,
}

# The first release, against which road maps of 200,000 junctions are timed.
FIRST_RELEASE = "e178541"
# The share of the baseline's time on helsinki that a floor may take. A scanned map may take a third of that.
FLOOR_SHARE = 0.15

failures: list[str] = []


@dataclass
class Run:
    output: dict[str, Any]
    seconds: float
    megabytes: float
    status: int


def run(*command: object, interrupt_after_s: float | None = None) -> Run:
    """Runs a program that prints one JSON document, and measures the whole process."""
    with tempfile.TemporaryFile() as out, tempfile.NamedTemporaryFile("r") as peak:
        # A child of this process would count this process's memory as its own, so GNU time measures it.
        timed = [] if interrupt_after_s else ["/usr/bin/time", "--quiet", "--format=%M", f"--output={peak.name}"]
        began = time.monotonic()
        process = subprocess.Popen([*timed, *map(str, command)], stdout=out, stderr=subprocess.DEVNULL)
        if interrupt_after_s:
            time.sleep(interrupt_after_s)
            process.send_signal(signal.SIGINT)
        status = process.wait()
        seconds = time.monotonic() - began
        out.seek(0)
        text = out.read()
        if not text:
            sys.exit(f"{' '.join(map(str, command))} printed nothing, and ended with {status}")
        return Run(json.loads(text), seconds, float(peak.read() or 0) / 1000, status)


def solve(scenario: Path, *options: object, interrupt_after_s: float | None = None) -> Run:
    return run(RELEASE / "cordon", "solve", scenario, "--json", *options, interrupt_after_s=interrupt_after_s)


def reference(script: str, *arguments: Path) -> Run:
    return run(sys.executable, "-B", SHARED / "reference" / script, *arguments)


def require(holds: bool, claim: str) -> None:
    if not holds:
        failures.append(claim)


def verify(name: str, scenario: Path, plan: dict[str, Any], folder: Path, *, independently: bool) -> None:
    """Proves the plan again from its formations alone: with the reference checker, or else with `cordon evaluate`."""
    saved = folder / "plan.json"
    saved.write_text(json.dumps(plan))
    if independently:
        require(reference("check_plan.py", scenario, saved).status == 0, f"{name}: check_plan.py accepts the plan")
    else:
        again = run(RELEASE / "cordon", "evaluate", scenario, saved, "--json").output
        require(again["guarantee"] >= plan["guarantee"] - 1e-9, f"{name}: cordon evaluate confirms the guarantee")


def closeness(plan: dict[str, Any]) -> float:
    return float(plan["guarantee"] / plan["upper_bound"])


def row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|")


def heading(*cells: str) -> None:
    print()
    row(*cells)
    row(*["---"] * len(cells))


def shared_scenario(name: str) -> Path:
    return SHARED / "bench" / f"{name}.json"


def generated_scenario(folder: Path, kind: str, junctions: int, robots: int) -> Path:
    path = folder / "generated.json"
    path.write_text(json.dumps(networks.scenario(kind, junctions, robots)))
    return path


@functools.cache
def baseline(name: str) -> dict[str, Any]:
    return reference("baseline.py", shared_scenario(name)).output


def floor_seconds() -> float | None:
    """What a floor may take on this machine, unless there is no baseline to tell."""
    if not (SHARED / "bench").is_dir():
        print("\nskipped: the targets for time, since the folder ../shared is absent")
        return None
    print(f"\nThe baseline takes {baseline('helsinki')['seconds']} s on helsinki.")
    return FLOOR_SHARE * float(baseline("helsinki")["seconds"])


def first_release() -> Path | None:
    """Builds the first release's command from the history, once."""
    folder = RELEASE.parent / "first-release"
    command = folder / "target" / "release" / "cordon"
    if not command.is_file():
        archive = subprocess.run(["git", "archive", FIRST_RELEASE], cwd=ROOT, capture_output=True, check=False)
        if archive.returncode:
            print(f"\nskipped: the target for time, since this checkout lacks commit {FIRST_RELEASE}")
            return None
        folder.mkdir(parents=True, exist_ok=True)
        subprocess.run(["tar", "-x"], cwd=folder, input=archive.stdout, check=True)
        build = ["cargo", "build", "--release", "--bin", "cordon", "--target-dir", "target"]
        subprocess.run(build, cwd=folder, check=True)
    return command


def quality(folder: Path) -> None:
    heading("Scenario", "Min-cut", "Reference", "Guarantee", "Of reference", "Bound", "Of bound", "Posts", "Formations")
    for name, expected in REFERENCE.items():
        scenario = shared_scenario(name)
        plan = solve(scenario).output
        on_cut = solve(scenario, "--method", "min-cut").output["guarantee"]
        close = solve(scenario, "--gap", 0.02, "--time-limit", 30).output
        verify(name, scenario, plan, folder, independently=True)
        if close["formations"] != plan["formations"]:
            verify(f"{name} with --gap", scenario, close, folder, independently=True)
        require(plan["guarantee"] >= max(0.995 * expected, on_cut), f"{name}: 99.5% of the reference, and min-cut")
        require(closeness(close) >= 0.98, f"{name}: 98% of the bound with --gap 0.02")
        require(solve(scenario, "--threads", 1).output == plan, f"{name}: the same plan on one thread")
        posts = {tuple(post) for formation in plan["formations"] for post in formation["positions"]}
        values = [f"{value:.4f}" for value in (on_cut, expected, plan["guarantee"])]
        bound = [f"{close['upper_bound']:.4f}", f"{closeness(close):.1%}"]
        row(name, *values, f"{plan['guarantee'] / expected:.1%}", *bound, len(posts), len(plan["formations"]))


def speed(_: Path) -> None:
    heading("Scenario", "Baseline", "Cordon", "Times as fast", "One thread", "Memory")
    for name in CITIES:
        scenario = shared_scenario(name)
        slow = baseline(name)
        runs = [solve(scenario) for _ in range(5)]
        seconds, megabytes = statistics.median(each.seconds for each in runs), max(each.megabytes for each in runs)
        require(runs[0].output["guarantee"] >= 0.995 * slow["guarantee"], f"{name}: the baseline's quality")
        require(slow["seconds"] >= 30 * seconds and megabytes < 500, f"{name}: 30 times as fast, in 500 MB")
        alone = solve(scenario, "--threads", 1).seconds
        ratio = f"{slow['seconds'] / seconds:.0f}"
        row(name, f"{slow['seconds']} s", f"{seconds:.2f} s", ratio, f"{alone:.2f} s", f"{megabytes:.0f} MB")


def warm(_: Path) -> None:
    heading("Scenario", "Cold", "Unchanged", "One robot fewer", "Its guarantee, of a cold solve's")
    for name in CITIES:
        solves = run(RELEASE / "examples" / "warm-start", shared_scenario(name)).output
        cold, unchanged, fewer = (solves[key]["seconds"] for key in ("cold", "unchanged", "fewer"))
        share = solves["fewer"]["guarantee"] / solves["fewer_cold"]["guarantee"]
        require(unchanged < cold / 10 and fewer < cold / 2 and share > 0.99, f"{name}: warm solves are quick and good")
        row(name, *(f"{1000 * seconds:.1f} ms" for seconds in (cold, unchanged, fewer)), f"{share:.1%}")


def cameras(folder: Path) -> None:
    heading("Scenario", "Guarantee", "Bound", "Of bound", "Time", "All-round", "Times as long")
    for name in CITIES:
        all_round, narrow = shared_scenario(name), folder / "cameras.json"
        scenario = json.loads(all_round.read_text())
        scenario["sensor"]["fov_deg"] = 90
        narrow.write_text(json.dumps(scenario))
        runs = [(solve(narrow), solve(all_round)) for _ in range(5)]
        seconds, before = (statistics.median(pair[side].seconds for pair in runs) for side in (0, 1))
        plan = runs[0][0].output
        verify(f"{name} with cameras", narrow, plan, folder, independently=False)
        if name == "helsinki":
            require(closeness(plan) >= 0.9 and seconds <= 5 * before, "cameras: 90% of the bound, in 5 times the time")
        values = [f"{plan['guarantee']:.4f}", f"{plan['upper_bound']:.4f}", f"{closeness(plan):.1%}"]
        row(name, *values, f"{seconds:.2f} s", f"{before:.2f} s", f"{seconds / before:.1f}")


def scale(folder: Path) -> None:
    first = first_release()
    heading("Network", "Junctions", "Robots", "Guarantee", "Of bound", "Time", "Memory", "Of its first time")
    sizes = [(2_000, 30), (20_000, 30), (200_000, 30)]
    cases = [(kind, *size) for kind in networks.KINDS for size in sizes]
    for kind, junctions, robots in [*cases, ("centre", 200_000, 3), ("centre", 200_000, 100)]:
        name = f"{kind}, {junctions} junctions, {robots} robots"
        scenario = generated_scenario(folder, kind, junctions, robots)
        solved = solve(scenario)
        verify(name, scenario, solved.output, folder, independently=False)
        if robots == 30:
            require(closeness(solved.output) >= 0.9 and solved.megabytes < 2000, f"{name}: 90% of the bound, in 2 GB")
        share = ""
        if first and (junctions, robots) == (200_000, 30):
            # A machine's speed drifts, so the two take turns.
            turns = [(solve(scenario).seconds, run(first, "solve", scenario, "--json").seconds) for _ in range(3)]
            ratio = statistics.median(now / before for now, before in turns)
            require(ratio <= 0.5, f"{name}: half the time of {FIRST_RELEASE}")
            share = f"{ratio:.0%}"
        values = [f"{solved.output['guarantee']:.4f}", f"{closeness(solved.output):.1%}"]
        row(kind, f"{junctions:,}", robots, *values, f"{solved.seconds:.1f} s", f"{solved.megabytes:.0f} MB", share)


def on_floor(names: list[str], scenario: Path, folder: Path, of_bound: float, most_seconds: float | None) -> None:
    name, solved = "; ".join(names), solve(scenario)
    verify(name, scenario, solved.output, folder, independently=False)
    require(closeness(solved.output) >= of_bound, f"{name}: {of_bound:.0%} of the bound")
    require(solved.megabytes < 500, f"{name}: 500 MB")
    if most_seconds:
        require(solved.seconds < most_seconds, f"{name}: {most_seconds:.1f} s")
    values = [f"{solved.output['guarantee']:.4f}", f"{closeness(solved.output):.1%}"]
    row(*names, *values, f"{solved.seconds:.1f} s", f"{solved.megabytes:.0f} MB")


def floor(folder: Path) -> None:
    path, most_seconds = folder / "generated.json", floor_seconds()
    maps = {kind: floors.write_map(folder, kind) for kind in floors.KINDS}
    heading("Places", "Floor", "Sensor", "Guarantee", "Of bound", "Time", "Memory")
    for places, kind, sensor in itertools.product(floors.PLACES, maps, floors.SENSORS):
        path.write_text(json.dumps(floors.scenario(maps[kind], places, sensor)))
        on_floor([places, kind, sensor], path, folder, 0.85, most_seconds)


def with_first_places(grid: Path, folder: Path) -> Path:
    path = folder / f"{grid.parent.name}-{grid.stem}.yaml"
    if not path.exists():
        run(RELEASE / "cordon", "init", grid, "--out", path, "--json")
    return path


def scans(folder: Path) -> None:
    most_seconds = floor_seconds()
    heading("Map", "Guarantee", "Of bound", "Time", "Memory")
    for grid in sorted((SHARED / "maps" / "grid").glob("*.yaml")):
        on_floor([grid.stem], with_first_places(grid, folder), folder, 0.8, most_seconds and most_seconds / 3)
    on_floor(["clutter"], with_first_places(SHARED / "cases/floors/clutter/map.yaml", folder), folder, 0.85, None)


def first_plan(folder: Path) -> None:
    heading("Floor", "Indexed after", "Ended", "Guarantee", "Bound")
    path = folder / "generated.json"
    for kind, places in itertools.product(floors.KINDS, floors.PLACES):
        name = f"{places}; {kind}"
        path.write_text(json.dumps(floors.scenario(floors.write_map(folder, kind), places, "Gaussian, 1 m")))
        # A solve that has no time at all still reads and indexes the map.
        indexed_s = solve(path, "--time-limit", 0.001).seconds
        solved = solve(path, "--time-limit", round(indexed_s + 0.8, 2))
        plan, later_s = solved.output, solved.seconds - indexed_s
        require(plan["guarantee"] > 0 and plan["upper_bound"] < 1 and later_s < 1, f"{name}: both numbers in a second")
        values = [f"{plan['guarantee']:.4f}", f"{plan['upper_bound']:.4f}"]
        row(name, f"{indexed_s:.2f} s", f"{later_s:.2f} s later", *values)


def stopping(folder: Path) -> None:
    heading("Stopped by", "After", "Ended", "Guarantee")
    scenario = generated_scenario(folder, "centre", 200_000, 30)
    for after_s, reason in [(2, "time_limit"), (3.5, "interrupted"), (5, "time_limit"), (7, "interrupted")]:
        limit = ["--time-limit", after_s] if reason == "time_limit" else []
        solved = solve(scenario, "--gap", 0, *limit, interrupt_after_s=None if limit else after_s)
        verify(f"stopped after {after_s} s", scenario, solved.output, folder, independently=False)
        late_s = solved.seconds - after_s
        require(solved.output["stop"] == reason and late_s < 1, f"stopped after {after_s} s: ends within a second")
        stopped_by = "`--time-limit`" if limit else "Ctrl-C"
        row(stopped_by, f"{after_s} s", f"{late_s:.2f} s later", f"{solved.output['guarantee']:.4f}")


def main() -> None:
    all_parts = (quality, speed, warm, cameras, scale, floor, scans, first_plan, stopping)
    parts: dict[str, Callable[[Path], None]] = {part.__name__.replace("_", "-"): part for part in all_parts}
    parser = argparse.ArgumentParser(prog="scripts/bench", description=__doc__)
    alone = "one of free-routes, outdoors, coordinates"
    parser.add_argument("part", nargs="*", help=f"any of {', '.join(parts)} (default: all), or {alone}")
    chosen = parser.parse_args().part or list(parts)
    if unknown := set(chosen) - set(parts):
        parser.error(f"no such part: {', '.join(unknown)}")
    with tempfile.TemporaryDirectory() as folder:
        for name in chosen:
            if name in ("scale", "floor", "first-plan", "stopping") or (SHARED / "bench").is_dir():
                parts[name](Path(folder))
            else:
                print(f"\nskipped: {name}, since the folder ../shared is absent")
    sys.exit("".join(f"\nfailed: {claim}" for claim in failures) or None)


if __name__ == "__main__":
    main()
