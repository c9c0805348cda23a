"""Coq proves that ejrm's runs of MES and GreedyEJR-M are legal, and itself rejects forged ones."""

import re
from fractions import Fraction

import pytest

import ejrm
from ejrm import Agent, Bundle, Instance
from ejrm.certificates import checker, runs
from ejrm.support.work_limit import WorkLimit
from proofs.formal import certificate
from proofs.formal.audit import assumptions_query, objection_to_assumptions
from proofs.formal.build import build
from proofs.formal.certified_runs import run_theorem
from tests.generators import crowded
from tests.helpers import needs_coq

pytestmark = [pytest.mark.formal, needs_coq]


def election(instance, allocation):
    return checker.Election(instance.to_dict(), allocation.to_dict())


def solved(instance, rule, **options):
    outcome = ejrm.solve(instance, rule, **options)
    e = election(instance, outcome.allocation)
    return e, runs.from_outcome(e, instance, outcome, WorkLimit())


def accepted(cases):
    """For each election and run, whether Coq proves its theorem. All go through one run of Coq."""
    made = build(["CheckMes", "CheckGreedy"])
    assert made.faults == {}
    lines = ["From Ejrm Require Import CheckMes CheckGreedy."]
    for i, (e, run) in enumerate(cases):
        statement, lemma, _ = run_theorem(e, run)
        lines += [f"Module M{i}.", *certificate._instance(e, True), f"Goal {statement}. apply ({lemma})."]
        lines += [
            'match goal with |- ?check = true => let b := eval vm_compute in check in idtac "is" b end.'
        ]
        lines += [f"Abort. End M{i}."]
    answers = re.findall(r"^is (true|false)$", made.run_coq("Runs", "\n".join(lines)), re.MULTILINE)
    return [answer == "true" for answer in answers]


def test_coq_accepts_true_runs():
    kinds = [
        {},
        {"cells": 3},
        {"goods": 0, "cells": 4},
        {"goods": 5, "sizes": (2, 4, 6), "counts": (1, 10**12)},
        {"cells": 2, "sizes": (1, 2, 3), "counts": (1, 3, 7)},
    ]
    instances = [crowded(seed, **kind) for kind in kinds for seed in range(4)]
    thirds = {"g1": "1/3", "g2": "2/3", "g3": "1/2", "g4": "7/6"}
    instances += [crowded(seed, cells=seed % 2).replace(sizes=thirds, alpha="5/3") for seed in range(4)]
    cases = [solved(instance, rule) for instance in instances for rule in ("mes", "greedy-ejr-m")]
    cases += [solved(one, rule, complete=True) for one in instances[::3] for rule in ("mes", "greedy-ejr-m")]
    cases += [solved(instance, "mes", complete="add1") for instance in instances[:4]]
    assert {key for _, run in cases for key in run} == {"rule", "steps", "budget", "completed"}
    assert accepted(cases) == [True] * len(cases)


