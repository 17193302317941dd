"""The layers of docs/architecture.md look one way."""

import graphlib
import re
from pathlib import Path

import pytest

CRATES = Path(__file__).resolve().parents[1] / "crates"
ROOTS = sorted(file for name in ("lib.rs", "main.rs") for file in CRATES.glob(f"*/src/**/{name}"))


def paths_in(code):
    """Every path in the code, as a list of names, with the groups of `use` written out."""
    code = re.sub(r"//.*", "", code.split("#[cfg(test)]\nmod tests {")[0])
    group = re.compile(r"((?:\w+::)+)\{([^{}]*)\}")
    while group.search(code):
        code = group.sub(lambda found: ", ".join(found[1] + part.strip() for part in found[2].split(",")), code)
    return [path.split("::") for path in re.findall(r"(?:\w+::)+\w*", code)]


def imports(root):
    """For each module of a crate, the modules that it names. A module is a tuple of names."""
    files = {(): root}
    for file in root.parent.rglob("*.rs"):
        module = tuple(name for name in file.relative_to(root.parent).with_suffix("").parts if name != "mod")
        if file != root and not {"bin", "tests"} & set(module):
            files[module] = file
    found = {module: set() for module in files}
    for module, file in files.items():
        for path in paths_in(file.read_text()):
            target = () if path[0] == "crate" else module
            for name in path:
                if name == "super":
                    target = target[:-1]
                elif (*target, name) in files:
                    target = (*target, name)
                elif name not in ("crate", "self"):
                    break
            found[module] |= {target} - {module}
    return found


def layers(modules):
    found = {}
    for module, targets in modules.items():
        found.setdefault(module[:1], set()).update({target[:1] for target in targets} - {module[:1]})
    return found


def circle(graph):
    try:
        graphlib.TopologicalSorter(graph).prepare()
    except graphlib.CycleError as error:
        return error.args[1]
    return None


@pytest.mark.parametrize("root", ROOTS, ids=lambda root: str(root.relative_to(CRATES)))
def test_neither_files_nor_folders_import_each_other_in_a_circle(root):
    assert circle(imports(root)) is None
    assert circle(layers(imports(root))) is None


def test_the_proof_and_the_bound_owe_nothing_to_the_search():
    core = layers(imports(CRATES / "cordon-core/src/lib.rs"))
    for layer in ("proof", "bound"):
        assert core[(layer,)] == {("collections",), ("model",), ("graph",), ("exposure",)}


@pytest.mark.parametrize("way_back", ["use crate::{a::{A, B}, c};", "use super::super::a::A;", "crate::a::run()"])
def test_a_circle_is_found_however_it_is_written(tmp_path, way_back):
    (tmp_path / "b").mkdir()
    sources = {"lib.rs": "", "a.rs": "use crate::b::D;", "b/mod.rs": "pub use d::D;", "b/d.rs": f"// {way_back}"}
    for name, code in sources.items():
        (tmp_path / name).write_text(code)
    assert circle(imports(tmp_path / "lib.rs")) is None
    (tmp_path / "b/d.rs").write_text(way_back)
    assert set(circle(imports(tmp_path / "lib.rs"))) == {("a",), ("b",), ("b", "d")}
