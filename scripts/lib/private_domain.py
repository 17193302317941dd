"""A ROS domain that nothing else on this machine uses, with its traffic kept on this machine."""

import contextlib
import os
import random
import socket
from collections.abc import Iterator
from unittest import mock

# 0 is everybody's default, and the ports of those above 100 collide with the system's own.
DOMAINS = range(1, 101)
WAYS_OUT = ("ROS_STATIC_PEERS", "ROS_DISCOVERY_SERVER", "FASTRTPS_DEFAULT_PROFILES_FILE", "CYCLONEDDS_URI")


def is_silent(domain: int) -> bool:
    """Whether the port is free that DDS gives to a domain's first participant."""
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as probe:
        try:
            probe.bind(("127.0.0.1", 7410 + 250 * domain))
        except OSError:
            return False
    return True


def reserve(lock: socket.socket) -> int:
    for domain in random.SystemRandom().sample(DOMAINS, len(DOMAINS)):
        with contextlib.suppress(OSError):
            if is_silent(domain):
                # An abstract socket's name is released however its process ends.
                lock.bind(f"\0cordon-ros-domain-{domain}")
                return domain
    raise RuntimeError("every ROS domain on this machine is in use")


@contextlib.contextmanager
def private_domain() -> Iterator[int]:
    """Points this process and its children at the domain, until the block ends."""
    with socket.socket(socket.AF_UNIX) as lock, mock.patch.dict(os.environ):
        domain = reserve(lock)
        for name in WAYS_OUT:
            os.environ.pop(name, None)
        os.environ.update(ROS_DOMAIN_ID=str(domain), ROS_AUTOMATIC_DISCOVERY_RANGE="LOCALHOST")
        if os.environ.get("ROS_DISTRO") == "humble":
            os.environ["ROS_LOCALHOST_ONLY"] = "1"
        yield domain
