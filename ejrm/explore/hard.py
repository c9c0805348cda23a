"""Instances that refute plausible statements, and that random search rarely finds.

Each carries the allocation that shows its point. `counterexamples.hard` states and checks their properties.
"""

from __future__ import annotations

from dataclasses import replace

from flint import fmpq

from ejrm.explore.matrix import ApprovalMatrix
from ejrm.model.numbers import ONE, ZERO


def _atoms(text: str) -> int:
    """The bits of atoms numbered from 1, written as "1-3 5"."""
    ranges = [part.split("-") for part in text.split()]
    return sum((1 << int(ends[-1])) - (1 << int(ends[0]) - 1) for ends in ranges)


def _matrix(alpha: str, goods: int, cells: str, ballots: dict[str, int], selected: str) -> ApprovalMatrix:
    """The goods are numbered first, and then the cells."""
    lengths = tuple(map(fmpq, cells.split()))
    parts = tuple(fmpq(_atoms(selected) >> atom & 1) for atom in range(goods + len(lengths)))
    rows = tuple((_atoms(ballot), count) for ballot, count in ballots.items())
    return ApprovalMatrix(goods, lengths, rows, fmpq(alpha), parts)


MES_CAKE_NOT_CORE = replace(
    _matrix("1", 0, "1 1 1 1", {"2 4": 1, "1 3 4": 1, "2 3": 1}, ""),
    selected=(fmpq(1, 3), fmpq(2, 3), ZERO, ZERO),
)
MNW_CAKE_NOT_CORE = _matrix("2", 0, "1 1 1 1", {"1 4": 1, "2": 1, "3 4": 1}, "2 4")
# The default tie-breaking prefers early goods, so the two that the failing outcome omits come last.
PAV_NOT_CORE_8_SEATS = _matrix("8", 10, "", {"1 2 9": 1, "1 2 10": 1, "3-8": 2}, "1-8")
PAV_NOT_CORE = _matrix(
    "12", 15, "", dict.fromkeys(["1-4", "1-3 5", "1-3 6", "7-9", "10-12", "13-15"], 1), "1-3 7-15"
)
MES_NOT_FJR = _matrix(
    "11", 13, "", {f"1-4 {own}": 3 for own in range(8, 13)} | {"5-12": 3, "5-7": 3, "13": 1}, "1-7"
)
PHRAGMEN_NOT_EJR = _matrix("12", 14, "", {"1-3": 2, "1 2 4": 2, "3-14": 6, "4-14": 5, "5-14": 9}, "3-14")
SEQUENTIAL_PAV_NOT_JR = _matrix(
    "10",
    11,
    "",
    {"1 2": 81, "1 3": 81, "2": 80, "3": 80, "4 5": 81, "4 6": 81, "5": 80, "6": 80}
    | {"7 8": 49, "7 9": 49, "7 10": 49, "8": 96, "9": 96, "10": 96, "11": 120},
    "1-10",
)
# Two stars. A row is a centre, then twice a leaf and its partner.
EJR_M_VS_STRONG_EJR_1 = _matrix(
    "6",
    10,
    "3/5 2/5 " * 4 + "1/10",
    {"1 3 12 14": 5, "1 2 9 10 12 19": 2, "2 11": 3, "3 4 9 10 14 19": 2, "4 13": 3}
    | {"5 7 16 18": 5, "5 6 9 10 16 19": 2, "6 15": 3, "7 8 9 10 18 19": 2, "8 17": 3},
    "1 4 5 8 11 12 15 16",
)
# Eight leaves, then the centres of four stars.
EJR_M_VS_DEGREE = _matrix(
    "28/5",
    10,
    "1/5 " * 8,
    {f"1 2 {own} {own + 8}": 1 for own in range(3, 11)}
    | {f"{own} {own + 4} {own + 8} {own + 12}": 5 for own in range(3, 7)},
    "3-6 11-18",
)
_ALL = (
    MES_CAKE_NOT_CORE,
    MNW_CAKE_NOT_CORE,
    PAV_NOT_CORE_8_SEATS,
    PAV_NOT_CORE,
    MES_NOT_FJR,
    PHRAGMEN_NOT_EJR,
    SEQUENTIAL_PAV_NOT_JR,
    EJR_M_VS_STRONG_EJR_1,
    EJR_M_VS_DEGREE,
)


def hard_matrices(kind: str | None, allocated: bool, sized: bool) -> list[ApprovalMatrix]:
    """Those that can be of this kind and keep their point: padded with what nobody approves, or scaled."""
    cases = []
    for matrix in _ALL:
        if not matrix.goods and (kind == "mixed" or (sized and kind is None)):
            matrix = matrix.with_unapproved_good()
        if not matrix.lengths and kind == "mixed":
            matrix = replace(matrix, lengths=(ONE,), selected=(*(matrix.selected or ()), ZERO))
        matrix = matrix.scaled(fmpq(2)) if sized else matrix
        if matrix.is_valid(kind):
            cases.append(matrix if allocated else replace(matrix, selected=None))
    return cases
