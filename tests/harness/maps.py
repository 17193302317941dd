"""Small maps as messages, with scenarios whose value has a closed form."""

import math

from cordon_msgs.msg import RoadEdge, RoadMap, RoadNode
from geometry_msgs.msg import Point
from nav_msgs.msg import OccupancyGrid


def road_map(nodes, edges):
    """`nodes` maps names to positions, and `edges` holds pairs of names."""
    message = RoadMap()
    message.header.frame_id = "map"
    message.nodes = [RoadNode(name=name, position=Point(x=float(x), y=float(y))) for name, (x, y) in nodes.items()]
    index = {name: number for number, name in enumerate(nodes)}
    message.edges = [RoadEdge(from_node=index[a], to_node=index[b]) for a, b in edges]
    return message


def occupancy_grid(width_m, height_m, walls=(), resolution_m=0.1):
    """A floor from (0, 0) that is free except for `walls`, each a box (left, bottom, right, top)."""
    grid = OccupancyGrid()
    grid.header.frame_id = "map"
    grid.info.resolution = resolution_m
    grid.info.width, grid.info.height = round(width_m / resolution_m), round(height_m / resolution_m)
    cells = [0] * (grid.info.width * grid.info.height)
    for wall in walls:
        left, bottom, right, top = (round(side / resolution_m) for side in wall)
        for row in range(bottom, top):
            cells[row * grid.info.width + left : row * grid.info.width + right] = [100] * (right - left)
    grid.data = cells
    return grid


def lanes(count):
    """Roads from `west<i>` at (0, 100 i) to `east<i>` at (200, 100 i). A road joins the western ends."""
    nodes = {f"{end}{lane}": (x, 100 * lane) for lane in range(count) for end, x in (("west", 0), ("east", 200))}
    edges = [(f"west{lane}", f"east{lane}") for lane in range(count)]
    return road_map(nodes, edges + [(f"west{lane}", f"west{lane + 1}") for lane in range(count - 1)])


def crossing(tolerance_m=0.25, speed_mps=1):
    """The chance to be detected on a lane of `lanes_scenario` that one robot holds, with the planner's tolerance."""
    return 1 - math.exp(-0.05 * 2 * (10 - tolerance_m) / speed_mps)


def lanes_scenario(count):
    """For `lanes`. With n <= count robots the value is n / count * `crossing()`, and all lanes are held alike."""
    return {
        "starts": [f"west{lane}" for lane in range(count)],
        "goals": [f"east{lane}" for lane in range(count)],
        "defenders": 1,
        "sensor": {"model": "disk", "rate_hz": 0.05, "range_m": 10},
        "intruder": {"speed_mps": 1.0},
    }


def corridors(count):
    """Two halls, x < 3 and x > 11, joined by corridors 1.4 m wide. Corridor i runs along y = 2 i + 1."""
    walls = [(3, max(2 * wall - 0.3, 0), 11, min(2 * wall + 0.3, 2 * count)) for wall in range(count + 1)]
    return occupancy_grid(14, 2 * count, walls)


def corridors_scenario():
    """For `corridors`: from the western hall to the eastern one."""
    return {
        "starts": [{"polygon": [[0, 0], [3, 0], [3, 100], [0, 100]]}],
        "goals": [{"polygon": [[11, 0], [14, 0], [14, 100], [11, 100]]}],
        "defenders": 1,
        "sensor": {"model": "disk", "rate_hz": 0.3, "range_m": 2},
        "intruder": {"speed_mps": 1.0},
    }


def dividing_wall(doorways, height_m=4, width_m=1):
    """The boxes of a wall from x = 3.8 to 4.2, with a gap of `width_m` around each y of `doorways`."""
    ends = [0, *(y + side * width_m / 2 for y in doorways for side in (-1, 1)), height_m]
    return [(3.8, bottom, 4.2, top) for bottom, top in zip(ends[::2], ends[1::2], strict=True)]


def two_rooms(doorways=(2,), height_m=4):
    """A floor 8 m long, halved by `dividing_wall`. A robot that stands in a doorway closes it."""
    return occupancy_grid(8, height_m, dividing_wall(doorways, height_m))


def two_rooms_scenario(**keys):
    """For `two_rooms`: from the western end to the eastern one. A robot in a doorway watches no other."""
    return {
        "starts": [{"polygon": [[0, 0], [1, 0], [1, 100], [0, 100]]}],
        "goals": [{"polygon": [[7, 0], [8, 0], [8, 100], [7, 100]]}],
        "defenders": len(keys["formations"][0]) if "formations" in keys else 1,
        "sensor": {"model": "gaussian", "rate_hz": 1.0, "sigma_m": 0.8, "range_m": 1.6},
        "intruder": {"speed_mps": 1.0},
        **keys,
    }
