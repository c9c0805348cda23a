"""Past the paper: goods with sizes. A group of k agents has the quota q, and s is the size of a common good."""

from __future__ import annotations

from proofs.claims import Evidence
from proofs.symbolic.evidence import for_all

GROUP = ["alpha > 0", "n > 0", "k > 0"]
QUOTA = {"q": "k * alpha / n"}

STEPS: dict[str, list[Evidence]] = {
    "sized-mes": [
        for_all(
            "if the group cannot afford the good, its poorest member paid more than 1 / k for each unit",
            "alpha / n - b > u / k",
            [*GROUP, "s > 0", "k * b < s", "u + s <= q"],
            where=QUOTA,
        ),
        for_all(
            "until a member pays more than that, each has s / k, so the good is affordable at that price",
            "alpha / n - spent >= s / k",
            [*GROUP, "s > 0", "spent <= u / k", "u + s <= q"],
            where=QUOTA,
        ),
        for_all(
            "a member with utility below q who pays at most that has money left for common cake",
            "alpha / n - spent > 0",
            [*GROUP, "spent <= u / k", "u < q"],
            where=QUOTA,
        ),
    ],
    "sized-greedy": [
        for_all(
            "a round that adds at most t keeps the size within alpha / n for each agent removed",
            "used + added <= (removed + k) * alpha / n",
            [*GROUP, "added <= t", "t <= q", "used <= removed * alpha / n"],
            where=QUOTA,
        ),
    ],
    "sized-implications": [
        for_all(
            "a member who is a good short of s(T) is that good short of the quota, and below s(T)",
            "u + s <= q and u < t",
            ["s > 0", "u + s <= t", "t <= q"],
        ),
        for_all(
            "with unit sizes, a member with at most t - 1 is a good short of the quota, and below it",
            "u + 1 <= q and u < q",
            ["u <= t - 1", "t <= q"],
        ),
    ],
}
