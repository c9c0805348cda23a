"""Limits on input, far above real use. docs/limits.md states them."""

FILE_BYTES = 128 * 2**20
NESTING = 32
ALIAS_VALUES = 1_000_000
GOODS = 100_000
DIGITS = 1_000_000
EXPONENT = 10_000
EXPANDED_VOTERS = 10_000_000
# Priced PAV has one linear piece for each unit of utility.
PRICED_BALLOT_SIZE = 10_000
# Bits of the common denominator, times the goods, cells and distinct ballots.
SCALED_BITS = 2_000_000_000
