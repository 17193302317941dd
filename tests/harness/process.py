"""A program under test."""

import contextlib
import os
import signal
import subprocess
import tempfile
from pathlib import Path

import yaml


def write_yaml(world, document):
    """Saves a document in the test's folder, and returns its path."""
    with tempfile.NamedTemporaryFile("w", suffix=".yaml", dir=world.folder, delete=False) as file:
        yaml.safe_dump(document, file)
    return Path(file.name)


def node_command(world, program, parameters, ros_args=()):
    plain = {name: str(value) if isinstance(value, Path) else value for name, value in parameters.items()}
    return [program, "--ros-args", "--params-file", write_yaml(world, {"/**": {"ros__parameters": plain}}), *ros_args]


class Process:
    """Runs until the test ends. An exit that the test is not waiting for fails it, and pytest then shows the output."""

    def __init__(self, world, command):
        self.world = world
        self.name = str(command[0])
        descriptor, self._log_path = tempfile.mkstemp(suffix=".log", dir=world.folder)
        self.popen = subprocess.Popen(
            command,
            stdin=subprocess.DEVNULL,
            stdout=descriptor,
            stderr=subprocess.STDOUT,
            env={**os.environ, "ROS_LOG_DIR": str(world.folder / "ros_log")},
            start_new_session=True,
        )
        os.close(descriptor)
        world.callback(self._end)
        world.tickers.append(self._check_alive)

    @property
    def log(self):
        """All that it has written so far."""
        return Path(self._log_path).read_text(errors="replace")

    def wait_for_log(self, text):
        self.world.wait_until(lambda: text in self.log, f"{self.name} to log {text!r}")

    def wait_for_exit(self, **deadline):
        """Returns the exit status. The world runs on meanwhile."""
        self.world.tickers.remove(self._check_alive)
        self.world.wait_until(lambda: self.popen.poll() is not None, f"{self.name} to exit", **deadline)
        self.world.forget_services()
        return self.popen.returncode

    def stop(self, signal_number=signal.SIGINT):
        self.popen.send_signal(signal_number)
        return self.wait_for_exit()

    def _check_alive(self, _now):
        assert self.popen.poll() is None, f"{self.name} exited with {self.popen.returncode}"

    def _end(self):
        # A clean exit frees Fast DDS's shared memory, which a kill would leave behind.
        if self.popen.poll() is None:
            self.popen.send_signal(signal.SIGINT)
            self.world.tickers.clear()
            with contextlib.suppress(AssertionError):
                self.world.wait_until(lambda: self.popen.poll() is not None, "an exit", deadline_s=10)
        with contextlib.suppress(ProcessLookupError):
            os.killpg(self.popen.pid, signal.SIGKILL)
        self.popen.wait()
        print(f"--- the last output of {self.name} ---\n{self.log[-20_000:]}")
