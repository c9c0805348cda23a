"""Telling the formats apart."""

from __future__ import annotations

import os
import re

from ejrm.formats.text import Source
from ejrm.model.errors import InputError, unknown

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
_LATEX = r"\A\s*(%.*\n\s*)*\\(documentclass|IfFileExists|begin)"
_LATEX_NOT_READ = "LaTeX is written, but not read; use the file that it was made from"


def is_latex(path: Source, name: str | None = None) -> bool:
    """Whether the caller names LaTeX, or else the extension does."""
    return os.fspath(path).lower().endswith(".tex") if name is None else name.lower().lstrip(".") == "tex"


def readable_format(path: Source, name: str | None) -> str | None:
    """The format that the caller names, or else the one that the file's extension stands for."""
    if name is None:
        lowered = os.fspath(path).lower()
        return next((kind for ending, kind in _ENDINGS.items() if lowered.endswith(ending)), None)
    if is_latex(path, name):
        raise InputError(_LATEX_NOT_READ)
    ending = name.lower().lstrip(".")
    if (kind := _ENDINGS.get(f".{ending}", ending)) not in (*FORMATS, *_READ_ONLY):
        raise unknown("format", name, (*FORMATS, *_READ_ONLY))
    return kind


def sniffed_format(text: str) -> str:
    if re.match(_LATEX, text):
        raise InputError(_LATEX_NOT_READ)
    if ranking := re.search(r"^[ \t]*#[ \t]*DATA TYPE[ \t]*:[ \t]*([st]o[ci])\b", text, re.I | re.M):
        return ranking[1].lower()
    return next(
        (kind for kind, pattern in _SIGNATURES.items() if re.search(pattern, text, re.I | re.M)), "csv"
    )
