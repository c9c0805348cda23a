"""Symbolic steps: the true ones are proved, and nothing false or undefined is."""

from random import Random

import pytest
import sympy
from sympy import And, Eq, Equivalent, Implies, Mod, Ne, Or, Piecewise, Rational, Sum, Symbol, frac

import ejrm
from counterexamples import FalseClaimError
from ejrm.definitions import bounds
from proofs.symbolic import solving
from proofs.symbolic.evidence import for_all, identity, induction
from proofs.symbolic.text import BOUNDS

H = {"H(x)": ["Implies(x >= 0, H(x + 1) == H(x) + 1/(x + 1))", "H(0) == 0"]}
RISING = {"f(x)": ["Implies(x < y, f(x) < f(y))"]}
x, y = sympy.symbols("x y", real=True)
n, i = sympy.symbols("n i", integer=True)
positive = Symbol("k", positive=True, integer=True)


def step(then, *hypotheses, **keywords):
    return for_all(str(then), then, hypotheses, **keywords)


def inductive(then, *hypotheses, **keywords):
    return induction(then, then, hypotheses, **keywords)


def outcome(evidence):
    try:
        return True, str(evidence.run(False))
    except FalseClaimError as error:
        return False, str(error)


def label(value):
    return getattr(value, "what", "")


TRUE = [
    step("t + 1 - 1/3 >= t + 2/3"),
    step("0.1 + 0.2 == 0.3 and 1e-30 + 1 > 1 and 0.10000000000000000001 > 0.1"),
    step("-7 // 2 == -4 and -7 % 2 == 1 and Mod(7, -2) == -1 and 2 ** -2 == 1/4"),
    step("0 <= frac(x) < 1 and ceil(x) - floor(x) <= 1"),
    step("n * (n + 1) % 2 == 0", integers="n"),
    step("(n**3 - n) % 6 == 0", integers="n"),
    step("Equivalent(k > 0, k >= 1)", integers="k"),
    step("Implies(x != 0, x / x == 1)"),
    step("x == 0 or 1 / x != 0"),
    step("not 0 < x < 1 / x or x < 1"),
    step("Piecewise((1 / x, x > 0), (-1 / x, x < 0), (1, True)) > 0"),
    step("Piecewise((x, x >= 0), (-x, x < 0)) == abs(x)"),
    step("(pav_bound(t) if t >= 1 else 0) == max(t - 1, 0)"),
    step("pav_bound(t) <= optimal_bound(t) and ejr_1_bound(t) <= ejr_m_bound(t)", "t >= 1"),
    step("(1 + ceil(t*r) - ceil(r)) / ceil(t*r) * (t - 1) / 2 >= ejr_1_bound(t)", "r > 0", "t >= 1"),
    identity("layers", "Sum((t - j) / t, (j, 1, floor(t)))", "ejr_m_bound(t)", "t >= 1"),
    step("Sum(k**3, (k, 1, n)) == Sum(k, (k, 1, n)) ** 2", "n >= 0", integers="n"),
    step("Sum(k, (k, 1, k)) == k * (k + 1) / 2", "k >= 0", integers="k"),
    step("Sum(Sum(1, (j, 1, i)), (i, 1, n)) == n * (n + 1) / 2", "n >= 0", integers="n"),
    step("Sum(1 / k, (k, 1, 4)) == 25/12 and Sum(1 / k, (k, 0, -1)) == 0"),
    step("Sum(a, (i, 1, 3)) == 3 * i", where={"a": "i"}),
    step("f(2) == 2 * (s + 1)", where={"a": "s + 1", "f(s)": "a * s"}),
    step("H(2) == 3/2", functions=H),
    step("H(u + 2) > H(u)", "u >= 0", functions=H),
    step("f(a) < f(a + 1)", functions=RISING),
    inductive("Sum(1 / (k * (k + 1)), (k, 1, n)) == n / (n + 1)"),
    inductive("Sum(1 / k**2, (k, 1, n)) <= 2 - 1 / n", start=1),
    inductive("Sum(1 / k, (k, 1, m)) == H(m)", on="m", functions=H),
    inductive("Sum(2**k, (k, 0, n)) == 2 ** (n + 1) - 1"),
    inductive("(1 + x) ** n >= 1 + n * x", "x >= -1"),
    inductive("H(n) <= n", "n <= 100", functions=H),
    step(frac(x) <= x, x >= 0),
    step(Mod(n, 3) <= 2),
    step(Equivalent(n > 0, n >= 1)),
    step(Implies(x > 0, 1 / x > 0)),
    step(Or(1 / x > 0, x <= 0)),
    step(Piecewise((1 / x, x > 0), (1, True)) > 0),
    step(positive * x > 0, x > 0, positive > 0),
    identity("a sum of numbers", Sum(i, (i, 1, 10)), 55),
]

