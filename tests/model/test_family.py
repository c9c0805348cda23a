import pickle
from fractions import Fraction

import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

import ejrm
from counterexamples import figure_1
from ejrm import Family, InputError
from ejrm.model.expressions import read_expression
from ejrm.model.numbers import exact

c = sympy.Symbol("c")


def figure(length="c", **changes):
    agents = [{"goods": [good], "cake": [(0, length)]} for good in ("g1", "g2")]
    arguments = {"parameters": ["c"], "given": ["0 < c"], "alpha": 2, "goods": 2, "cake": length}
    return Family(**arguments | {"agents": agents} | changes)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1 - c - 1", "-3"),
        ("12 / c / 2", "2"),
        ("-c^2", "-9"),
        ("2 * -c + 0.5", "-11/2"),
        ("c**(-2) + c^0", "10/9"),
        ("1/2*c", "3/2"),
        ("1e-1*(c + .5)", "7/20"),
    ],
)
def test_precedence(text, value):
    assert read_expression(text, ["c"]).value({"c": exact(3)}) == exact(value)


@given(st.lists(st.fractions(-3, 3, max_denominator=4), min_size=4, max_size=4))
def test_sympy_expressions_keep_their_value(numbers):
    p, q, r, value = map(sympy.Rational, numbers)
    expression = p * c**2 - q / (c + 4) + r * (c - 1) ** 3
    assert read_expression(expression, ["c"]).value({"c": exact(value)}) == exact(expression.subs(c, value))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"alpha": "2c"}, "alpha: cannot read '2c' at 'c'"),
        ({"alpha": "open('x')"}, "cannot read"),
        ({"alpha": "c +"}, "at its end"),
        ({"alpha": "d"}, "unknown parameter 'd'"),
        ({"alpha": "2^c"}, "whole number"),
        ({"alpha": "(9^99)^99"}, "limit of 100"),
        ({"alpha": "(" * 40 + "c" + ")" * 40}, "nested deeper"),
        ({"alpha": "c+" * 600 + "c"}, "longer than"),
        ({"alpha": c / 2.0}, "float"),
        ({"alpha": 0.5}, "float"),
        ({"alpha": sympy.sqrt(c)}, "cannot read"),
        ({"goods": "c"}, "numbers of goods and agents are fixed"),
        ({"agents": [{"count": 2 * c}]}, "agents entry 1, count: .* are fixed"),
        ({"agents": [{"goods": ["g3"]}]}, "unknown good"),
        ({"agents": [{"cake": [[0, "c", 1]]}]}, "cake entry 1: an interval is two"),
        ({"given": ["c"]}, "compares nothing"),
        ({"given": [c != 1]}, "arrived as True"),
        ({"parameters": ["c", "c"]}, "twice"),
        ({"parameters": []}, "from 1 to 20"),
        ({"parameters": [sympy.Symbol("c", integer=True)]}, "real numbers"),
    ],
)
def test_refusals(changes, message):
    with pytest.raises(InputError, match=message):
        figure(**changes)


def test_members():
    assert figure().member(c="0.9") == figure(c).member({c: Fraction(9, 10)})
    assert figure().member(c="0.9").resource == figure_1().instance.resource
    for values, message in [
        ({"c": 0}, "outside the family"),
        ({}, "no value"),
        ({"d": 1}, "unknown parameter"),
    ]:
        with pytest.raises(InputError, match=message):
            figure().member(values)
    with pytest.raises(InputError, match=r"alpha: 'c/\(c - 1\)' divides by zero \(at c = 1\)"):
        figure(alpha="c/(c - 1)").member(c=1)


def test_a_symbols_sign_is_a_condition():
    positive = sympy.Symbol("c", positive=True)
    assert figure(parameters=[positive], given=[positive > 0, positive < 3]).given == ("c > 0", "c < 3")


@pytest.mark.parametrize("cake", [[0, "c"], "0..c", ["0..c"], [[0, "c"]], ["0..1/4", "1/4..c"]])
def test_spellings_of_a_piece(cake):
    assert figure(agents=[{"cake": cake}]).member(c=1).agents[0].cake == ((0, 1),)


@pytest.mark.parametrize("name", ["f.yaml", "f.json"])
def test_round_trips(folder, name):
    family = figure(c / 2 + 1, sizes={"g1": c**2}, allocation={"goods": ["g2"], "cake": [[0, 1 / c]]})
    ejrm.save(family, name)
    assert (
        ejrm.load(name) == Family.from_dict(family.to_dict()) == pickle.loads(pickle.dumps(family)) == family
    )
    assert family.to_dict()["version"] == 3
    assert family != family.replace(alpha=3)


def test_param_gives_any_command_a_member(command):
    ejrm.save(figure(), "f.yaml")
    ejrm.save(figure().member(c="1/2"), "m.yaml")
    for arguments in (["solve", "--rule", "mes"], ["check", "--rule", "pav"], ["satisfy"]):
        name, *rest = *arguments, "--json"
        assert (
            command(name, "f.yaml", "--param", "c=1/2", *rest).stdout
            == command(name, "m.yaml", *rest).stdout
            != ""
        )
    assert "[0, 1/4]" in command("check", "f.yaml", "--param", "c=1/2", "--allocation", "g1, [0, c/2]").stdout
    assert command("convert", "f.yaml", "f.json").returncode == 0
    assert ejrm.load("f.json") == figure()
    for arguments, message in [
        (["solve", "f.yaml", "--rule", "mes"], "pass --param c=VALUE"),
        (["convert", "f.yaml", "f.csv"], "pass --param"),
        (["satisfy", "f.yaml", "--param", "c=0"], "--param: c = 0 is outside the family"),
        (["satisfy", "f.yaml", "--param", "c=1", "--param", "c=2"], "two values"),
        (["satisfy", "f.yaml", "--param", "c"], "such as c=1/2"),
        (["satisfy", "m.yaml", "--param", "c=1"], "has no parameters"),
    ]:
        result = command(*arguments)
        assert (result.returncode, result.stdout) == (2, "")
        assert message in result.stderr
