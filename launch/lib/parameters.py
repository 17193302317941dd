"""Merges a node's parameters from all their sources into one file.

Passing the sources on one by one would not do. rcl joins sections that have the same key, and r2r then reads the
sections in the order of their first mention, so a later source can lose to an earlier one.
"""

import json
import tempfile
from pathlib import Path

import yaml
from launch import LaunchContext
from launch.logging import launch_config

# The values stay unparsed, since PyYAML and ROS disagree on such words as 1e3.
Parameters = dict[str, yaml.Node]


def full_name(context: LaunchContext, node: str) -> str:
    return f"{context.launch_configurations.get('ros_namespace', '').rstrip('/')}/{node}"


def literal(value: object) -> yaml.Node:
    return yaml.compose(json.dumps(value, ensure_ascii=False, default=list))


def entries(mapping: yaml.Node | None) -> list[tuple[str, yaml.Node]]:
    if mapping is None:
        return []
    if not isinstance(mapping, yaml.MappingNode):
        raise yaml.YAMLError(f"line {mapping.start_mark.line + 1} is not within NODE: ros__parameters:")
    return [(key.value, value) for key, value in mapping.value]


def from_file(path: Path, node: str) -> Parameters:
    """What a file sets for the node of that full name, by the keys that r2r reads."""
    found: Parameters = {}
    try:
        for key, section in entries(yaml.compose(path.read_bytes())):
            for heading, body in entries(section):
                values = entries(body)
                if heading == "ros__parameters" and key in ("/**", "**", node, node.rpartition("/")[2]):
                    found.update(values)
    except (OSError, yaml.YAMLError) as error:
        raise ValueError(f"cannot read the parameter file {path}: {error}") from error
    return found


def from_parent(context: LaunchContext, node: str) -> Parameters:
    """What the including files have set with SetParameter and SetParametersFromFile."""
    found: Parameters = {}
    for entry in context.launch_configurations.get("global_params", []):
        found.update({entry[0]: literal(entry[1])} if isinstance(entry, tuple) else from_file(Path(entry), node))
    return found


def from_arguments(context: LaunchContext, types: dict[str, type | None]) -> Parameters:
    """The launch arguments that are not empty. Those without a type are read as YAML."""
    texts = {name: context.launch_configurations[name] for name in types}
    return {name: literal(text) if types[name] else yaml.compose(text) for name, text in texts.items() if text.strip()}


def write(node: str, parameters: Parameters) -> Path:
    """Saves them beside the launch's log."""

    def mapping(values: Parameters) -> yaml.Node:
        return yaml.MappingNode("tag:yaml.org,2002:map", [(literal(key), value) for key, value in values.items()])

    document = mapping({"/**": mapping({"ros__parameters": mapping(parameters)})})
    with tempfile.NamedTemporaryFile(
        prefix=f"{node}_", suffix=".yaml", dir=launch_config.log_dir, delete=False
    ) as file:
        yaml.serialize(document, file, encoding="utf-8", allow_unicode=True)
    return Path(file.name)
