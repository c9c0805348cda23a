"""The solvers behind the axioms keep quiet, get the time that is left, and propose what can be used."""

from unittest.mock import patch

import highspy
import pytest
import z3
from flint import fmpq, fmpz

from ejrm import Agent, Bundle, Instance
from ejrm.axioms import prices
from ejrm.axioms.blocking.solver import solve
from ejrm.axioms.integer_points import IntegerPoints, Row
from ejrm.axioms.pareto.exact import solve_exactly
from ejrm.axioms.pareto.relaxation import Relaxation
from ejrm.axioms.prices.market import KEEP, Market
from ejrm.axioms.prices.proposal import Proposal, propose
from ejrm.axioms.prices.simplex import _Basis
from ejrm.model.errors import UndecidedError
from ejrm.model.instance import index_of
from ejrm.support.deadline import Deadline, OutOfTimeError
from tests.test_axiom_pareto import demands_of
from tests.test_axiom_prices import MIXED, PAID, decide, election
from tests.test_axiom_search_parts import contest_of


class Stopped(Deadline):
    def remaining(self):
        return 7.0


def block(deadline):
    contest = contest_of(index_of(MIXED), None)
    return solve(contest, contest.everything(), deadline)


Z3_CALLERS = [
    block,
    lambda deadline: solve_exactly(demands_of(MIXED, PAID), deadline),
    lambda deadline: IntegerPoints(deadline).solvable([]),
]


@pytest.mark.parametrize("call", Z3_CALLERS)
def test_z3_gets_the_time_that_is_left(call):
    with patch.object(z3.Solver, "set") as setting:
        assert call(Deadline())
        assert not any("timeout" in call.kwargs for call in setting.call_args_list)
        assert call(Stopped())
    assert 7000 <= setting.call_args.kwargs["timeout"] <= 7100


@pytest.mark.parametrize("call", Z3_CALLERS)
@pytest.mark.parametrize("deadline", [Deadline(), Stopped()])
def test_no_answer_from_z3_is_no_verdict(call, deadline, monkeypatch):
    monkeypatch.setattr(z3.Solver, "check", lambda _: z3.unknown)
    monkeypatch.setattr(z3.Solver, "reason_unknown", lambda _: "timeout")
    with pytest.raises((OutOfTimeError, UndecidedError)):
        call(deadline)


def test_highs_is_quiet_and_gets_the_time_that_is_left(capfd, monkeypatch):
    limits, run = [], highspy.Highs.run
    monkeypatch.setattr(highspy.Highs, "run", lambda h: limits.append(h.getOptions().time_limit) or run(h))
    demands = demands_of(MIXED, PAID)
    Relaxation(demands).solve(demands, Stopped())
    propose(Market(index_of(MIXED), PAID), Stopped())
    assert limits == [7, 7]
    assert capfd.readouterr() == ("", "")


def test_proposals_alone_decide_ordinary_elections():
    """Above the size for the exact method, a verdict depends on them."""
    verdicts = set()
    for seed in range(16):
        instance = election(seed, 14, 10, 3 + seed % 4, cake=seed % 2)
        allocation = Bundle(instance.goods[: 2 + seed % 4], [(0, instance.cake)])
        instance = instance.replace(alpha=9) if seed % 3 else instance
        expected = decide(instance, allocation).status
        with patch.multiple(prices, _FEW_ROWS=0, _MOST_ROWS=0, rich_group=lambda *_: None):
            assert decide(instance, allocation).status == expected
        verdicts.add(expected)
    assert verdicts == {"holds", "violated"}


def test_a_proposal_in_whole_numbers_and_as_plans():
    proposal = Proposal([{0: 1.0, KEEP: 3.0}, {1: 1.0, 0: 1.0}], [], [2.0, -6.0, 0.0, 3.0])
    assert list(proposal.whole_weights())[:3] == [[2, -6, 0, 3], [3, -10, 0, 5], [4, -10, 0, 5]]
    assert proposal.plans() == [(0, 1), (KEEP, 1), (KEEP, 0)]


def test_the_simplex_method_breaks_ties_so_that_it_cannot_cycle():
    """Rows 0 and 1 tie. Of their rows in the identity matrix, the second is lexicographically less."""
    basis = _Basis([fmpq(2), fmpq(4), fmpq(3)], [1, 1, 1])
    assert basis._leaving([fmpz(1), fmpz(2), fmpz(1)]) == 1


def test_the_simplex_method_breaks_a_tie_that_lasts_until_the_last_column():
    basis = _Basis([fmpq(1), fmpq(0)], [1, 1])
    basis.enter([1, -1], None)
    assert (basis.values, basis.inverse.tolist()) == ([1, 1], [[1, 0], [1, 1]])
    assert basis._leaving([fmpz(1), fmpz(1)]) == 0


@pytest.mark.parametrize(("alpha", "status"), [(1, "holds"), (2, "holds"), (3, "violated")])
def test_a_proposal_respects_the_least_budget(alpha, status):
    instance = Instance(alpha=alpha, goods=3, agents=[Agent(["g1", "g2"])])
    with patch.multiple(prices, _FEW_ROWS=0, _MOST_ROWS=0, rich_group=lambda *_: None):
        assert decide(instance, Bundle(["g1"])).status == status


def test_a_proposal_is_in_units_of_the_least_budget_of_the_largest_ballot():
    proposal = propose(Market(index_of(MIXED), PAID), Deadline())
    assert [sum(money.values()) for money in proposal.money] == pytest.approx([1, 1 / 2, 1 / 2])
    assert proposal.weights == []


def test_without_an_exact_proposal_a_large_market_is_undecided():
    instance = Instance(alpha=1501, goods=1501, agents=[Agent([f"g{n + 1}" for n in range(1501)])])
    with patch.object(prices, "propose", lambda *_: None):
        assert decide(instance, instance.resource).reason.endswith("stops at 1,500 goods and cells")


def test_integer_points_mind_the_deadline_and_give_every_variable_a_value():
    points = IntegerPoints(Deadline())
    assert points.solvable([(Row(("x",), (), 3), Row((), ("x",), -3))])
    assert points.values(["x", "free"]) == [3, 0]
    with pytest.raises(OutOfTimeError):
        IntegerPoints(Deadline(0)).solvable([])


@pytest.mark.parametrize("call", Z3_CALLERS)
def test_a_time_limit_too_long_for_z3_is_cut_down(call):
    assert call(Deadline(1e308))
