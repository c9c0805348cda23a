"""Appendix B: the best degree that any rule can have, and Priced PAV, which attains it. Here t is k + z."""

from __future__ import annotations

from proofs.claims import Evidence
from proofs.paper.algebra.pav import HARMONIC
from proofs.symbolic.evidence import for_all, identity

_FRACTION = ["k >= 1", "0 <= z < 1"]
_GAP = [*_FRACTION, "q > 0", "0 < gamma < 1 - z"]
_PARTS = {"core": "q * ((k + 1) * z + k * gamma)", "part": "q * (1 - z - gamma)", "alpha": "k + 1 - gamma"}
# The line through 1 / (u + 1) at u = s and at u = s + 1. Between them it is p(u) = h(u + 1) - h(u).
_CHORD = {"chord(s, u)": "1 / (s + 1) - (u - s) / ((s + 1) * (s + 2))"}
_COHESIVE = [*_FRACTION, "price > 0", "size >= (k + z) * price"]

_ALL_SELECTED = for_all(
    "a group whose common bundle is all selected has t each, which is above the bound",
    "u > optimal_bound(t)",
    ["u >= t >= 1"],
)

STEPS: dict[str, list[Evidence]] = {
    "thm-b.1": [
        identity("the number of agents is q alpha", "core + (k + 1) * part", "q * alpha", where=_PARTS),
        identity("each M_i has q t members", "core + k * part", "q * (k + z)", where=_PARTS),
        for_all("at most k goods fit", "m <= k", [*_GAP, "m <= alpha"], integers="k m", where=_PARTS),
        for_all(
            "a group whose goods are all left out averages at most the bound + gamma",
            "k * (core + (k - 1) * part) / (core + k * part) <= optimal_bound(k + z) + gamma",
            _GAP,
            integers="k",
            where=_PARTS,
        ),
        for_all(
            "the bound rises with t no faster than twice t does, so rational t suffice",
            "0 <= optimal_bound(k + y) - optimal_bound(k + z) <= 2 * (y - z)",
            [*_FRACTION, "z <= y < 1"],
            integers="k",
        ),
    ],
    "priced-pav": [
        identity(
            "a good adds p(u) = h(u + 1) - h(u), which at u = k + z is the chord of 1 / (u + 1) from k",
            "h(k + 1, z) - h(k, z)",
            "chord(k, k + z)",
            ["k >= 0", "0 <= z <= 1"],
            where={"h(k, z)": "H(k) + z / (k + 1)", **_CHORD},
            functions=HARMONIC,
        ),
        for_all(
            "an agent with m goods, cake c and utility k + z accounts for at most 1 of all losses",
            "(m * chord(k - 1, k - 1 + z) if k >= 1 else 0) + c / (k + 1) <= 1",
            ["k >= 0", "0 < z <= 1", "0 <= m <= k", "c >= 0", "m + c == k + z"],
            where=_CHORD,
        ),
        for_all(
            "so does one whose whole utility k is all goods",
            "k * chord(k - 1, k - 1) <= 1",
            ["k >= 1"],
            where=_CHORD,
        ),
        for_all("so the size s is at most alpha", "s <= alpha", ["alpha > 0", "n > 0", "s * n / alpha <= n"]),
        for_all(
            "a little cake gains at least p(u) for each unit",
            "1 / (k + 1) >= chord(k, k + z)",
            ["k >= 0", "0 <= z < 1"],
            where=_CHORD,
        ),
        for_all(
            "p is convex: it lies above the chord from any other whole j",
            "chord(k, k + z) >= chord(j, k + z)",
            ["k >= 0", "0 <= z <= 1", "j >= 0", "j <= k - 1 or j >= k + 1"],
            where=_CHORD,
        ),
        identity(
            "a chord's average over a group is its value at the group's average",
            "y * chord(j, u) + (1 - y) * chord(j, v)",
            "chord(j, y * u + (1 - y) * v)",
            ["j >= 0"],
            where=_CHORD,
        ),
        for_all(
            "in a largest maximiser, what is unselected gains less than its price n / alpha, so the group's "
            "average u is above the bound",
            "u > optimal_bound(k + z)",
            [*_COHESIVE, "size * chord(k - 1, u) < price"],
            integers="k",
            where=_CHORD,
        ),
        _ALL_SELECTED,
    ],
    "thm-b.2": [
        identity(
            "Priced PAV's gain p is 1 / t at the bound",
            "chord(k - 1, optimal_bound(k + z))",
            "1 / (k + z)",
            _FRACTION,
            integers="k",
            where=_CHORD,
        ),
        for_all(
            "so if no unselected common unit gains more than its price n / alpha, the average u meets the bound",
            "u >= optimal_bound(k + z)",
            [*_COHESIVE, "size * chord(k - 1, u) <= price"],
            integers="k",
            where=_CHORD,
        ),
        _ALL_SELECTED,
    ],
}
