"""Lines of a file with what became of them, for an `Account`."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import groupby
from operator import itemgetter


def line_runs(uses: Iterable[tuple[int, str]]) -> tuple[tuple[str, str], ...]:
    """Neighbouring lines with one use are joined."""
    runs = []
    for use, run in groupby(sorted(uses), itemgetter(1)):
        numbers = [number for number, _ in run]
        runs.append((f"line {numbers[0]}" if len(numbers) == 1 else f"lines {numbers[0]}-{numbers[-1]}", use))
    return tuple(runs)
