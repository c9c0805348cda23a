"""Times for proofs about PAV with any number of voters. Those for the core should take under a minute each."""

from sympy import Rational

from ejrm.definitions.axiom import axiom_named
from ejrm.definitions.rule import rule_named
from ejrm.engines.bounded import pav
from ejrm.engines.bounded.statement import Statement
from ejrm.support.work_limit import WorkLimit
from tests.benchmarks.harness import measure, print_header, print_row

# The first two are from Peters (arXiv:2501.18304).
_CASES = [("core", 7, "proved"), ("core", 8, "refuted"), ("ejr", 7, "proved"), ("ejr+", 7, "proved")]
_GOODS = 10


def task(axiom, seats):
    claim = Statement(axiom_named(axiom), (), rule_named("pav"), None, None, _GOODS, "goods", Rational(seats))
    return lambda: "refuted" if any(case(WorkLimit()) for case in pav.cases(claim)) else "proved"


def run(timeout, have_data):
    """Returns whether the answers are the known ones. The public data is not needed."""
    print_header("Proofs about PAV", "Axiom", "Seats", "Goods", "ejrm", "Answer")
    agreed = True
    for axiom, seats, known in _CASES:
        result = measure(task, axiom, seats, timeout=timeout)
        print_row(axiom, str(seats), str(_GOODS), str(result), str(result.answer))
        agreed &= result.answer in (known, None)
    return agreed
