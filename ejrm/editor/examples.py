"""How each construction of `counterexamples` opens: on the allocation or rule, and the axioms, that it is about."""

from __future__ import annotations

from typing import NamedTuple

from ejrm.editor.draft import Draft, write_draft
from ejrm.editor.view import Document
from ejrm.model.bundle import Bundle
from ejrm.model.errors import unknown


class _Opening(NamedTuple):
    # The one in question comes first.
    axioms: tuple[str, ...]
    # Without a rule or an allocation, the construction's own allocation is shown.
    rule: str = ""
    # For a claim about all allocations, one that cannot be extended.
    allocation: Bundle | None = None
    beta: str = ""


# Where a claim is about one of a rule's tied outcomes, the construction carries that outcome.
_OPENINGS = {
    "figure-1": _Opening(("ejr-m",), "mes"),
    "prop-3.2": _Opening(("weak-ejr-beta:1/2",), allocation=Bundle(["g1", "g2"]), beta="1/2"),
    "prop-3.6": _Opening(("ejr-beta:1",), "mnw", beta="1"),
    "appendix-a": _Opening(("strong-ejr-1", "ejr-m")),
    "prop-3.19": _Opening(("cake-ejr",), "pav"),
    "thm-4.6": _Opening(("ejr-1",)),
    "thm-4.7": _Opening(("ejr-m",)),
    "mes-degree": _Opening(("ejr-1",), "mes"),
    "thm-b.1": _Opening(("ejr-1",), allocation=Bundle(["g1_1"])),
    "erratum-1a": _Opening(("ejr-1",), "pav"),
    "erratum-1b": _Opening(("ejr-1",)),
    "erratum-2": _Opening(("ejr-1",), "pav"),
    "erratum-3": _Opening(("strong-ejr-1",), "mes"),
    "ejr-m-hardness": _Opening(("ejr-m",), "greedy-ejr-m"),
    "empty-core": _Opening(("core",), allocation=Bundle(["g12"], [(2, "14/5")])),
    "ejr-m-vs-strong-ejr-1": _Opening(("strong-ejr-1", "ejr-m")),
    "ejr-m-vs-degree": _Opening(("ejr-m",)),
    "mes-degree-exact": _Opening(("ejr-1",), "mes"),
    "priced-pav-core": _Opening(("core",), "priced-pav"),
    "mes-cake-not-core": _Opening(("core", "ejr-m"), "mes"),
    "mnw-cake-not-core": _Opening(("core", "ejr-m"), "mnw"),
    "pav-not-core": _Opening(("core", "ejr"), "pav"),
    "pav-not-core-8-seats": _Opening(("core", "ejr")),
    "mes-not-fjr": _Opening(("fjr", "ejr"), "mes"),
    "phragmen-not-ejr": _Opening(("ejr", "pjr"), "phragmen"),
    "sequential-pav-not-jr": _Opening(("jr",)),
}


def opened(name: str) -> Document:
    """The page's text, rule, axioms and beta, with the example's name as `title` and its `claim` in one line."""
    from counterexamples.catalogue import build, listing

    if name not in _OPENINGS:
        raise unknown("example", name, _OPENINGS)
    axioms, rule, allocation, beta = _OPENINGS[name]
    claim = next(each["summary"] for each in listing() if each["name"] == name)
    draft = Draft.of(build(name, {}).instance)
    draft.allocation = allocation or draft.allocation
    return {
        "text": write_draft(draft),
        "rule": rule,
        "axioms": list(axioms),
        "beta": beta,
        "title": name,
        "claim": claim,
    }
