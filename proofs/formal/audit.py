"""Asking Coq, afresh on every run, whether each theorem proves its statement, and from which axioms."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from proofs.formal.build import Build, CoqError
from proofs.formal.sources import LIBRARY

# The standard library's axioms of the reals and of classical logic, by the module that declares each.
ALLOWED_AXIOMS = {
    "sig_forall_dec": "Reals.ClassicalDedekindReals",
    "sig_not_dec": "Reals.ClassicalDedekindReals",
    "functional_extensionality_dep": "Logic.FunctionalExtensionality",
    "classic": "Logic.Classical_Prop",
}
_HEADINGS = ("Axioms:", "Closed under the global context")


def audit(made: Build, statements: Sequence[str]) -> dict[str, str | None]:
    """For each statement, why it is not proved, or None if it is."""
    faults: dict[str, str | None] = {}
    compiled = {}
    for statement in statements:
        if (module := made.sources.module_proving(statement)) is None:
            faults[statement] = f"no file has the theorem {statement}_proof"
        elif module in made.faults:
            faults[statement] = made.faults[module]
        else:
            compiled[statement] = module
    # One walk through all proofs is much quicker than one for each.
    if compiled and _objection(made, compiled):
        return faults | {name: _objection(made, {name: module}) for name, module in compiled.items()}
    return faults | dict.fromkeys(compiled)


def _objection(made: Build, theorems: Mapping[str, str]) -> str | None:
    # The report shows text that is found by a pattern, so the theorem must have that text as its type too.
    typed = [
        f"({LIBRARY}.{module}.{name}_proof : {stated}.{name})"
        for name, module in theorems.items()
        for stated in (f"{LIBRARY}.Statements", "Shown")
    ]
    lines = [
        *(f"Require {LIBRARY}.{module}." for module in dict.fromkeys(["Statements", *theorems.values()])),
        "Require Coq.Lists.List.",
        f"Module Shown. Import {LIBRARY}.Statements Coq.Lists.List.ListNotations.",
        *map(made.sources.statement, theorems),
        "End Shown.",
        *assumptions_query(typed),
    ]
    try:
        return objection_to_assumptions(made.run_coq("Audit", "\n".join(lines) + "\n"))
    except CoqError as error:
        return f"the theorem does not prove the statement: {error}"


def assumptions_query(theorems: Sequence[str]) -> list[str]:
    """The last lines of a file, which make Coq print all that these theorems assume."""
    return [
        # Imported last, so that an axiom is printed by a bare name only if it is the standard library's.
        *(f"Require Import Coq.{module}." for module in dict.fromkeys(ALLOWED_AXIOMS.values())),
        f"Definition audited := {''.join(f'let _ := {theorem} in ' for theorem in theorems)}Set.",
        "Print Assumptions audited.",
    ]


def objection_to_assumptions(printed: str) -> str | None:
    entries = [line for line in printed.splitlines() if line and not line[0].isspace()]
    if not entries or entries[0] not in _HEADINGS:
        return "Coq did not list the assumptions of the proof"
    foreign = [line.partition(" :")[0] for line in entries[1:] if line.split()[0] not in ALLOWED_AXIOMS]
    return f"the proof assumes what is not allowed: {'; '.join(foreign)}" if foreign else None
