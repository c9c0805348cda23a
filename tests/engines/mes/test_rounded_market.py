"""The market for many ballots, forced onto small instances, against the literal rule and the unrounded market."""

import pickle
import subprocess
import sys
from fractions import Fraction
from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st

import ejrm
from ejrm import Agent, Bundle, Instance
from ejrm.engines.mes import rounded_market
from ejrm.engines.mes import run as mes
from ejrm.engines.thresholds import THRESHOLDS
from ejrm.questions.solve import make_task
from ejrm.support.work_limit import WorkLimit
from tests.helpers import thresholds
from tests.reference.rules import Election, fraction

HAIR = Fraction(1, 10**30)
USUAL = THRESHOLDS.mes_rounding_parts
# Few parts leave nearly every comparison to the ledger, and the most overflow 64 bits.
parts = st.sampled_from([1, 3, 16, USUAL, 2**70])


def rounding(parts=USUAL):
    return thresholds(mes_many_ballots=0, mes_rounding_parts=parts)


def unrounded(instance, **options):
    with thresholds(mes_many_ballots=10**9):
        return ejrm.solve(instance, "mes", **options)


def rounded(instance, parts=USUAL, **options):
    with rounding(parts):
        task = make_task(instance, "mes", "listed", 1, WorkLimit())
        assert isinstance(mes.markets_for(task)(0), rounded_market.RoundedMarket)
        return ejrm.solve(instance, "mes", **options)


def assert_same(ours, theirs):
    assert ours == theirs
    assert (ours.met_tie, ours.to_dict(steps=True)) == (theirs.met_tie, theirs.to_dict(steps=True))
    assert [list(step.payments) for step in ours.steps] == [list(step.payments) for step in theirs.steps]


@st.composite
def near_ties(draw, scales=(1,), counts=(1, 1, 2, 3)):
    """Small whole numbers tie often, and a hair breaks some of the ties."""
    goods = [f"g{number}" for number in range(1, draw(st.integers(2, 6)) + 1)]
    ballots = st.builds(Agent, st.sets(st.sampled_from(goods)).map(sorted), count=st.sampled_from(counts))
    agents = draw(st.lists(ballots, min_size=2, max_size=6))
    hairs, scale = st.sampled_from([0, 0, HAIR, -HAIR]), draw(st.sampled_from(scales))
    sizes = {good: (draw(st.integers(1, 4)) + draw(hairs)) * scale for good in goods}
    sizes["unwanted"] = 2 * draw(st.sampled_from(scales))
    alpha = (draw(st.integers(1, 3 * len(goods))) + draw(hairs)) * scale
    return Instance(alpha=alpha, goods=list(sizes), sizes=sizes, agents=agents)


@given(near_ties(scales=(1, 10**400, Fraction(1, 10**400))), parts)
def test_each_step_is_that_of_the_definition(instance, parts):
    outcome, literal = rounded(instance, parts), Election(instance)
    names = [agent.name for agent in instance.agents for _ in range(agent.count)]
    held, money, met_tie = literal.nothing, [literal.alpha / literal.n] * literal.n, False
    for step in outcome.steps:
        moves = sorted(literal._mes_moves(held, money))
        price, good, size, after = moves[0]
        assert (step.item, fraction(step.price)) == (Bundle([instance.goods[good]]), price)
        paid = {name: had - has for name, had, has in zip(names, money, after) if had != has}
        assert {name: fraction(payment) for name, payment in step.payments.items()} == paid
        met_tie |= len(moves) > 1 and moves[1][0] == price
        held, money = (*held[:good], size, *held[good + 1 :]), after
    assert not list(literal._mes_moves(held, money))
    assert (literal.amounts(outcome.allocation), outcome.met_tie) == (held, met_tie)
    assert outcome.tied == (len(literal.mes()) > 1)


@given(near_ties(), parts)
def test_add1_is_that_of_the_definition(instance, parts):
    outcome, literal = rounded(instance, parts, complete="add1"), Election(instance, every=False)
    assert {literal.amounts(outcome.allocation)} == literal.completed_mes("add1")
    assert_same(outcome, unrounded(instance, complete="add1"))


@given(near_ties(counts=(1, 2**29, 2**31 - 2, 2**31, 10**30, 10**30 + 1, 10**400)), parts)
def test_lopsided_counts(instance, parts):
    assert_same(rounded(instance, parts), unrounded(instance))


@given(near_ties(), st.sampled_from([2**28, 2**31, 10**400]))
def test_huge_counts_give_the_outcome_of_their_proportions(instance, factor):
    agents = [Agent(agent.goods, count=agent.count * factor) for agent in instance.agents]
    literal = Election(instance, every=False)
    assert {literal.amounts(rounded(instance.replace(agents=agents)).allocation)} == literal.mes()


@pytest.mark.parametrize(("extra", "second"), [(-HAIR, "g3"), (0, "g2"), (HAIR, "g2")])
def test_a_hair_of_budget_decides_a_price(extra, second):
    """After g1, agent 1 has 1/2 + extra, and needs 1/2 to pay a full part of g2."""
    agents = [Agent(["g1", "g2"]), Agent(["g1"], count=2), Agent(["g2", "g3"]), Agent(["g3"])]
    instance = Instance(alpha=5 * (1 + extra), goods=3, sizes={"g1": "3/2"}, agents=agents)
    outcome = rounded(instance)
    assert [step.item.goods[0] for step in outcome.steps[:2]] == ["g1", second]
    assert outcome.met_tie == (extra >= 0)


@pytest.mark.parametrize("kept", [0, HAIR])
def test_rounding_hides_no_last_penny(kept):
    """Agent 1 pays 1/3 and then 2/3 - kept, and neither is a whole number of parts."""
    agents = [Agent(["g1", "g2", "g3"]), Agent(["g1"], count=2), Agent(["g2"]), Agent(["g3"])]
    instance = Instance(alpha=5, goods=3, sizes={"g2": Fraction(4, 3) - 2 * kept}, agents=agents)
    paid = {name: fraction(payment) for name, payment in rounded(instance).steps[2].payments.items()}
    assert paid == ({"1": kept, "4": 1 - kept} if kept else {"4": 1})


@pytest.mark.parametrize("parts", [64, USUAL])
def test_a_long_run_on_many_ballots(parts):
    random, goods = Random(0), [f"g{number}" for number in range(1, 41)]
    agents = [Agent(random.sample(goods, 6), count=random.choice([1, 1, 5])) for _ in range(400)]
    sizes = {good: random.randint(1, 999) for good in goods}
    instance = Instance(alpha=12_000, goods=goods, sizes=sizes, agents=agents)
    outcome = rounded(instance, parts)
    assert len(outcome.steps) > 20
    assert_same(pickle.loads(pickle.dumps(outcome)), unrounded(instance))
    assert not rounded(instance, time_limit=0).finished


def test_cake_stays_in_the_unrounded_market():
    instance = Instance(alpha=2, goods=1, cake=3, agents=[Agent(["g1"], [(0, 3)]), Agent(cake=[(1, 3)])])
    with rounding():
        assert_same(ejrm.solve(instance, "mes"), unrounded(instance))


def test_a_small_instance_loads_no_numpy():
    script = (
        "import sys, ejrm\n"
        "instance = ejrm.Instance(alpha=1, goods=2, agents=[ejrm.Agent(['g1']), ejrm.Agent(['g2'])])\n"
        "ejrm.solve(instance, 'mes'), ejrm.solve(instance, 'mes', complete='add1')\n"
        "print('numpy' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True, timeout=60) == "False\n"
