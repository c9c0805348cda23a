"""The axioms and the degree against their definitions, at large t, lopsided counts and deep common bundles."""

from fractions import Fraction
from math import ceil, floor

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import ejrm
from ejrm import Agent, Bundle, Instance
from tests.engines.cohesive.test_against_reference import BETAS, GOODS_ONLY, MIXED
from tests.generators import buried, extreme_cases
from tests.helpers import allocated
from tests.reference import definitions as reference

fewer = settings(max_examples=settings.default.max_examples // 3)


@fewer
@given(allocated(max_agents=3), st.sampled_from(MIXED), st.sampled_from(["1/3", "1", "3/2"]))
def test_the_weighted_reference_agrees_with_the_literal_one(case, axiom, t):
    assert reference.holds(*case, axiom, weighted=True) == reference.holds(*case, axiom)
    assert reference.weighted_degree(*case, t) == reference.degree(*case, t)
    assert next(reference.mes_runs(case[0], weighted=True)) == next(reference.mes_runs(case[0]))


@fewer
@given(extreme_cases())
def test_every_axiom_agrees_with_its_definition(case):
    for axiom in MIXED + BETAS[1::2] + ([] if case[0].cake else GOODS_ONLY):
        assert ejrm.check(*case, axiom).holds == reference.holds(*case, axiom, weighted=True), axiom


@fewer
@given(extreme_cases(), st.integers(1, 12))
def test_the_degree_agrees_with_its_definition(case, twelfths):
    curve = ejrm.degree(*case)
    for t in (curve.largest_t * twelfths / 12, curve.largest_t, curve.largest_t + Fraction(1, 10**30)):
        if t:
            assert ejrm.degree(*case, t).average == curve.at(t).average == reference.weighted_degree(*case, t)


@pytest.mark.parametrize("depth", [2, 4, 5, 9])
@pytest.mark.parametrize("axiom", ["ejr-m", "ejr-1", "ejr"])
def test_a_violation_that_only_the_deepest_bundle_shows(axiom, depth):
    witness = ejrm.check(*buried(depth, 1000, depth - 1), axiom).witness
    assert (witness.t, witness.group) == (depth, {"1": 1000, "2": 1000})
    assert ejrm.check(*buried(depth, 1000, depth), axiom).holds


@given(st.fractions(1, 10**6, max_denominator=50) | st.fractions(1, 4, max_denominator=6))
def test_the_bounds_are_the_papers_formulas(t):
    assert ejrm.ejr_m_bound(t) == floor(t) * (1 - (floor(t) + 1) / (2 * t))
    assert ejrm.ejr_1_bound(t) == (t - 2 + 1 / t) / 2
    assert ejrm.mes_bound(t) == (t * t - 1) / (2 * t)
    assert ejrm.mes_upper_bound(t) == Fraction(ceil(t) + 1, 2)
    assert ejrm.pav_bound(t) == t - 1
    assert ejrm.optimal_bound(t) == t - 1 + (t - floor(t)) * (1 - t + floor(t)) / t


@pytest.mark.parametrize("axiom", ["pjr", "pjr-m", "pjr-1"])
@pytest.mark.parametrize(("count", "holds"), [(2, True), (3, False), (4, False)])
def test_a_pooled_violation_that_keeps_one_selected_good_and_drops_another(axiom, count, holds):
    agents = [Agent(["g1", "g2", "g3"], count=count), Agent(["g1", "g2"]), Agent(["g1", "g2", "g4"])]
    case = Instance(alpha="5/2", goods=4, agents=agents), Bundle(["g3", "g4"])
    assert ejrm.check(*case, axiom).holds == reference.holds(*case, axiom) == holds
