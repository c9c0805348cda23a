"""Telling the formats apart."""

from __future__ import annotations

import os
import re

from ejrm.formats.text import Source
from ejrm.model.errors import unknown

FORMATS = ("yaml", "json", "pb", "cat", "abc", "csv")
# These are read, but not written.
RANKINGS = ("soc", "soi", "toc", "toi")
_READ_ONLY = (*RANKINGS, "xlsx")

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


def readable_format(path: Source, name: str | None) -> str | None:
    """As `named_format`, with the formats that are only read."""
    ending = (os.fspath(path).rpartition(".")[2] if name is None else name.lstrip(".")).lower()
    if ending in _READ_ONLY:
        return ending
    if name is not None and ending not in FORMATS and f".{ending}" not in _ENDINGS:
        raise unknown("format", name, (*FORMATS, *_READ_ONLY))
    return named_format(path, name)


def sniffed_format(text: str) -> str:
    if ranking := re.search(r"^[ \t]*#[ \t]*DATA TYPE[ \t]*:[ \t]*([st]o[ci])\b", text, re.I | re.M):
        return ranking[1].lower()
    return next((kind for kind, sign in _SIGNS.items() if re.search(sign, text, re.I | re.M)), "csv")
