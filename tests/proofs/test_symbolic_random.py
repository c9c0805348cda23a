"""Random symbolic steps, each as its text and a function that evaluates it literally at a point."""

import math
import operator
from fractions import Fraction
from itertools import product

from hypothesis import given, settings
from hypothesis import strategies as st

from tests.proofs.test_symbolic_steps import outcome, step


def leaf(text):
    return text, lambda point: point[text] if text in point else Fraction(text)


def strict(template, function):
    return lambda *parts: (
        template.format(*(text for text, _ in parts)),
        lambda point: function(*(value(point) for _, value in parts)),
    )


def lazy(template, function):
    return lambda *parts: (
        template.format(*(text for text, _ in parts)),
        lambda point: function(point, *(value for _, value in parts)),
    )


def literal_sum(point, term, high):
    last = high(point)
    if last.denominator != 1 or last < 0:
        raise ArithmeticError
    return sum((term(point | {"k": Fraction(k)}) for k in range(1, int(last) + 1)), Fraction(0))


def combine(makers, *parts):
    return st.builds(lambda make, *chosen: make(*chosen), st.sampled_from(makers), *parts)


SIGNS = {"+": "add", "-": "sub", "*": "mul", "/": "truediv", "%": "mod"}
RELATIONS = {"<": "lt", "<=": "le", "==": "eq", "!=": "ne", ">=": "ge"}
BINARY = [strict(f"({{}} {sign} {{}})", getattr(operator, name)) for sign, name in SIGNS.items()]
BINARY += [strict("({} // {})", lambda a, b: Fraction(a // b)), strict("min({}, {})", min)]
UNARY = [
    strict("floor({})", lambda a: Fraction(math.floor(a))),
    strict("ceil({})", lambda a: Fraction(math.ceil(a))),
    strict("frac({})", lambda a: a % 1),
    strict("abs({})", abs),
    strict("({}) ** 2", lambda a: a**2),
    strict("({}) ** -1", lambda a: 1 / a),
]
COMPARE = [strict(f"({{}} {sign} {{}})", getattr(operator, name)) for sign, name in RELATIONS.items()]
CONNECT = [
    lazy("({} and {})", lambda p, a, b: a(p) and b(p)),
    lazy("Or({}, {})", lambda p, a, b: a(p) or b(p)),
    lazy("Implies({}, {})", lambda p, a, b: not a(p) or b(p)),
    strict("Equivalent({}, {})", operator.eq),
]
CHOOSE = lazy("({} if {} else {})", lambda p, a, c, b: a(p) if c(p) else b(p))
LEAVES = st.sampled_from(["x", "k", "0", "1", "2", "-1", "0.5"]).map(leaf)
TERMS = st.recursive(
    LEAVES,
    lambda terms: (
        combine(BINARY, terms, terms)
        | combine(UNARY, terms)
        | combine([CHOOSE], terms, combine(COMPARE, LEAVES, LEAVES), terms)
        | combine([lazy("Sum({}, (k, 1, {}))", literal_sum)], terms, LEAVES)
    ),
    max_leaves=4,
)
COMPARISONS = combine(COMPARE, TERMS, TERMS)
GRID = [{"x": Fraction(a, 2), "k": Fraction(b)} for a, b in product(range(-5, 6), range(-2, 4))]


@settings(max_examples=150, deadline=None, derandomize=True)
@given(COMPARISONS | combine(CONNECT, COMPARISONS, COMPARISONS), st.lists(COMPARISONS, max_size=1))
def test_a_proved_step_is_true_and_defined_on_a_grid(then, hypotheses):
    passed, detail = outcome(step(then[0], *(text for text, _ in hypotheses), integers="k"))
    if passed:
        assert all(then[1](point) for point in GRID if all(holds(point) for _, holds in hypotheses))
    elif detail.startswith("refuted by") and "?" not in detail:
        pairs = (pair.split(" = ") for pair in detail.removeprefix("refuted by ").split(", "))
        point = GRID[0] | {name: Fraction(value) for name, value in pairs}
        assert all(holds(point) for _, holds in hypotheses)
        assert not then[1](point)


@settings(max_examples=100, deadline=None, derandomize=True)
@given(TERMS, st.sampled_from(GRID))
def test_a_term_has_its_literal_value_at_a_point(term, point):
    text, evaluate = term
    here = [f"{name} == {value}" for name, value in point.items()]
    try:
        value = evaluate(point)
    except ArithmeticError:
        assert not outcome(step(f"0 * {text} == 0", *here, integers="k"))[0]
    else:
        passed, detail = outcome(step(f"{text} - ({value}) == 0", *here, integers="k"))
        assert passed or "undecided" in detail or "Sum" in text, detail
        assert not outcome(step(f"{text} != {value}", *here, integers="k"))[0]
