"""A ROS domain that nothing else on this machine uses, with its traffic kept on this machine."""

import contextlib
import os
import random
import socket
from collections.abc import Iterator, Mapping
from pathlib import Path
from unittest import mock

# 0 is everybody's default, and the ports of those above 100 collide with the system's own.
DOMAINS = range(1, 101)
# The beginnings of the variables that say whom a node finds, and with which keys.
WAYS_OUT = (
    "CYCLONEDDS_",
    "FASTDDS_",
    "FASTRTPS_",
    "RMW_",
    "ROS2_EASY_MODE",
    "ROS_DISCOVERY_",
    "ROS_LOCALHOST_ONLY",
    "ROS_SECURITY_",
    "ROS_STATIC_PEERS",
    "ROS_SUPER_CLIENT",
    "ZENOH_",
)
# These obey the limit on discovery. Zenoh, for one, goes wherever its router does.
MIDDLEWARES = ("rmw_fastrtps_cpp", "rmw_cyclonedds_cpp")


def choose_middleware(environment: Mapping[str, str]) -> str:
    prefixes = environment.get("AMENT_PREFIX_PATH", "").split(":")
    for name in sorted(MIDDLEWARES, key=lambda name: name != environment.get("RMW_IMPLEMENTATION")):
        if any(Path(prefix, "share/ament_index/resource_index/packages", name).exists() for prefix in prefixes):
            return name
    raise RuntimeError(f"keeping ROS on this machine needs {' or '.join(MIDDLEWARES)}; install one")


def isolated(environment: Mapping[str, str], domain: int) -> dict[str, str]:
    """The environment for a node that looks for others only in that domain and on this machine."""
    kept = {name: value for name, value in environment.items() if not name.startswith(WAYS_OUT)}
    if environment.get("ROS_DISTRO") == "humble":
        kept["ROS_LOCALHOST_ONLY"] = "1"
    return kept | {
        "ROS_DOMAIN_ID": str(domain),
        "ROS_AUTOMATIC_DISCOVERY_RANGE": "LOCALHOST",
        "RMW_IMPLEMENTATION": choose_middleware(environment),
        # Fast DDS would read a profile in the working folder.
        "SKIP_DEFAULT_XML_FILE": "1",
    }


def domains_in_use() -> set[int]:
    """DDS gives each domain 250 UDP ports, from 7400 on."""
    tables = [path for path in (Path("/proc/net/udp"), Path("/proc/net/udp6")) if path.exists()]
    addresses = (line.split()[1] for table in tables for line in table.read_text().splitlines()[1:])
    return {(int(address.rpartition(":")[2], 16) - 7400) // 250 for address in addresses}


def reserve(lock: socket.socket, environment: Mapping[str, str], preferred: int | None = None) -> int:
    """A free domain, which no other caller gets while `lock` is open."""
    taken = domains_in_use()
    # The user's fleet may be in it, on other machines or not yet started.
    with contextlib.suppress(ValueError):
        taken.add(int(environment.get("ROS_DOMAIN_ID", "")))
    for domain in [preferred, *random.SystemRandom().sample(DOMAINS, len(DOMAINS))]:
        if domain is not None and domain not in taken:
            with contextlib.suppress(OSError):
                # An abstract socket's name is released however its process ends.
                lock.bind(f"\0cordon-ros-domain-{domain}")
                return domain
    raise RuntimeError("every ROS domain on this machine is in use")


@contextlib.contextmanager
def private_domain() -> Iterator[int]:
    """Points this process and its children at the domain, until the block ends."""
    with socket.socket(socket.AF_UNIX) as lock:
        domain = reserve(lock, os.environ)
        with mock.patch.dict(os.environ, isolated(os.environ, domain), clear=True):
            yield domain
