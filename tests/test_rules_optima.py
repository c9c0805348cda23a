"""Corners of the search for a welfare rule's optimum that random instances seldom reach."""

from itertools import product
from random import Random
from types import SimpleNamespace

import numpy as np
import pytest
from flint import fmpq

import ejrm
from ejrm import Agent, Bundle, Instance
from ejrm.rules.welfare import certificates, objectives
from ejrm.rules.welfare.bound import UNIT, Verifier
from ejrm.rules.welfare.box import Box
from tests.support import two_parties
from tests.test_rules_bounds import choices


@pytest.mark.parametrize(("caps", "budget"), product([[], [fmpq(1, 2), fmpq(2)]], [None, fmpq(4)]))
def test_the_dearest_fill_for_any_prices(caps, budget):
    random = Random(0)
    verifier = SimpleNamespace(problem=SimpleNamespace(caps=caps, budget=budget), counts=np.array([1]))
    for _ in range(150):
        lower, upper = zip(*(sorted(random.choices(range(3), k=2)) for _ in range(3)))
        box = Box(lower, upper, *sorted(random.choices(range(5), k=2))).within(lower, upper)
        if not box:
            continue
        prices = [random.randint(-5, 5) for _ in range(3 + len(caps))]
        bound = Verifier._dearest_fill(verifier, box, [p * UNIT for p in prices], ([0], np.array([0])))
        lengths = list(product(*([fmpq(n, 2) for n in range(int(2 * cap) + 1)] for cap in caps)))
        scores = {
            counts: max(
                sum(price * x for price, x in zip(prices, counts + cake))
                for cake in lengths
                if budget is None or sum(counts + cake) <= budget
            )
            for counts in choices(None, box)
        }
        assert max(scores.values()) <= bound.value
        assert caps or max(scores.values()) == bound.value
        for counts, score in scores.items():
            assert counts in choices(None, bound.narrowed(box, fmpq(score)))


@pytest.mark.parametrize("rule", ["pav", "mnw", "priced-pav"])
def test_cake_alone_can_tie_with_a_good(rule):
    instance = Instance(alpha=1, goods=1, cake=1, agents=[Agent(["g1"], [(0, 1)])])
    assert [o.allocation for o in ejrm.solve_all(instance, rule)] == [Bundle(["g1"]), Bundle(cake=[(0, 1)])]


@pytest.mark.parametrize("rule", ["pav", "mnw", "priced-pav"])
def test_what_nobody_approves_is_never_taken(rule):
    instance = Instance(alpha=4, goods=2, cake=2, agents=[Agent(["g2"], [(1, 2)])])
    assert [o.allocation for o in ejrm.solve_all(instance, rule)] == [Bundle(["g2"], [(1, 2)])]


def test_nash_welfare_may_leave_no_budget_for_cake():
    instance = Instance(alpha=1, goods=1, cake=1, agents=[Agent(["g1"], count=2), Agent(cake=[(0, 1)])])
    assert ejrm.solve(instance, "mnw").allocation == Bundle(["g1"])


def test_a_leaf_is_tried_again_with_more_precision(monkeypatch):
    polish = certificates.polish
    monkeypatch.setattr(
        certificates,
        "polish",
        lambda leaf, f, start, bits, end: polish(leaf, f, start, bits, end) if bits > 500 else start,
    )
    assert 0 < ejrm.solve(two_parties(2), "pav").gap <= 10**-30


@pytest.mark.parametrize(("apart", "summed"), [(100_000, True), (100_001, False)])
def test_the_furthest_harmonic_numbers_whose_difference_is_summed(apart, summed, monkeypatch):
    monkeypatch.setattr(objectives, "reciprocal_sum", lambda *_: fmpq(0))
    assert (objectives.Harmonic().rational_sum({fmpq(apart): 1}) is not None) == summed
