"""Bundles are sets of goods and cake."""

from hypothesis import given

from ejrm import Bundle
from tests.helpers import allocated


def test_cake_is_sorted_and_merged_and_points_are_dropped():
    bundle = Bundle(cake=[(3, 4), ("1/2", 2), (0, 1), (2, "5/2"), (7, 7)])
    assert bundle.to_dict() == {"goods": [], "cake": [["0", "5/2"], ["3", "4"]]}
    assert not Bundle(cake=[(0, 1)]) & Bundle(cake=[(1, 2)])


@given(allocated())
def test_bundles_behave_as_sets(case):
    instance, chosen = case
    for ballot in (agent.approves for agent in instance.agents):
        assert (ballot | chosen).size == ballot.size + chosen.size - (ballot & chosen).size
        assert (ballot - chosen) | (ballot & chosen) == ballot <= instance.resource
        assert not (ballot - chosen) & chosen
