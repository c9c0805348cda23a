"""What `prove` makes of its arguments, and of its methods' answers."""

import json
from functools import partial
from types import SimpleNamespace

import pytest

import ejrm
from ejrm import Agent, Bundle, InputError, Instance, UndecidedError
from ejrm.questions import prove as module
from proofs import Claim, bounded, run_claims
from tests.helpers import FIGURE_1

# MES chooses this, and it satisfies EJR-1 but not EJR-M.
ONLY_CAKE = FIGURE_1.replace(allocation=Bundle(cake=[(0, "9/10")]))


def answer(value, work):
    if isinstance(value, str):
        raise UndecidedError(value)
    return value


@pytest.fixture
def cases_answer(monkeypatch):
    """Put in a method whose cases give these answers. A text is the reason for "undecided"."""

    def install(*values):
        method = SimpleNamespace(
            scope=lambda _: "The scope.", cases=lambda _: [partial(answer, value) for value in values]
        )
        monkeypatch.setattr(module, "_method_for", lambda _: method)

    return install


def statement(axiom="ejr-1", **given):
    names = ("assume", "rule", "ballots", "agents", "goods", "kind", "alpha")
    return module.statement_of(axiom, *map(given.get, names))


@pytest.mark.parametrize(
    ("given", "kind", "goods"),
    [
        ({"assume": "ejr-m", "ballots": 3}, "mixed", 2),
        ({"assume": "ejr-m", "ballots": 3, "kind": "Cake"}, "cake", 0),
        ({"assume": "ejr-m", "ballots": 3, "goods": 0}, "cake", 0),
        ({"assume": ["ejr-m", "jr"], "ballots": 3}, "goods", 2),
        ({"axiom": "jr", "rule": "mes", "agents": 2, "goods": 3}, "goods", 3),
        ({"rule": "mes", "agents": 2, "alpha": 3}, "mixed", 2),
        ({"rule": "pav", "alpha": 3}, "goods", 5),
    ],
)
def test_defaults(given, kind, goods):
    found = statement(**given)
    assert (found.kind, found.goods) == (kind, goods)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"ballots": 2}, "either --assume"),
        ({"assume": "ejr-m", "rule": "mes", "agents": 2}, "either --assume"),
        ({"assume": "ejr-m", "ballots": 2, "agents": 2}, "either --ballots"),
        ({"assume": "ejr-m", "ballots": 0}, "ballots"),
        ({"assume": "ejr-m", "ballots": 2, "goods": -1}, "goods"),
        ({"assume": "ejr-m", "ballots": 2, "alpha": 0.5}, "float"),
        ({"assume": "ejr-m", "ballots": 2, "kind": "pie"}, "kind"),
        ({"assume": "ejr-m", "ballots": 2, "kind": "cake", "goods": 1}, "cake has no goods"),
        ({"assume": "jr", "ballots": 2, "kind": "mixed"}, "only without cake"),
        ({"assume": "jr", "ballots": 2, "goods": 0}, "only without cake"),
        ({"assume": "jr", "ballots": 2, "goods": 2, "alpha": "5/2"}, "no instance has this shape"),
        ({"assume": "ejr-m", "ballots": 2, "jobs": 0}, "jobs"),
        ({"assume": "ejr-m", "ballots": 2, "jobs": 2, "scheduler": "nope://"}, "does not go with"),
        ({"assume": "ejr-m"}, "ballots"),
        ({"rule": "mes", "ballots": 2}, "agents"),
        ({"rule": "pav", "goods": 3}, "alpha"),
    ],
)
def test_refusals(given, message):
    with pytest.raises(InputError, match=message):
        ejrm.prove("ejr-1", **given)


def test_one_undecided_case_leaves_no_proof(cases_answer):
    cases_answer(None, "too hard", None)
    result = ejrm.prove("ejr-1", assume="ejr-m", ballots=2)
    assert (result.status, result.reason) == ("undecided", "too hard")
    assert result.scope.startswith("2 of 3 cases hold")
    with pytest.raises(UndecidedError):
        bool(result)


def test_a_case_after_an_undecided_one_can_refute(cases_answer):
    cases_answer("too hard", ONLY_CAKE)
    assert ejrm.prove("ejr-m", assume="ejr-1", ballots=2).status == "refuted"