FAILING = [
    (step("t + 1 - 1/3 > t + 2/3"), "refuted by t = "),
    (step("Ne(n / 3, 2)", "n % 2 == 0", integers="n"), "refuted by n = 6"),
    (step("Sum(k, (k, 0, n)) > 0", "n >= 0", "k > 0", integers="n k"), "n = 0"),
    (step("Ne(1 / (t - 1), 0)", "Eq(t, 1)"), "denominator t - 1 is not zero"),
    (step("n * n % 4 == n % 4", integers="n"), "refuted by n = "),
    (step("x / x == 1"), "denominator x"),
    (step("0 * x ** -1 == 0"), "denominator x"),
    (step("1 / x != 0 or x == 0"), "denominator x"),
    (step("x % y < abs(y)"), "denominator y"),
    (step("x != 0", "1 / x > 0"), "denominator x"),
    (step("pav_bound(t) < t"), "t >= 1, as pav_bound needs"),
    (step("Piecewise((1, x > 0), (2, x < 0)) > 0"), "covers all cases: take x = 0"),
    (step("Sum(1, (k, 1, n)) == n", integers="n"), "are in order"),
    (step("Sum(1, (k, 1, x)) == x", "x >= 1"), "are integers"),
    (step("Sum(0 / (k - 3), (k, 1, n)) == 0", "n >= 0", integers="n"), "the index k = 3"),
    (step("Sum(1 / k, (k, 1, n)) <= n", "n >= 0", integers="n"), "prove it by induction"),
    (step("x ** 0.5 >= 0", "x > 0"), "exponent 0.5 is an integer"),
    (step("x > 5", "x > 1", "x < 0"), "contradict"),
    (step("k > 5", "0 < k < 1", integers="k"), "contradict"),
    (step("x + 1 == (x+1)"), "cannot be false"),
    (step("True"), "cannot be false"),
    (step("x > 0 or True"), "cannot be false"),
    (identity("same", "1/x", "1 / x"), "cannot be false"),
    (step("H(2) == 2", functions=H), "undecided, not refuted"),
    (step("H(u + 1) > H(u)", functions=H), "undecided, not refuted"),
    (step("1 > 2", "H(3) == 0", functions=H), "contradict"),
    (step("f(1/2) > 0", integers="k", functions={"f(k)": ["f(k) > 0"]}), "undecided, not refuted"),
    (step("f(a) > 9", functions={"f(x)": ["f(x) > x", "Implies(x > 99, f(x) < 0)"]}), "contradict"),
    (step("f(a) <= c", functions={"f(x)": ["f(x) <= c"]}), "contradict"),
    (step("f(1) == 1", functions={"f(x)": ["f(x) == 1 / x"]}), "denominator x"),
    (inductive("n >= 1"), "the base case fails"),
    (inductive("n <= 5"), "from n to n + 1 fails: take n = 5"),
    (inductive("n < 0", "n >= 1"), "fails"),
    (inductive("n <= 2", "n != 3"), "fails"),
    (inductive("0 / (n - 4) == 0"), "denominator"),
    (inductive("m * m >= 0"), "does not depend on n"),
    (inductive("n > 0", start="1/2"), "is an integer"),
    (inductive("n > 0", start="n"), "depends on n"),
    (step("x ^ 2 >= 0"), "write ** for a power"),
    (step("x = 1"), "write == for equality"),
    (step("x >"), "cannot read"),
    (step("x * x >= 0 # and x > 0"), "would be ignored"),
    (step("x + 1"), "not a comparison"),
    (step("(x > 0) + 1 > 0"), "not a number"),
    (step("x > 1j"), "not a real number"),
    (step("x < 1e999999999"), "too large"),
    (step("sin(x) <= 1"), "not a known function"),
    (step("x.real > 0"), "outside exact arithmetic"),
    (step("floor(x, 2) > 0"), "takes 1 argument, not 2"),
    (step("-" * 5000 + "x > 0"), "too deeply"),
    (step("a > 0", where={"a": "a + 1"}), "only earlier ones"),
    (step("a > 0", where={"floor(x)": "x"}), "already taken"),
    (step("x > 0", x > 1), "not text"),
    (step(x + 1 - 1 / 3 > x + 2 / 3), "as text"),
    (step(Ne(Symbol("e", even=True) / 3, 2)), "as text"),
    (step(Sum(positive, (positive, 0, Symbol("m", integer=True, nonnegative=True))) > 0), "as text"),
    (step(Ne(1 / (x - 1), 0), Eq(x, 1)), ""),
    (step(Rational(1, 2) < 1), "as text"),
    (step(True), "as text"),
    (identity("arrives the same", x / x, 1), "as text"),
    (step(Eq(Sum(abs(positive), (positive, -1, 1)), 0, evaluate=False)), "as declared"),
    (step(x * Symbol("x", positive=True) > 0, x > 0), "both called x"),
    (step(Ne(Symbol("z", complex=True) ** 2, -1)), "need not be real"),
    (identity("matrices", *(Symbol("A", commutative=False) * s for s in (x + 1, 1 - x))), "need not be real"),
    (step(Ne(x * sympy.I, y, evaluate=False)), "outside exact arithmetic"),
    (step(sympy.Lt(x, sympy.oo, evaluate=False)), "outside exact arithmetic"),
    (identity("nan", x, sympy.nan), "outside exact arithmetic"),
    (step(x > 0.5, x > 1), "write it as a Rational"),
    (step(And(1 / x > 0, 2 / x > 0), Eq(x, 0)), "denominator x"),
    (step(Or(1 / x > 0, 2 / x < 1)), "denominator x"),
]


