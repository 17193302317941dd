"""Fixtures for tests that talk to the nodes over DDS. Run them with `scripts/with-ros pytest`."""

from pathlib import Path

import pytest

from private_domain import private_domain


@pytest.fixture
def world(tmp_path):
    """A ROS domain of the test's own. Whatever the test starts in it ends with the test."""
    # Imported here, so that tests which need no ROS run without it.
    from harness import World

    with private_domain(), World(tmp_path) as world:
        yield world


@pytest.fixture
def shared():
    """The folder of public maps and reference programs beside the checkout."""
    folder = Path(__file__).resolve().parents[2] / "shared"
    if not (folder / "maps").is_dir():
        pytest.skip("needs ../shared")
    return folder
