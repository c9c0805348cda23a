"""Numbers are read exactly, and rounded only for display."""

from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from sympy import Float, Rational

import ejrm
from ejrm.model.numbers import approximate
from tests.helpers import FIGURE_1


@pytest.mark.parametrize(
    "length", ["0.9", "9/10", " 9 / 10 ", "9e-1", ".90", Fraction(9, 10), Decimal("0.9"), Rational(9, 10)]
)
def test_spellings_of_one_number(length):
    cake = FIGURE_1.replace(cake=length).cake
    assert isinstance(cake, Rational)
    assert cake == Rational(9, 10)


@pytest.mark.parametrize("length", [0.9, np.float64(0.9), Float(0.9)])
def test_a_float_is_refused_with_its_exact_spelling(length):
    with pytest.raises(ejrm.InputError, match=r'float.*"0\.9"'):
        FIGURE_1.replace(cake=length)


@pytest.mark.parametrize(
    "text", ["1/0", "nan", "inf", "", "0x10", "1_0", "2**3", "__import__('os')", True, None]
)
def test_other_values_are_not_numbers(text):
    with pytest.raises(ejrm.InputError, match=r"^alpha: "):
        FIGURE_1.replace(alpha=text)


@pytest.mark.parametrize(
    ("value", "text"),
    [
        ("2/3", "0.666667"),
        ("1/4", "0.25"),
        (100, "100"),
        (0, "0"),
        ("1e9000", "1e+9000"),
        ("3e-9000", "3e-9000"),
    ],
)
def test_rounding_for_display(value, text):
    assert approximate(value) == text
