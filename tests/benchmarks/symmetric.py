"""Times on the symmetric instances that theorists build by hand, each family at two sizes."""

from functools import partial
from random import Random

import ejrm
from tests.benchmarks import families
from tests.benchmarks.harness import measure, print_header, print_row


def _three_ballots(scale):
    ballots = families.approving([[0], [0, 1, 2], [1]], 3, 3)
    return families.with_counts(ballots, [scale, 3 * scale, scale])


def _all_but_a_pair(n):
    return families.approving([set(range(2 * n)) - {2 * i, 2 * i + 1} for i in range(n)], 2 * n, n)


# A title with a place for the size, the instance of a size, and the sizes.
_FAMILIES = [
    ("All but one of {} goods", families.all_but_one, (80, 160)),
    (
        "All but one of {} goods, counts 100, 300, 100",
        lambda n: families.with_counts(families.all_but_one(n), [100, 300, 100]),
        (80, 160),
    ),
    ("All but one of {} cells of cake", lambda n: families.as_cake(families.all_but_one(n)), (80, 160)),
    ("All but two neighbours of {} goods", lambda n: families.cycle(n, n - 2, n // 2), (80, 160)),
    ("All but one of {} pairs of goods", _all_but_a_pair, (80, 160)),
    ("A good for each pair of {} agents", lambda n: families.pairs(n, 5 * n // 6), (12, 24)),
    ("A quarter of a cycle of {} goods", lambda n: families.cycle(n, n // 4, 3 * n // 10), (40, 80)),
    ("Three ballots, counts 1, 3, 1 times {:,}", _three_ballots, (100, 10**9)),
    ("{} agents with a good each", lambda n: families.singletons(n, n // 2), (13, 26)),
    ("Projective plane of order {}", lambda q: families.projective_plane(q, 2 * q + 2), (5, 7)),
    (
        "Complement of the plane of order {}",
        lambda q: families.complement(families.projective_plane(q, q * (q + 1) // 2)),
        (3, 5),
    ),
    ("Laminar, depth {}", lambda depth: families.laminar(depth, 2 ** (depth - 1)), (5, 6)),
    ("All 3-subsets of {} goods", lambda m: families.k_subsets(m, 3, m // 2), (8, 16)),
    ("All but any two of {} goods", lambda m: families.k_subsets(m, m - 2, m // 2), (12, 24)),
    (
        "{} parties with overlap",
        lambda parties: families.overlapping_parties(parties, 4, 2 * parties),
        (6, 12),
    ),
]
_COLUMNS = {
    "GreedyEJR-M": "greedy-ejr-m",
    "Three checks": "checks",
    "Degree, every t": "degree",
    "Priced PAV": "priced-pav",
    "PAV": "pav",
    "All ties of GreedyEJR-M": "ties greedy-ejr-m",
    "All ties of PAV": "ties pav",
}


def task(family, size, what):
    """The job says whether it decided. The checks and the degree are for a seeded third of alpha."""
    instance = _FAMILIES[family][1](size)
    if what.startswith("ties "):
        return lambda: _decided(ejrm.check_rule(instance, what.removeprefix("ties "), all_outcomes=True))
    if what == "checks":
        return partial(lambda bundle: _decided(ejrm.check_all(instance, bundle)), _some_third(instance))
    if what == "degree":
        return partial(lambda bundle: ejrm.degree(instance, bundle) is not None, _some_third(instance))
    return lambda: ejrm.solve(instance, what).finished


def _some_third(instance):
    places = Random(0).sample(range(len(instance.goods) or int(instance.cake)), int(instance.alpha) // 3)
    if instance.goods:
        return ejrm.Bundle([instance.goods[place] for place in places])
    return ejrm.Bundle(cake=[(place, place + 1) for place in places])


def _decided(report):
    return all(verdict.status != "undecided" for verdict in report.verdicts.values())


def _cell(measurement):
    if measurement.failure:
        return str(measurement)
    return f"{measurement.seconds:.2f} s" if measurement.answer else "undecided"


def run(timeout, have_data):
    """The instances are generated, so the public data is not needed."""
    print_header("Symmetric instances", "Instance", *_COLUMNS)
    for family, (title, _, sizes) in enumerate(_FAMILIES):
        for size in sizes:
            row = [measure(task, family, size, what, timeout=timeout) for what in _COLUMNS.values()]
            print_row(title.format(size), *map(_cell, row))
