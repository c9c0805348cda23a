"""The answer of `satisfy`, as lines for the terminal."""

from __future__ import annotations

from collections.abc import Iterator

from ejrm.engines.index import index_of
from ejrm.engines.synthesis.result import Requirement, Satisfaction
from ejrm.model.bundle import Bundle
from ejrm.model.instance import Instance
from ejrm.render.terminal import MOST_ROWS, wrapped
from ejrm.render.words import bundle_text, counted, group_text, number


def satisfaction_lines(
    instance: Instance, result: Satisfaction, unique: bool | None, other: Bundle | None
) -> Iterator[str]:
    title_of = {axiom.name: axiom.title for axiom in result.definitions}
    titles = ", ".join(title_of.values()).replace(", The", ", the")
    quota = ", with the Droop quota" if result.quota == "droop" else ""
    reason = "" if result.status == "found" else f" ({result.reason})"
    yield from wrapped(f"{titles}{quota}: {result.status}{reason}", "", "  ")
    if (allocation := result.allocation) is not None:
        yield from wrapped(f"{bundle_text(allocation)}, of size {number(allocation.size)}.", "  ")
        yield from wrapped(_alternatives(instance, allocation, unique, other), "  ")
    for place, requirement in enumerate(result.conflict[:MOST_ROWS], 1):
        title = f"{title_of[requirement.axiom]}: " if len(result.axioms) > 1 else ""
        yield from wrapped(title + _sentence(instance, requirement), f"{place:>3}. ")
    if (more := len(result.conflict) - MOST_ROWS) > 0:
        yield f"  --json lists these and {counted(more, 'further demand')}."


def _alternatives(instance: Instance, allocation: Bundle, unique: bool | None, other: Bundle | None) -> str:
    if other is not None:
        return f"It is not the only one: another is {bundle_text(other)}."
    if not unique:
        return "Whether it is the only one was not decided."
    index = index_of(instance)
    splits_a_cell = any(0 < amount < size for amount, size in zip(index.amounts(allocation), index.sizes))
    return "It is the only one" + ", up to which part of a cell is taken" * splits_a_cell + "."


def _sentence(instance: Instance, requirement: Requirement) -> str:
    if requirement.kind == "exclusion":
        return f"{requirement.demand}."
    is_everyone = sum(requirement.group.values()) == instance.n > 1
    who = "all agents" if is_everyone else group_text(requirement.group)
    t, bundle = number(requirement.t), bundle_text(requirement.bundle, 12)
    if requirement.kind == "budget":
        claim = f"can spend {t}" + f" and buy {bundle}" * bool(requirement.bundle)
    else:
        claim = f"can claim {t} and approve{'s' * (sum(requirement.group.values()) == 1)} {bundle}"
    return f"{who} {claim}: {requirement.demand}."
