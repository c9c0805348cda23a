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
    **{f".{kind}": kind for kind in _READ_ONLY},
}
_SIGNATURES = {
    "pb": r'^[ \t"]*PROJECTS[ \t;"]*$',
    "yaml": r"""\A\s*\{|^[ \t"']*(alpha|agents|goods|profile)["']?[ \t]*:""",
    "cat": r"^[ \t]*(#[ \t]*(DATA TYPE|NUMBER ALTERNATIVES)[ \t]*:|\d+[ \t]*:[ \t]*[{\d])",
}


def readable_format(path: Source, name: str | None) -> str | None:
    """The format that the caller names, or else the one that the file's extension stands for."""
    if name is None:
        lowered = os.fspath(path).lower()
        return next((kind for ending, kind in _ENDINGS.items() if lowered.endswith(ending)), None)
    ending = name.lower().lstrip(".")
    if (kind := _ENDINGS.get(f".{ending}", ending)) not in (*FORMATS, *_READ_ONLY):
        raise unknown("format", name, (*FORMATS, *_READ_ONLY))
    return kind


def sniffed_format(text: str) -> str:
    if ranking := re.search(r"^[ \t]*#[ \t]*DATA TYPE[ \t]*:[ \t]*([st]o[ci])\b", text, re.I | re.M):
        return ranking[1].lower()
    return next(
        (kind for kind, pattern in _SIGNATURES.items() if re.search(pattern, text, re.I | re.M)), "csv"
    )
