"""Looks for the least detected walk over a site, on a cloud of points that has nothing to do with Cordon's lattice."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np
import shapely
from scipy.sparse import coo_array, csr_array
from scipy.sparse.csgraph import connected_components, dijkstra
from scipy.spatial import cKDTree

from ground_truth import Site

STREET = 0
RADIUS_M = 0.15
HALF_CORRIDOR_M = 1.0
# The spacing of points in and out of the robots' range, and how many spacings long a step may be.
FINE_M, COARSE_M, STEP = 0.55, 3.0, 3.2


class Robots:
    """A plan's posts, and what each sees. Spaces are numbered: the street, and each joined run of other ways."""

    def __init__(self, site: Site, plan: dict[str, Any], sensor: dict[str, Any]) -> None:
        self.sensor = sensor
        teams = [
            [(*at, level) for at, level in zip(f["positions"], f.get("levels", [0] * 1000), strict=False)]
            for f in plan["formations"]
        ]
        posts = sorted({post for team in teams for post in team})
        self.at = np.array([post[:2] for post in posts])
        self.manning = np.array([[team.count(post) for post in posts] for team in teams], dtype=float)
        self.shares = np.array([formation["probability"] for formation in plan["formations"]])

        self.space_of_way = number_spaces(site)
        others = [index for index, space in enumerate(self.space_of_way) if space != STREET]
        self.spaces, self.faces = [], []
        for x, y, level in posts:
            here, space, walls = shapely.Point(x, y), STREET, site.opaque
            if level != 0:
                space = self.space_of_way[min(others, key=lambda index: site.ways[index].line.distance(here))]
                own = [way for way, number in zip(site.ways, self.space_of_way, strict=True) if number == space]
                lines = shapely.union_all([way.line for way in own])
                halls = [area for area, kind in site.squares if kind == own[0].space and area.intersects(lines)]
                walls = [shapely.union_all([lines, *halls]).buffer(HALF_CORRIDOR_M).boundary]
            near = shapely.get_parts(shapely.intersection(walls, here.buffer(1.1 * sensor["range_m"])))
            rows = [np.hstack([corners[:-1], corners[1:]]) for corners in map(shapely.get_coordinates, near)]
            self.spaces.append(space)
            self.faces.append(np.vstack([np.zeros((0, 4)), *rows]) - [x, y, x, y])

    def rates(self, points: Any, spaces: Any) -> Iterator[tuple[int, Any, Any]]:
        """Each post that sees any of the points, with those points and its rate at each."""
        sigma_m = self.sensor.get("sigma_m", np.inf)
        for post, at in enumerate(self.at):
            offsets = points - at
            distances = np.hypot(*offsets.T)
            seen = np.flatnonzero((distances <= self.sensor["range_m"]) & (spaces == self.spaces[post]))
            if len(seen):
                (x, y), (ax, ay, bx, by) = offsets[seen].T[:, :, None], self.faces[post].T
                between = (x * ay - y * ax) * (x * by - y * bx) <= 0
                behind = (ax * by - ay * bx) * ((bx - ax) * (y - ay) - (by - ay) * (x - ax)) < 0
                seen = seen[~(between & behind).any(axis=1)]
                yield post, seen, self.sensor["rate_hz"] * np.exp(-0.5 * (distances[seen] / sigma_m) ** 2)

    def detection(self, gains: Any) -> float:
        return float(self.shares @ -np.expm1(-self.manning @ gains))

    def slopes(self, gains: Any) -> Any:
        return (self.shares * np.exp(-self.manning @ gains)) @ self.manning


def number_spaces(site: Site) -> list[int]:
    first: dict[Any, int] = {}
    pairs = [
        (index, first.setdefault((way.space, node), index)) for index, way in enumerate(site.ways) for node in way.nodes
    ]
    joined = coo_array((np.ones(len(pairs)), np.array(pairs).T), shape=(len(site.ways),) * 2)
    parts = connected_components(joined, directed=False)[1]
    return [STREET if way.space[0] == "open" else 1 + int(part) for way, part in zip(site.ways, parts, strict=True)]


