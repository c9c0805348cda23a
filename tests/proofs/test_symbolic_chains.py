"""Long flat expressions are read, and regrouping them keeps their value."""

import re
from random import Random

import pytest
import sympy

from proofs import FalseClaimError, for_all, identity
from proofs.symbolic.chains import regrouped

NAMES = [f"x{i}" for i in range(600)]
# Each is true with 0 for {}, and false with 1.
LONG = {
    "sum": " + ".join(["x"] * 4000) + " == 4000 * x + {}",
    "difference": " - ".join(["x"] * 600) + " == -598 * x + {}",
    "names": " + ".join(NAMES) + " == {} + " + " + ".join(reversed(NAMES)),
    "product": "x" + " * 2 / 2" * 600 + " == x + {}",
    "in a call": "floor(" + " + ".join(["floor(x)"] * 600) + ") == 600 * floor(x) + {}",
    "in a Sum": "Sum(" + " + ".join(["i"] * 600) + ", (i, 1, 3)) == 3600 + {}",
    "in a denominator": "600 / (" + " + ".join(["1"] * 600) + ") == 1 + {}",
    "conjunction": " and ".join(f"x + {i} > x + {{0}}" for i in range(1, 520)),
    "disjunction": " or ".join(f"x > x + {i}" for i in range(520)) + " or x >= x + {}",
    "comparisons": "x + {} < " + " < ".join(f"x + {i}" for i in range(1, 520)),
    "maximum": "2 ** Max(" + ", ".join(f"floor(x) - floor(x) - {i}" for i in range(600)) + ") == 1 + {}",
}


@pytest.mark.parametrize("text", LONG.values(), ids=LONG)
def test_a_long_step_is_decided(text):
    assert for_all("", text.format(0)).run(False).startswith("proved")
    with pytest.raises(FalseClaimError, match=r"^refuted|false as it stands"):
        for_all("", text.format(1)).run(False)


def test_a_long_sympy_sum():
    symbols = sympy.symbols(NAMES, real=True)
    x = symbols[0]
    assert identity("", sympy.Add(*symbols) + x * (x + 1), sympy.Add(*symbols) + x * x + x).run(False)


def test_a_long_product_still_needs_its_denominators():
    with pytest.raises(FalseClaimError, match="denominator y is not zero"):
        for_all("", "x" + " * 1" * 600 + " / y * y == x").run(False)


@pytest.mark.parametrize("seed", range(60))
def test_regrouping_keeps_the_value(seed):
    random = Random(seed)
    common = random.choice(["+-", "*/", "+-*/"])

    def chain(depth):
        signs = random.choices([*common * 60, "//", "%", "+", "*", "-"], k=150)
        operands = ["3", "-7", "+2", "5 ** 2", "2 ** -1", "- - 4", "abs(11)", "(6)"]
        return "13" + "".join(
            f" {sign} "
            + (f"(abs({chain(0)}) + 1)" if depth and random.random() < 0.01 else random.choice(operands))
            for sign in signs
        )

    def value(text):
        return eval(re.sub(r"\d+", r"exact(\g<0>)", text), {"exact": sympy.Integer})

    text = f"{chain(1)}, {chain(0)} if not {chain(0)} < {chain(0)} and True else {chain(0)}"
    assert regrouped(text) != text
    assert value(regrouped(text)) == value(text)
