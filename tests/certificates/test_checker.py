"""The checker, on certificates that were written by hand."""

import pytest

from ejrm.certificates.checker import InvalidError, verify
from tests.helpers import FIGURE_1

CAKE = {"goods": [], "cake": [["0", "9/10"]]}


def figure_1(allocation, verdicts, evidence, **claims):
    given = {"allocation": allocation, "verdicts": verdicts, "evidence": evidence}
    return {"version": 1, "instance": FIGURE_1.to_dict(), **given, **claims}


def test_a_witness_a_tree_and_a_run():
    evidence = {"ejr-m": {"group": [0], "t": "1", "bundle": {"0": "1"}}, "ejr-1": [0, None, 1, None, None]}
    run = {"rule": "mes", "steps": [[2, "9/10"]]}
    lines = verify(figure_1(CAKE, {"ejr-m": "violated", "ejr-1": "holds"}, evidence, run=run))
    assert lines[2:] == [
        "The allocation violates EJR-M (Definition 3.3).",
        "The allocation satisfies EJR-1 (Definition 3.1).",
        "The allocation is an outcome of Generalized MES, under some tie-breaking."
        " Cake is compared by its length in each cell.",
    ]


def test_counting_does_not_close_a_case_with_a_violation():
    with pytest.raises(InvalidError, match="counting does not rule out"):
        verify(figure_1(CAKE, {"ejr-m": "holds"}, {"ejr-m": [0, None, 1, None, None]}))
