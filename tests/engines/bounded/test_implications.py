"""The formulas against the definitions, and implications against their false twins."""

import pickle
from dataclasses import replace
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import Rational

import ejrm
from ejrm import Agent, Bundle, Instance
from ejrm.definitions.axiom import axiom_named, built_in_axioms, objection
from ejrm.definitions.cells import cells_of
from ejrm.engines.bounded import implications
from ejrm.engines.bounded.formulas import Unknowns, condition_of
from ejrm.engines.bounded.statement import Statement
from ejrm.engines.smt import Solver
from ejrm.model.numbers import exact
from ejrm.support.work_limit import UndecidedError, WorkLimit
from tests.generators import crowded, some_allocation

AXIOMS = [
    *built_in_axioms().values(),
    *map(axiom_named, ["ejr-beta:0", "ejr-beta:1/2", "weak-ejr-beta:1/2", "weak-ejr-beta:1"]),
]
SAMPLES = {
    "mixed": Instance(alpha=1, goods=1, cake=1, agents=[Agent()]),
    "goods": Instance(alpha=1, goods=1, agents=[Agent()]),
}


def fixed_to(instance, allocation):
    """Unknowns that can take only this value."""
    agents, solver = instance.agents, Solver(WorkLimit())
    equal = instance.n == len(agents)
    x = Unknowns(solver, len(agents), len(instance.goods), bool(instance.cake), equal)
    pairs = [(q, a.count * instance.alpha / instance.n) for q, a in zip(x.quotas, agents)]
    cells = [Bundle() for _ in x.cells]
    for cell in cells_of(instance.resource, [agent.approves for agent in agents]):
        cells[sum(1 << i for i, agent in enumerate(agents) if cell <= agent.approves)] |= cell
    pairs += zip(x.taken, [(cell & allocation).size for cell in cells])
    pairs += zip(x.left, [(cell - allocation).size for cell in cells])
    solver.add(*(unknown == solver.number(exact(value)) for unknown, value in pairs))
    for row, bundle in zip([x.selected, *x.approves], [allocation, *agents]):
        solver.add(*(unknown == (good in bundle.goods) for unknown, good in zip(row, instance.goods)))
    return x


@settings(max_examples=60)
@given(st.integers(0, 10**6), st.sampled_from([(4, 0), (3, 0), (2, 2), (1, 3), (0, 3)]), st.booleans())
def test_each_formula_agrees_with_its_definition(seed, shape, equal):
    counts = (1,) if equal else (1, 1, 2, 5)
    instance = crowded(seed, agents=3, goods=shape[0], cells=shape[1], counts=counts)
    allocation = some_allocation(instance, seed)
    x = fixed_to(instance, allocation)
    assert x.solver.is_satisfiable(x.is_valid())
    for axiom in AXIOMS:
        if not objection(axiom, instance):
            condition = condition_of(axiom, x, x.groups)
            holds = x.solver.is_satisfiable(condition.formula) == condition.holds
            assert holds == bool(ejrm.check(instance, allocation, axiom)), axiom


@settings(max_examples=15)
@given(st.integers(0, 10**6), st.sampled_from(["core", "fjr", "pareto", "priceable"]))
def test_refinement_agrees_with_the_definition(seed, name):
    instance, axiom = crowded(seed, agents=3, goods=1, cells=2), axiom_named(name)
    allocation = some_allocation(instance, seed)
    search = implications.Search(fixed_to(instance, allocation))
    condition = condition_of(axiom, search.x, search.x.groups)
    search.require(condition, holds=not condition.holds)
    # A projection that is false in its model would need more rounds.
    assert search.finds(rounds=2) == (bool(ejrm.check(instance, allocation, axiom)) != condition.holds)


def statement(assume, axiom, **shape):
    return Statement(axiom_named(axiom), tuple(map(axiom_named, assume.split())), **shape)


def counterexample(claim):
    """One that is within the bounds, and that the checker confirms."""
    assert implications.objection(claim) is None
    tasks = pickle.loads(pickle.dumps(implications.cases(claim)))
    found = next(filter(None, (task(WorkLimit(20)) for task in tasks)), None)
    if found:
        assert all(ejrm.check(found, found.allocation, axiom) for axiom in claim.assume)
        assert not ejrm.check(found, found.allocation, claim.axiom)
        assert len(found.agents) <= claim.ballots if claim.ballots else found.n <= claim.agents
        assert len(found.goods) <= claim.goods
        assert claim.alpha in (None, found.alpha)
        assert not {"goods": found.cake, "cake": found.goods, "mixed": False}[claim.kind]
    return found


