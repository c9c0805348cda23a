"""Reading what the page sends."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, TypeVar

from ejrm.definitions.axiom import Axiom
from ejrm.definitions.rule import Rule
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


def position(request: Request, key: str, length: int) -> int:
    if not 0 <= (place := entry(request, key, int)) < length:
        raise InputError(f"there is no {key} at position {place + 1}")
    return place
