"""Reading what the page sends."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any, TypeVar

from ejrm.definitions.axiom import Axiom
from ejrm.definitions.rule import Rule, rule_named
from ejrm.editor.draft import Draft, read_draft
from ejrm.model.errors import InputError

Value = TypeVar("Value")
Request = Mapping[str, Any]
# The records of --from. The server adds them to each question, under "own".
Own = Sequence[Axiom | Rule]


def entry(request: Request, key: str, kind: type[Value]) -> Value:
    value = request.get(key)
    if type(value) is not kind:
        raise InputError(f"the request needs {key!r}, of type {kind.__name__}")
    if isinstance(value, str) and any("\ud800" <= character <= "\udfff" for character in value):
        raise InputError("the text is not valid Unicode")
    return value


def optional(request: Request, key: str, kind: type[Value]) -> Value:
    return entry(request, key, kind) if key in request else kind()


def draft_of(request: Request) -> Draft:
    """A family is read at the values asked for, or else at those shown so far, or else at any."""
    text = entry(request, "text", str)
    for key in ("parameters", "shown"):
        if values := optional(request, key, dict):
            with suppress(InputError):
                return read_draft(text, values)
    return read_draft(text)


def rule_of(request: Request) -> Rule | None:
    name = optional(request, "rule", str)
    return rule_named(record(request, Rule, name)) if name else None


def record(request: Request, kind: type[Axiom | Rule], name: object) -> Any:
    """The user's own record of that name, or else the name."""
    own = request.get("own", ())
    return next((each for each in own if isinstance(each, kind) and each.name == name), name)


def position(request: Request, key: str, length: int) -> int:
    if not 0 <= (place := entry(request, key, int)) < length:
        raise InputError(f"there is no {key} at position {place + 1}")
    return place
