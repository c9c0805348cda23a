"""Section 3.3: the harmonic numbers and Generalized PAV."""

from __future__ import annotations

from itertools import combinations, product

from sympy import And, Rational, diff

import ejrm
from counterexamples import figure_1, prop_3_19
from ejrm import Bundle, Instance
from ejrm.axioms.definitions import axiom_named
from ejrm.model.deadline import Deadline
from ejrm.rules.verdicts import judge_outcome
from proofs.claims import Claim
from proofs.evidence import by_intervals, on_instance, over_cases
from proofs.paper.swaps import pav_outcome, swap_argument_holds
from proofs.paper.symbols import alpha, c, k, m, n, s, size, t, total, u, x, y
from proofs.paper.trials import demands_something, require, tried, with_outcome
from proofs.symbolic import for_all, identity

PAV_SAMPLE = 250
_TERM = x / (k * (x + k))


def _points(thorough: bool) -> list[Rational]:
    return [Rational(step, 7) for step in range(200 if thorough else 30)]


def _identities_hold(point: Rational) -> bool:
    (low, high), (next_low, next_high) = ejrm.harmonic(point), ejrm.harmonic(point + 1)
    partial = sum(point / (term * (point + term)) for term in range(1, 201))
    require(partial <= high and low <= partial + point / 200, "the series' partial sums approach H")
    require(high < ejrm.harmonic(point + Rational(1, 10**9))[0], "H rises")
    return bool(next_low - high <= 1 / (point + 1) <= next_high - low)


def _growth_is_bounded(case: tuple[Rational, Rational]) -> bool | None:
    start, step = case
    if step in (0, 1):
        return None  # Equality, which intervals cannot show and the symbolic steps do.
    return bool(ejrm.harmonic(start + step)[1] - ejrm.harmonic(start)[0] < step / (start + step))


def _linear_extension_fails() -> bool:
    whole = [ejrm.harmonic(value)[0] for value in range(3)]
    half, three_halves = (whole[0] + whole[1]) / 2, (whole[1] + whole[2]) / 2
    return (half, three_halves) == (Rational(1, 2), Rational(5, 4)) and three_halves - half != 1 / Rational(
        3, 2
    )


def _is_never_beaten(instance: Instance) -> bool | None:
    """Against every choice of goods, with what is left of alpha spent on cake from the left or the right."""

    def score(bundle: Bundle, end: int) -> Rational:
        return sum(agent.count * ejrm.harmonic(agent.utility(bundle), 40)[end] for agent in instance.agents)

    outcome = pav_outcome(instance)
    reached = score(outcome.allocation, 1) + (outcome.gap or 0)
    for number in range(min(len(instance.goods), int(instance.alpha)) + 1):
        room = min(instance.cake, instance.alpha - number)
        for goods, start in product(combinations(instance.goods, number), {0, instance.cake - room}):
            require(score(Bundle(goods, [(start, start + room)]), 0) <= reached, "no rival scores more")
    return outcome.size <= instance.alpha if outcome.allocation else None


def _satisfies_ejr_1(instance: Instance) -> bool | None:
    if not demands_something(instance, "ejr-1"):
        return None
    return bool(judge_outcome(instance, pav_outcome(instance), [axiom_named("ejr-1")], Deadline()))


