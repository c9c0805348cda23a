from fractions import Fraction
from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st
from sympy import Rational

import ejrm
from ejrm import Agent, Bundle, Instance
from ejrm.engines.degree.envelope import Envelope, Segment
from tests.helpers import FIGURE_1, WHOLE_CAKE, allocated, needs_data, shared_cases
from tests.reference import definitions as reference


@given(allocated(max_agents=3, max_count=3))
def test_degree_and_curve_agree_with_the_definition(case):
    instance, allocation = case
    curve = ejrm.degree(instance, allocation)
    steps = list(curve.steps())
    ends = [Rational(0), *(step.t for step in steps)]
    for step, (start, end) in zip(steps, pairwise(ends)):
        for t in (end, start + (end - start) / 1000):
            expected = reference.degree(instance, allocation, t)
            assert (
                step.average
                == ejrm.degree(instance, allocation, t).average
                == curve.at(t).average
                == expected
            )
    assert ends[-1] == curve.largest_t
    assert reference.degree(instance, allocation, curve.largest_t + Fraction(1, 1000)) is None


@pytest.mark.parametrize("bits", [1, 40])
@given(case=allocated(max_agents=6, max_count=3))
def test_the_screen_for_many_ballots_changes_no_answer(case, bits):
    def answers():
        steps = [(step.t, step.average) for step in ejrm.degree(*case).steps()]
        return steps, [ejrm.degree(*case, t * Rational(6, 7)).average for t, _ in steps]

    unscreened = answers()
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("ejrm.engines.thresholds.THRESHOLDS.screen_from_ballots", 1)
        patch.setattr("ejrm.engines.thresholds.THRESHOLDS.screen_bits", bits)
        assert answers() == unscreened


@needs_data
def test_shared_cases():
    for instance, allocation, case in shared_cases():
        curve = ejrm.degree(instance, allocation)
        for t, expected in case["degree"].items():
            assert ejrm.degree(instance, allocation, t).to_dict()["average"] == expected
            assert curve.at(t).to_dict()["average"] == expected


def test_the_worst_group_may_take_only_some_copies():
    agents = [Agent(["g1"], name="poor", count=10**30), Agent(["g1", "g2"], name="rich", count=3 * 10**30)]
    instance = Instance(alpha=2, goods=2, agents=agents)
    expected = {"t": "1", "average": "1/2", "group": {"poor": 10**30, "rich": 10**30}}
    assert ejrm.degree(instance, Bundle(["g2"]), 1).to_dict() == expected
    assert ejrm.degree(instance, Bundle(["g2"])).at(1).to_dict() == expected


def test_no_cohesive_group():
    assert ejrm.degree(FIGURE_1, Bundle(cake=WHOLE_CAKE), t="3/2").to_dict() == {
        "t": "3/2",
        "average": None,
        "group": None,
    }


def test_bounds():
    bounds = [ejrm.ejr_1_bound, ejrm.ejr_m_bound, ejrm.pav_bound, ejrm.optimal_bound, ejrm.mes_upper_bound]
    assert [str(bound("5/2")) for bound in bounds] == ["9/20", "4/5", "3/2", "8/5", "2"]
    with pytest.raises(ejrm.InputError, match="t >= 1"):
        ejrm.ejr_m_bound("1/2")
    with pytest.raises(ejrm.InputError, match="must be positive"):
        ejrm.degree(FIGURE_1, Bundle(), 0)


lines = st.tuples(st.integers(0, 5), st.integers(6, 12), st.integers(-6, 0), st.integers(0, 3))


@given(st.lists(lines, min_size=2, max_size=5), st.integers(1, 3))
def test_the_envelope_is_the_lowest_line_at_every_t(lines, share):
    envelope, offers = Envelope(0, 12, share), [Segment(*line, members=1) for line in lines]
    envelope.lower(offers)
    for t in range(1, 13):
        size, segment = envelope.group_size(t), envelope.at(t)
        lowest = min((offer.total(size) for offer in offers if offer.start < t <= offer.end), default=None)
        assert (segment.total(size) if segment.members else None) == lowest