def test_coq_rejects_forged_runs():
    """Each forgery follows a true run that it resembles. Python's checker gives the same answers."""

    def mes(instance, allocation, *steps, **more):
        return election(instance, allocation), {"rule": "mes", "steps": list(map(list, steps)), **more}

    def greedy(instance, allocation, *rounds, **more):
        steps = [{"group": group, "bundle": bundle, "tree": tree} for group, bundle, tree in rounds]
        return election(instance, allocation), {"rule": "greedy-ejr-m", "steps": steps, **more}

    g1, g2, both = Bundle(["g1"]), Bundle(["g2"]), Bundle(["g1", "g2"])
    # g1 costs less than g2 by a hair, and then nothing is affordable.
    close = Instance(alpha="3/2", goods=2, agents=[Agent(["g1", "g2"], count=10**20), Agent(["g1"])])
    pair = Instance(alpha=2, goods=2, agents=[Agent(["g1"]), Agent(["g2"])])
    poor = pair.replace(alpha=2 - Fraction(1, 10**20))
    cake = Instance(alpha=1, cake=2, agents=[Agent(cake=[(0, 2)], count=2), Agent()])
    mixed = Instance(
        alpha=1,
        goods=1,
        cake=1,
        agents=[Agent(["g1"], [(0, 1)]), Agent(cake=[(0, 1)]), Agent(["g1"], count=2)],
    )
    bloc = Instance(alpha=2, goods=2, agents=[Agent(["g1", "g2"], count=2)])
    leaf, cell, cases = [None], [0, None, None], [0, None, 1, None, None]
    end, first, second = ({}, {}, leaf), ({"0": 1}, {"0": 1}, cases), ({"1": 1}, {"1": 1}, leaf)
    whole, halves = ({"0": 2}, {"0": 1, "1": 1}, leaf), [({"0": 1}, {a: 1}, leaf) for a in "01"]

    def piece(length):
        return Bundle(cake=[(0, length)])

    true = [
        mes(close, g1, (0, 1)),
        mes(pair, both, (1, 1), (0, 1)),
        mes(poor, Bundle()),
        mes(poor, g1, completed=True),
        mes(cake, piece("2/3"), (0, "2/3")),
        mes(mixed, piece("1/4"), (1, "1/4"), budget="1/8"),
        greedy(pair, both, first, second, end),
        greedy(bloc, both, whole, end),
        greedy(cake, piece("2/3"), ({"0": 2}, {"0": "2/3"}, cell), ({}, {}, cell)),
    ]
    forged = {
        "a dearer good": mes(close, g2, (1, 1)),
        "dearer cake": mes(mixed.replace(alpha=2), g1 | piece(1), (1, 1), (0, 1)),
        "MES stops before a good": mes(pair, g1, (0, 1)),
        "MES stops within a cell": mes(cake, piece("1/3"), (0, "1/3")),
        "an unaffordable good": mes(poor, g1, (0, 1)),
        "unaffordable cake": mes(cake, piece(1), (0, 1)),
        "a good bought twice": mes(bloc, g1, (0, 1), (0, 1)),
        "a good bought in halves": mes(close, g1, (0, "1/2"), (0, "1/2")),
        "another allocation": mes(close, g2, (0, 1)),
        "a larger allocation": mes(poor, g1),
        "a completion that drops a good": mes(close, g2, (0, 1), completed=True),
        "another budget": mes(pair, both, (1, 1), (0, 1), budget="1/2"),
        "a t that is not the largest": greedy(bloc, both, *halves, end),
        "too little cake": greedy(cake, piece("1/3"), ({"0": 2}, {"0": "1/3"}, cell), ({}, {}, cell)),
        "greedy stops early": greedy(pair, g1, first, ({}, {}, cases)),
        "no last round": greedy(pair, g1, first),
        "too small a group": greedy(bloc, both, ({"0": 1}, *whole[1:]), ({"0": 1}, {}, leaf)),
        "a group that does not share": greedy(pair, both, ({"0": 1, "1": 1}, *whole[1:]), end),
        "agents who have left": greedy(pair, both, first, first, second, end),
        "a smaller allocation": greedy(bloc, g1, whole, end, completed=True),
        "more cake than the rounds": greedy(cake, piece(1), ({"0": 2}, {"0": "2/3"}, cell), ({}, {}, cell)),
    }
    for case in true:
        checker.verify_run(*case)
    for case in forged.values():
        with pytest.raises(checker.InvalidError):
            checker.verify_run(*case)
    answers = accepted([*true, *forged.values()])
    assert answers[: len(true)] == [True] * len(true)
    assert dict(zip(forged, answers[len(true) :], strict=True)) == dict.fromkeys(forged, False)


def test_phragmen_is_not_covered():
    assert run_theorem(*solved(crowded(0), "phragmen")) is None


def test_the_checkers_assume_only_the_allowed_axioms():
    query = assumptions_query(["mes_run_sound", "greedy_run_sound"])
    source = "\n".join(["From Ejrm Require Import CheckMes CheckGreedy.", *query])
    assert objection_to_assumptions(build(["CheckMes", "CheckGreedy"]).run_coq("Audit", source)) is None


def test_a_certificate_s_run_is_proved_and_a_forged_one_is_invalid():
    instance = crowded(1, cells=2)
    document = {"version": 1, "instance": instance.to_dict(), "verdicts": {}, "evidence": {}}
    document |= {
        "allocation": ejrm.solve(instance, "mes").allocation.to_dict(),
        "run": solved(instance, "mes")[1],
    }
    assert certificate.check_in_coq(document) == (["run"], [])
    document["run"]["steps"].pop()
    with pytest.raises(checker.InvalidError, match="Coq rejects the evidence for run"):
        certificate.check_in_coq(document)
