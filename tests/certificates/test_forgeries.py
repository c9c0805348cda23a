"""Real certificates of every kind, changed in one place. Whichever the checker still accepts must be true."""

import json
from collections import Counter
from fractions import Fraction
from functools import cache
from itertools import combinations, count, islice
from random import Random

import pytest

import ejrm
from ejrm import Bundle
from ejrm.certificates import checker, counting, impossible, runs, stronger, witnesses
from ejrm.support.work_limit import WorkLimit
from tests.certificates import truth
from tests.certificates.truth import accepts, applicable, certificate, changed, election, places, small_case
from tests.generators import some_allocation

AXIOMS = truth.COUNTED + truth.STRONGER
RULES = ["mes", "phragmen", "greedy-ejr-m"]
KINDS = [(name, verdict) for name in AXIOMS for verdict in ("holds", "violated")]
KINDS += [("run", rule) for rule in RULES] + [("degree", ""), ("impossible", "")]
kinds = pytest.mark.parametrize("kind", KINDS, ids=lambda kind: " ".join(kind).strip())
case_of = cache(small_case)


def genuine(name, variant, instance, allocation, quota):
    """A certificate of this kind, or None if the case has none."""
    e, work = election(instance, allocation, quota), WorkLimit()
    if name == "run":
        if variant == "phragmen" and instance.cake:
            return None
        e = election(instance, (outcome := ejrm.solve(instance, variant)).allocation)
        return certificate(instance, outcome.allocation, run=runs.from_outcome(e, instance, outcome, work))
    if name == "degree":
        degree = ejrm.degree(instance, allocation, t=instance.alpha / 3)
        return certificate(instance, allocation, degree=counting.degree(e, instance, degree, work))
    if name == "impossible":
        if (answer := ejrm.satisfy(instance, ["cake-ejr", "ejr+"])).status != "impossible":
            return None
        claim = impossible.evidence(election(instance, Bundle()), instance, answer, work)
        return certificate(instance, Bundle(), impossible=claim) | {"allocation": None}
    if not applicable(e, [name]):
        return None
    if (verdict := ejrm.check(instance, allocation, name, quota=quota)).status != variant:
        return None
    if name == "priceable":
        evidence = stronger.priceability(e, instance, verdict, work)
    elif verdict.witness:
        evidence = witnesses.from_witness(e, instance, name, verdict.witness)
    else:
        evidence = (stronger if name in truth.STRONGER else counting).holds(e, name, work)
    return certificate(instance, allocation, quota, verdicts={name: variant}, evidence={name: evidence})


@cache
def originals(kind):
    found = (genuine(*kind, *case_of(seed)) for seed in islice(count(7 * KINDS.index(kind)), 1000))
    documents = list(islice(filter(None, found), 3))
    assert len(documents) == 3
    return documents


def nearby(path, value):
    """Other values for one part of a certificate."""
    if isinstance(value, bool) or value is None:
        return [not value]
    if isinstance(value, int):
        return [value + 1, value - 1, 3 * value]
    if isinstance(value, list):
        return [value[1:], value[:-1], value[::-1]]
    if isinstance(value, str) and accepts(checker.number, value):
        return [str(Fraction(value) + step) for step in (1, -1, Fraction(1, 2), Fraction(-1, 10**20))]
    return {"verdicts": ["holds", "violated"], "quota": ["hare", "droop"], "run": RULES}.get(path[0], [])


def forgeries(document):
    for path, value in islice(places(document), 1, None):
        yield changed(document, path)
        yield from (changed(document, path, other) for other in nearby(path, value) if other != value)
    instance = ejrm.Instance.from_dict(document["instance"])
    if document["allocation"] is not None:
        yield from (document | {"allocation": some_allocation(instance, s).to_dict()} for s in range(6))
    for i in range(len(instance.agents)):
        for goods in combinations(instance.goods, min(2, len(instance.goods))):
            yield changed(document, ("instance", "agents", i, "goods"), list(goods))
    for name, verdict in document["verdicts"].items():
        for other in AXIOMS:
            yield document | {"verdicts": {other: verdict}, "evidence": {other: document["evidence"][name]}}


@kinds
def test_no_false_forgery_is_accepted(kind):
    outcomes, random = Counter(), Random(0)
    for document in originals(kind):
        checker.verify(document)
        forged = list(forgeries(document))
        for forgery in random.sample(forged, min(len(forged), 80)):
            outcomes[accepted := accepts(checker.verify, forgery)] += 1
            if accepted and not is_refused_by_ejrm(forgery):
                assert truth.is_true(forgery), json.dumps(forgery)
    assert min(outcomes[True], outcomes[False]) > 10


def is_refused_by_ejrm(document):
    """The reference cannot judge these. For instance, only ejrm refuses an alpha above the size of all unit goods."""
    try:
        ejrm.Instance.from_dict(document["instance"])
    except ejrm.InputError:
        return True
    return False


@kinds
def test_the_opposite_verdict_and_damaged_evidence_are_rejected(kind):
    name, variant = kind
    root = ("evidence", name) if name in AXIOMS else (name,)
    for document in originals(kind):
        damaged = [changed(document, root), changed(document, root, None)]
        if name in AXIOMS:
            damaged.append(
                changed(document, ("verdicts", name), "violated" if variant == "holds" else "holds")
            )
        for path, value in places(document):
            if path[: len(root)] != root:
                continue
            if isinstance(value, dict):
                damaged.append(changed(document, path, value | {"unused": "1"}))
            elif isinstance(value, list) and value and (path == root or path[-1] in ("tree", "steps")):
                damaged += [changed(document, path, other) for other in (value[:-1], value + value[-1:])]
            elif isinstance(value, int):
                damaged += [changed(document, path, other) for other in (float(value), bool(value), -1)]
        assert [forgery for forgery in damaged if accepts(checker.verify, forgery)] == []
