"""Raising z3's limit of work."""

import pytest

import ejrm
from proofs import for_all, identity, induction
from proofs.symbolic import solving


@pytest.mark.parametrize(
    "step",
    [
        lambda **effort: for_all("", "x * x + y * y >= 2 * x * y", **effort),
        lambda **effort: identity("", "Max(x, y) + Min(x, y)", "x + y", **effort),
        lambda **effort: induction("", "n * n >= n", **effort),
    ],
)
def test_more_effort_decides_a_step_that_the_limit_left_open(step, monkeypatch):
    monkeypatch.setattr(solving, "_PORTFOLIO", [(method, 10) for method, _ in solving._PORTFOLIO])
    with pytest.raises(ejrm.UndecidedError, match="raise it with effort=10,"):
        step().run(False)
    assert step(effort=1000).run(False).startswith("proved")


@pytest.mark.parametrize("effort", [0, "1/2", 1001])
def test_a_bad_effort_is_refused(effort):
    with pytest.raises(ejrm.InputError, match="effort"):
        for_all("", "x <= x", effort=effort)
