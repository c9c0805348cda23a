"""Section 3.3: the harmonic numbers and Generalized PAV."""

from __future__ import annotations

from functools import partial
from itertools import combinations, product

from flint import arb, fmpq
from sympy import Rational

import ejrm
from counterexamples import figure_1, prop_3_19
from ejrm import Agent, Bundle, Instance
from ejrm.definitions.axiom import axiom_named
from ejrm.model.numbers import exact
from ejrm.questions.check_rule import check_outcome
from ejrm.support.global_state import precision
from ejrm.support.work_limit import WorkLimit
from proofs.claims import Claim
from proofs.evidence import by_intervals, on_instance, over_cases
from proofs.formal.sources import stated
from proofs.paper.algebra.pav import STEPS
from proofs.paper.swaps import SWAP_CASES, no_swap_helps, pav_outcome, pav_score
from proofs.paper.trials import demands_something, require, tried, with_outcome
from proofs.trial import Slack

PAV_SAMPLE = 200
_MOST_GOODS_LISTED = 6


def _points(thorough: bool) -> list[Rational]:
    return [Rational(step, 7) for step in range(200 if thorough else 30)]


def _identities_hold(point: Rational) -> bool:
    (low, high), (next_low, next_high) = ejrm.harmonic(point), ejrm.harmonic(point + 1)
    series = sum(point / (term * (point + term)) for term in range(1, 201))
    require(series <= high and low <= series + point / 200, "the series' partial sums approach H")
    require(high < ejrm.harmonic(point + Rational(1, 10**9))[0], "H rises")
    return bool(next_low - high <= 1 / (point + 1) <= next_high - low)


def _growth_is_bounded(case: tuple[Rational, Rational], factor: Rational | int = 1) -> Slack | None:
    start, step = case
    if step in (0, 1):
        return None  # Equality, which intervals cannot show and the symbolic steps do.
    growth = ejrm.harmonic(start + step)[1] - ejrm.harmonic(start)[0]
    return Slack(factor * step / (start + step) - growth)


def _linear_extension_fails() -> bool:
    whole = [ejrm.harmonic(value)[0] for value in range(3)]
    half, three_halves = (whole[0] + whole[1]) / 2, (whole[1] + whole[2]) / 2
    return (half, three_halves) == (Rational(1, 2), Rational(5, 4)) and three_halves - half != 1 / Rational(
        3, 2
    )


def _is_never_beaten(instance: Instance) -> bool | None:
    """Against every choice of goods, with what is left of alpha spent on cake from the left or the right."""
    if len(instance.goods) > _MOST_GOODS_LISTED:
        return None
    outcome = pav_outcome(instance)
    reached = pav_score(instance, outcome.allocation)[1] + exact(outcome.gap or 0)
    for number in range(min(len(instance.goods), int(instance.alpha)) + 1):
        room = min(instance.cake, instance.alpha - number)
        for goods, start in product(combinations(instance.goods, number), {0, instance.cake - room}):
            require(
                pav_score(instance, Bundle(goods, [(start, start + room)]))[0] <= reached,
                "no rival scores more",
            )
    return outcome.size <= instance.alpha if outcome.allocation else None


def _satisfies(instance: Instance, axiom: str = "ejr-1") -> bool | None:
    if not demands_something(instance, axiom):
        return None
    return bool(check_outcome(instance, pav_outcome(instance), [axiom_named(axiom)], WorkLimit()))


def _no_swap_helps_pav(instance: Instance) -> bool | None:
    outcome = pav_outcome(instance)
    return no_swap_helps(instance, outcome.allocation, exact(outcome.gap or 0))


def _cake_and_a_good_beat_both_goods() -> bool:
    with_good, without = ejrm.harmonic("1.9")[0], ejrm.harmonic("0.9")[0]
    rounded = Rational("1.45"), Rational("0.93")
    return bool(with_good > rounded[0] and without > rounded[1] and sum(rounded) > 2 * ejrm.harmonic(1)[1])


