"""The table of a degree's curve."""

import re
from itertools import cycle

from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import Rational

import ejrm
from ejrm import Agent, Bundle, Instance
from ejrm.render.degrees import curve_lines, stretches
from tests.helpers import allocated


def three_parties(count):
    ballots = [(["g1"], count), (["g1", "g2", "g3"], 3 * count), (["g2"], count)]
    agents = [Agent(goods, count=copies) for goods, copies in ballots]
    return ejrm.degree(Instance(alpha=3, goods=["g1", "g2", "g3"], agents=agents), Bundle(["g1", "g2"]))


def test_small_steps_of_the_degree_share_a_row():
    lines = list(curve_lines(three_parties(100)))
    assert [re.split(r"\s\s+", line.strip())[:2] for line in lines[2:-4]] == [
        ["(0, 3/5]", "1"],
        ["(3/5, 1]", "102/101 to 234/167"],
        ["(1, 9/5]", "2"],
    ]
    assert re.split(r"\s\s+", lines[1])[-2:] == ["MES*", "group"]
    assert re.split(r"\s\s+", lines[4])[-2] == "28/45"
    assert "model-derived" in lines[5]
    assert "--t" in lines[-1]
    assert "--json" in lines[-1]


def test_astronomical_counts_give_as_few_rows():
    count = 10**40
    lowest = [part.lowest for part in stretches(three_parties(count))]
    assert lowest == [1, Rational(count + 2, count + 1), 2]


def test_a_long_curve_is_cut_at_round_values():
    agents = [Agent(cake=[(0, 100 - k)], count=3) for k in range(40)]
    parts = stretches(ejrm.degree(Instance(alpha=90, cake=100, agents=agents), Bundle(cake=[(20, 100)])))
    assert len(parts) <= 10
    assert {10, 20, 30, 40, 50, 60} <= {part.last.t for part in parts}


@settings(max_examples=80)
@given(allocated(), st.lists(st.sampled_from([1, 7, 20]), min_size=1, max_size=3))
def test_each_row_of_the_degree_spans_exactly_the_steps_in_it(case, counts):
    instance, allocation = case
    agents = [
        Agent(agent.approves.goods, agent.approves.cake, count=count)
        for agent, count in zip(instance.agents, cycle(counts))
    ]
    crowded = Instance(alpha=instance.alpha, goods=instance.goods, cake=instance.cake, agents=agents)
    curve = ejrm.degree(crowded, allocation)
    steps, parts = list(curve.steps()), stretches(curve)
    assert len(parts) <= 10
    assert [*(part.start for part in parts), curve.largest_t] == [0, *(part.last.t for part in parts)]
    for part in parts:
        starts = [0, *(step.t for step in steps)]
        met = [
            step.average for start, step in zip(starts, steps) if start < part.last.t and step.t > part.start
        ]
        assert (part.lowest, part.last.average) == (min(met), max(met))
    if len(steps) <= 10:
        assert [part.last.t for part in parts] == [step.t for step in steps]
