"""YAML and JSON as plain lists, mappings and text. No scalar is converted, so no digit or name is lost."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from typing import Any

import yaml

from ejrm.model import limits
from ejrm.model.errors import InputError, Keys, quoted

_Loader = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
_NULLS = ("", "~", "null", "Null", "NULL")
_UNQUOTED_NAME = re.compile(r"(?!(?:y|n|yes|no|on|off|true|false|null)$)[a-z_][a-z0-9_-]*", re.ASCII | re.I)
# Text copied from a web page has no-break spaces where YAML needs plain ones.
_PASTED_SPACES = re.compile(r"(?:^|(?<=[:,\[{-]))[ \xa0]+", re.MULTILINE)
_TOO_DEEP = f"lists and mappings are nested deeper than the limit of {limits.NESTING}"


def parse_yaml(text: str) -> Any:
    return _Builder().build(text)


def parse_json(text: str) -> Any:
    try:
        document = json.loads(
            text, parse_int=str, parse_float=str, parse_constant=str, object_pairs_hook=_unique
        )
    except json.JSONDecodeError as error:
        cause = f"not valid JSON: {error.msg} at column {error.colno}{_json_hint(text, error.pos)}"
        raise InputError(cause, line=error.lineno) from None
    except RecursionError:
        raise InputError(_TOO_DEEP) from None
    except InputError:
        parse_yaml(text.replace("\t", " "))  # It finds the same duplicate, and knows its line.
        raise
    return document


def parse_either(text: str) -> Any:
    if text.lstrip()[:1] in "{[":
        with suppress(InputError):
            return parse_json(text)
    return parse_yaml(text)


@contextmanager
def located_in(text: str) -> Iterator[None]:
    """Give errors about a document the line of their keys. Lines are only worked out for an error."""
    try:
        yield
    except InputError as error:
        if not error.line and error.keys:
            builder = _Builder(wanted=error.keys)
            with suppress(InputError):
                builder.build(text.replace("\t", " "))
            error.line = builder.line
        raise


def yaml_text(name: str) -> str:
    """A name that every YAML reader takes as text."""
    if _UNQUOTED_NAME.fullmatch(name):
        return name
    escaped = (c if c.isprintable() and c not in '"\\' else f"\\U{ord(c):08x}" for c in name)
    return '"' + "".join(escaped).replace("\\U0000", "\\u") + '"'


def _json_hint(text: str, position: int) -> str:
    before, after = text[max(0, position - 200) : position], text[position : position + 200]
    if re.search(r"\d,$", before) and after[:1].isdigit():
        return "; write a decimal point, not a comma"
    if re.match(r",\s*[\]}]", after) or (before.rstrip().endswith(",") and after.startswith(("]", "}"))):
        return "; JSON allows no comma after the last entry"
    if after.startswith(("#", "//", "/*")):
        return "; JSON has no comments, but YAML does"
    return f"; found {quoted(after[0])}" if after and not after[0].isascii() else ""


def _unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    mapping: dict[str, Any] = {}
    for key, value in pairs:
        if key in mapping:
            raise InputError(f"duplicate key {quoted(key)}")
        mapping[key] = value
    return mapping


@dataclass(slots=True)
class _Frame:
    value: Any
    anchor: str | None
    size_at_start: int
    key: str | None = None


class _Builder:
    """Builds a document from parser events without recursion, counting what aliases expand to."""

    def __init__(self, wanted: Keys = ()) -> None:
        self.wanted = [str(key).lower() for key in wanted]
        self.line: int | None = None
        self._matched = 0
        self._stack = [_Frame([], None, 0)]
        self._anchors: dict[str, tuple[Any, int]] = {}
        self._size = self._aliased = 0

    def build(self, text: str) -> Any:
        if "\xa0" in text:
            text = _PASTED_SPACES.sub(lambda spaces: " " * len(spaces[0]), text)
        try:
            for event in yaml.parse(text, _Loader):
                try:
                    self._take(event)
                except InputError as error:
                    error.line = _line_of(event)
                    raise
        except yaml.MarkedYAMLError as error:
            raise _syntax_error(error, text) from None
        except yaml.YAMLError as error:
            raise InputError(f"not valid YAML: {getattr(error, 'reason', 'unreadable text')}") from None
        documents = [document for document in self._stack[0].value if document is not None]
        if len(documents) != 1:
            raise InputError(f"expected one YAML document, found {len(documents)}")
        return documents[0]

    def _take(self, event: Any) -> None:
        if isinstance(event, yaml.CollectionEndEvent):
            frame = self._stack.pop()
            value = _with_merges(frame.value)
            self._remember(frame.anchor, value, self._size - frame.size_at_start)
            self._add(value)
        elif isinstance(event, yaml.NodeEvent):
            if self.wanted:
                self._track(event)
            self._start(event)

    def _start(self, event: Any) -> None:
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self._anchors:
                raise InputError(f"the alias *{event.anchor} has no finished anchor before it")
            value, size = self._anchors[str(event.anchor)]
            self._size += size
            self._aliased += size
            if self._aliased > limits.ALIAS_VALUES:
                raise InputError(f"aliases expand to more than the limit of {limits.ALIAS_VALUES:,} values")
            self._add(value)
        elif event.tag and not re.fullmatch(r"!|tag:yaml.org,2002:(str|int|float|seq|map|set)", event.tag):
            raise InputError(
                f"the YAML tag {quoted(event.tag)} is not supported; quote a name that starts with !"
            )
        elif isinstance(event, yaml.ScalarEvent):
            frame, size = self._stack[-1], 1 + len(event.value) // 16
            self._size += size
            self._remember(event.anchor, event.value, size)
            # Where a name is expected, even "null" is one.
            may_be_null = len(self._stack) == 1 or (frame.key is not None and frame.key.lower() != "name")
            is_null = not event.style and (event.value in _NULLS if may_be_null else not event.value)
            self._add(None if is_null else event.value)
        elif len(self._stack) > limits.NESTING:
            raise InputError(_TOO_DEEP)
        else:
            self._stack.append(
                _Frame({} if isinstance(event, yaml.MappingStartEvent) else [], event.anchor, self._size)
            )
            self._size += 1

    def _remember(self, anchor: str | None, value: Any, size: int) -> None:
        if anchor:
            self._anchors[anchor] = value, size

    def _add(self, value: Any) -> None:
        frame = self._stack[-1]
        if isinstance(frame.value, list):
            frame.value.append(value)
        elif frame.key is not None:
            frame.value[frame.key] = value
            frame.key = None
        elif not isinstance(value, str):
            raise InputError(f"a key must be text, not {quoted(value)}")
        elif value in frame.value:
            raise InputError(f"duplicate key {quoted(value)}")
        else:
            frame.key = value

    def _track(self, event: Any) -> None:
        """Note the line of the deepest node on the wanted path."""
        path = [len(frame.value) if isinstance(frame.value, list) else frame.key for frame in self._stack[1:]]
        if path and path[-1] is None:
            path[-1] = getattr(event, "value", None)
        if len(path) > self._matched and [str(key).lower() for key in path] == self.wanted[: len(path)]:
            self._matched, self.line = len(path), _line_of(event)


def _line_of(event: Any) -> int:
    return int(event.start_mark.line) + 1


def _with_merges(value: Any) -> Any:
    if not isinstance(value, dict) or "<<" not in value:
        return value
    bases = value.pop("<<")
    for base in bases if isinstance(bases, list) else [bases]:
        if not isinstance(base, dict):
            raise InputError(f"<< merges mappings, but found {quoted(base)}")
        value = base | value
    return value


def _syntax_error(error: yaml.MarkedYAMLError, text: str) -> InputError:
    line = error.problem_mark.line if error.problem_mark else 0
    if "nesting depth" in str(error.problem):  # Some versions of libyaml notice it first.
        return InputError(_TOO_DEEP, line=line + 1)
    cause = f"not valid YAML: {error.problem}"
    if error.context_mark and error.context_mark.line != line:
        cause += f" ({error.context} that starts on line {error.context_mark.line + 1})"
    if re.match(r" *\t", "".join(text.split("\n")[line : line + 1])):
        cause += "; indent with spaces, not tabs"
    return InputError(cause, line=line + 1)
