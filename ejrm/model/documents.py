"""Reading the plain mappings, lists and names that `from_dict` takes."""

from __future__ import annotations

import difflib
import unicodedata
from collections.abc import Iterable, Mapping
from numbers import Integral
from typing import Any

from ejrm.model.cake import is_listed
from ejrm.model.errors import InputError, at, quoted

# Words of the field for one thing. Whichever of them a mapping allows is suggested for the others.
_SYNONYMS = (
    "agents profile voters ballots votes preferences approval_sets electorate",
    "goods num_cand candidates projects alternatives items options cand_names num_candidates m "
    "approves approved approvals approval_set ballot vote likes",
    "alpha committeesize committee_size k budget budget_limit seats size capacity",
    "count voter_weights weight weights multiplicity copies",
    "name id voter voter_id agent label",
    "allocation committee outcome winners selected bundle",
    "cake divisible interval intervals",
)


def unknown_key(written: object, allowed: tuple[str, ...]) -> InputError:
    meant = intended_key(str(written), allowed)
    if meant is None:
        cause = f"unknown key {quoted(written)}; choose from {', '.join(allowed)}"
    else:
        cause = f"unknown key {quoted(written)}; did you mean {meant!r}?"
    return InputError(cause, keys=(str(written)[:40],))


def intended_key(written: str, allowed: tuple[str, ...]) -> str | None:
    """The allowed key that a word stands for, or is a misspelling of."""
    meanings = {key: key for key in allowed}
    for words in map(str.split, _SYNONYMS):
        if ours := next((word for word in words if word in allowed), None):
            meanings = dict.fromkeys(words, ours) | meanings
    nearest = difflib.get_close_matches(written.strip().lower()[:100], meanings, n=1, cutoff=0.7)
    return meanings[nearest[0]] if nearest else None


def set_as_list(value: object) -> object:
    """YAML reads the set {a, b} as a mapping without values. This lists it in the written order."""
    if isinstance(value, Mapping) and all(entry is None for entry in value.values()):
        return list(value)
    return value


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
            raise unknown_key(written, allowed)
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
    names = set_as_list(names)
    if not isinstance(names, Iterable) or not is_listed(names):
        return [read_name(names)]
    read = []
    for position, name in enumerate(names):
        with at(position):
            read.append(read_name(name))
    return sorted(read) if isinstance(names, set | frozenset) else read