CLAIMS = (
    Claim(
        "harmonic-identities",
        "H(x) = digamma(x + 1) + gamma is the sum of x / (k (x + k)), extends the harmonic numbers, rises, and has "
        "H(x + 1) - H(x) = 1 / (x + 1).",
        [
            identity("the two forms of a term agree", _TERM, 1 / k - 1 / (k + x), [x >= 0, k >= 1]),
            for_all("each term rises with x", _TERM.subs(x, y) < _TERM, [y >= 0, x > y, k >= 1]),
            identity(
                "H(x + 1) - H(x) telescopes",
                _TERM.subs(x, x + 1) - _TERM,
                1 / (k + x) - 1 / (k + x + 1),
                [x >= 0, k >= 1],
            ),
            for_all("the tail is below a telescoping one", x / (k - 1) - x / k >= _TERM, [x >= 0, k >= 2]),
            over_cases(
                "the library's H has these properties",
                _identities_hold,
                _points,
                size="multiples of 1/7",
                kind="interval",
            ),
        ],
    ),
    Claim(
        "harmonic-footnote",
        "The piecewise-linear extension of the harmonic numbers breaks that recurrence at x = 1/2.",
        [on_instance("it gives 1/2 and 5/4, which differ by 3/4 and not 2/3", _linear_extension_fails)],
        ["harmonic-identities"],
    ),
    Claim(
        "digamma-unique",
        "Digamma is the only monotone function with its recurrence and its value at 1.",
        source="a standard fact that the paper's footnote quotes",
    ),
    Claim(
        "def-3.15",
        "Generalized PAV picks an allocation of size at most alpha with the largest sum of H(u).",
        tried(
            "the solver's optimum is never beaten by a rival allocation", _is_never_beaten, count=60, agents=2
        ),
        ["harmonic-identities"],
    ),
    Claim(
        "prop-3.16",
        "Generalized PAV does not satisfy EJR-M.",
        [
            by_intervals(
                "H(19/10) > 1.45 and H(9/10) > 0.93, which beats H(1) + H(1)",
                lambda: (
                    ejrm.harmonic("1.9")[0] > Rational("1.45") and ejrm.harmonic("0.9")[0] > Rational("0.93")
                ),
            ),
            on_instance("Figure 1", figure_1),
        ],
        ["def-3.3", "def-3.15"],
        example=lambda: with_outcome(figure_1().instance, "pav"),
        axiom="ejr-m",
    ),
    Claim(
        "lem-3.17",
        "For x > 0 and y in [0, 1], H(x + y) - H(x) is at most y / (x + y).",
        [
            identity(
                "the difference, term by term",
                _TERM.subs(x, x + y) - _TERM,
                y / ((k + x) * (k + x + y)),
                [x > 0, y >= 0, k >= 1],
            ),
            for_all(
                "each term is at most a telescoping one",
                y / ((k + x) * (k + x + y)) <= y / (k + x + y - 1) - y / (k + x + y),
                [x > 0, y >= 0, y <= 1, k >= 1],
            ),
            for_all(
                "the first m of those sum to at most y / (x + y)",
                y / (x + y) - y / (m + x + y) <= y / (x + y),
                [x > 0, y >= 0, m >= 1],
            ),
            over_cases(
                "the statement",
                _growth_is_bounded,
                lambda thorough: product(_points(thorough)[1:], [Rational(step, 5) for step in range(6)]),
                size="x in sevenths and y in fifths",
                kind="interval",
            ),
        ],
        ["harmonic-identities"],
    ),
    Claim(
        "thm-3.18",
        "Generalized PAV satisfies EJR-1.",
        [
            for_all(
                "a member's gain 1 / (u + 1) is above its tangent at u = t - 1",
                1 / (u + 1) >= 2 / t - (u + 1) / t**2,
                [u >= 0, t > 0],
            ),
            for_all(
                "so a group that averages at most t - 1 gains n / alpha from one more common unit",
                2 * size / t - (total + size) / t**2 >= n / alpha,
                [t > 0, alpha > 0, n > 0, size >= t * n / alpha, total <= size * (t - 1)],
            ),
            for_all(
                "if each of the m goods is worth n / alpha, there is a unit of cake",
                c >= 1,
                [alpha > 0, n > 0, m * n / alpha <= n, m + c >= alpha + 1],
            ),
            for_all(
                "not all of alpha + 1 units can be worth n / alpha",
                s * n / alpha > n,
                [alpha > 0, n > 0, s >= alpha + 1],
            ),
            *tried("the swap argument, on real outcomes", swap_argument_holds, count=PAV_SAMPLE),
            *tried(
                "the statement, over the enclosure of the true optimum", _satisfies_ejr_1, count=PAV_SAMPLE
            ),
        ],
        ["def-3.1", "def-3.15", "lem-3.17"],
    ),
    Claim(
        "prop-3.19",
        "Without goods, Generalized PAV can violate cake EJR.",
        [
            identity(
                "a term of H has derivative 1 / (x + k)^2", diff(_TERM, x), 1 / (x + k) ** 2, [x >= 0, k >= 1]
            ),
            for_all(
                "that is bounded near 0, unlike c / x",
                And(1 / (x + k) ** 2 <= 1 / k**2, 1 / (x + k) ** 2 > 0),
                [x >= 0, k >= 1],
            ),
            on_instance("three agents against one", prop_3_19),
        ],
        ["def-3.15", "prop-3.20"],
        example=lambda: with_outcome(prop_3_19().instance, "pav"),
        axiom="cake-ejr",
    ),
    Claim(
        "prop-3.20",
        "On cake, a rule that maximises a sum of f(u) satisfies cake EJR only if f'(x) = c / x.",
        source="Bei, Lu and Suksompong (2024), Theorem 7.8",
    ),
)
