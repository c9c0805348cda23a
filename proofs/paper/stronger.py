"""Past the paper: the core, FJR and the Droop quota."""

from __future__ import annotations

import ejrm
from counterexamples import empty_core
from ejrm import Bundle, Instance
from proofs.claims import Claim, Evidence
from proofs.evidence import on_instance, sampled
from proofs.formal.sources import stated
from proofs.paper.algebra.stronger import STEPS
from proofs.paper.trials import implies, satisfies
from proofs.trial import occurred

_DROOP_CASES = ("only Hare's holds", "both hold")


def _implication(first: str, second: str, but_not: str) -> list[Evidence]:
    holds, twin = implies(first, second), implies(first, but_not)
    return [
        sampled(what, holds, count=60, allocations=True, small=True, sized=sized, twin=twin)
        for what, sized in (("the statement", False), ("with sizes", True))
    ]


def _droop_is_stronger(instance: Instance) -> bool | None:
    if not instance.alpha.is_integer:
        return None
    for axiom in ("jr", "pjr", "ejr", "ejr+"):
        droop = bool(ejrm.check(instance, instance.allocation or Bundle(), axiom, quota="droop"))
        if (hare := satisfies(instance, axiom)) < droop:
            return False
        if hare:
            occurred(_DROOP_CASES[droop])
    return True


CLAIMS = (
    Claim(
        "core-implies-fjr",
        "Every allocation in the core satisfies FJR.",
        [*STEPS["core-implies-fjr"], *_implication("core", "fjr", but_not="pareto")],
    ),
    Claim(
        "fjr-implies-ejr-m",
        "FJR implies EJR-M.",
        [*STEPS["fjr-implies-ejr-m"], *_implication("fjr", "ejr-m", but_not="cake-ejr")],
        ["def-3.3"],
    ),
    Claim(
        "droop",
        "An axiom with the Droop quota implies the same axiom with the Hare quota.",
        [
            *STEPS["droop"],
            sampled(
                "the statement",
                _droop_is_stronger,
                kind="goods",
                count=100,
                allocations=True,
                must_occur=_DROOP_CASES,
            ),
        ],
    ),
    Claim(
        "empty-core",
        stated("empty-core"),
        [*STEPS["empty-core"], on_instance("the checker agrees, over all allocations", empty_core)],
        example=lambda: empty_core().instance.replace(allocation=Bundle(["g12"], [(0, "1/5"), (2, "13/5")])),
        axiom="core",
        settled=True,
    ),
)
