"""The solvers behind the axioms keep quiet, get the time that is left, and propose what can be used."""

import signal
import threading
from itertools import combinations
from unittest.mock import patch

import highspy
import pytest
import z3
from flint import fmpq, fmpz

import ejrm
from ejrm import Agent, Bundle, Instance
from ejrm.engines.core.solver import solve
from ejrm.engines.greedy.integer_points import IntegerPoints, Row
from ejrm.engines.index import index_of
from ejrm.engines.pareto.exact import solve_exactly
from ejrm.engines.pareto.relaxation import Relaxation
from ejrm.engines.priceability import decide as prices
from ejrm.engines.priceability.market import KEEP, Market
from ejrm.engines.priceability.proposal import Proposal, propose
from ejrm.engines.priceability.simplex import _Basis
from ejrm.engines.smt import is_satisfiable, new_solver
from ejrm.model.errors import UndecidedError
from ejrm.support.work_limit import WorkLimit, WorkLimitError
from tests.engines.cohesive.test_axiom_search_parts import contest_of
from tests.engines.pareto.test_pareto import demands_of
from tests.engines.priceability.test_priceability import MIXED, PAID, decide, election


class Stopped(WorkLimit):
    def remaining(self):
        return 7.0


def block(work):
    contest = contest_of(index_of(MIXED), None)
    return solve(contest, contest.everything(), work)


Z3_CALLERS = [
    block,
    lambda work: solve_exactly(demands_of(MIXED, PAID), work),
    lambda work: IntegerPoints(work).solvable([]),
]


@pytest.mark.parametrize("call", Z3_CALLERS)
def test_z3_gets_the_time_that_is_left(call):
    with patch.object(z3.Solver, "set") as setting:
        assert call(WorkLimit())
        assert not any("timeout" in call.kwargs for call in setting.call_args_list)
        assert call(Stopped())
    assert 7000 <= setting.call_args.kwargs["timeout"] <= 7100


class Ending(WorkLimit):
    """Runs out when z3 starts."""

    def bind(self, solver):
        self._end = 0


def give_up(monkeypatch, reason):
    for kind in (z3.Solver, z3.Optimize):
        monkeypatch.setattr(kind, "check", lambda *_: z3.unknown)
        monkeypatch.setattr(kind, "reason_unknown", lambda _: reason)


@pytest.mark.parametrize("call", Z3_CALLERS)
@pytest.mark.parametrize("reason", ["timeout", "canceled", "out of memory"])
def test_no_answer_from_z3_is_a_time_limit_only_if_time_is_up(call, reason, monkeypatch):
    give_up(monkeypatch, reason)
    for work in (WorkLimit(), WorkLimit(1000)):
        with pytest.raises(UndecidedError, match=f"^z3 gave up: {reason}$"):
            call(work)
    with pytest.raises(WorkLimitError):
        call(Ending())


@pytest.mark.parametrize("time_limit", [None, 1000])
def test_no_answer_from_z3_is_an_undecided_verdict(time_limit, monkeypatch):
    give_up(monkeypatch, "out of memory")
    monkeypatch.setattr("ejrm.engines.core.groups._ROUNDS", 0)
    monkeypatch.setattr("ejrm.engines.thresholds.THRESHOLDS.greedy_steps_before_program", 0)
    agents = [Agent(cake=[(0, 2)]), Agent(cake=[(1, 3)])]
    instance, ends = Instance(alpha=2, cake=3, agents=agents), Bundle(cake=[(0, 1), (2, 3)])
    report = ejrm.check_all(instance, ends, ["core", "fjr", "pareto", "ejr-m"], time_limit=time_limit)
    assert report.verdicts["ejr-m"].status == "holds"
    answers = [
        *(report.verdicts[axiom] for axiom in ("core", "fjr", "pareto")),
        ejrm.satisfy(Instance(alpha=1, goods=2, agents=[Agent(["g1"]), Agent(["g2"])]), "cake-ejr"),
        ejrm.check_rule(instance, "greedy-ejr-m", "ejr-m", all_outcomes=True).verdicts["ejr-m"],
    ]
    assert [(a.status, a.reason) for a in answers] == [("undecided", "z3 gave up: out of memory")] * 5


def pigeons():
    solver = new_solver()
    holes = [z3.Int(f"x{number}", solver.ctx) for number in range(16)]
    solver.add(
        *(z3.And(hole >= 0, hole < 15) for hole in holes), *(a != b for a, b in combinations(holes, 2))
    )
    return solver


def test_the_real_z3_at_its_own_limit_at_ours_and_at_ctrl_c():
    with pytest.raises(WorkLimitError):
        is_satisfiable(pigeons(), WorkLimit(0.05))
    solver = pigeons()
    solver.set(rlimit=100)
    with pytest.raises(UndecidedError, match=r"^z3 gave up"):
        is_satisfiable(solver, WorkLimit(1000))
    solver, work = pigeons(), WorkLimit(60)
    timer = threading.Timer(0.2, signal.pthread_kill, (threading.get_ident(), signal.SIGINT))
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            timer.start() or is_satisfiable(solver, work)
    finally:
        timer.cancel()
        signal.signal(signal.SIGINT, previous)
    assert work.remaining()


def test_integer_points_tell_which_rows_are_possible():
    sum_is_five = (Row(("x", "y"), (), 5), Row((), ("x", "y"), -5), Row((), ("x",), 0), Row((), ("y",), 0))
    rows = [Row((), (name,), -least) for name in "xy" for least in (4, 5, 6)]
    assert IntegerPoints(WorkLimit()).possible([sum_is_five], rows) == {r for r in rows if r.bound > -6}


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
    proposal = propose(Market(index_of(MIXED), PAID), WorkLimit())
    assert [sum(money.values()) for money in proposal.money] == pytest.approx([1, 1 / 2, 1 / 2])
    assert proposal.weights == []


def test_without_an_exact_proposal_a_large_market_is_undecided():
    instance = Instance(alpha=1501, goods=1501, agents=[Agent([f"g{n + 1}" for n in range(1501)])])
    with patch.object(prices, "propose", lambda *_: None):
        assert decide(instance, instance.resource).reason.endswith("stops at 1,500 goods and cells")


def test_integer_points_mind_the_deadline_and_give_every_variable_a_value():
    points = IntegerPoints(WorkLimit())
    assert points.solvable([(Row(("x",), (), 3), Row((), ("x",), -3))])
    assert points.values(["x", "free"]) == [3, 0]
    with pytest.raises(WorkLimitError):
        IntegerPoints(WorkLimit(0)).solvable([])


@pytest.mark.parametrize("call", Z3_CALLERS)
def test_a_time_limit_too_long_for_z3_is_cut_down(call):
    assert call(WorkLimit(1e308))
