"""Past the paper: the core, FJR and the Droop quota."""

from __future__ import annotations

from proofs.claims import Evidence
from proofs.symbolic.evidence import for_all

STEPS: dict[str, list[Evidence]] = {
    "empty-core": [
        for_all(
            "two agents who together have less than 1/5 above 1 can both gain with their good and 1/5 of cake",
            "1 + over(u) + half > u and 1 + over(v) + half > v and 1 + over(u) + over(v) + 2 * half <= 6/5",
            ["over(u) + over(v) < 1/5"],
            where={"over(x)": "Max(0, x - 1)", "half": "(1/5 - over(u) - over(v)) / 2"},
        ),
        for_all(
            "in every allocation there are two such agents, or one with less than its quota in its own cake",
            "Min(u1, u2, u3) < 3/5 or Min(over(u1) + over(u2), over(u1) + over(u3), over(u2) + over(u3)) < 1/5",
            ["Min(g12, g13, g23, c1, c2, c3) >= 0", "g12 + g13 + g23 + c1 + c2 + c3 <= 9/5"],
            integers="g12 g13 g23",
            where={
                "over(x)": "Max(0, x - 1)",
                "u1": "g12 + g13 + c1",
                "u2": "g12 + g23 + c2",
                "u3": "g13 + g23 + c3",
            },
        ),
    ],
    "core-implies-fjr": [
        for_all(
            "a member who gets more than the best-off had gets more than it had itself",
            "new > own",
            ["new >= least", "least > best", "best >= own"],
        )
    ],
    "fjr-implies-ejr-m": [
        for_all(
            "a common bundle of size t is within the quota, and lifts every member to t",
            "t <= size * alpha / n and t > best",
            ["alpha > 0", "n > 0", "size >= t * n / alpha", "best < t"],
        )
    ],
    "droop": [
        for_all(
            "for whole numbers, Droop's test is Hare's with alpha + 1 - 1/n for alpha",
            "Equivalent(seats > owed, seats - size / n >= owed)",
            ["1 <= size <= n"],
            integers="seats owed",
        ),
        for_all(
            "a group that is large enough by Hare's quota is so by Droop's",
            "size > t * n / (alpha + 1)",
            ["alpha > 0", "n > 0", "t > 0", "size >= t * n / alpha"],
        ),
    ],
}
