"""Times on mixed goods, where there is no peer, and their growth with the number of voters."""

import tempfile
from functools import partial
from pathlib import Path
from random import Random

import ejrm
from ejrm.model.numbers import spell
from tests.benchmarks.harness import measure, print_header, print_row
from tests.benchmarks.inputs import ELECTIONS, build, election_path

_SYNTHETIC = ["10,000 agents, one interval", "10,000 agents, up to two intervals", "Theorem 4.6"]
_REAL = [f"{name}, {part} divisible" for name in ELECTIONS for part in ("half", "all")] + [
    "00037-00000002.cat"
]
_LARGE_OPTIMA = [("Lodz", "mnw"), ("Lodz, half divisible", "pav"), ("Lodz, all divisible", "priced-pav")]


def task(name, what):
    """The checks and the degree are for the instance's own allocation, or else for that of MES."""
    instance = build(name)
    if what == "mes":
        return lambda: _longest_denominator(ejrm.solve(instance, "mes").allocation)
    if what in ("greedy-ejr-m", "pav", "mnw", "priced-pav"):
        return lambda: ejrm.solve(instance, what).finished
    allocation = instance.allocation or ejrm.solve(instance.replace(), "mes").allocation
    if what == "checks":
        return lambda: ejrm.check_all(instance, allocation).status
    return lambda: ejrm.degree(instance, allocation, what or None) is not None


def growth_task(path, what):
    load = partial(ejrm.load, path, alpha=30)
    if what == "reading":
        return lambda: load().n
    instance = load()
    if what == "MES":
        return lambda: ejrm.solve(instance, "mes").exact
    allocation = ejrm.solve(instance.replace(), "mes").allocation
    return lambda: ejrm.check_all(instance, allocation).status


def _longest_denominator(bundle):
    return max((len(spell(end.q)) for interval in bundle.cake for end in interval), default=1)


def _seconds(measurement):
    return str(measurement) if measurement.failure else f"{measurement.seconds:.2f} s"


def run(timeout, with_data):
    timed = partial(measure, timeout=timeout)
    columns = [
        "MES",
        "GreedyEJR-M",
        "Three checks",
        "Degree, t = 2",
        "Degree, every t",
        "Peak memory",
        "MES digits",
    ]
    print_header("Mixed goods", "Instance", *columns)
    for name in _REAL * with_data + _SYNTHETIC:
        row = [timed(task, name, what) for what in ("mes", "greedy-ejr-m", "checks", "2", "")]
        print_row(name, *map(_seconds, row), f"{max(m.megabytes or 0 for m in row):.0f} MB", row[0].answer)
    print_header("Certified optima: 200 agents, 20 goods, 30 cells", "Seed", "PAV", "MNW", "Priced PAV")
    for seed in range(3):
        print_row(
            seed,
            *(_seconds(timed(task, f"200 agents, {seed}", rule)) for rule in ("pav", "mnw", "priced-pav")),
        )
    if with_data:
        print_header("Certified optima on Lodz", "Instance", "Rule", "Time", "Peak memory")
        for name, rule in _LARGE_OPTIMA:
            measurement = timed(task, name, rule)
            print_row(name, rule, _seconds(measurement), f"{measurement.megabytes or 0:.0f} MB")
        _growth(timed)


def _growth(timed):
    print_header("Ten times the voters", "Task", "14,897 voters", "148,970 voters", "Time ratio")
    with tempfile.TemporaryDirectory() as folder:
        paths = [_perturbed_copies(Path(folder, f"{copies}.pb"), copies) for copies in (1, 10)]
        for what in ("reading", "MES", "checks"):
            small, large = (timed(growth_task, path, what) for path in paths)
            print_row(what, small, large, f"{large.seconds / small.seconds:.1f}x")


def _perturbed_copies(path, copies):
    """Each copy of a voter approves one more random project, so that copies do not simply merge."""
    instance, random = ejrm.load(election_path("Praga-Poludnie"), alpha=30), Random(0)
    agents = [ejrm.Agent({*agent.goods, random.choice(instance.goods)}) for agent in instance.agents * copies]
    ejrm.save(instance.replace(agents=agents), path)
    return path
