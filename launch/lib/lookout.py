"""Looks for real robots in the demo's ROS domain, and exits with 1 on finding one. It only reads the graph."""

import signal
import sys
import time
from collections import Counter
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from rclpy.node import Node

ALL_CLEAR = "no robots are in this ROS domain"
# Fast DDS announces a participant every 3 s, though one on this machine answers a newcomer at once.
FIRST_LOOK_S = 3.5
PERIOD_S = 0.1
# The ends of the names by which a robot shows, and how many of each a simulated robot has.
# Nav2's nodes exist well before they take goals. The simulator has nodes named bt_navigator too.
NODES = {"/amcl": 0, "/controller_server": 0}
PUBLISHERS = {"/odom": 0, "/amcl_pose": 1, "/navigate_to_pose/_action/status": 1}


def check(node: "Node", has_started: bool = True) -> None:
    """Fails if there is more than the demo's own robots account for."""
    nodes = Counter(f"{space.rstrip('/')}/{name}" for name, space in node.get_node_names_and_namespaces())
    topics = [topic for topic, _ in node.get_topic_names_and_types() if topic.endswith(tuple(PUBLISHERS))]
    for signs, counts in ((NODES, nodes), (PUBLISHERS, {topic: node.count_publishers(topic) for topic in topics})):
        for name, count in counts.items():
            if any(name.endswith(end) and count > (ours if has_started else 0) for end, ours in signs.items()):
                raise RuntimeError(f"its ROS domain has a robot that is not the demo's, as {name} shows")


def first_look(node: "Node") -> None:
    # Counted in steps, so that a busy machine gets longer.
    for _ in range(round(FIRST_LOOK_S / PERIOD_S)):
        time.sleep(PERIOD_S)
        check(node, has_started=False)


def main() -> int:
    stops: list[int] = []
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda received, _: stops.append(received))
    # Imported late: loading it fixes the middleware, which those who import this file have yet to choose.
    import rclpy
    from rclpy.signals import SignalHandlerOptions

    rclpy.init(args=[], signal_handler_options=SignalHandlerOptions.NO)
    try:
        node = rclpy.create_node("_cordon_lookout", enable_rosout=False, start_parameter_services=False)
        first_look(node)
        if not stops:
            print(ALL_CLEAR, flush=True)
        while not stops:
            check(node)
            time.sleep(PERIOD_S)
    except RuntimeError as error:
        print(f"The demo stops: {error}. Give another domain_id, or none.", file=sys.stderr)
        return 1
    finally:
        rclpy.shutdown()
    return 0


if __name__ == "__main__":
    sys.exit(main())
