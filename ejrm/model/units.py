"""The common denominator in which the searches measure sizes, refused where it would fill the memory."""

from __future__ import annotations

from collections.abc import Iterable

from flint import fmpz

from ejrm.model import limits
from ejrm.model.errors import InputError


def common_unit(denominators: Iterable[int | fmpz], numbers: int) -> int:
    """The least common multiple, in which so many numbers are about to be written out."""
    most_bits = limits.SCALED_BITS // max(1, numbers)
    level = [fmpz(denominator) for denominator in {1, *map(int, denominators)}]
    # Pairing keeps the operands balanced, and so the time near linear.
    while max(part.bit_length() for part in level) <= most_bits:
        if len(level) == 1:
            return int(level[0])
        paired = [one.lcm(other) for one, other in zip(level[::2], level[1::2])]
        level = paired + level[2 * len(paired) :]
    raise InputError(
        f"the fractions have a common denominator of more than {most_bits:,} bits, the limit for {numbers:,} "
        "goods, cells and distinct ballots; round endpoints, weights, alpha and t to a common grid, such as "
        "six decimals"
    )
