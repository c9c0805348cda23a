"""Which axioms imply which."""

from __future__ import annotations

from functools import cache

_ALWAYS = (
    ("core", "fjr"),
    ("fjr", "ejr-m"),
    ("cake-ejr", "ejr-m"),
    ("ejr-m", "ejr"),  # Proposition 3.4
    ("ejr-m", "pjr-m"),
    ("ejr-m", "ejr-up-to-any"),
    ("ejr+", "ejr-up-to-any"),
    ("ejr-up-to-any", "ejr-up-to-one"),
)
_UNIT_SIZES = (
    ("cake-ejr", "strong-ejr-1"),
    ("ejr+", "strong-ejr-1"),
    ("ejr", "ejr-1"),  # floor(t) > t - 1
    ("strong-ejr-1", "ejr-1"),
    ("ejr-1", "pjr-1"),
    ("pjr-m", "pjr-1"),
)
# All utilities are then integers, and the variants for mixed goods fall together.
_UNIT_SIZES_WITHOUT_CAKE = (
    ("ejr+", "ejr"),
    ("ejr-1", "ejr-m"),
    ("ejr-1", "strong-ejr-1"),
    ("pjr-1", "pjr"),
    ("pjr", "pjr-m"),
    ("pjr", "jr"),
)
# With sizes, these are two names for one axiom.
_SIZED = (("ejr", "ejr-m"), ("pjr", "pjr-m"), ("pjr-m", "pjr"))


@cache
def consequences(axiom: str, has_cake: bool, sized: bool = False) -> frozenset[str]:
    """The other axioms that hold wherever this one does, if they apply."""
    import networkx

    own = _SIZED if sized else _UNIT_SIZES if has_cake else _UNIT_SIZES + _UNIT_SIZES_WITHOUT_CAKE
    graph: networkx.DiGraph[str] = networkx.DiGraph(_ALWAYS + own)
    return frozenset(networkx.descendants(graph, axiom) if axiom in graph else ())
