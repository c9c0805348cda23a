"""Limits on input, far above real use. docs/reference/limits.md states them."""

from numbers import Real
from typing import Any

from ejrm.model.errors import InputError, quoted
from ejrm.support.work_limit import WorkLimit

FILE_BYTES = 128 * 2**20
NESTING = 32
ALIAS_VALUES = 1_000_000
GOODS = 100_000
DIGITS = 1_000_000
EXPONENT = 10_000
PARAMETERS = 20
EXPRESSION_LENGTH = 1_000
# Numbers and names in an expression, with its powers written out.
EXPRESSION_TERMS = 100
EXPANDED_VOTERS = 10_000_000
# Priced PAV has one linear piece for each unit of utility.
PRICED_BALLOT_SIZE = 10_000
# Bits of the common denominator, times the goods, cells and distinct ballots.
SCALED_BITS = 2_000_000_000
# A longer time limit, which no float or solver need be able to hold, is no limit.
SECONDS = 10**9


def time_limited(seconds: Any) -> WorkLimit:
    """The work limit for a user's `time_limit`."""
    if seconds is None:
        return WorkLimit()
    if not isinstance(seconds, Real) or seconds != seconds or seconds < 0:
        found = "a negative one" if isinstance(seconds, Real) and seconds < 0 else quoted(seconds)
        raise InputError(f"a time limit is a number of seconds, at least 0; found {found}")
    return WorkLimit(float(seconds) if seconds < SECONDS else None)
