"""ejrm's own instance file, in YAML or JSON."""

from __future__ import annotations

from typing import Any

from ejrm.formats.output import json_text
from ejrm.formats.structured import yaml_text
from ejrm.model.family import Family
from ejrm.model.instance import Instance
from ejrm.model.numbers import spell


def write_yaml(instance: Instance | Family) -> str:
    document = instance.to_dict()
    lines = []
    for key, value in document.items():
        if key == "agents":
            lines += ["agents:", *(f"  - {_flow(_without_defaults(agent))}" for agent in value)]
        else:
            lines.append(f"{key}: {_flow(value)}")
    return "\n".join(lines) + "\n"


def write_json(instance: Instance | Family) -> str:
    """One agent a line, so that the file can be read and edited."""
    entries = []
    for key, value in instance.to_dict().items():
        text = (
            "[\n    " + ",\n    ".join(map(json_text, value)) + "\n  ]"
            if key == "agents"
            else json_text(value)
        )
        entries.append(f'  "{key}": {text}')
    return "{\n" + ",\n".join(entries) + "\n}\n"


def _without_defaults(agent: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in agent.items() if value not in ([], 1)}


def _flow(value: Any) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key}: {_flow(entry)}" for key, entry in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(_flow, value)) + "]"
    return yaml_text(value) if isinstance(value, str) else spell(value)
