"""Common denominators that would fill the memory are refused, wherever they come from."""

import math
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st
from sympy import primerange

import ejrm
from ejrm import Agent, Bundle, Instance
from ejrm.engines.index import common_unit
from ejrm.model import limits


@given(st.lists(st.integers(1, 10**6), max_size=12))
def test_the_unit_is_the_least_common_multiple_up_to_the_limit(denominators):
    unit = math.lcm(*denominators)
    most = limits.SCALED_BITS // unit.bit_length()
    assert common_unit(denominators, most) == unit
    with pytest.raises(ejrm.InputError, match="common denominator"):
        common_unit(denominators, most + 1)


def test_prime_endpoints_are_refused_but_convert(folder):
    agents = [Agent(cake=[(0, Fraction(p // 2, p))]) for p in primerange(104_730)]
    instance = Instance(alpha="1/2", cake=1, agents=agents)
    for work in (lambda: ejrm.check(instance, Bundle()), lambda: ejrm.solve(instance, "mes")):
        with pytest.raises(ejrm.InputError, match="common denominator"):
            work()
    ejrm.save(instance, "primes.json")
    assert ejrm.load("primes.json").n == 10_000


def test_denominators_of_the_allocation_of_t_and_of_counts(monkeypatch):
    monkeypatch.setattr(limits, "SCALED_BITS", 200)
    instance, tiny = Instance(alpha=1, cake=1, agents=[Agent(cake=[(0, 1)])]), Fraction(1, 3**100)
    assert ejrm.check(instance, Bundle(cake=[(0, 1)]))
    for work in (
        lambda: ejrm.check(instance, Bundle(cake=[(0, tiny)])),
        lambda: ejrm.degree(instance, Bundle(), tiny),
        lambda: ejrm.solve(instance.replace(agents=[Agent(cake=[(0, 1)], count=3**100)]), "mes"),
    ):
        with pytest.raises(ejrm.InputError, match="common denominator"):
            work()
