"""The benchmarks' instances, by name, so that each process can build its own."""

from fractions import Fraction
from random import Random

import ejrm
from tests.generators import random_instance
from tests.locations import DATA

ELECTIONS = {
    "Toulouse": ("France_Toulouse_2022.pb", 40),
    "Praga-Poludnie": ("Poland_Warszawa_2020_Praga-Poludnie.pb", 30),
    "Lodz": ("Poland_Lodz_2022.pb", 40),
}


def election_path(name):
    return DATA / "pabulib" / ELECTIONS[name][0]


def build(name):
    """A freshly loaded instance, with no index yet."""
    election, _, variant = name.partition(", ")
    if election in ELECTIONS:
        instance = ejrm.load(election_path(election), alpha=ELECTIONS[election][1])
        divisible = {"": (), "half divisible": instance.goods[::2], "all divisible": "all"}[variant]
        return (
            ejrm.load(election_path(election), alpha=instance.alpha, divisible=divisible)
            if divisible
            else instance
        )
    if election == "dense":
        return _dense(int(variant))
    if election == "10,000 agents":
        most = {"one interval": 1, "up to two intervals": 2}[variant]
        cake = {"cells": 499, "cell_length": Fraction(1, 10), "intervals": most}
        return random_instance(0, agents=10_000, goods=50, density=0.1, alpha=20, **cake)
    if election == "200 agents":
        return random_instance(int(variant), agents=200, goods=20, cells=30, density=0.25, alpha=10)
    if election == "Theorem 4.6":
        from counterexamples import thm_4_6

        return thm_4_6("7/2", n=5000).instance
    return ejrm.load(DATA / "preflib" / "00037-00000002.cat", alpha=40, approve=variant or None)


def _dense(position):
    """The so-manieth seeded instance with six goods chosen that fails EJR+, the polynomial test."""
    for seed in range(10_000):
        instance = random_instance(seed, agents=100, goods=40, density=0.6, alpha=15)
        allocation = ejrm.Bundle(Random(seed).sample(instance.goods, 6))
        if not ejrm.check(instance, allocation, "ejr+") and (position := position - 1) == 0:
            return instance.replace(allocation=allocation)
    raise LookupError("no such instance")
