"""Sections 3.1 and 3.2: GreedyEJR-M and Generalized MES."""

from __future__ import annotations

from proofs.claims import Evidence
from proofs.symbolic.evidence import for_all

SIZES = ["alpha > 0", "n > 0", "t > 0"]
COHESIVE = [*SIZES, "size >= t * n / alpha"]
RATE = {"rate": "alpha / (t * n)"}

STEPS: dict[str, list[Evidence]] = {
    "thm-3.8": [
        for_all(
            "a round keeps the size s within alpha / n for each agent removed",
            "s + t <= (removed + size) * alpha / n",
            [*COHESIVE, "s <= removed * alpha / n"],
        ),
        for_all("so the outcome fits", "s <= alpha", [*SIZES, "s <= removed * alpha / n", "removed <= n"]),
    ],
    "thm-3.13": [
        for_all(
            "a group that cannot afford a good has a member with less than alpha / (t n)",
            "b < rate",
            [*COHESIVE, "b >= 0", "size * b < 1"],
            where=RATE,
        ),
        for_all(
            "with utility at most t - 1, that member paid more than alpha / (t n) for each unit",
            "alpha / n - b > rate * u",
            [*SIZES, "b < rate", "0 <= u <= t - 1"],
            where=RATE,
        ),
        for_all(
            "until someone pays more than that, the group can afford a common good at that price",
            "alpha / n - spent >= rate and size * rate >= 1",
            [*COHESIVE, "spent <= rate * u", "u <= t - 1"],
            where=RATE,
        ),
        for_all(
            "a member with no money and utility below t paid more than alpha / (t n) for each unit",
            "alpha / n > rate * u",
            [*SIZES, "u < t"],
            where=RATE,
        ),
        for_all(
            "until someone pays more than that, all have money, and common cake costs no more",
            "alpha / n - spent > 0 and 1 / size <= rate",
            [*COHESIVE, "spent <= rate * u", "u < t"],
            where=RATE,
        ),
    ],
}
