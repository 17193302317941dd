"""An OpenStreetMap extract as polygons, read with osmium and shapely. It shares nothing with Cordon's own reader."""

from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import osmium
import pyproj
import shapely

SIGHT_BARRIERS = {"wall", "hedge", "city_wall", "retaining_wall"}
OPEN_BUILDINGS = {"roof", "carport"}


@dataclass
class Way:
    nodes: list[int]
    line: Any
    # "open" for the street, "raised" or "covered"; and the numbers that tell the spaces of those apart.
    space: tuple[str, str, str]


@dataclass
class Site:
    ways: list[Way] = field(default_factory=list)
    squares: list[tuple[Any, tuple[str, str, str]]] = field(default_factory=list)
    solid: list[Any] = field(default_factory=list)
    opaque: list[Any] = field(default_factory=list)
    water: list[Any] = field(default_factory=list)


def space_of(tags: Any) -> tuple[str, str, str]:
    def has(key: str) -> bool:
        return tags.get(key, "no") not in ("no", "0")

    numbers = tags.get("layer", "0"), tags.get("level", "0")
    if has("tunnel") or has("indoor") or has("level") or tags.get("highway") == "corridor":
        return ("covered", *numbers)
    return ("raised", *numbers) if has("bridge") or has("layer") else ("open", "0", "0")


def read(path: Path, origin: dict[str, float], within: Any) -> Site:
    """All that touches the polygon `within`, in metres east and north of `origin`."""
    steps = f"+step +proj=cart +step +proj=topocentric +lon_0={origin['lon']} +lat_0={origin['lat']} +h_0=0"
    to_plane = pyproj.Transformer.from_pipeline(f"+proj=pipeline +ellps=WGS84 {steps}")

    def in_metres(shape: Any) -> Any:
        def move(points: Any) -> Any:
            return np.column_stack(to_plane.transform(points[:, 0], points[:, 1], np.zeros(len(points)))[:2])

        return shapely.transform(shape, move)

    site, shapes = Site(), osmium.geom.WKBFactory()
    for thing in osmium.FileProcessor(path).with_areas():
        if thing.is_way() and ("highway" in thing.tags or thing.tags.get("barrier") in SIGHT_BARRIERS):
            runs, run = defaultdict(list), 0
            for node in thing.nodes:
                if node.location.valid():
                    runs[run].append((node.ref, (node.lon, node.lat)))
                else:
                    run += 1
            for ids, points in (zip(*each, strict=True) for each in runs.values() if len(each) > 1):
                add_line(site, thing.tags, list(ids), in_metres(shapely.LineString(points)), within)
        elif thing.is_area() and any(True for _ in thing.outer_rings()):
            area = shapely.make_valid(in_metres(shapely.from_wkb(shapes.create_multipolygon(thing))))
            if area.intersects(within):
                add_area(site, thing.tags, area, thing.from_way())
    return site


def add_line(site: Site, tags: Any, nodes: list[int], line: Any, within: Any) -> None:
    if not line.intersects(within):
        return
    if tags.get("barrier") in SIGHT_BARRIERS:
        site.opaque.append(line)
    if tags.get("highway", "proposed") not in ("proposed", "razed"):
        site.ways.append(Way(nodes, line, space_of(tags)))


def add_area(site: Site, tags: Any, area: Any, is_way: bool) -> None:
    if tags.get("building", "no") != "no" and tags.get("location") != "underground":
        # Shrunk by a hair, so that a way along a wall is in sight.
        site.opaque.append(area.buffer(-0.002, join_style="mitre").boundary)
        if tags["building"] not in OPEN_BUILDINGS:
            site.solid.append(area)
    elif tags.get("natural") == "water" or tags.get("waterway") == "riverbank":
        site.water.append(area)
    is_paved_road = "highway" in tags and (tags.get("area") == "yes" or not is_way)
    if is_paved_road or tags.get("amenity") in ("parking", "marketplace") or tags.get("place") == "square":
        site.squares.append((area, space_of(tags)))
