"""Proofs by symbolic runs, against the definitions on ordinary numbers."""

import itertools
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import ejrm
from ejrm.definitions.axiom import axiom_named
from ejrm.definitions.rule import rule_named
from ejrm.engines.bounded import runs
from ejrm.engines.bounded.statement import Statement
from ejrm.engines.symbolic.numbers import equal
from ejrm.engines.symbolic.paths import Paths
from ejrm.engines.symbolic.running import violations
from ejrm.engines.symbolic.ties import outcomes
from ejrm.support.work_limit import UndecidedError, WorkLimit
from tests.generators import crowded, some_allocation


def counterexample(axiom, rule=None, assume=(), agents=2, goods=1, kind="mixed"):
    assumed = tuple(map(axiom_named, assume))
    statement = Statement(axiom_named(axiom), assumed, rule and rule_named(rule), None, agents, goods, kind)
    assert runs.objection(statement) is None
    return next(filter(None, (case(WorkLimit()) for case in runs.cases(statement))), None)


def amounts(instance, bundle):
    """For each set of agents, the bundle's cake that exactly they approve."""
    found = []
    for cell in range(1 << instance.n):
        part = bundle - ejrm.Bundle(instance.goods)
        for i, agent in enumerate(instance.agents):
            part = part & agent.approves if cell >> i & 1 else part - agent.approves
        found.append(part.size)
    return found


def fixed_to(instance):
    shape = tuple(tuple(int(good in a.goods) for good in instance.goods) for a in instance.agents)
    statement = Statement(axiom_named("ejr-m"), alpha=instance.alpha)
    symbolic = runs.symbolic_instance(Paths(WorkLimit()), statement, shape)
    symbolic.paths.assume(*map(equal, symbolic.lengths, amounts(instance, instance.resource)))
    return symbolic


@pytest.mark.parametrize("rule", ["mes", "greedy-ejr-m"])
@settings(max_examples=8)
@given(seed=st.integers(0, 10**6))
def test_the_runs_are_those_of_the_definition(rule, seed):
    instance = crowded(seed, agents=3, goods=2, cells=seed % 5, counts=(1,))
    symbolic, ends = fixed_to(instance), []
    for end in outcomes(symbolic, rule_named(rule)):
        ends.append((set(end.value.goods), end.value.amounts, end.condition))
        layouts = runs._layouts(symbolic, end.value, end.model)
        assert len(ends) > 3 or any(
            runs.can_end_in(x, rule_named(rule).definition, WorkLimit()) for x in layouts
        )
    for outcome in itertools.islice(ejrm.solve_all(instance, rule), 10):
        taken = amounts(instance, outcome.allocation)
        assert any(
            symbolic.paths.model_with(*condition, *map(equal, lengths, taken)) is not None
            for goods, lengths, condition in ends
            if goods == set(outcome.allocation.goods)
        )


@pytest.mark.parametrize("axiom", ["ejr-m", "strong-ejr-1", "ejr", "ejr+", "pjr-m", "core", "fjr", "pareto"])
@settings(max_examples=3)
@given(seed=st.integers(0, 10**6))
def test_the_violations_are_those_of_the_checker(axiom, seed):
    instance = crowded(seed, agents=2, goods=1, cells=3, counts=(1,))
    allocation, symbolic = some_allocation(instance, seed), fixed_to(instance)
    bundle = symbolic.bundle(allocation.goods, amounts=dict(enumerate(amounts(instance, allocation))))
    found = list(violations(symbolic, bundle, axiom_named(axiom), free_witness=True))
    assert not any(path.reason for path in found)
    assert bool(found) != ejrm.check(instance, allocation, axiom).holds


def test_every_matrix_has_a_sorted_form():
    kept = set(runs.shapes(3, 3, symmetric=True))
    orders = list(itertools.permutations(range(3)))
    for shape in runs.shapes(3, 3, symmetric=False):
        assert any(tuple(tuple(shape[i][j] for j in b) for i in a) in kept for a in orders for b in orders)


@ejrm.axiom("up-to-one")
def up_to_one(group):
    return max(group.utilities) > min(group.quota, group.common.size) - 1


@ejrm.axiom("almost")
def almost(group):
    return max(group.utilities) > min(group.quota, group.common.size) - Fraction(99, 100)


@pytest.mark.parametrize(
    ("true", "false", "setting"),
    [
        ("strong-ejr-1", "ejr-beta:99/100", {"rule": "mes"}),
        ("ejr-m", "strong-ejr-1", {"rule": "greedy-ejr-m"}),
        (up_to_one, almost, {"rule": "mes", "agents": 1}),
        ("ejr-1", "ejr-m", {"assume": [up_to_one]}),
        ("pareto", "cake-ejr", {"rule": "utilitarian", "kind": "goods"}),
    ],
)
def test_a_proof_and_its_false_twin(true, false, setting):
    assert counterexample(true, **setting) is None
    found = counterexample(false, **setting)
    assert ejrm.check(found, found.allocation, false).status == "violated"


def test_mes_on_cake_is_not_in_the_core():
    found = counterexample("core", "mes", agents=3, kind="cake")
    assert ejrm.check_rule(found, "mes", "core", all_outcomes=True).status == "violated"


def test_names_matter_to_an_own_rule():
    @ejrm.rule("not-the-second")
    def rule(instance):
        goods = instance.agents[0].goods
        return ejrm.Bundle(goods[: int(instance.alpha)])

    assert counterexample("jr", rule, agents=1, goods=2, kind="goods") is None
    assert counterexample("jr", rule, agents=2, goods=2, kind="goods").n == 2


@pytest.mark.parametrize(
    "function",
    [
        lambda group: all(start < 100 for start, _ in group.common.cake),
        lambda group: group.common not in {ejrm.Bundle(cake=[(100, 101)])},
        lambda group: not group.common & ejrm.Bundle(cake=[(100, 101)]),
        lambda group: float(group.quota) < 100,
    ],
)
def test_what_cannot_be_followed_is_not_proved(function):
    with pytest.raises(UndecidedError, match="cannot be followed"):
        counterexample(ejrm.axiom("own")(function), "mes", agents=1, kind="cake")


def test_a_test_of_types_is_not_trusted():
    axiom = ejrm.axiom("own")(lambda group: type(group.quota).__name__ == "Symbolic")
    assert counterexample(axiom, "mes", agents=1, kind="cake") is not None


def test_a_broken_axiom_is_bad_input():
    with pytest.raises(ejrm.InputError, match="colour"):
        counterexample(ejrm.axiom("own")(lambda group: group.colour), "mes")
