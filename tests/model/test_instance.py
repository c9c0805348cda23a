"""Instances and results are checked, immutable values."""

import dataclasses
import json
import pickle

import pytest
from hypothesis import given

import ejrm
from ejrm import Agent, Bundle, Instance
from tests.helpers import FIGURE_1, WHOLE_CAKE, allocated


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"alpha": 0}, "alpha: must be positive"),
        ({"alpha": 3}, "alpha: 3 is more than the whole resource"),
        ({"goods": ["g1", "g2", "g1"]}, "'g1' is listed twice"),
        ({"agents": []}, "at least one agent"),
        ({"agents": [{"goods": ["g11"]}]}, "agents entry 1, goods: unknown good 'g11'; did you mean 'g1'"),
        ({"agents": [{}, {"cake": [["1/2", "1/4"]]}]}, "agents entry 2, cake.* is reversed"),
        ({"agents": [{"cake": [[0, 1]]}]}, "reaches outside the cake"),
        ({"agents": [{"cake": [[-1, 0]]}]}, "outside the cake"),
        ({"agents": [{"count": 0}]}, "count: must be a whole number"),
        ({"agents": [{"count": "3/2"}]}, "count: must be a whole number"),
        ({"agents": [{"name": "2"}, {}]}, "two agents are named '2'"),
        ({"allocation": Bundle(["g1", "g2"], WHOLE_CAKE)}, "size 29/10, which is more than alpha = 2"),
    ],
)
def test_bad_instances(changes, message):
    with pytest.raises(ejrm.InputError, match=message):
        FIGURE_1.replace(**changes)


@given(allocated())
def test_an_instance_survives_repr_json_and_pickle(case):
    instance = case[0].replace(allocation=case[1])
    copies = [
        eval(repr(instance), {"Instance": Instance, "Agent": Agent, "Bundle": Bundle}),
        Instance.from_dict(json.loads(json.dumps(instance.to_dict()))),
        pickle.loads(pickle.dumps(instance)),
    ]
    assert {instance, *copies} == {instance}


def results():
    outcome = ejrm.solve(FIGURE_1, "mes")
    verdict = ejrm.check(FIGURE_1, outcome.allocation)
    yield from (FIGURE_1, FIGURE_1.agents[0], outcome, outcome.allocation, outcome.steps[0], verdict)
    yield from (verdict.witness, ejrm.check_rule(FIGURE_1, "pav"), ejrm.degree(FIGURE_1, Bundle(), 1))
    yield from (ejrm.solve(FIGURE_1, "greedy-ejr-m").steps[0], ejrm.replay(FIGURE_1, "mes", outcome.steps))


@pytest.mark.parametrize("value", list(results()), ids=lambda value: type(value).__name__)
def test_results_are_immutable_hashable_and_portable(value):
    with pytest.raises(dataclasses.FrozenInstanceError):
        setattr(value, dataclasses.fields(value)[0].name, None)
    assert len({value, pickle.loads(pickle.dumps(value))}) == 1
    assert json.loads(json.dumps(value.to_dict())) == value.to_dict()


def test_mappings_in_results_are_read_only():
    with pytest.raises(TypeError):
        ejrm.solve(FIGURE_1, "mes").utilities["ann"] = 0


@pytest.mark.parametrize("rule", ["greedy-ejr-m", "mes", "pav", "mnw", "priced-pav"])
def test_counts_are_never_expanded(rule):
    many = FIGURE_1.replace(agents=[Agent(a.goods, a.cake, count=10**50) for a in FIGURE_1.agents])
    assert many.n == 2 * 10**50
    assert ejrm.solve(many, rule).allocation == ejrm.solve(FIGURE_1, rule).allocation


@pytest.mark.parametrize("function", [ejrm.check, ejrm.degree, ejrm.draw, ejrm.save, ejrm.solve])
def test_a_path_is_not_an_instance(function):
    with pytest.raises(ejrm.InputError, match="expected an Instance"):
        function("a.yaml", "mes")


def test_every_public_name_loads():
    assert all(getattr(ejrm, name).__name__ == name for name in ejrm.__all__)
    assert not hasattr(ejrm, "no_such_name")