@pytest.mark.parametrize("evidence", TRUE, ids=label)
def test_true_steps_are_proved(evidence):
    passed, detail = outcome(evidence)
    assert passed, detail


@pytest.mark.parametrize(("evidence", "reason"), FAILING, ids=lambda value: label(value)[:60])
def test_other_steps_fail_with_their_reason(evidence, reason):
    passed, detail = outcome(evidence)
    assert not passed
    assert reason in detail


def test_the_detail_says_what_was_taken_on_trust():
    assert "it assumes of H: " in outcome(step("H(1) == 1", functions=H))[1]
    assert "as sympy passed it on: y + 1 > 0" in outcome(step(x / x + y > 0, y > 0))[1]


def test_results_do_not_depend_on_order():
    steps = [*TRUE[::3], *(evidence for evidence, _ in FAILING[:24:2])]
    first = {evidence.what: outcome(evidence) for evidence in steps}
    Random(0).shuffle(steps)
    assert {evidence.what: outcome(evidence) for evidence in steps} == first


def test_a_step_past_the_limit_is_undecided(monkeypatch):
    monkeypatch.setattr(solving, "_PORTFOLIO", (("smt", 500), ("nlsat", 500)))
    passed, detail = outcome(step("x**5*y + y**5*z + z**5*x <= x**6 + y**6 + z**6"))
    assert not passed
    assert "undecided, not refuted" in detail


def test_steps_read_the_librarys_bounds(monkeypatch):
    evidence = identity("the bound", "pav_bound(t)", "t - 1", ["t >= 1"])
    assert outcome(evidence)[0]
    monkeypatch.setattr(bounds, "pav_bound", lambda t: t - Rational(9, 10))
    assert not outcome(evidence)[0]


@pytest.mark.parametrize("name", BOUNDS)
def test_bounds_agree_on_symbols_and_numbers(name):
    bound = getattr(ejrm, name)
    for value in (Rational(1), Rational(5, 2), Rational(7), Rational(1000, 7)):
        assert bound(x).subs(x, value) == bound(value)
        assert outcome(identity(name, f"{name}({value})", bound(value)))[0]
    with pytest.raises(ejrm.InputError):
        bound(Symbol("t", negative=True))