def test_no_cases_are_no_proof(cases_answer):
    cases_answer()
    with pytest.raises(InputError, match="no instance"):
        ejrm.prove("ejr-1", assume="ejr-m", ballots=2)


@pytest.mark.parametrize(
    ("axiom", "given"),
    [
        ("ejr-1", {"assume": "strong-ejr-1"}),
        ("ejr-m", {"assume": ["ejr-1", "pjr-m"]}),
        ("ejr-m", {"rule": "greedy-ejr-m"}),
        ("ejr-m", {"rule": "mes", "agents": 1}),
        ("ejr-m", {"rule": "mes", "ballots": 1}),
        ("ejr-m", {"rule": "mes", "goods": 1}),
        ("ejr-m", {"rule": "mes", "kind": "goods"}),
        ("ejr-m", {"rule": "mes", "alpha": 1}),
    ],
)
def test_a_false_counterexample_is_a_bug(cases_answer, axiom, given):
    cases_answer(ONLY_CAKE)
    with pytest.raises(AssertionError, match="bug in ejrm"):
        ejrm.prove(axiom, **given)


def test_the_allocation_is_the_tied_outcome_that_fails(cases_answer):
    @ejrm.axiom("first-good-chosen")
    def first_good_chosen(group):
        return len(group.instance.goods) < 2 or "g1" in group.allocation.goods

    cases_answer(Instance(alpha=1, goods=2, agents=[Agent(["g1", "g2"])], allocation=Bundle()))
    found = ejrm.prove(first_good_chosen, rule="mes", agents=1, kind="goods", alpha=1).instance
    assert found.allocation in [outcome.allocation for outcome in ejrm.solve_all(found, "mes")]
    assert not ejrm.check(found, found.allocation, first_good_chosen)


def test_a_counterexample_shrinks_within_the_shape(cases_answer):
    cases_answer(ONLY_CAKE.replace(agents=[Agent(a.goods, a.cake, count=6) for a in ONLY_CAKE.agents]))
    found = ejrm.prove("ejr-m", assume="ejr-1", ballots=2, alpha=2).instance
    assert (found.n <= 2, found.alpha) == (True, 2)
    assert ejrm.check(found, found.allocation, "ejr-1")
    assert not ejrm.check(found, found.allocation, "ejr-m")


def test_the_result_is_the_same_on_two_processes():
    ask = partial(ejrm.prove, "ejr-beta:9/10", assume="ejr-m", ballots=3, goods=2)
    assert ask().status == "refuted"
    assert ask(jobs=2).to_dict() == ask().to_dict()


def test_the_command_writes_a_counterexample_that_check_confirms(command):
    done = command("prove", "--rule", "mes", "--axiom", "ejr-m", "--agents", 2, "-o", "found.yaml", "--json")
    document = json.loads(done.stdout)
    assert (done.returncode, document["status"]) == (1, "refuted")
    assert Instance.from_dict(document["instance"]) == ejrm.load("found.yaml")
    assert document["verdict"]["witness"]
    assert command("check", "found.yaml", "--axiom", "ejr-m").returncode == 1


def test_the_command_proves_or_runs_out_of_time(command, folder):
    line = ("prove", "--assume", "ejr-m", "--axiom", "ejr-1", "--ballots", 2, "-o", "found.yaml")
    done, stopped = command(*line), command(*line, "--time-limit", 0)
    assert (done.returncode, done.stdout.split(":")[0]) == (0, "Proved")
    assert (stopped.returncode, stopped.stdout.split(":")[0]) == (3, "Undecided")
    assert "no proof" in stopped.stdout
    assert not list(folder.iterdir())


def test_bounded_evidence_passes_only_with_a_proof():
    def result(axiom, **more):
        evidence = bounded("", axiom, assume="ejr-m", ballots=3, **more)
        return run_claims([Claim("mine", "", [evidence], settled=True)]).results[0]

    proved, refuted, stopped = result("ejr-1"), result("ejr-beta:9/10"), result("ejr-1", time_limit=0)
    assert (proved.strength, proved.evidence[0].kind) == ("bounded", "bounded")
    assert proved.evidence[0].detail == ejrm.prove("ejr-1", assume="ejr-m", ballots=3).scope
    assert (refuted.status, stopped.status) == ("failed", "failed")
    assert refuted.evidence[0].detail.startswith("refuted by Instance(")
    assert stopped.evidence[0].detail.startswith("undecided, not refuted")
