"""Reading the plain mappings, lists and names that `from_dict` takes."""

from __future__ import annotations

import unicodedata
from collections.abc import Iterable, Mapping
from numbers import Integral
from typing import Any

from ejrm.model.cake import is_listed
from ejrm.model.errors import InputError, at, quoted, unknown


def read_fields(document: object, allowed: tuple[str, ...], required: tuple[str, ...] = ()) -> dict[str, Any]:
    """The entries of a mapping by lower-case key, without the null ones."""
    if not isinstance(document, Mapping):
        raise InputError(f"expected a mapping with the keys {', '.join(allowed)}; found {quoted(document)}")
    fields: dict[str, Any] = {}
    for written, value in document.items():
        key = str(written).strip().lower()
        if key.isdigit() and value is None:
            raise InputError(f"stray number {quoted(written)}; write a decimal point, not a comma", keys=())
        if key not in allowed:
            raise unknown("key", written, allowed, str(written)[:40])
        if key in fields:
            raise InputError(f"duplicate key {quoted(written)}", keys=(str(written),))
        fields[key] = value
    for key in required:
        if fields.get(key) is None:
            raise InputError(f"the key {key!r} is missing or empty")
    return {key: value for key, value in fields.items() if value is not None}


def read_name(name: object) -> str:
    if isinstance(name, Integral) and not isinstance(name, bool):
        return str(name)
    if not isinstance(name, str):
        raise InputError(f"expected a name, found {quoted(name)}")
    if not name.strip():
        raise InputError("a name is empty")
    if name.isascii():
        return name
    if any("\ud800" <= character <= "\udfff" for character in name):
        raise InputError(f"the name {quoted(name)} is not valid Unicode")
    # An accent may be typed as one character or as two; both spell the same name.
    return unicodedata.normalize("NFC", name)


def read_names(names: object) -> list[str]:
    """A list of names. A lone name needs no list, and a set is sorted so that runs repeat."""
    if not isinstance(names, Iterable) or not is_listed(names):
        return [read_name(names)]
    read = []
    for position, name in enumerate(names):
        with at(position):
            read.append(read_name(name))
    return sorted(read) if isinstance(names, set | frozenset) else read
