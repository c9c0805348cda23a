"""What --json prints when a command is stopped before it has a result. This must not wait for sympy."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

_UNKNOWN = {
    "check": ("allocation", "size"),
    "solve": ("rule", "allocation", "size", "utilities", "gap"),
    "satisfy": ("allocation", "size", "unique", "other"),
    "replay": ("legal", "allocation", "step"),
    "search": ("found", "instance", "verdict", "cases", "coverage"),
    "convert": ("written", "format"),
    "draw": ("written", "format"),
}


def unfinished_document(
    command: str, options: Mapping[str, Any], reason: str, axioms: Sequence[str] = ()
) -> dict[str, Any]:
    """The command's usual keys, null where nothing is known, with `status` and `reason`.

    `axioms` are those that were to be decided. Which apply is known only once the file is read.
    """
    document: dict[str, Any] = dict.fromkeys(_UNKNOWN.get(command, ()))
    if command == "check":
        verdict = {"status": "undecided", "witness": None, "reason": reason}
        document |= {"verdicts": dict.fromkeys(axioms, verdict), "notes": []}
    elif command == "solve":
        document |= {"rule": options.get("rule"), "exact": False, "finished": False}
        document |= {"allocations": [], "truncated": True} if options.get("every") else {}
    elif command == "satisfy":
        document |= {
            "axioms": list(axioms),
            "quota": str(options.get("quota")).strip().lower(),
            "conflict": [],
        }
    elif command == "search":
        document |= {"seed": options.get("seed"), "exhausted": []}
    if command != "search":
        document["warnings"] = []
    return document | {"status": "undecided", "reason": reason}
