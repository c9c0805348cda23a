"""Making an axiom of a user's function."""

from __future__ import annotations

import re
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import chain
from pkgutil import resolve_name
from typing import Any

from sympy import Rational

from ejrm.definitions.axiom import Axiom, Wording, axiom_families, built_in_axioms
from ejrm.definitions.cases import ForEachGroup, largest_t
from ejrm.definitions.cells import cells_of, single_goods
from ejrm.definitions.group import Group, all_groups, subgroup, whole_entry_groups
from ejrm.definitions.truth import truth
from ejrm.model.bundle import Bundle
from ejrm.model.errors import InputError, UndecidedError, quoted

# With more entries, groups in order of size may never get large.
_FEW_ENTRIES = 12
_MOST_SINGLE_ENTRIES = 1000
_MOST_LEVELS = 20


def axiom(
    name: str, *, whole_entries: bool = False, title: str | None = None
) -> Callable[[Callable[[Group], object]], Axiom]:
    """Make an axiom of a function that must be true of every group. A group of which it is false is the witness.

    The result works wherever an axiom's name does. The function takes a group with `size`, `quota`, `common`,
    `utilities`, `allocation` and `instance`; the manual lists the rest. Every group is tried, so with many
    agents a violation may be found, but "holds" is out of reach and the verdict is undecided.

    Args:
        name: Its name in results: lower-case letters, digits and `-+_.`, and not that of a built-in axiom.
        whole_entries: Declare that if any group fails, one with all copies of each of its entries does.
        title: Its name in sentences.

    Returns:
        The decorator.

    >>> import ejrm
    >>> from counterexamples import figure_1
    >>> from fractions import Fraction
    >>> @ejrm.axiom("ejr-third")
    ... def ejr_third(group):
    ...     return max(group.utilities) > min(group.quota, group.common.size) - Fraction(1, 3)
    >>> ejrm.check(figure_1().instance, ejrm.Bundle(["g1"]), ejr_third).witness.group
    {'2': 1}
    """
    if not isinstance(name, str) or not re.fullmatch(r"[a-z][a-z0-9+_.-]{0,59}", name):
        raise InputError(
            'an axiom needs a name, as in @ejrm.axiom("my-axiom"), of at most 60 lower-case letters, digits and -+_. '
            f"that starts with a letter; found {quoted(name)}"
        )
    if name in (*built_in_axioms(), *axiom_families(), "all"):
        raise InputError(f"{quoted(name)} is a built-in name for axioms; choose another")
    if not isinstance(whole_entries, bool):
        raise InputError(f"the axiom {name}: whole_entries is True or False, not {quoted(whole_entries)}")
    if not (title is None or (isinstance(title, str) and title.isprintable())):
        raise InputError(f"the axiom {name}: a title is one line of text, not {quoted(title)}")

    def record(function: Callable[[Group], object]) -> Axiom:
        if not callable(function):
            raise InputError(f"the axiom {name} must be a function of a group, found {quoted(function)}")
        advice = "if groups with all copies of their entries suffice, declare whole_entries=True"
        return Axiom(
            name,
            title or name,
            "",
            _Predicate(name, function),
            ForEachGroup(largest_t, partial(_groups, whole_entries)),
            wording=Wording("group", holds="it is true of every group", violated="it is false of a group"),
            if_too_large="even with whole_entries=True, each entry doubles the groups"
            if whole_entries
            else advice,
            has_droop_form=True,
        )

    return record


@dataclass(frozen=True)
class _Predicate:
    name: str
    function: Callable[[Group], object]

    def __call__(self, group: Group, t: Rational, bundle: Bundle) -> bool:
        try:
            answer = self.function(group)
        except UndecidedError:
            raise
        except (Exception, SystemExit) as error:
            raise self._error(
                group, f"it raised {type(error).__name__}: {' '.join(str(error).split())}"
            ) from error
        try:
            return truth(answer)
        except InputError as error:
            raise self._error(group, error.cause) from None

    def _error(self, group: Group, cause: str) -> InputError:
        names = [quoted(m.name) + (f" (x{m.count})" if m.count > 1 else "") for m in group.members[:8]]
        more = ", ..." if len(group.members) > len(names) else ""
        return InputError(f"the axiom {self.name}, on the group {', '.join(names)}{more}: {cause}")

    def __reduce__(self) -> tuple[Any, ...]:
        """The decorator gives the function's name to the record, so pickle cannot find the function by itself."""
        module, name = (getattr(self.function, key, "") for key in ("__module__", "__qualname__"))
        if getattr(getattr(sys.modules.get(module), name, None), "satisfied", None) is self:
            return resolve_name, (f"{module}:{name}.satisfied",)
        return _Predicate, (self.name, self.function)


def _groups(whole_entries: bool, everyone: Group) -> Iterator[Group]:
    groups = whole_entry_groups(everyone) if whole_entries else all_groups(everyone)
    return chain(_likely_groups(everyone), groups) if len(everyone.members) > _FEW_ENTRIES else groups


def _likely_groups(everyone: Group) -> Iterator[Group]:
    """Single entries, everyone, and the approvers of a good or cell who have at most one of the lowest utilities."""
    yield from (subgroup(everyone, [agent]) for agent in everyone.members[:_MOST_SINGLE_ENTRIES])
    yield everyone
    resource = everyone.instance.resource
    for level in sorted(set(map(everyone.utility, everyone.ballots)))[:_MOST_LEVELS]:
        poor = [agent for agent in everyone.members if everyone.utility(agent.approves) <= level]
        for item in single_goods(resource) + cells_of(resource, everyone.ballots):
            # With no approver, a group that was tried already keeps the limit on work running.
            yield subgroup(everyone, [agent for agent in poor if item <= agent.approves] or poor[:1])
