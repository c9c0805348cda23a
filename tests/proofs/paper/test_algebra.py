"""The symbolic steps of the paper's claims hold, can fail, and do not depend on what ran before."""

import random
import runpy
from importlib import import_module
from pathlib import Path
from pkgutil import iter_modules

import pytest
from sympy import Rational

from counterexamples import FalseClaimError
from ejrm.definitions import bounds
from proofs.paper import algebra

SECTIONS = [import_module(f"{algebra.__name__}.{module.name}") for module in iter_modules(algebra.__path__)]
STEPS = {claim: steps for section in SECTIONS for claim, steps in section.STEPS.items()}
EVERY_STEP = [(claim, index) for claim, steps in STEPS.items() for index in range(len(steps))]
A_LITTLE = Rational(1, 1000)


def details(order):
    return {(claim, index): STEPS[claim][index].run(False) for claim, index in order}


def assert_refuted(steps):
    """Values must be found that break a step: running out of work is not enough."""
    with pytest.raises(FalseClaimError, match=r"refuted by|does not follow"):
        [step.run(False) for step in steps]


@pytest.mark.parametrize("claim", STEPS)
def test_every_step_is_proved(claim):
    assert STEPS[claim]
    for step in STEPS[claim]:
        assert step.kind == "symbolic"
        assert "proved" in step.run(False)


@pytest.mark.slow
def test_the_order_of_the_steps_changes_nothing():
    first, second = (details(random.Random(seed).sample(EVERY_STEP, len(EVERY_STEP))) for seed in (1, 2))
    assert first == second


@pytest.mark.parametrize(
    ("name", "shift", "claim"),
    [
        # A guarantee is stronger if it is higher, and a limit on guarantees if it is lower.
        ("ejr_m_bound", A_LITTLE, "thm-4.3"),
        ("ejr_m_bound", -A_LITTLE, "thm-4.7"),
        ("ejr_1_bound", A_LITTLE, "claim-1"),
        ("ejr_1_bound", A_LITTLE, "thm-4.5"),
        ("ejr_1_bound", -A_LITTLE, "thm-4.6"),
        ("mes_upper_bound", -A_LITTLE, "mes-degree"),
        ("pav_bound", A_LITTLE, "thm-4.8"),
        ("pav_bound", Rational(1, 10), "thm-4.8"),
        ("optimal_bound", -A_LITTLE, "thm-b.1"),
        ("optimal_bound", A_LITTLE, "priced-pav"),
        ("optimal_bound", A_LITTLE, "thm-b.2"),
    ],
)
def test_a_slightly_stronger_bound_is_refuted(monkeypatch, name, shift, claim):
    right = getattr(bounds, name)
    monkeypatch.setattr(bounds, name, lambda t: right(t) + shift)
    assert_refuted(STEPS[claim])


@pytest.mark.parametrize(
    ("file", "right", "wrong", "claim"),
    [
        ("notions.py", ', "alpha == x * n"', ', "alpha > 0"', "prop-3.2"),
        ("notions.py", '"m >= floor(t) or', '"m > floor(t) or', "prop-3.4"),
        ("greedy_and_mes.py", ', "size * b < 1"', "", "thm-3.13"),
        ("pav.py", '"y >= 0", "y <= 1", ', '"y >= 0", ', "lem-3.17"),
        ("pav.py", "H(x) + 1 / (x + 1))", "H(x) + 1 / (x + 2))", "thm-3.18"),
        ("degree_bounds.py", "(j, 1, floor(t))", "(j, 1, ceiling(t))", "thm-4.3"),
        ("degree_rules.py", ', "r * (1 - z) >= 1"', ', "r >= 2"', "thm-4.7"),
        ("optimal_degree.py", ', "j <= k - 1 or j >= k + 1"', "", "priced-pav"),
        ("optimal_degree.py", "u) < price", "u) <= price", "priced-pav"),
    ],
)
def test_a_lost_hypothesis_or_a_slip_is_refuted(tmp_path, file, right, wrong, claim):
    source = Path(algebra.__file__).with_name(file).read_text()
    assert source.count(right) == 1
    (tmp_path / file).write_text(source.replace(right, wrong))
    assert_refuted(runpy.run_path(str(tmp_path / file))["STEPS"][claim])
