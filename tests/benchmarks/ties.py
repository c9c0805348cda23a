"""Times for checking every tied outcome, on small instances with many runs."""

from pathlib import Path

import ejrm
from tests.benchmarks.harness import measure, print_header, print_row

_CASES = [("slow-greedy-check-all.yaml", "greedy-ejr-m", None), ("slow-mes-core-all.yaml", "mes", "core")]


def task(name, rule, axioms):
    instance = ejrm.load(Path(__file__).with_name("instances") / name)
    return lambda: ejrm.check_rule(instance, rule, axioms, all_outcomes=True).status


def run(timeout, have_data):
    """The instances are in this folder, so the public data is not needed."""
    print_header("Many tied runs", "Instance", "Rule", "Axioms", "ejrm", "Verdict")
    for name, rule, axioms in _CASES:
        result = measure(task, name, rule, axioms, timeout=timeout)
        print_row(name, rule, axioms or "default", str(result), str(result.answer))
