"""Which axioms imply which."""

from __future__ import annotations

from functools import cache

_ALWAYS = (
    ("cake-ejr", "ejr-m"),
    ("cake-ejr", "strong-ejr-1"),
    ("ejr-m", "ejr"),  # Proposition 3.4
    ("ejr", "ejr-1"),  # floor(t) > t - 1
    ("strong-ejr-1", "ejr-1"),
    ("ejr-m", "pjr-m"),
    ("ejr-1", "pjr-1"),
    ("pjr-m", "pjr-1"),
)
# Without cake all utilities are integers, and the variants for mixed goods fall together.
_WITHOUT_CAKE = (
    ("ejr+", "ejr"),
    ("ejr-1", "ejr-m"),
    ("ejr-1", "strong-ejr-1"),
    ("pjr-1", "pjr"),
    ("pjr", "pjr-m"),
    ("pjr", "jr"),
)


@cache
def consequences(axiom: str, has_cake: bool) -> frozenset[str]:
    """The other axioms that hold wherever this one does."""
    import networkx

    graph: networkx.DiGraph[str] = networkx.DiGraph(_ALWAYS if has_cake else _ALWAYS + _WITHOUT_CAKE)
    return frozenset(networkx.descendants(graph, axiom) if axiom in graph else ())
