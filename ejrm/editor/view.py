"""A draft as the page draws it. Exact numbers are text; floats are places along the cake, from 0 to 1."""

from __future__ import annotations

from typing import Any

from ejrm.definitions.axiom import axiom_named, built_in_axioms
from ejrm.editor.draft import Draft
from ejrm.editor.snapping import endpoints
from ejrm.model.bundle import Bundle, piece_of
from ejrm.model.cake import describe
from ejrm.model.errors import InputError
from ejrm.model.instance import Instance
from ejrm.model.numbers import spell
from ejrm.questions.check import resolve
from ejrm.render.words import bundle_text, instance_text, printable, short

Document = dict[str, Any]


def view(draft: Draft, beta: str = "") -> Document:
    """With a `beta`, the two forms of EJR-beta join the axioms."""
    election = problem = beta_problem = None
    on_request = [name for name, axiom in built_in_axioms().items() if not axiom.in_all]
    try:
        if beta.strip():
            on_request += [axiom_named(f"{family}:{beta}").name for family in ("ejr-beta", "weak-ejr-beta")]
    except InputError as error:
        beta_problem = printable(error.cause)
    try:
        election = draft.election()
        election.replace(allocation=draft.allocation)
    except InputError as error:
        problem = complaint(error)
    return {
        "alpha": str(draft.alpha or ""),
        "cake": str(draft.cake),
        "hasCake": bool(draft.cake),
        "goods": [{"name": good, "size": str(size)} for good, size in draft.goods.items()],
        "ticks": [
            {"at": float(cut / draft.cake), "text": short(cut)} for cut in endpoints(draft) if draft.cake
        ],
        "agents": [
            {"name": agent.name, "count": spell(agent.count), **bundle_view(draft, agent.approves)}
            for agent in draft.agents
        ],
        "allocation": allocation_view(draft, draft.chosen),
        "problem": problem,
        # There are none until it is an instance, but for its allocation.
        "axioms": [] if election is None else _axioms(election, on_request),
        "betaProblem": beta_problem,
        "summary": "" if election is None else instance_text(election),
    }


def complaint(error: InputError) -> Document:
    field = error.keys[0] if error.keys else None
    message = error.cause if error.keys == ("allocation",) and not error.line else str(error)
    return {"message": printable(message), "field": field, "line": error.line}


def bundle_view(draft: Draft, bundle: Bundle) -> Document:
    piece = piece_of(bundle)
    return {
        "goods": [good in bundle.goods for good in draft.goods],
        "cake": [[float(end / draft.cake) for end in interval] for interval in piece],
        "intervals": ", ".join(f"[{start}, {end}]" for start, end in piece),
        "brief": ", ".join(map(describe, piece)),
        "text": printable(bundle_text(bundle, 12)),
    }


def allocation_view(draft: Draft, bundle: Bundle, exact: bool = True) -> Document:
    mark = "" if exact else "~"
    return bundle_view(draft, bundle) | {
        "size": mark + short(draft.size(bundle)).lstrip(mark),
        "utilities": [mark + short(draft.size(each.approves & bundle)).lstrip(mark) for each in draft.agents],
    }


def quick_axioms(election: Instance) -> list[str]:
    """Those of "all", with the instance's defaults first."""
    return [axiom.name for axiom in resolve(election, [*_usual(election), "all"])]


def _usual(election: Instance) -> list[str]:
    return [axiom.name for axiom in resolve(election, None)]


def _axioms(election: Instance, slow: list[str]) -> list[Document]:
    usual = _usual(election)
    return [
        {"name": name, "title": axiom_named(name).title, "slow": name in slow, "usual": name in usual}
        for name in (*quick_axioms(election), *slow)
    ]
