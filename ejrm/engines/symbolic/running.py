"""The axioms and rules on a symbolic instance. `instances.py` has an example."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import partial

from ejrm.definitions.axiom import Axiom, Case
from ejrm.definitions.cases import ForEachGroup
from ejrm.definitions.group import Group, all_agents, subsets, whole_entry_groups
from ejrm.definitions.rule import Function, Rule, Sequential
from ejrm.engines.symbolic.instances import SymbolicBundle, SymbolicElection, SymbolicInstance
from ejrm.engines.symbolic.numbers import at_most, unknown
from ejrm.engines.symbolic.paths import Path
from ejrm.model.bundle import Bundle


def outcome(instance: SymbolicInstance, rule: Rule, every: bool = False) -> SymbolicBundle:
    """Inside a path: the first outcome, or with `every`, each that the definition lists on a path of its own."""
    paths, definition = instance.paths, rule.definition
    if isinstance(definition, Function):
        results = definition.results(rule.name, instance)
        bundle = instance.own(paths.choose(list(results) or [None]) if every else next(results, None))
        if bundle.size > instance.alpha:
            paths.refuse(f"an outcome of {rule.name} that is larger than alpha")
        return instance.resource & bundle
    if not isinstance(definition, Sequential):
        paths.refuse(f"the optimum of {rule.name}")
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
    product. With `free_witness`, t and the bundle of a built-in axiom are further unknowns. That needs no linear
    program, but a condition then says that there are such values, and must not be negated.
    """
    everyone, cases = all_agents(instance, instance.own(allocation)), axiom.cases
    if free_witness and axiom.satisfied and not is_own(axiom):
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
    return next((case for case in cases if not axiom.satisfied(*case)), None)


def _group_case(axiom: Axiom, cases: ForEachGroup, group: Group) -> Case | None:
    # A copy, as a group keeps what it computed on another path.
    group = Group(group.instance, group.allocation, group.members)
    return _first_false(axiom, ((group, t, bundle) for t, bundle in cases.claims(group)))


def _any_case(instance: SymbolicInstance, axiom: Axiom, group: Group) -> Case | None:
    """The start of each cell stands for any part of that length, as the axiom's own cases take no other."""
    paths, group = instance.paths, Group(instance, group.allocation, group.members)
    source = instance.resource if axiom.blocking else instance.own(group.common)
    amounts = {cell: unknown(paths, ("witness", cell)) for cell in source._parts}
    bounds = [(at_most(0, x), at_most(x, instance.lengths[cell])) for cell, x in amounts.items()]
    paths.assume(paths.solver.every(bound for pair in bounds for bound in pair))
    bundle = instance.bundle(paths.choose(list(subsets(source.goods))), amounts=amounts)
    return _first_false(axiom, [(group, unknown(paths, ("witness", "t")), bundle)])
