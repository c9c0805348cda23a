"""The axioms and rules on a symbolic instance. `instances.py` has an example."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import partial
from itertools import islice

from ejrm.definitions.axiom import Axiom, Case
from ejrm.definitions.cases import ForEachGroup, largest_t
from ejrm.definitions.group import Group, all_agents, named_group, subsets, whole_entry_groups
from ejrm.definitions.rule import Function, Rule, Sequential
from ejrm.definitions.steps import CohesiveStep
from ejrm.engines.symbolic.instances import SymbolicBundle, SymbolicElection, SymbolicInstance
from ejrm.engines.symbolic.numbers import at_most, unknown
from ejrm.engines.symbolic.paths import Path
from ejrm.model.bundle import Bundle
from ejrm.model.errors import InputError, UndecidedError
from ejrm.model.instance import Instance, inside

_MOST_OUTCOMES = 10_000
_DIFFERS = "which answered differently when it was run again on ordinary numbers,"


def outcome(instance: SymbolicInstance, rule: Rule, every: bool = False) -> SymbolicBundle:
    """Inside a path: the first outcome, or with `every`, each that the definition lists on a path of its own."""
    paths, definition = instance.paths, rule.definition
    if isinstance(definition, Function):
        results = definition.results(rule.name, instance)
        bundles = [instance.own(result) for result in islice(results, _MOST_OUTCOMES if every else 1)]
        if not 0 < len(bundles) < _MOST_OUTCOMES:
            paths.refuse(f"a rule with no outcome, or with {_MOST_OUTCOMES:,} or more,")
        if ordinary := _example(instance):
            again = islice(definition.results(rule.name, ordinary), _MOST_OUTCOMES if every else 1)
            if list(again) != [bundle.at(paths.model) for bundle in bundles]:
                paths.refuse(f"the rule {rule.name}, {_DIFFERS}")
        bundle = paths.choose(bundles)
        if bundle.size > instance.alpha:
            paths.refuse(f"an outcome of {rule.name} that is larger than alpha")
        return instance.resource & bundle
    if not isinstance(definition, Sequential):
        paths.refuse(f"the optimum of {rule.name}")
    if definition.step is CohesiveStep and instance.lengths:
        paths.refuse(f"the linear program of {rule.name}")
    election = SymbolicElection(instance, paths.work.check)
    state = definition.start(election)
    while move := next(moves := definition.moves(election, state), None):
        _, state = paths.choose([move, *moves]) if every else move
    return instance.resource & state.allocation


def first_violation(instance: SymbolicInstance, allocation: Bundle, axiom: Axiom) -> Case | None:
    """Inside a path: the first of the axiom's cases that is false. Those that need a linear program are undecided."""
    if axiom.cases is None:
        instance.paths.refuse(f"the linear program of {axiom.name}")
    return _first_false(axiom, axiom.cases(all_agents(instance, instance.own(allocation))))


def violations(
    instance: SymbolicInstance, allocation: Bundle, axiom: Axiom, free_witness: bool = False
) -> Iterator[Path[Case | None]]:
    """Paths that cover where the axiom is false: each has a false case, or a reason why it is undecided.

    They may overlap, as each group is explored by itself, so their number is a sum over the groups and not a
    product. With `free_witness`, t and the bundle are further unknowns, unless a group has one case. That needs no
    linear program, but a condition then says that there are such values, and must not be negated.
    """
    everyone, cases = all_agents(instance, instance.own(allocation)), axiom.cases
    one_case = isinstance(cases, ForEachGroup) and cases.claims is largest_t
    if free_witness and axiom.satisfied and not one_case:
        parts = (partial(_any_case, instance, axiom, group) for group in whole_entry_groups(everyone))
    elif isinstance(cases, ForEachGroup):
        parts = (partial(_group_case, axiom, cases, group) for group in cases.groups(everyone))
    else:
        parts = (partial(first_violation, instance, allocation, axiom) for _ in range(1))
    for part in parts:
        yield from (path for path in instance.paths.explore(part) if path.value or path.reason)


def is_own(axiom: Axiom) -> bool:
    """Whether it is a user's function, which takes a group alone."""
    return axiom.wording.witness == "group"


def _first_false(axiom: Axiom, cases: Iterable[Case]) -> Case | None:
    assert axiom.satisfied
    for case in cases:
        holds = axiom.satisfied(*case)
        if is_own(axiom):
            _check_on_example(axiom, case[0], holds)
        if not holds:
            return case
    return None


def _example(instance: SymbolicInstance) -> Instance | None:
    """An instance on the path. A user's function is run on it too, to expose randomness and tests of types."""
    try:
        return instance.at(instance.paths.model)
    except (InputError, UndecidedError):
        return None


def _check_on_example(axiom: Axiom, group: Group, holds: bool) -> None:
    instance = group.instance
    assert isinstance(instance, SymbolicInstance)
    assert axiom.satisfied
    if ordinary := _example(instance):
        allocation = inside(ordinary, instance.own(group.allocation).at(instance.paths.model))
        same = named_group(all_agents(ordinary, allocation), {m.name: m.count for m in group.members})
        assert same
        if axiom.satisfied(same, same.quota, same.common) != holds:
            instance.paths.refuse(f"the axiom {axiom.name}, {_DIFFERS}")


def _group_case(axiom: Axiom, cases: ForEachGroup, group: Group) -> Case | None:
    # A copy, as a group keeps what it computed on another path.
    group = Group(group.instance, group.allocation, group.members)
    return _first_false(axiom, ((group, t, bundle) for t, bundle in cases.claims(group)))


def _any_case(instance: SymbolicInstance, axiom: Axiom, group: Group) -> Case | None:
    """The start of each cell stands for any part of that length, as the axiom's own cases take no other."""
    paths, group = instance.paths, Group(instance, group.allocation, group.members)
    source = instance.resource if axiom.blocking else instance.own(group.common)
    amounts = {cell: unknown(paths, ("witness", cell)) for cell in source.cells}
    bounds = [(at_most(0, x), at_most(x, instance.lengths[cell])) for cell, x in amounts.items()]
    paths.assume(paths.solver.every(bound for pair in bounds for bound in pair))
    bundle = instance.bundle(paths.choose(list(subsets(source.goods))), amounts=amounts)
    return _first_false(axiom, [(group, unknown(paths, ("witness", "t")), bundle)])