def _verdicts_are_about_the_true_optimum() -> bool:
    """The lone agent claims 1/3 and gets the irrational y with H'(y) = 2 H'(1 - y), found here by bisection."""
    instance = Instance(alpha=1, cake=2, agents=[Agent(cake=[(0, 1)], count=2), Agent(cake=[(1, 2)])])
    low, high = fmpq(0), fmpq(1)
    with precision(256):
        while high - low > fmpq(10) ** -40:
            middle = (low + high) / 2
            slope = arb(2).zeta(arb(1 + middle)) - 2 * arb(2).zeta(arb(2 - middle))
            require(not slope.contains(0), "the slope has a sign")
            low, high = (middle, high) if slope > 0 else (low, middle)
    statuses = [
        ejrm.check_rule(instance, "pav", f"ejr-beta:{fmpq(1, 3) - end}").status for end in (low, high)
    ]
    return statuses == ["holds", "violated"]


CLAIMS = (
    Claim(
        "harmonic-identities",
        "H(x) = digamma(x + 1) + gamma is the sum of x / (k (x + k)), extends the harmonic numbers, rises, and has "
        "H(x + 1) - H(x) = 1 / (x + 1).",
        [
            *STEPS["harmonic-identities"],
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
        settled=True,
    ),
    Claim(
        "digamma-unique",
        "Digamma is the only monotone function with its recurrence and its value at 1.",
        source="a standard fact that the paper's footnote quotes",
    ),
    Claim(
        "def-3.15",
        "Generalized PAV picks an allocation of size at most alpha with the largest sum of H(u).",
        [
            *tried(
                "the solver's optimum is never beaten by a rival allocation",
                _is_never_beaten,
                count=60,
                agents=2,
            ),
            by_intervals(
                "verdicts on an irrational optimum are right within 1e-40 of the boundary",
                _verdicts_are_about_the_true_optimum,
            ),
        ],
        ["harmonic-identities"],
        definition=True,
    ),
    Claim(
        "prop-3.16",
        stated("prop-3.16"),
        [
            by_intervals(
                "H(19/10) > 1.45 and H(9/10) > 0.93, which beats H(1) + H(1)",
                _cake_and_a_good_beat_both_goods,
            ),
            on_instance("Figure 1", figure_1),
        ],
        ["def-3.3", "def-3.15"],
        settled=True,
        example=lambda: with_outcome(figure_1().instance, "pav"),
        axiom="ejr-m",
    ),
    Claim(
        "lem-3.17",
        stated("lem-3.17"),
        [
            *STEPS["lem-3.17"],
            over_cases(
                "the statement",
                _growth_is_bounded,
                lambda thorough: product(_points(thorough)[1:], [Rational(step, 5) for step in range(6)]),
                size="x in sevenths and y in fifths",
                twin=partial(_growth_is_bounded, factor=Rational(19, 20)),
                kind="interval",
            ),
        ],
        ["harmonic-identities"],
    ),
    Claim(
        "thm-3.18",
        stated("thm-3.18"),
        [
            *STEPS["thm-3.18"],
            *tried(
                "the swap argument, on real outcomes",
                _no_swap_helps_pav,
                count=PAV_SAMPLE,
                must_occur=SWAP_CASES,
                twin=lambda instance: no_swap_helps(instance, ejrm.solve(instance, "mnw").allocation),
            ),
            *tried(
                "the statement, over the enclosure of the true optimum",
                _satisfies,
                count=PAV_SAMPLE,
                twin=partial(_satisfies, axiom="ejr-beta:9/10"),
            ),
        ],
        ["def-3.1", "def-3.15", "lem-3.17"],
    ),
    Claim(
        "prop-3.19",
        stated("prop-3.19"),
        [*STEPS["prop-3.19"], on_instance("three agents against one", prop_3_19)],
        ["def-3.15", "prop-3.20"],
        settled=True,
        example=lambda: with_outcome(prop_3_19().instance, "pav"),
        axiom="cake-ejr",
    ),
    Claim(
        "prop-3.20",
        "On cake, a rule that maximises a sum of f(u) satisfies cake EJR only if f'(x) = c / x.",
        source="Bei, Lu and Suksompong (2024), Theorem 7.8",
    ),
)
