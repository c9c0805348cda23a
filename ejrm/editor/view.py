"""A draft as the page draws it. Exact numbers are text; floats are places along the cake, from 0 to 1."""

from __future__ import annotations

from typing import Any

from ejrm.definitions.axiom import Axiom, axiom_families, axiom_named, built_in_axioms
from ejrm.editor.conversion import titles_in
from ejrm.editor.draft import Draft
from ejrm.editor.request import Own
from ejrm.editor.snapping import endpoints
from ejrm.model.bundle import Bundle, piece_of
from ejrm.model.cake import describe
from ejrm.model.errors import InputError
from ejrm.model.instance import Instance
from ejrm.model.numbers import spell
from ejrm.questions.check import resolve
from ejrm.render.words import bundle_text, instance_text, printable, short

Document = dict[str, Any]


def view(draft: Draft, beta: str = "", own: Own = ()) -> Document:
    """With a `beta`, the two forms of EJR-beta join the axioms."""
    election = problem = beta_problem = None
    slow = [axiom for axiom in built_in_axioms().values() if not axiom.in_all]
    try:
        if beta.strip():
            slow += [axiom_named(f"{family}:{beta}") for family in axiom_families()]
    except InputError as error:
        beta_problem = printable(error.cause)
    try:
        election = draft.election()
        election.replace(allocation=draft.allocation)
    except InputError as error:
        problem = complaint(error)
    titles = titles_in(draft.comments)
    return {
        "alpha": str(draft.alpha or ""),
        "cake": str(draft.cake),
        "hasCake": bool(draft.cake),
        "goods": [
            {"name": good, "size": str(size), "title": titles.get(good, "")}
            for good, size in draft.goods.items()
        ],
        # The values at which a family is shown. An instance has none.
        "parameters": {name: str(value) for name, value in draft.point.items()},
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
        "axioms": [] if election is None else _axioms(election, slow, own),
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


def quick_axioms(election: Instance) -> list[Axiom]:
    """Those of "all", with the instance's defaults first."""
    return resolve(election, [*resolve(election, None), "all"])


def _axioms(election: Instance, slow: list[Axiom], own: Own) -> list[Document]:
    """The page asks for those of queue 0 together, and then works through the other queues side by side."""
    users = [each for each in own if isinstance(each, Axiom)]
    usual = [axiom.name for axiom in (*resolve(election, None), *users)]
    deviations = [axiom for axiom in slow if axiom.wording.witness == "deviation"]
    queues = dict.fromkeys(slow, 1) | dict.fromkeys(deviations, 2) | dict.fromkeys(users, 3)
    return [
        {
            "name": axiom.name,
            "title": axiom.title,
            "queue": queues.get(axiom, 0),
            "usual": axiom.name in usual,
        }
        for axiom in (*quick_axioms(election), *queues)
    ]
