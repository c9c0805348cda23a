"""A certificate's data as Coq terms. Only numbers become terms, and a user's text only comments."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from typing import Any

from ejrm.certificates.checker import Election, array, index, require

# Coq reads a list by recursion, so a long one is written in parts.
_MOST_ITEMS = 200


def rational(value: Fraction | int) -> str:
    if value.denominator == 1 and value >= 0:
        return str(value)
    return f"({value.numerator} # {value.denominator})"


def listed(items: Iterable[object], gap: str = " ") -> str:
    texts = list(map(str, items))
    parts = [f";{gap}".join(texts[i : i + _MOST_ITEMS]) for i in range(0, len(texts), _MOST_ITEMS)]
    return f"[{''.join(parts)}]" if len(parts) < 2 else f"([{f'] ++{gap}['.join(parts)}])"


def rationals(values: Iterable[Fraction]) -> str:
    return f"{listed(map(rational, values))}%Q"


def comment(text: str) -> str:
    """Whatever could end the comment, open a string or control a terminal is written as its code point."""
    return f"(* {''.join(c if c.isalnum() or c in ' -_.,:/+' else f'<U+{ord(c):04X}>' for c in text)} *)"


def tree(e: Election, nodes: Any) -> str:
    """A tree of cases, given in preorder, as a `Tree` of Cases.v."""
    words, missing = [], [1]
    for node in array(nodes):
        require(missing[-1], "a tree has nodes after its end")
        missing[-1] -= 1
        if node is None:
            words.append("Leaf")
            while len(missing) > 1 and not missing[-1]:
                missing.pop()
                words[-1] += ")"
        else:
            question, atom = ("Approved", array(node, 1)[0]) if type(node) is list else ("About", node)
            words.append(f"({question} {index(atom, len(e.atoms))}")
            missing.append(2)
    require(missing == [0], "a tree leaves cases open")
    return " ".join(words)
