"""Telling the formats apart."""

from __future__ import annotations

import os
import re

from ejrm.formats.text import Source
from ejrm.model.errors import unknown

FORMATS = ("yaml", "json", "pb", "cat", "abc", "csv")

_ENDINGS = {
    ".abc.yaml": "abc",
    ".abc.yml": "abc",
    ".yaml": "yaml",
    ".yml": "yaml",
    ".json": "json",
    ".pb": "pb",
    ".cat": "cat",
    ".csv": "csv",
    ".tsv": "csv",
}
_SIGNS = {
    "pb": r'^[ \t"]*PROJECTS[ \t;"]*$',
    "yaml": r"""\A\s*\{|^[ \t"']*(alpha|agents|goods|profile)["']?[ \t]*:""",
    "cat": r"^[ \t]*(#[ \t]*(DATA TYPE|NUMBER ALTERNATIVES)[ \t]*:|\d+[ \t]*:[ \t]*[{\d])",
}


def named_format(path: Source, name: str | None) -> str | None:
    """The format that the caller names, or else the one that the file's extension stands for."""
    if name is None:
        return next(
            (kind for ending, kind in _ENDINGS.items() if os.fspath(path).lower().endswith(ending)), None
        )
    if (kind := _ENDINGS.get("." + name.lower().lstrip("."), name.lower())) not in FORMATS:
        raise unknown("format", name, FORMATS)
    return kind


def sniffed_format(text: str) -> str:
    return next((kind for kind, sign in _SIGNS.items() if re.search(sign, text, re.I | re.M)), "csv")
