"""The interface to z3: exact terms and models, limits, Ctrl-C, and no answer."""

import signal
import threading
from itertools import combinations

import pytest
import z3
from flint import fmpq

import ejrm
from ejrm import Agent, Bundle, Instance
from ejrm.engines.core.problem import BlockingProblem, ScaledBallots
from ejrm.engines.core.search import solve_with_z3
from ejrm.engines.greedy.integer_points import Inequality, IntegerPoints
from ejrm.engines.index import index_of
from ejrm.engines.pareto.improvement import solve_exactly
from ejrm.engines.scaled_allocation import ScaledAllocation
from ejrm.engines.smt import BundleTerms, Solver
from ejrm.model.errors import UndecidedError
from ejrm.support.work_limit import WorkLimit, WorkLimitError
from tests.engines.pareto.test_pareto import demands_of
from tests.helpers import FIGURE_1


def block(work):
    index = index_of(FIGURE_1)
    nothing = ScaledAllocation.of(index, index.amounts(Bundle()))
    problem = BlockingProblem(ScaledBallots(index, nothing), dict(enumerate(nothing.utilities)))
    return solve_with_z3(problem, problem.everything(), work)


Z3_CALLERS = [
    block,
    lambda work: solve_exactly(demands_of(FIGURE_1, Bundle()), work),
    lambda work: IntegerPoints(work).solvable([]),
]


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
        call(WorkLimit(0))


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


def pigeons(work):
    solver = Solver(work, integers=True)
    holes = [solver.variable(number) for number in range(16)]
    solver.add(
        *(z3.And(hole >= 0, hole < 15) for hole in holes), *(a != b for a, b in combinations(holes, 2))
    )
    return solver


def test_the_real_z3_at_its_own_limit_at_ours_and_at_ctrl_c():
    with pytest.raises(WorkLimitError):
        pigeons(WorkLimit(0.3)).is_satisfiable()
    with pytest.raises(UndecidedError, match=r"^z3 gave up"):
        pigeons(WorkLimit(1000).limited(1000)).is_satisfiable()
    solver = pigeons(work := WorkLimit(60))
    timer = threading.Timer(0.2, signal.pthread_kill, (threading.get_ident(), signal.SIGINT))
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            timer.start() or solver.is_satisfiable()
    finally:
        timer.cancel()
        signal.signal(signal.SIGINT, previous)
    assert work.remaining()


def test_integer_points_tell_which_rows_are_possible():
    sum_is_five = (
        Inequality(("x", "y"), (), 5),
        Inequality((), ("x", "y"), -5),
        Inequality((), ("x",), 0),
        Inequality((), ("y",), 0),
    )
    rows = [Inequality((), (name,), -least) for name in "xy" for least in (4, 5, 6)]
    assert IntegerPoints(WorkLimit()).possible([sum_is_five], rows) == {r for r in rows if r.bound > -6}


def test_integer_points_mind_the_deadline_and_give_every_variable_a_value():
    points = IntegerPoints(WorkLimit())
    assert points.solvable([(Inequality(("x",), (), 3), Inequality((), ("x",), -3))])
    assert points.values(["x", "free"]) == [3, 0]
    with pytest.raises(WorkLimitError):
        IntegerPoints(WorkLimit(0)).solvable([])


@pytest.mark.parametrize("call", Z3_CALLERS)
def test_a_time_limit_too_long_for_z3_is_cut_down(call):
    assert call(WorkLimit(1e308))


@pytest.mark.parametrize("value", [fmpq(0), fmpq(-7, 3), fmpq(10**5000 + 1, 10**4999)], ids=range(3))
def test_a_value_is_read_exactly_and_from_the_latest_model(value):
    solver = Solver(WorkLimit())
    x = solver.variable("x")
    for wanted in (value, value + 1):
        assert solver.is_satisfiable(x == solver.number(wanted))
        assert solver.value(x) == wanted


def test_empty_sums_conjunctions_and_disjunctions():
    solver = Solver(WorkLimit())
    assert not solver.is_satisfiable(solver.some([]))
    assert solver.is_satisfiable(solver.every([]))
    assert solver.value(solver.total([])) == 0


@pytest.mark.parametrize(("size", "amounts"), [(1, [0, 1]), (2, [2, 0]), (3, [2, 1])])
def test_a_bundle_takes_a_good_whole_and_a_cell_in_part(size, amounts):
    solver = Solver(WorkLimit())
    bundle = BundleTerms(solver, {0: 2, 1: 1}, goods=1)
    assert solver.is_satisfiable(bundle.size([0, 1]) == size)
    assert list(bundle.values().values()) == amounts
    for impossible in (fmpq(-1), fmpq(3, 2), fmpq(4)):
        assert not solver.is_satisfiable(bundle.size([0, 1]) == solver.number(impossible))


def test_one_thread_serves_all_queries(monkeypatch):
    solver, threads = Solver(WorkLimit()), set()
    monkeypatch.setattr(z3.Solver, "check", lambda *_: threads.add(threading.current_thread()) or z3.sat)
    assert all(solver.is_satisfiable() for _ in range(5))
    assert len(threads) == 1
