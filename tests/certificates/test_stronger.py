"""The core, FJR, Pareto optimality and priceability: a true claim has evidence, and a false one has none."""

import pytest
from hypothesis import given, settings

import ejrm
from ejrm import Agent, Bundle, Instance, UndecidedError
from ejrm.certificates import branch_and_cut, checker, stronger
from ejrm.definitions.prices.payments import PriceSystem
from ejrm.definitions.prices.refutations import Multipliers, RichGroup, Unapproved
from ejrm.engines.highs import FloatProgram, FloatSolution
from ejrm.support.work_limit import WorkLimit
from tests.certificates.test_counting import cases, crowded_cases, election, verdicts
from tests.generators import crowded, random_instance, some_allocation

AXIOMS = ["core", "fjr", "pareto"]


def assert_evidence_follows_the_verdicts(instance, allocation):
    for e, name, verdict in verdicts(instance, allocation, AXIOMS):
        if verdict:
            checker.verify_verdict(e, name, "holds", stronger.holds(e, name, WorkLimit()))
        else:
            with pytest.raises(UndecidedError, match="does not hold"):
                stronger.holds(e, name, WorkLimit())


@settings(max_examples=25)
@given(cases)
def test_evidence_is_found_exactly_if_the_axiom_holds(case):
    assert_evidence_follows_the_verdicts(*case)


@settings(max_examples=25)
@given(crowded_cases())
def test_outcomes_of_equal_shares_whose_ties_are_exact(case):
    assert_evidence_follows_the_verdicts(case[0], ejrm.solve(case[0], "mes").allocation)


@pytest.mark.parametrize("value", [0.0, 0.5, 1.0])
@settings(max_examples=10)
@given(crowded_cases())
def test_useless_floats_change_no_answer(value, case):
    def useless(program, work):
        return FloatSolution(False, [value] * program._width, [value] * program._height)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(FloatProgram, "solve", useless)
        assert_evidence_follows_the_verdicts(*case)


@pytest.mark.parametrize("count", [1, 10**12, 10**400], ids=["one", "huge", "beyond floats"])
@pytest.mark.parametrize("more", [-1, 0, 1])
@pytest.mark.parametrize("resource", ["goods", "cake"])
def test_one_agent_more_or_less_than_the_quota(count, more, resource):
    if resource == "goods":
        agents = [Agent(goods=["a", "b"], count=2 * count), Agent(goods=["c"], count=2 * count + more)]
        instance, allocation = Instance(alpha=2, goods=["a", "b", "c"], agents=agents), Bundle(["a", "b"])
    else:
        agents = [Agent(cake=[(0, 2)], count=2 * count), Agent(cake=[(2, 4)], count=2 * count + more)]
        instance, allocation = Instance(alpha=2, cake=4, agents=agents), Bundle(cake=[(1, 3)])
    assert bool(ejrm.check(instance, allocation, "core")) == (more < 0 if resource == "goods" else more == 0)
    assert_evidence_follows_the_verdicts(instance, allocation)


def test_fjr_outside_the_core_needs_several_ranges():
    # The first two agents both gain from a and b, but the second stays below what the first has now.
    agents = [
        Agent(goods=["a", "b", "x"], count=3),
        Agent(goods=["a"]),
        Agent(goods=["x", "y", "z"], count=2),
    ]
    instance, allocation = Instance(alpha=3, goods=list("abxyz"), agents=agents), Bundle(["x", "y", "z"])
    assert not ejrm.check(instance, allocation, "core")
    evidence = stronger.holds(e := election(instance, allocation), "fjr", WorkLimit())
    checker.verify_verdict(e, "fjr", "holds", evidence)
    assert len(evidence) > 1


def test_floats_alone_close_the_cases_of_a_larger_election(monkeypatch):
    instance = random_instance(1, agents=300, goods=16, density=0.2, alpha=6)
    e = election(instance, ejrm.solve(instance, "pav").allocation)
    monkeypatch.setattr(branch_and_cut, "_MOST_EXACT_ROWS", 0)
    checker.verify_verdict(e, "core", "holds", stronger.holds(e, "core", WorkLimit()))


@pytest.mark.parametrize(
    ("module", "limit", "reason"),
    [(stronger, "MOST_STEPS", "too many cases"), (branch_and_cut, "_MOST_EXACT_ROWS", "close to a tie")],
)
def test_it_gives_up_with_a_reason(monkeypatch, module, limit, reason):
    e = election(Instance(alpha=1, cake=2, agents=[Agent(cake=[(0, 2)])]), Bundle(cake=[(0, 1)]))
    monkeypatch.setattr(module, limit, 1)
    with pytest.raises(UndecidedError, match=reason):
        stronger.holds(e, "pareto", WorkLimit())


def certified_priceability(instance, allocation, method):
    e, verdict = election(instance, allocation), ejrm.check(instance, allocation, "priceable", method=method)
    checker.verify_verdict(
        e, "priceable", verdict.status, stronger.priceability(e, instance, verdict, WorkLimit())
    )
    return verdict.certificate


@settings(max_examples=60)
@given(cases)
def test_priceability_either_way(case):
    instance, allocation = case
    certified_priceability(instance, allocation, "fast")
    certified_priceability(instance, ejrm.solve(instance, "mes").allocation, "fast")


def test_each_kind_of_certificate_of_priceability_is_converted():
    kinds = set()
    for seed in range(60):
        instance = crowded(seed, agents=5, goods=4, cells=seed % 3, sizes=(1, 2), density=0.4)
        for method in ("fast", "definition"):
            proof = certified_priceability(instance, some_allocation(instance, seed), method)
            kinds.add((type(proof), bool(getattr(proof, "dear", False))))
    assert kinds == {(kind, False) for kind in (PriceSystem, Unapproved, RichGroup, Multipliers)} | {
        (RichGroup, True)
    }
