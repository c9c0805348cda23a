"""Section 4.1: the proportionality degree that EJR-M and EJR-1 imply. Throughout, r is n / alpha."""

from __future__ import annotations

from proofs.claims import Evidence
from proofs.symbolic.evidence import for_all, identity

_ERROR = {"error": "delta * (t - 1) / t + t / (2 * n**2) + (t - 1 + delta) / n"}

STEPS: dict[str, list[Evidence]] = {
    "thm-4.3": [
        for_all(
            "at most a fraction j / t of the group is in the layers below j",
            "(ceiling(j * r) - 1) / ceiling(t * r) <= j / t",
            ["r > 0", "1 <= j <= t"],
        ),
        identity(
            "the layers add up to the bound",
            "Sum((t - j) / t, (j, 1, floor(t)))",
            "ejr_m_bound(t)",
            ["t >= 1"],
            integers="j",
        ),
        for_all("any further members are above the bound", "floor(t) >= ejr_m_bound(t)", ["t >= 1"]),
    ],
    "bounds-compared": [
        identity("the two forms of the EJR-1 bound", "ejr_1_bound(t)", "(t - 1)**2 / (2 * t)", ["t >= 1"]),
        for_all("the EJR-M bound is higher", "ejr_m_bound(t) > ejr_1_bound(t)", ["t > 1"]),
        for_all(
            "both lie within 1 below t / 2",
            "t / 2 - 1 < ejr_1_bound(t) and ejr_m_bound(t) < t / 2",
            ["t >= 1"],
        ),
    ],
    "claim-1": [
        for_all(
            "the first m + 1 terms average at least (t - 1) / 2, which covers both cases of the proof",
            "t - 1 + Sum(x - i / r, (i, 0, m - 1)) >= (m + 1) * (t - 1) / 2",
            ["t >= 1", "m >= 1", "r > 0", "0 <= t - 1 - x <= 1 / r", "x - (m - 1) / r >= 0"],
            integers="i m",
        ),
        for_all(
            "they are at least a fraction 1 - 1 / t of the sequence",
            "(1 + ceiling(t * r) - ceiling(r)) / ceiling(t * r) >= 1 - 1 / t",
            ["r > 0", "t >= 1"],
        ),
        for_all(
            "so zeros at the end leave the bound",
            "fraction * (t - 1) / 2 >= ejr_1_bound(t)",
            ["t >= 1", "fraction >= 1 - 1 / t"],
        ),
    ],
    "thm-4.5": [
        for_all(
            "the next guarantee after t - 1 is lower by at most 1/r, as Claim 1 needs",
            "0 < t - (ceiling(t * r) - 1) / r <= 1 / r",
            ["r > 0", "t >= 1"],
        ),
        for_all(
            "the guarantees from the ceil(r)-th member on are not negative",
            "j / r - 1 >= 0",
            ["r > 0", "j >= ceiling(r)"],
        ),
        for_all(
            "further members, above t - 1, keep the average above the bound",
            "y * u + (1 - y) * v > ejr_1_bound(t)",
            ["t >= 1", "u > t - 1", "v > ejr_1_bound(t)", "0 <= y <= 1"],
        ),
    ],
    "thm-4.6": [
        for_all(
            "the best member of an x-cohesive group gets more than x - 1",
            "(j - r) / r + delta > x - 1",
            ["r > 0", "delta > 0", "j >= x * r"],
        ),
        identity(
            "the sum of the utilities, from agent k = ceil(r) on",
            "Sum((i - r) / r + delta, (i, k, n))",
            "(n - k + 1) * ((k + n - 2 * r) / (2 * r) + delta)",
            ["r > 0", "k <= n"],
            integers="i k n",
        ),
        for_all(
            "that sum's bound",
            "(n - k + 1) * ((k + n - 2 * r) / (2 * r) + delta)"
            " <= (n - r + 1)**2 / (2 * r) + delta * (n - r + 1)",
            ["r > 0", "delta > 0", "r <= k <= r + 1", "k <= n"],
        ),
        identity(
            "the average's bound is the theorem's plus the error term",
            "((n - r + 1)**2 / (2 * r) + delta * (n - r + 1)) / n",
            "ejr_1_bound(t) + error",
            ["t >= 1", "n >= 1"],
            where={"r": "n / t", **_ERROR},
        ),
        for_all(
            "a large n and a small delta bring the error within epsilon",
            "error <= epsilon",
            ["t >= 1", "n >= 1", "0 < delta < 1", "delta <= epsilon / 2", "n * epsilon >= 3 * t"],
            where=_ERROR,
        ),
    ],
}
