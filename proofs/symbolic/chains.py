"""Long sums and products as balanced trees. Python's parser and our own walks recurse once for each level."""

from __future__ import annotations

import keyword
import tokenize
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import reduce
from io import StringIO
from typing import TypeVar

Item = TypeVar("Item")

_LONGEST = 24
# How each operator opens a group that holds the rest of its chain: a - b + c is a + (0 - b + c).
_OPENING = {"+": "+ (", "-": "+ (0 -", "*": "* (", "/": "* (1 /"}


def fold(combine: Callable[[Item, Item], Item], items: Sequence[Item]) -> Item:
    """`reduce`, for an associative operation."""
    if len(items) <= _LONGEST:
        return reduce(combine, items)
    middle = len(items) // 2
    return combine(fold(combine, items[:middle]), fold(combine, items[middle:]))


def regrouped(line: str) -> str:
    """The same expression, with brackets in its long chains of + and -, or of * and /."""
    try:
        waiting = list(_chains(line))
    except (tokenize.TokenError, SyntaxError, IndexError):
        return line  # The parser says what is wrong.
    opens: set[int] = set()
    closes: Counter[int] = Counter()
    while waiting:
        operators, end = waiting.pop()
        if len(operators) > _LONGEST:
            middle = len(operators) // 2
            opens.add(operators[middle])
            closes[end] += 1
            waiting += [(operators[:middle], operators[middle]), (operators[middle + 1 :], end)]
    parts = (")" * closes[at] + (_OPENING[sign] if at in opens else sign) for at, sign in enumerate(line))
    return "".join(parts) + ")" * closes[len(line)]


def _chains(line: str) -> Iterator[tuple[list[int], int]]:
    """For each chain, the columns of its operators and of its end."""
    # For each open bracket, the operators of the sum and of the product that are being read.
    levels: list[tuple[list[int], list[int]]] = [([], [])]
    after_operand = False
    for kind, text, (_, column), *_ in tokenize.generate_tokens(StringIO(line + "\n").readline):
        sums, products = levels[-1]
        word = keyword.iskeyword(text) and text not in ("True", "False")
        operand = kind != tokenize.OP and kind != tokenize.NEWLINE and not word
        if text in ("(", "[", "{"):
            levels.append(([], []))
        elif after_operand and text in ("*", "/"):
            products.append(column)
        elif after_operand and not operand and text != "**":
            yield products.copy(), column
            products.clear()
            if text in ("+", "-"):
                sums.append(column)
            elif text not in ("//", "%"):
                yield sums.copy(), column
                sums.clear()
        if closing := text in (")", "]", "}"):
            levels.pop()
        after_operand = operand or closing
