"""Section 3 up to 3.1: the axioms, and how they relate."""

from __future__ import annotations

from proofs.claims import Evidence
from proofs.symbolic.evidence import for_all, identity

_PROP_3_2 = ["0 <= beta < x < 1", "n >= 1", "alpha == x * n"]

STEPS: dict[str, list[Evidence]] = {
    "def-3.1": [
        for_all("only a group's largest t matters", "u > x - beta", ["u > t - beta", "x <= t"]),
        for_all("a larger beta asks less", "u > t - gamma", ["u > t - beta", "beta <= gamma"]),
    ],
    "prop-3.2": [
        for_all(
            "with alpha = x n and beta < x < 1, one agent with m goods of its own is x-cohesive",
            "1 >= x * n / alpha and m >= x",
            [*_PROP_3_2, "m >= 1"],
        ),
        for_all("so it needs a whole good", "u >= 1", [*_PROP_3_2, "u >= x - beta"], integers="u"),
        for_all("but n goods do not fit", "s > alpha", [*_PROP_3_2, "s >= n"]),
    ],
    "prop-3.4": [
        for_all(
            "the group shares floor(t) goods, or cake that tops its m goods up to exactly t",
            "m >= floor(t) or 0 < t - m <= c",
            ["t > 0", "m >= 0", "c >= 0", "m + c >= t"],
            integers="m",
        ),
        for_all(
            "it is large enough for floor(t)",
            "size >= floor(t) * n / alpha",
            ["alpha > 0", "n > 0", "size >= t * n / alpha"],
        ),
    ],
    "cor-3.5": [for_all("floor(t) is above t - 1", "u > t - 1", ["u >= floor(t)"])],
    "reduction-goods": [
        for_all(
            "a whole utility is above t - 1 exactly if it is at least floor(t)",
            "Equivalent(u > t - 1, u >= floor(t))",
            integers="u",
        )
    ],
    "reduction-cake": [
        for_all("if all common cake is selected, everyone has t", "u >= t", ["c >= t", "u >= c"])
    ],
    "prop-3.6": [
        identity(
            "gamma^2 agents are just enough for t = gamma",
            "gamma * n / alpha",
            "gamma**2",
            ["gamma > 0"],
            where={"n": "gamma**2 + gamma", "alpha": "gamma + 1"},
        ),
        for_all(
            "a good for each of the other gamma agents leaves them u goods, too few when gamma >= beta + 2",
            "u < gamma - beta",
            ["gamma >= beta + 2", "gamma + u <= alpha"],
            where={"alpha": "gamma + 1"},
        ),
    ],
    "pjr": [
        for_all(
            "a group's pooled share v is at least one member's u, so it meets what u meets",
            "Implies(u >= t, v >= t) and Implies(u > t - 1, v > t - 1)",
            ["v >= u"],
        )
    ],
}
