"""Small cases for the checker, and whether claims about them are true. Only tests/reference decides that."""

import json
from fractions import Fraction
from functools import lru_cache
from random import Random

import z3
from hypothesis import strategies as st

from ejrm import Bundle, Instance
from ejrm.certificates import checker
from tests.generators import crowded, some_allocation
from tests.locations import ROOT
from tests.reference import blocking, definitions, rules
from tests.reference.encoding import Encoding

SAMPLE = ROOT / "tests" / "certificates" / "version-1.json"
STRONGER = ["core", "fjr", "pareto", "priceable"]
COUNTED = [name for name in checker.AXIOMS if name not in STRONGER] + ["ejr-beta:1/2", "weak-ejr-beta:1/2"]


def small_case(seed, counts=(1, 1, 2, 3)):
    """An instance with up to four atoms, an allocation, and a quota."""
    random = Random(seed)
    cells, sizes = random.choice([0, 0, 1, 2]), random.choice([(1,), (1,), (1, 2, 3), (2, 4)])
    goods, agents = random.randint(2, 4) - cells, random.randint(2, 4)
    instance = crowded(seed, agents=agents, goods=goods, cells=cells, sizes=sizes, counts=counts)
    is_committee = not instance.cake and not instance.sized and instance.alpha.is_integer
    quota = "droop" if is_committee and random.random() < 0.6 else "hare"
    return instance, some_allocation(instance, seed), quota


seeds = st.integers(0, 10**6)
small_cases = st.builds(small_case, seeds, st.sampled_from([(1,), (1, 1, 2, 3), (1, 10**12, 10**12 + 1)]))


def election(instance, allocation, quota="hare"):
    return checker.Election(instance.to_dict(), allocation.to_dict(), quota == "droop")


def certificate(instance, allocation, quota="hare", **claims):
    subject = {"instance": instance.to_dict(), "allocation": allocation.to_dict(), "quota": quota}
    return {"version": 1, **subject, "verdicts": {}, "evidence": {}} | claims


def accepts(verifier, *arguments):
    try:
        verifier(*arguments)
    except (checker.InvalidError, checker.NoCertificateError):
        return False
    return True


def applicable(e, names):
    return [name for name in names if accepts(checker.axiom_named, e, name)]


def amounts(instance, allocation):
    """How much is selected of each good and cell."""
    world = definitions.World(instance, weighted=True)
    cake = [tuple(map(definitions.fraction, interval)) for interval in allocation.cake]
    goods = [world.size([good]) * (good in allocation.goods) for good in world.goods]
    return (*goods, *(sum(max(0, min(y, b) - max(x, a)) for x, y in cake) for a, b in world.cells))


def can_satisfy(instance, names, quota, allocation=None):
    """Whether this allocation, or else any, satisfies all the axioms."""
    context, atoms = z3.main_ctx(), len(definitions.World(instance, weighted=True).items)
    x = z3.RealVector("amount", atoms)
    if allocation is not None:
        x = [z3.RealVal(str(amount)) for amount in amounts(instance, allocation)]
    encoding, solver = Encoding(instance, x, context, quota == "droop"), z3.Solver()
    answer = solver.check(encoding.feasible(), *map(encoding.axiom, names))
    assert answer != z3.unknown
    return answer == z3.sat


@lru_cache(maxsize=1000)
def holds(instance, allocation, quota, name):
    if name in ("core", "fjr"):
        return blocking.holds(instance, allocation, name, quota == "droop")
    if name in STRONGER or quota == "droop":
        return can_satisfy(instance, [name], quota, allocation)
    return definitions.holds(instance, allocation, name, weighted=True)


def is_outcome(instance, allocation, run):
    held = amounts(instance, allocation)
    if run["rule"] == "greedy-ejr-m":
        if instance.cake:
            # The reference lists no outcomes with cake, but each satisfies EJR-M (Theorem 3.8).
            return holds(instance, allocation, "hare", "ejr-m")
        outcomes = {amounts(instance, Bundle(goods)) for goods in definitions.greedy_committees(instance)}
    elif run["rule"] == "phragmen":
        outcomes = rules.Election(instance).phragmen()
    else:
        share = definitions.fraction(instance.alpha) / instance.n
        outcomes = rules.Election(instance).mes(Fraction(run.get("budget", share)) - share)
    if run.get("completed"):
        return any(all(x >= y for x, y in zip(held, outcome)) for outcome in outcomes)
    return held in outcomes


def is_true(document):
    """Whether all that a well-formed certificate claims is true."""
    instance, quota = Instance.from_dict(document["instance"]), document.get("quota", "hare")
    if "impossible" in document and can_satisfy(instance, document["impossible"]["axioms"], quota):
        return False
    allocation = Bundle.from_dict(document["allocation"] or {})
    if "degree" in document:
        t, average = document["degree"]["t"], document["degree"]["average"]
        if definitions.weighted_degree(instance, allocation, t) != (
            None if average is None else Fraction(average)
        ):
            return False
    return (
        instance.size(allocation) <= instance.alpha
        and ("run" not in document or is_outcome(instance, allocation, document["run"]))
        and all(
            holds(instance, allocation, quota, name) == (verdict == "holds")
            for name, verdict in document["verdicts"].items()
        )
    )


def places(value, path=()):
    """The path to each part of a JSON value, with that part."""
    yield path, value
    if isinstance(value, dict | list):
        for key, part in value.items() if isinstance(value, dict) else enumerate(value):
            yield from places(part, (*path, key))


def changed(document, path, *new):
    """A copy with another value at the path, or without any."""
    parent = copy = json.loads(json.dumps(document))
    for key in path[:-1]:
        parent = parent[key]
    if new:
        [parent[path[-1]]] = new
    else:
        del parent[path[-1]]
    return copy
