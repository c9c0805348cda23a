"""Section 3.3: the harmonic numbers and Generalized PAV."""

from __future__ import annotations

from proofs.claims import Evidence
from proofs.paper.algebra.greedy_and_mes import COHESIVE
from proofs.symbolic.evidence import for_all, identity, induction

_TERM = {"term(k, x)": "x / (k * (x + k))"}
# S(n, x) is the sum of the first n terms of H(x). The passage to the limit is left to the reader.
_SERIES = {
    "S(n, x)": [
        "S(0, x) == 0",
        "Implies(n >= 0 and x >= 0, S(n + 1, x) == S(n, x) + x / ((n + 1) * (x + n + 1)))",
    ]
}
HARMONIC = {"H(x)": ["Implies(x >= 0, H(x + 1) == H(x) + 1 / (x + 1))"]}
TERMWISE = "y / ((k + x) * (k + x + y)) <= y / (k + x + y - 1) - y / (k + x + y)"
# The tangents to 1 / (u + 1) at u = t - 1, added over a group with that total utility.
TANGENTS = {"tangents(size, total)": "2 * size / t - (total + size) / t**2"}

STEPS: dict[str, list[Evidence]] = {
    "harmonic-identities": [
        identity(
            "the two forms of a term agree",
            "term(k, x)",
            "1 / k - 1 / (k + x)",
            ["x >= 0", "k >= 1"],
            where=_TERM,
        ),
        for_all("each term rises with x", "term(k, y) < term(k, x)", ["0 <= y < x", "k >= 1"], where=_TERM),
        induction(
            "the n terms after the first m add less than x / m, so the series converges",
            "S(m + n, x) - S(m, x) <= x / m - x / (m + n)",
            ["x >= 0", "m >= 1"],
            integers="m",
            functions=_SERIES,
        ),
        induction(
            "the first n terms of H(x + 1) - H(x) telescope to 1 / (x + 1), less a rest that vanishes",
            "S(n, x + 1) - S(n, x) == 1 / (x + 1) - 1 / (n + x + 1)",
            ["x >= 0"],
            functions=_SERIES,
        ),
    ],
    "lem-3.17": [
        identity(
            "the difference, term by term",
            "term(k, x + y) - term(k, x)",
            "y / ((k + x) * (k + x + y))",
            ["x > 0", "y >= 0", "k >= 1"],
            where=_TERM,
        ),
        for_all(
            "each term is at most a telescoping one",
            TERMWISE,
            ["x > 0", "y >= 0", "y <= 1", "k >= 1"],
        ),
        induction(
            "so the first n terms of H(x + y) - H(x) add up to at most y / (x + y)",
            "S(n, x + y) - S(n, x) <= y / (x + y) - y / (n + x + y)",
            ["x > 0", "0 <= y <= 1"],
            functions=_SERIES,
        ),
    ],
    "thm-3.18": [
        for_all(
            "a member's gain from one more unit is 1 / (u + 1), which is above its tangent at u = t - 1",
            "H(u + 1) - H(u) == 1 / (u + 1) >= tangents(1, u)",
            ["u >= 0", "t > 0"],
            where=TANGENTS,
            functions=HARMONIC,
        ),
        identity(
            "the tangents add up, member by member",
            "tangents(size, total) + tangents(1, u)",
            "tangents(size + 1, total + u)",
            ["t > 0"],
            where=TANGENTS,
        ),
        for_all(
            "so a group that averages at most t - 1 gains n / alpha from one more common unit",
            "tangents(size, total) >= n / alpha",
            [*COHESIVE, "total <= size * (t - 1)"],
            where=TANGENTS,
        ),
        for_all(
            "an agent loses at most 1 over its m goods and the windows of its cake c, which cost it c / u",
            "m * (H(u) - H(u - 1)) + c / u <= 1",
            ["m >= 1", "c >= 0", "u == m + c"],
            functions=HARMONIC,
        ),
        for_all(
            "if each of the m goods is worth n / alpha, there is a unit of cake",
            "c >= 1",
            ["alpha > 0", "n > 0", "m * n / alpha <= n", "m + c >= alpha + 1"],
        ),
        for_all(
            "not all of alpha + 1 units can be worth n / alpha",
            "s * n / alpha > n",
            ["alpha > 0", "n > 0", "s >= alpha + 1"],
        ),
    ],
    "prop-3.19": [
        for_all(
            "a term's difference quotient from x to y is within |y - x| of 1 / (x + k)^2, its derivative",
            "Abs((term(k, y) - term(k, x)) / (y - x) - 1 / (x + k)**2) <= Abs(y - x)",
            ["x >= 0", "y >= 0", "y != x", "k >= 1"],
            where=_TERM,
        ),
        induction(
            "the first n of those derivatives add up to less than 2",
            "slope(n, x) <= 2 - 1 / n",
            ["x >= 0"],
            start=1,
            functions={
                "slope(k, x)": [
                    "slope(0, x) == 0",
                    "Implies(k >= 1 and x >= 0, slope(k, x) == slope(k - 1, x) + 1 / (x + k)**2)",
                ]
            },
        ),
        for_all("but c / x passes 2 near 0", "c / x > 2", ["0 < x < c / 2"]),
    ],
}
