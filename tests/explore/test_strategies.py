"""The Hypothesis strategies with sizes."""

import pytest
from hypothesis import Phase, find, given, settings
from hypothesis import strategies as st

from ejrm import InputError
from ejrm.explore.strategies import allocations, instances

CASES = instances(sized=True).flatmap(lambda each: st.tuples(st.just(each), allocations(each)))


@settings(max_examples=60, deadline=None, derandomize=True)
@given(CASES)
def test_allocations_fit_by_size(case):
    instance, allocation = case
    assert instance.sized
    assert allocation.size == instance.size(allocation.to_dict()) <= instance.alpha


def on_the_boundary(instance, allocation):
    return any(
        agent.utility(allocation) > 0
        and agent.utility(allocation) + instance.sizes[good] == agent.count * instance.alpha / instance.n
        for agent in instance.agents
        for good in set(agent.goods) - set(allocation.goods)
    )


@pytest.mark.parametrize(
    "wanted", [on_the_boundary, lambda instance, _: instance.alpha > instance.resource.size]
)
def test_the_edges_are_reached(wanted):
    quick = settings(max_examples=1000, derandomize=True, phases=[Phase.generate], database=None)
    assert wanted(*find(CASES, lambda case: wanted(*case), settings=quick))


def test_cake_has_no_sizes():
    with pytest.raises(InputError, match="only goods have sizes"):
        find(instances("cake", sized=True), bool)


@settings(max_examples=20, deadline=None, derandomize=True)
@given(instances(sized=True, max_count=10**20))
def test_counts_are_not_expanded(instance):
    assert instance.sized