def edges():
    for axiom in built_in_axioms().values():
        for name, where in axiom.implies.items():
            for kind, sample in SAMPLES.items():
                if (
                    where(sample)
                    and not objection(axiom, sample)
                    and not objection(axiom_named(name), sample)
                ):
                    yield axiom.name, name, kind
                    break


@pytest.mark.parametrize(("assume", "axiom", "kind"), list(edges()))
def test_the_implications_of_the_records_are_proved(assume, axiom, kind):
    assert counterexample(statement(assume, axiom, ballots=3, goods=3, kind=kind)) is None


@pytest.mark.parametrize(
    ("assume", "axiom", "kind"),
    [
        ("ejr-1", "ejr-m", "mixed"),
        ("ejr-m", "strong-ejr-1", "mixed"),
        ("weak-ejr-beta:1", "ejr-1", "mixed"),
        ("ejr-m", "ejr-beta:99/100", "mixed"),
        ("ejr-m", "cake-ejr", "mixed"),
        ("ejr", "ejr-m", "cake"),
        ("pjr-m", "ejr-m", "cake"),
        ("ejr", "ejr+", "goods"),
        ("jr", "pjr", "goods"),
        ("ejr-m", "fjr", "goods"),
        ("fjr", "core", "cake"),
        ("core", "pareto", "goods"),
        ("pareto", "jr", "goods"),
        ("core pareto", "priceable", "goods"),
        ("priceable", "ejr-m", "cake"),
        ("", "priceable", "cake"),
    ],
)
def test_false_implications_have_small_counterexamples(assume, axiom, kind):
    found = counterexample(statement(assume, axiom, ballots=4, goods=0 if kind == "cake" else 4, kind=kind))
    assert found.n <= 12


@pytest.mark.parametrize(
    ("assume", "axiom", "true", "change"),
    [
        ("pjr", "ejr", {"ballots": 1, "goods": 4, "kind": "goods"}, {"ballots": 2}),
        ("jr", "ejr", {"agents": 2, "goods": 1, "kind": "goods"}, {"goods": 2}),
        ("ejr-1", "ejr-m", {"agents": 2, "goods": 2, "kind": "goods"}, {"kind": "mixed"}),
        ("", "ejr-1", {"ballots": 2, "goods": 1, "alpha": Rational(99, 100)}, {"alpha": Rational(1)}),
        ("priceable", "pjr-m", {"ballots": 2, "kind": "cake"}, {"axiom": axiom_named("cake-ejr")}),
        ("core", "pareto", {"agents": 1, "goods": 2}, {"agents": 2}),
        ("priceable", "priceable", {"agents": 2, "goods": 1}, {"assume": ()}),
    ],
)
def test_a_proof_fails_on_its_false_twin(assume, axiom, true, change):
    claim = statement(assume, axiom, **true)
    assert counterexample(claim) is None
    assert counterexample(replace(claim, **change))


def test_fractions_are_short():
    found = counterexample(statement("ejr-m", "strong-ejr-1", ballots=3, goods=2))
    ends = [end for agent in (*found.agents, found.allocation) for piece in agent.cake for end in piece]
    assert found.n == 2
    assert max(Fraction(number).denominator for number in (found.alpha, *ends)) <= 10


def test_refinement_that_does_not_end_is_undecided(monkeypatch):
    monkeypatch.setattr(implications, "_MOST_REFINEMENTS", 1)
    with pytest.raises(UndecidedError, match="refinement"):
        counterexample(statement("fjr", "core", ballots=2, kind="cake"))


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"ballots": None}, "needs a bound"),
        ({"agents": 2}, "either"),
        ({"ballots": 40}, "at most 10"),
        ({"assume": (axiom_named("jr"),)}, "only without cake"),
        ({"axiom": ejrm.axiom("mine")(bool)}, "no formula"),
        ({"axiom": replace(axiom_named("ejr"), droop=True)}, "Hare"),
        ({"kind": "goods", "alpha": Rational(3)}, "no instance"),
    ],
)
def test_objections(change, words):
    assert words in implications.objection(replace(statement("", "ejr", ballots=2, goods=2), **change))


def test_the_scope_names_every_bound():
    assert implications.scope(
        statement("", "ejr", agents=3, goods=1, kind="goods", alpha=Rational(1, 2))
    ) == (
        "Every allocation of every instance with at most 3 agents, at most 1 good of size 1, no cake, and alpha = 1/2."
    )
