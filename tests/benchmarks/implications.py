"""Times for proving implications between axioms, for all instances up to a size."""

from ejrm.definitions.axiom import axiom_named
from ejrm.engines.bounded import implications
from ejrm.engines.bounded.statement import Statement
from ejrm.support.work_limit import WorkLimit
from tests.benchmarks.harness import measure, print_header, print_row

_CASES = [
    ("ejr-m", "ejr-1", 5, 5),
    ("ejr", "ejr-1", 5, 5),
    ("ejr+", "strong-ejr-1", 5, 5),
    ("ejr-m", "pjr-m", 5, 5),
    ("core", "fjr", 5, 5),
    ("fjr", "ejr-m", 4, 4),
]


def task(assume, axiom, ballots, goods):
    cases = implications.cases(
        Statement(axiom_named(axiom), (axiom_named(assume),), ballots=ballots, goods=goods)
    )
    return lambda: "refuted" if any(case(WorkLimit()) for case in cases) else "proved"


def run(timeout, have_data):
    print_header("Implications, with cake", "Assumption", "Conclusion", "Ballots", "Goods", "ejrm", "Answer")
    for case in _CASES:
        result = measure(task, *case, timeout=timeout)
        print_row(*map(str, case), str(result), str(result.answer))