class Cloud:
    """Points, and the steps between them that the intruder can take: each with its speed, space and surface."""

    def __init__(self, site: Site, robots: Robots, within: Any, speed_mps: float, off_road_mps: float | None) -> None:
        self.robots, self.posts = robots, cKDTree(robots.at)
        self.points: list[Any] = []
        self.steps: list[tuple[int, int, float, int, int]] = []
        solid = shapely.union_all(site.solid).buffer(RADIUS_M, quad_segs=2)
        paved = shapely.union_all([area for area, space in site.squares if space[0] == "open"]).buffer(0.002) - solid
        self.surfaces = [(paved & within, speed_mps)]
        if off_road_mps:
            self.surfaces.append((((within - shapely.union_all(site.water)) | paved) - solid, off_road_mps))
        shapely.prepare([surface for surface, _ in self.surfaces])
        exits = self.add_ways(site, speed_mps)
        self.rows = np.vstack([np.array(self.steps), *self.add_ground(exits)])
        self.at = np.array(self.points)

    def is_watched(self, points: Any) -> Any:
        return self.posts.query(points)[0] < self.robots.sensor["range_m"] + COARSE_M

    def add_ways(self, site: Site, speed_mps: float) -> list[int]:
        """Gives the points from which the intruder can step onto the ground."""
        point_of: dict[int, int] = {}
        exits = []
        for way, space in zip(site.ways, self.robots.space_of_way, strict=True):
            corners = shapely.get_coordinates(way.line)
            for node, corner in zip(way.nodes, corners, strict=True):
                if point_of.setdefault(node, len(self.points)) == len(self.points):
                    self.points.append(corner)
            for index, (a, b) in enumerate(zip(corners[:-1], corners[1:], strict=True)):
                is_fine = self.is_watched(np.linspace(a, b, 20)).any()
                between = np.linspace(a, b, 2 + int(np.hypot(*(b - a)) / (FINE_M if is_fine else COARSE_M)))[1:-1]
                inner = range(len(self.points), len(self.points) + len(between))
                chain = [point_of[way.nodes[index]], *inner, point_of[way.nodes[index + 1]]]
                self.points.extend(between)
                self.steps.extend((*pair, speed_mps, space, -1) for pair in zip(chain[:-1], chain[1:], strict=True))
                exits.extend(chain if way.space[0] != "covered" else [])
        uses: dict[int, int] = defaultdict(int)
        for tail, head, *_ in self.steps:
            uses[tail] += 1
            uses[head] += 1
        return sorted({*exits, *(point for point, count in uses.items() if count == 1)})

    def add_ground(self, exits: list[int]) -> Iterator[Any]:
        widest = self.surfaces[-1][0]
        if widest.is_empty:
            return
        left, low, right, high = widest.bounds
        loose = [
            shapely.get_coordinates(shapely.segmentize(it.buffer(-0.001, join_style="mitre"), 1.5))
            for it, _ in self.surfaces
        ]
        for spacing_m in (FINE_M, COARSE_M):
            grid = np.stack(
                np.meshgrid(np.arange(left, right, spacing_m), np.arange(low, high, spacing_m)), -1
            ).reshape(-1, 2)
            loose.append(grid[self.is_watched(grid) == (spacing_m == FINE_M)])
        at = np.vstack([*loose, np.array(self.points)[exits]])
        ways = np.concatenate([np.full(len(at) - len(exits), -1), exits])
        on_ground = shapely.contains_xy(widest, *at.T)
        at, ways, first = at[on_ground], ways[on_ground], len(self.points)
        self.points.extend(at)
        twins = np.flatnonzero(ways >= 0)
        yield np.column_stack([ways[twins], first + twins, np.tile([1.0, STREET, -1], (len(twins), 1))])

        far = np.flatnonzero(self.posts.query(at)[0] > self.robots.sensor["range_m"] + 1)
        short = cKDTree(at).query_pairs(STEP * FINE_M, output_type="ndarray")
        long = far[cKDTree(at[far]).query_pairs(1.5 * COARSE_M, output_type="ndarray")]
        pairs = np.vstack([short, long[np.hypot(*(at[long[:, 0]] - at[long[:, 1]]).T) > STEP * FINE_M]])
        for index, (surface, speed_mps) in enumerate(self.surfaces):
            inside = shapely.contains_xy(surface, *at.T)
            rim = shapely.get_coordinates(shapely.segmentize(surface.boundary, 0.2))
            room = cKDTree(np.vstack([rim, [[1e9, 1e9]]])).query(at)[0] - 0.1
            fits = inside[pairs].all(axis=1)
            doubtful = fits & (room[pairs].sum(axis=1) < np.hypot(*(at[pairs[:, 0]] - at[pairs[:, 1]]).T))
            fits[doubtful] = shapely.covers(surface, shapely.linestrings(at[pairs[doubtful]]))
            yield np.column_stack([first + pairs[fits], np.tile([speed_mps, STREET, index], (fits.sum(), 1))])
            pairs = pairs[~fits]

    def gains_along(self, a: Any, b: Any, speeds_mps: Any, spaces: Any, sample_m: float) -> Any:
        lengths = np.hypot(*(b - a).T)
        counts = (lengths / sample_m).astype(int) + 1
        leg = np.repeat(np.arange(len(a)), counts)
        parts = (np.arange(len(leg)) - np.repeat(np.cumsum(counts) - counts, counts) + 0.5) / counts[leg]
        gains, seconds = np.zeros(len(self.robots.at)), (lengths / counts / speeds_mps)[leg]
        for post, seen, rates in self.robots.rates(a[leg] + (b - a)[leg] * parts[:, None], spaces[leg]):
            gains[post] = rates @ seconds[seen]
        return gains

    def least_detection(self, is_start: Any, is_goal: Any) -> float:
        """The least detection found. The two arguments take points."""
        tails, heads = np.sort(self.rows[:, :2].astype(np.int32), axis=1).T
        speeds_mps, spaces = self.rows[:, 2], self.rows[:, 3]
        lengths = np.hypot(*(self.at[tails] - self.at[heads]).T)
        # A point's rate stands for half of each step at it. The walks that this finds are then integrated finely.
        ends = np.concatenate([tails, heads]) + len(self.at) * np.tile(spaces, 2).astype(np.int64)
        spots, spot_of = np.unique(ends, return_inverse=True)
        seen = list(self.robots.rates(self.at[spots % len(self.at)], spots // len(self.at)))
        order = np.lexsort((heads, tails))
        order = order[np.r_[True, (np.diff(tails[order]) != 0) | (np.diff(heads[order]) != 0)]]
        graph = csr_array((order + 1.0, (tails[order], heads[order])), shape=(len(self.at),) * 2)
        step_of = (graph + graph.T).tocsr()
        starts, goals = np.flatnonzero(is_start(self.at)), np.flatnonzero(is_goal(self.at))

        def best_walk(weights: Any) -> tuple[Any, Any]:
            rates = np.zeros(len(spots))
            for post, where, own in seen:
                rates[where] += weights[post] * own
            cost = rates[spot_of].reshape(2, -1).mean(axis=0) * lengths / speeds_mps + 1e-9 * lengths + 1e-15
            costs = csr_array((cost[graph.data.astype(int) - 1], graph.indices, graph.indptr), shape=graph.shape)
            distances, before, _ = dijkstra(costs, False, starts, return_predecessors=True, min_only=True)
            walk = [goals[np.argmin(distances[goals])]]
            while before[walk[-1]] >= 0:
                walk.append(before[walk[-1]])
            steps = step_of[np.array(walk[:-1]), np.array(walk[1:])].astype(int) - 1
            return self.at[walk], self.rows[steps, 2:]

        def gains_of(points: Any, legs: Any) -> Any:
            return self.gains_along(points[:-1], points[1:], legs[:, 0], legs[:, 1], 0.02)

        # Detection is concave, so each post in turn is taken to have seen the intruder already, and the search goes on
        # from the walk that this gives.
        found: list[tuple[float, Any, Any]] = []
        for passed in np.eye(len(self.robots.at)):
            gains, least = 1.5 * passed, 1.0
            for _ in range(3):
                walk = best_walk(self.robots.slopes(gains))
                gains = gains_of(*walk)
                if self.robots.detection(gains) > least - 1e-4 or any(np.allclose(gains, it[2]) for it in found):
                    break
                least = self.robots.detection(gains)
                found.append((least, walk, gains))
        found.sort(key=lambda it: it[0])
        polished = [(self.polish(*walk), walk[1]) for _, walk, _ in found[:4]]
        return min(self.robots.detection(gains_of(*walk)) for walk in polished)

    def polish(self, points: Any, legs: Any) -> Any:
        """Moves the points that are off the ways at random, and keeps each move that helps."""
        dice, points = np.random.default_rng(1), points.copy()
        slopes = self.robots.slopes(self.gains_along(points[:-1], points[1:], legs[:, 0], legs[:, 1], 0.05))
        is_free = np.r_[False, (legs[:-1, 2] >= 0) & (legs[:-1, 2] == legs[1:, 2]), False] & self.is_watched(points)
        for point in np.tile(np.flatnonzero(is_free), 12):
            before, own = points[point - 1 : point + 2], legs[point - 1 : point + 1]
            after = before.copy()
            after[1] += dice.random() * ((before[0] + before[2]) / 2 - before[1]) + dice.normal(0, 0.05, 2)
            old, new = (
                slopes @ self.gains_along(it[:-1], it[1:], own[:, 0], own[:, 1], 0.02) for it in (before, after)
            )
            if new < old and self.surfaces[int(own[0, 2])][0].covers(shapely.LineString(after)):
                points[point] = after[1]
        return points
