"""Section 4.2: the proportionality degree of the three rules. Throughout, r is n / alpha."""

from __future__ import annotations

from proofs.claims import Evidence
from proofs.paper.algebra.greedy_and_mes import COHESIVE
from proofs.paper.algebra.pav import TANGENTS
from proofs.symbolic.evidence import for_all, identity

STEPS: dict[str, list[Evidence]] = {
    "thm-4.7": [
        for_all(
            "for large whole r, the ceil((k + z) r) members of the target are too few for k + 1",
            "k * r + ceiling(z * r) <= (k + 1) * r - 1",
            ["0 <= z < 1", "r * (1 - z) >= 1"],
            integers="k r",
        ),
        identity(
            "the groups of case 1 add up to n",
            "(k * r - 1) + 1 + Sum((i - 1) * r, (i, 2, k - 1)) + k * r",
            "r * (k**2 + k + 2) / 2",
            ["k >= 2"],
            integers="i k",
        ),
        for_all(
            "in both cases, the target's s = ceil(t r) members average at most the bound + 2 k / (r t)",
            "(Sum(i * r, (i, 0, k - 1)) + (s - k * r + 1) * k) / s <= ejr_m_bound(t) + 2 * k / (r * t)",
            ["t >= 1", "r >= 2", "t * r <= s < t * r + 1"],
            integers="i",
            where={"k": "floor(t)"},
        ),
        for_all(
            "a large r brings that error within epsilon",
            "2 * floor(t) / (r * t) <= epsilon",
            ["t >= 1", "epsilon > 0", "r >= 2 / epsilon"],
        ),
    ],
    "mes-degree": [
        identity(
            "leaders with utilities 1 to ceil(t) average the upper bound",
            "Sum(i, (i, 1, ceiling(t))) / ceiling(t)",
            "mes_upper_bound(t)",
            ["t >= 1"],
            integers="i",
        )
    ],
    "thm-4.8": [
        for_all(
            "a group whose average u is at most the bound has a unit of its common bundle s unselected",
            "s - selected >= 1",
            ["s >= t >= 1", "selected <= u <= pav_bound(t)"],
        ),
        for_all(
            "it gains n / alpha from that unit, which is all that the proof of Theorem 3.18 needs",
            "tangents(size, total) >= n / alpha",
            [*COHESIVE, "t >= 1", "total <= size * pav_bound(t)"],
            where=TANGENTS,
        ),
    ],
}
