"""Makes the ROS wheels in the running Python's environment fit for CMake and for programs that are not Python."""

import re
import subprocess
import sys
import sysconfig
from pathlib import Path

import numpy

PREFIX = Path(sys.prefix)


def point_cmake_at_this_python() -> None:
    """The CMake files name the include folders of the machine that built the wheels."""
    for path in (PREFIX / "share").rglob("*.cmake"):
        text = path.read_text(encoding="utf-8")
        if "/opt/python/" in text:
            path.write_text(re.sub(r'/opt/python/[^";]*include[^";]*', local_include, text), encoding="utf-8")


def local_include(foreign: re.Match[str]) -> str:
    return str(numpy.get_include() if "numpy" in foreign[0] else sysconfig.get_path("include"))


def unlink_python_bindings() -> None:
    """The C libraries ask for the Python bindings, whose symbols only a Python process has."""
    patchelf = PREFIX / "bin" / "patchelf"
    suffix = "_generator_py.so"
    for library in (PREFIX / "lib").glob("*.so*"):
        if library.is_symlink() or library.name.endswith(suffix):
            continue
        needed = subprocess.check_output([patchelf, "--print-needed", library], text=True).split()
        removals = [word for name in needed if name.endswith(suffix) for word in ("--remove-needed", name)]
        if removals:
            subprocess.check_call([patchelf, *removals, library])


if __name__ == "__main__":
    point_cmake_at_this_python()
    unlink_python_bindings()
    # r2r links the library that chooses a middleware. The wheels have only one to choose.
    (PREFIX / "lib" / "librmw_implementation.so").symlink_to("librmw_fastrtps_cpp.so")
