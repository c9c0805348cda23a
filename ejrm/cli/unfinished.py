"""What --json prints when a command is stopped before it has a result. This must not wait for sympy."""

from __future__ import annotations

import re
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

# Copies from ejrm.axioms.definitions, which is slow to load. A test keeps them equal.
DEFAULT_AXIOMS = ("ejr-m", "ejr-1", "strong-ejr-1")
GENERAL_AXIOMS = ("cake-ejr", "ejr-m", "strong-ejr-1", "ejr", "ejr-1", "pjr-m", "pjr-1")

_UNKNOWN = {
    "check": ("allocation", "size"),
    "solve": ("rule", "allocation", "size", "utilities", "gap"),
    "satisfy": ("allocation", "size", "unique", "other"),
    "replay": ("legal", "allocation", "step"),
    "search": ("found", "instance", "verdict", "cases", "coverage"),
    "convert": ("written", "format"),
    "draw": ("written", "format"),
}


def unfinished_document(command: str, options: Mapping[str, Any], reason: str) -> dict[str, Any]:
    """The command's usual keys, null where nothing is known, with `status` and `reason`."""
    document: dict[str, Any] = dict.fromkeys(_UNKNOWN.get(command, ()))
    if command == "check":
        verdict = {"status": "undecided", "witness": None, "reason": reason}
        document |= {"verdicts": dict.fromkeys(_axioms(options.get("axiom")), verdict), "notes": []}
    elif command == "solve":
        document |= {"rule": options.get("rule"), "exact": False, "finished": False}
        document |= {"allocations": [], "truncated": True} if options.get("every") else {}
    elif command == "satisfy":
        axioms = list(dict.fromkeys(_axioms(options.get("axiom"))))
        document |= {"axioms": axioms, "quota": str(options.get("quota")).strip().lower(), "conflict": []}
    elif command == "search":
        document |= {"seed": options.get("seed"), "exhausted": []}
    return document | {"status": "undecided", "reason": reason}


def _axioms(given: list[str] | None) -> list[str]:
    names = [
        part.strip().lower()
        for name in given or DEFAULT_AXIOMS
        for part in ([name] if ":" in name else name.split(","))
    ]
    return [axiom for name in names for axiom in (GENERAL_AXIOMS if name == "all" else [_spelt(name)])]


def _spelt(name: str) -> str:
    """A report's key for ejr-beta:0.5 is ejr-beta:1/2."""
    family, _, beta = name.partition(":")
    plain = re.fullmatch(r"\d{0,50}\.?\d{1,50}(e-?\d{1,3})?|\d{1,50}/[1-9]\d{0,50}", beta.strip())
    return f"{family}:{Fraction(beta)}" if plain else name
