"""Times for proving statements about MES and GreedyEJR-M by symbolic runs."""

import ejrm
from tests.benchmarks.harness import measure, print_header, print_row

_CASES = [
    ("mes", "strong-ejr-1", 2),
    ("mes", "ejr-beta:9/10", 2),
    ("mes", "core", 0),
    ("greedy-ejr-m", "ejr-m", 2),
]


def task(rule, axiom, goods):
    return lambda: ejrm.prove(axiom, rule=rule, agents=3, goods=goods).status


def run(timeout, have_data):
    """The public data is not needed."""
    print_header("Rules for 3 agents and any cake", "Rule", "Axiom", "Goods", "ejrm", "Result")
    for rule, axiom, goods in _CASES:
        result = measure(task, rule, axiom, goods, timeout=timeout)
        print_row(rule, axiom, str(goods), str(result), str(result.answer))
