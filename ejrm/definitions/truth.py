"""Reading the answer of a user's check. Python finds most things true, the text "violated" among them."""

from __future__ import annotations

import sys
from collections.abc import Iterable

from sympy.logic.boolalg import BooleanAtom

from ejrm.definitions.verdict import Answer
from ejrm.model.errors import InputError, quoted


def truth(answer: object) -> bool:
    """The value of a type whose truth is meant. An undecided verdict raises UndecidedError."""
    numpy = sys.modules.get("numpy")
    if isinstance(answer, bool | BooleanAtom | Answer) or (numpy and isinstance(answer, numpy.bool_)):
        return bool(answer)
    raise InputError(f"a check must return True, False or a verdict, not {_described(answer)}")


def _described(answer: object) -> str:
    if answer is None:
        return "None"
    if isinstance(answer, str):
        return f"the text {quoted(answer)}; compare it, as in status == 'holds'"
    if isinstance(answer, Iterable):
        return f"a {type(answer).__name__}; combine its items, as with all(...)"
    if callable(answer) and not hasattr(answer, "free_symbols"):
        return "a function; call it"
    return f"a value of type {type(answer).__name__}; compare it with what you expect"
