"""The linear programs for PAV, held against the definitions and against known results."""

import pickle
from dataclasses import replace
from itertools import permutations

import pytest
from flint import fmpq
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import Rational

import ejrm
from ejrm.definitions.axiom import axiom_named, built_in_axioms
from ejrm.definitions.rule import rule_named
from ejrm.engines.bounded import pav
from ejrm.engines.bounded.statement import Statement
from ejrm.model import linear
from ejrm.model.errors import UndecidedError
from ejrm.support.work_limit import WorkLimit

BETAS = [f"{family}:{beta}" for family in ("ejr-beta", "weak-ejr-beta") for beta in ("0", "1/3", "3/2")]


def statement(axiom, alpha, goods, rule="pav", **changes):
    fields = {"assume": (), "ballots": None, "agents": None, "kind": "goods", "alpha": Rational(alpha)}
    return Statement(axiom=axiom_named(axiom), rule=rule_named(rule), goods=goods, **fields | changes)


AXIOMS = [name for name in built_in_axioms() if not pav.objection(statement(name, 1, 1))] + BETAS


def counterexample(claim):
    assert pav.objection(claim) is None
    return next(filter(None, (case(WorkLimit()) for case in pav.cases(claim))), None)


def bundle(mask):
    return ejrm.Bundle(f"g{good + 1}" for good in range(mask.bit_length()) if mask >> good & 1)


def outcomes(instance, rule):
    return [outcome.allocation for outcome in ejrm.solve_all(instance, rule, method="definition")]


def renamings(counts, goods, *fixed):
    for order in permutations(range(goods)):
        image = [sum(1 << order[g] for g in range(goods) if mask >> g & 1) for mask in range(1 << goods)]
        if all(image[mask] == mask for mask in fixed):
            yield {image[ballot]: count for ballot, count in counts.items()}


@st.composite
def elections(draw):
    goods = draw(st.integers(1, 4))
    alpha = fmpq(draw(st.integers(1, 2 * goods)), 2)
    counts = draw(st.dictionaries(st.integers(0, 2**goods - 1), st.integers(1, 3), min_size=1, max_size=4))
    return goods, alpha, counts, draw(st.integers(0, int(alpha.floor())))


def holds(violation, alpha, counts):
    quota = alpha * sum(counts[b] for b in counts if violation.in_group(b)) / sum(counts.values())
    large = quota > violation.t if violation.strict else quota >= violation.t
    return large and all(map(violation.allowed, counts))


@pytest.mark.parametrize("axiom", AXIOMS)
@settings(max_examples=30)
@given(elections())
def test_the_violations_are_those_of_the_definition(axiom, election):
    goods, alpha, counts, seats = election
    renamed = list(renamings(counts, goods, 2**seats - 1))
    ways = pav.violations(axiom_named(axiom), alpha, goods, seats)
    verdict = ejrm.check(
        pav.instance_of(goods, alpha, counts), bundle(2**seats - 1), axiom, method="definition"
    )
    assert any(holds(way, alpha, other) for way in ways for other in renamed) == (
        verdict.status == "violated"
    )


@pytest.mark.parametrize(
    ("axiom", "ballots", "violated"),
    [
        ("ejr", (0b1101, 0b1110), True),
        ("pjr", (0b1101, 0b1110), False),
        ("pjr", (0b1101, 0b1101), True),
        ("core", (0b0100, 0b1101), True),
        ("fjr", (0b0100, 0b1101), True),
        ("core", (0b0100, 0b0011), True),
        ("core", (0b0101, 0b0011), False),
    ],
)
def test_groups_of_exactly_the_quota(axiom, ballots, violated):
    counts = {ballot: ballots.count(ballot) for ballot in ballots}
    ways = pav.violations(axiom_named(axiom), fmpq(2), 4, 2)
    assert any(holds(w, fmpq(2), other) for w in ways for other in renamings(counts, 4, 0b11)) == violated


def test_fjr_compares_members_where_the_core_does_not():
    # The first two gain from g4 and g5, but the first does not pass the second's utility.
    counts, alpha = {0b01000: 1, 0b11001: 3, 0b00110: 2}, fmpq(3)
    instance = pav.instance_of(5, alpha, counts)
    for axiom, status in (("core", "violated"), ("fjr", "holds")):
        ways = pav.violations(axiom_named(axiom), alpha, 5, 3)
        found = any(holds(way, alpha, other) for way in ways for other in renamings(counts, 5, 0b111))
        assert ejrm.check(instance, bundle(0b111), axiom).status == status
        assert found == (status == "violated")


@pytest.mark.parametrize("rule", ["pav", "priced-pav"])
@given(elections())
def test_the_conditions_hold_of_exactly_the_outcomes(rule, election):
    goods, alpha, counts, seats = election
    committee = pav.Committee(rule_named(rule).definition, alpha, goods, seats)
    orbits = pav.Orbits(goods, [1 << good for good in range(goods)])
    conditions = [*committee.approved(orbits), *committee.unbeaten(orbits).values()]
    totals = [
        (sum(n * weight(ballot) for ballot, n in counts.items()), strict) for weight, strict in conditions
    ]
    met = all(total > 0 if strict else total >= 0 for total, strict in totals)
    assert met == (bundle(committee.mask) in outcomes(pav.instance_of(goods, alpha, counts), rule))


