"""Verdicts on whole families, against the ordinary checker on their members."""

import json
import numbers
from fractions import Fraction
from itertools import product

import pytest
import z3
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import Rational, sqrt

import ejrm
from ejrm import Family, InputError
from ejrm.definitions.axiom import built_in_axioms, objection
from ejrm.definitions.rules.greedy_ejr_m import GREEDY_EJR_M
from ejrm.engines.parametric.failures import _any_greedy_outcome
from ejrm.engines.parametric.members import symbolic_member
from ejrm.engines.parametric.ranges import ranges_of
from ejrm.engines.symbolic.numbers import equal
from ejrm.engines.symbolic.paths import Paths
from ejrm.support.work_limit import WorkLimit
from tests.model.test_family import figure

TINY = Rational(1, 10**9)
GRID = [Rational(k, 4) for k in range(9)]
# For 0 <= c <= 2 they lie in [0, 2], in an order that varies.
ENDS = ["0", "1/2", "1", "2", "c", "c/2", "2 - c", "1 + c/2", "c^2/2"]
INTERVALS = [["0", end] for end in ENDS] + [[end, "2"] for end in ENDS] + [["c/2", "c"], ["c/2", "1"]]
few = settings(max_examples=settings().max_examples // 6)


@st.composite
def families(draw):
    goods = ["g1", "g2"]
    intervals = st.lists(st.sampled_from(INTERVALS), max_size=2 * (has_cake := draw(st.integers(0, 3)) > 0))
    bundles = {"goods": st.lists(st.sampled_from(goods), unique=True), "cake": intervals}
    agents = st.fixed_dictionaries(bundles | {"count": st.integers(1, 3)})
    family = Family(
        parameters="c",
        given="0 <= c <= 2",
        alpha=draw(st.sampled_from(["2", "1 + c/2", "2 - c/3"] + ["3", "2 + c"] * has_cake)),
        goods=goods,
        sizes=draw(st.sampled_from([None, None, {"g1": "1/2 + c"}])),
        cake=2 * has_cake,
        agents=draw(st.lists(agents, min_size=2, max_size=3)),
    )
    cake = [[0, "c/2"]], [["c/4", "1/2"], ["2 - c/4", 2]], [["c/2", "1"]]
    return family, draw(st.sampled_from([{"goods": ["g2"]}, *({"cake": piece} for piece in cake * has_cake)]))


def contains(part, value):
    above = part.low is None or value > part.low or (part.low_closed and value == part.low)
    return bool(
        above and (part.high is None or value < part.high or (part.high_closed and value == part.high))
    )


def beside_the_ends(ranges):
    ends = {end for part in ranges for end in (part.low, part.high)}
    near = [end if end.is_Rational else Rational(str(end.n(20))) for end in ends]
    return {value + step for value in near for step in (-TINY, 0, TINY) if 0 <= value + step <= 2}


def texts(verdict):
    return [(part.status, str(part)) for part in verdict.ranges]


@few
@given(families(), st.sampled_from([None, "mes", "greedy-ejr-m"]), st.booleans(), st.data())
def test_ranges_agree_with_the_members(drawn, rule, every, data):
    family = drawn[0].replace(allocation=drawn[1])
    names = [name for name, a in built_in_axioms().items() if not objection(a, family.member(c=1))]
    axiom = data.draw(st.sampled_from([*names, "ejr-beta:1/3"]))

    def ask(subject):
        if rule:
            return ejrm.check_rule(subject, rule, axiom, all_outcomes=every).verdicts[axiom]
        return ejrm.check(subject, subject.allocation, axiom)

    verdict = ask(family)
    for value in {*GRID, *beside_the_ends(verdict.ranges)}:
        (status,) = [part.status for part in verdict.ranges if contains(part, value)]
        expected = ask(family.member(c=value)).status
        assert status == expected or (rule and every and "undecided" in (status, expected)), value
    if verdict.witness:
        member = family.member(verdict.parameters)
        assert verdict.definition.is_refuted_by(member, verdict.allocation, verdict.witness)
    assert (verdict.status == "holds") == all(part.status == "holds" for part in verdict.ranges)


@few
@given(st.lists(st.sampled_from([*ENDS, "c - 1", "1/c", "3"]), min_size=6, max_size=6), st.booleans())
def test_exactly_the_invalid_values_are_refused(terms, sized):
    alpha, cake, start, end, chosen, size = terms
    arguments = {"alpha": alpha, "cake": cake, "goods": 1, "agents": [{"cake": [[start, end]]}]}
    arguments |= {"sizes": {"g1": size} if sized else None, "allocation": {"cake": [[0, chosen]]}}

    def refused(action, *given):
        try:
            action(*given)
        except InputError:
            return True
        return False

    for value in GRID[::2]:
        family = Family(parameters="c", given=f"c = {value}", **arguments)
        assert refused(ejrm.check, family, family.allocation) == refused(family.member, {"c": value})


@pytest.mark.parametrize(
    ("length", "ranges"),
    [
        ("c", [("violated", "0 < c < 1"), ("holds", "c >= 1")]),
        ("1/c", [("holds", "0 < c <= 1"), ("violated", "c > 1")]),
        ("c^2/2", [("violated", "0 < c < sqrt(2)"), ("holds", "c >= sqrt(2)")]),
        ("1/(1 + (c - 2)^2)", [("violated", "0 < c < 2"), ("holds", "c = 2"), ("violated", "c > 2")]),
    ],
)
def test_mes_on_figure_1(length, ranges):
    verdict = ejrm.check_rule(figure(length), "mes").verdicts["ejr-m"]
    assert (verdict.status, texts(verdict)) == ("violated", ranges)


def test_ranges_of_an_equivalence():
    x = z3.Real("x", z3.Context())
    ranges = ranges_of("c", {"holds": [(x >= 0) == (x * x < 3)]}, WorkLimit())
    assert list(map(str, ranges)) == ["c <= -sqrt(3)", "0 <= c < sqrt(3)"]


def test_greedy_may_divide_its_cake_in_any_way():
    """The listed representatives have whole cells, and none has 7/5 of the first."""
    whole = {"cake": [[0, 4]], "count": 4}
    agents = [whole, {"cake": [[0, 2]]}, {"cake": [[2, 4]]}]
    family = Family(parameters="c", given="c = 3", alpha="c", cake=4, agents=agents)
    paths = Paths(WorkLimit())
    members = paths.explore(lambda: symbolic_member(paths, family))
    member = next(path.value for path in members if path.value)
    runs = paths.explore(lambda: _any_greedy_outcome(member, GREEDY_EJR_M.definition, True)[0])
    assert any(paths.model_with(equal(run.value.amount(0), Rational(7, 5))) is not None for run in runs)


def test_priceability():
    allocation = {"goods": ["g1"], "cake": [[0, "c"]]}
    family = figure(given="0 < c <= 3", alpha="1 + c")
    verdict = ejrm.check(family, allocation, "priceable")
    for value in (Rational(k, 2) for k in range(1, 7)):
        member = family.replace(allocation=allocation).member(c=value)
        (status,) = [part.status for part in verdict.ranges if contains(part, value)]
        assert status == ejrm.check(member, member.allocation, "priceable").status


def test_a_gap_in_given_is_in_no_range():
    verdict = ejrm.check_rule(figure(given=["c > 0", "c != 2"]), "mes").verdicts["ejr-m"]
    assert texts(verdict)[1:] == [("holds", "1 <= c < 2"), ("holds", "c > 2")]


def test_a_violation_without_rational_values_is_undecided():
    verdict = ejrm.check_rule(figure(given=["c > 0", "2*c^2 = 1"]), "mes").verdicts["ejr-m"]
    assert (verdict.status, verdict.ranges[0].low) == ("undecided", sqrt(2) / 2)


@pytest.mark.parametrize(("sign", "axiom"), list(product([">=", ">"], ["ejr-m", "core"])))
def test_two_parameters(sign, axiom):
    family = figure("a + b", parameters=["a", "b"], given=["a > 0", f"b {sign} 1 - a"])
    assert ejrm.check_rule(family, "mes", axiom)
    verdict = ejrm.check_rule(family.replace(given=["a > 0", f"b {sign} 0.999 - a"]), "mes", axiom).verdicts[
        axiom
    ]
    assert (verdict.status, verdict.ranges) == ("violated", None)
    assert sum(verdict.parameters.values()) < 1


def test_an_axiom_of_ones_own():
    third = ejrm.axiom("third")(lambda g: max(g.utilities) > min(g.quota, g.common.size) - Rational(1, 3))
    verdict = ejrm.check_rule(figure(), "mes", third).verdicts["third"]
    assert texts(verdict) == [("violated", "0 < c <= 2/3"), ("holds", "c > 2/3")]
    inexact = ejrm.axiom("inexact")(lambda g: float(g.best) >= 0)
    assert ejrm.check_rule(figure(), "mes", inexact).status == "undecided"
    with pytest.raises(InputError, match="ZeroDivisionError"):
        ejrm.check_rule(figure(), "mes", ejrm.axiom("broken")(lambda g: 1 // 0))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"given": []}, "cannot be negative.* for c < 0,"),
        ({"alpha": 3}, "alpha: .*whole resource.* for 0 < c < 1,"),
        ({"cake": 2}, "agents entry 1, cake: .*outside the cake.* for c > 2,"),
        ({"alpha": "2*(c - 1)/(c - 1)"}, "divides by zero.* for c = 1,"),
        ({"agents": [{"cake": [[1, "c"]]}]}, "reversed.* for 0 < c < 1,"),
        ({"allocation": {"cake": [[0, "c"]]}}, "more than alpha.* for c > 2,"),
        ({"given": ["c > 1", "c <= 1"]}, "the family is empty"),
        ({"parameters": ["c", "d"], "alpha": "d"}, "no valid instance for c = .*, d = "),
        ({"sizes": {"g1": "c"}}, "ejr-1 counts goods of size 1"),
    ],
)
def test_errors_name_the_values(changes, message):
    with pytest.raises(InputError, match=message):
        ejrm.check_rule(figure(**changes), "mes", "ejr-1")


def test_no_time_is_undecided():
    assert ejrm.check_rule(figure(), "mes", time_limit=0).status == "undecided"


def test_the_command(command):
    ejrm.save(figure(), "f.yaml")
    result = command("check", "f.yaml", "--rule", "mes", "--json")
    verdict = json.loads(result.stdout)["verdicts"]["ejr-m"]
    assert (result.returncode, verdict["parameters"], verdict["witness"]["t"]) == (1, {"c": "1/2"}, "1")
    assert list(verdict["ranges"][1].values()) == ["holds", "1", None, True, False, "c >= 1"]
    assert command("check", "f.yaml", "--rule", "greedy-ejr-m", "--all").returncode == 0
    assert command("check", "f.yaml", "--allocation", "g1, [0, c/(1 + c)]").returncode == 1
    for option in ("--html=x.html", "--certificate=x.json", "--complete", "--tie-break=g2", "--quota=droop"):
        result = command("check", "f.yaml", "--rule", "mes", option)
        assert result.returncode == 2
        assert "pass --param" in result.stderr


@pytest.mark.parametrize("kind", [numbers.Rational, Fraction])
def test_an_axiom_that_tests_a_type_is_not_said_to_hold(kind):
    axiom = ejrm.axiom("typed")(lambda g: not (isinstance(g.quota, kind) and g.quota == Fraction(1, 7)))
    agents = [{"goods": ["g1"]}]
    family = ejrm.Family(parameters=["c"], given=["0 < c <= 1"], alpha="c", goods=1, agents=agents)
    assert ejrm.check(family, {"goods": []}, axiom).status == "undecided"
    assert ejrm.prove(axiom, assume="ejr-1", agents=1, goods=1, kind="goods").status == "undecided"