@settings(max_examples=40)
@given(st.lists(st.integers(0, 31), max_size=2), st.integers(0, 31), st.integers(0, 31))
def test_orbits_are_those_of_the_permutations(sets, ballot, rival):
    orbits, values = pav.Orbits(5, sets), [fmpq(1, u + 1) for u in range(6)]
    orbit = {image for renamed in renamings({ballot: 1}, 5, *sets) for image in renamed}
    assert len(orbit & set(orbits.all)) == 1
    assert orbits.size(ballot) == len(orbit)
    assert orbits.mean(values, ballot, rival) * len(orbit) == sum(
        values[(b & rival).bit_count()] for b in orbit
    )


@pytest.mark.parametrize(
    ("axiom", "alpha", "goods", "rule"),
    [
        *((axiom, 3, 5, "pav") for axiom in ("core", "fjr", "ejr", "ejr+", "pjr", "jr", "pareto", "ejr-1")),
        ("ejr", "5/2", 4, "pav"),
        ("weak-ejr-beta:3/4", 3, 5, "pav"),
        ("weak-ejr-beta:1/2", "1/2", 2, "pav"),
        ("ejr+", 3, 5, "priced-pav"),
    ],
)
def test_true_statements_are_proved(axiom, alpha, goods, rule):
    assert counterexample(statement(axiom, alpha, goods, rule)) is None


@pytest.mark.parametrize(
    ("axiom", "alpha", "goods", "rule"),
    [
        ("core", 8, 10, "pav"),
        ("cake-ejr", 2, 3, "pav"),
        ("ejr-beta:3/4", 3, 5, "pav"),
        ("ejr-beta:1/2", 3, 5, "pav"),
        ("ejr-beta:1/2", "1/2", 2, "pav"),
        ("ejr-beta:0", 1, 1, "pav"),
        ("pareto", 2, 3, "priced-pav"),
        ("core", 3, 3, "priced-pav"),
    ],
)
def test_false_statements_are_refuted_by_an_outcome(axiom, alpha, goods, rule):
    claim = statement(axiom, alpha, goods, rule)
    # Those with all goods and all seats are enough for the core, and quicker.
    found = pav.cases(claim)[-9](WorkLimit()) if goods == 10 else counterexample(claim)
    assert found.alpha == Rational(alpha)
    assert len(found.goods) <= goods
    assert found.allocation in outcomes(found, rule)
    assert ejrm.check(found, found.allocation, axiom).status == "violated"


def test_a_counterexample_is_right_without_shrinking(monkeypatch):
    monkeypatch.setattr(pav, "_SHRINKING_STEPS", 0)
    found = counterexample(statement("ejr-beta:1/2", 3, 5))
    assert found.allocation in outcomes(found, "pav")
    assert ejrm.check(found, found.allocation, "ejr-beta:1/2").status == "violated"


def test_committees_with_empty_seats_are_covered():
    found = [case(WorkLimit()) for case in pav.cases(statement("ejr-beta:0", 2, 2))]
    assert [instance and instance.allocation.size for instance in found] == [2, 1, None]


@pytest.mark.parametrize(
    ("rule", "seats", "unapproved"), [("pav", 2, 0), ("pav", 1, 0b110), ("priced-pav", 1, 0)]
)
def test_only_an_empty_seat_of_pav_shows_that_goods_are_unapproved(rule, seats, unapproved):
    assert pav.Committee(rule_named(rule).definition, fmpq(2), 3, seats).unapproved(WorkLimit()) == unapproved


def test_a_bound_on_agents_is_kept():
    assert counterexample(statement("ejr", 2, 3, agents=1)) is None
    assert counterexample(statement("cake-ejr", 2, 3, agents=50)).n <= 50
    for bound in ("agents", "ballots"):
        with pytest.raises(UndecidedError, match="beyond the bound"):
            counterexample(statement("cake-ejr", 2, 3, **{bound: 1}))


def test_wrong_multipliers_prove_nothing(monkeypatch):
    monkeypatch.setattr(linear, "solve", lambda _, rows, __: linear.Infeasible((fmpq(1),) * len(rows)))
    with pytest.raises(UndecidedError, match="multipliers"):
        counterexample(statement("cake-ejr", 2, 3))


@pytest.mark.parametrize(
    "changes",
    [
        {"rule": rule_named("mnw")},
        {"rule": rule_named("mes")},
        {"kind": "mixed"},
        {"alpha": None},
        {"alpha": Rational(4)},
        {"goods": 17},
        {"axiom": ejrm.axiom("mine")(lambda group: True)},
        {"axiom": replace(axiom_named("ejr"), droop=True)},
        *({"axiom": axiom} for axiom in built_in_axioms().values() if axiom.certificate),
    ],
)
def test_what_the_programs_do_not_express_is_refused(changes):
    assert pav.objection(replace(statement("ejr", 2, 3), **changes))


def test_cases_can_be_sent_to_workers_and_keep_to_the_time_limit():
    case = pickle.loads(pickle.dumps(pav.cases(statement("core", 2, 3))[-1]))
    assert case(WorkLimit()) is None
    with pytest.raises(UndecidedError, match="time limit"):
        case(WorkLimit(0))


@pytest.mark.parametrize(("extra", "possible"), [(0b0100, False), (0b0001, True)])
def test_a_local_optimum_is_not_enough(extra, possible):
    # On these ballots {g1, g2} ties with {g3, g4} and can beat every swap. A voter for g3 alone breaks the tie.
    ballots = [0b0101, 0b1001, 0b0110, 0b1010, extra]
    committee = pav.Committee(rule_named("pav").definition, fmpq(2), 4, 2)
    someone = pav.Violation((), lambda ballot: ballot == extra, lambda _: True, fmpq(0), True)
    voters = committee.voters(someone, pav.Orbits(4, [1, 2, 4, 8]), ballots, WorkLimit())
    assert (voters is not None) == possible
