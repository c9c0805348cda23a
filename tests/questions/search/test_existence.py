"""Searching for instances in which axioms cannot be met together, and searching under Droop's quota."""

import json
from random import Random

import pytest

import ejrm
from ejrm.explore.families import cyclic_matrix
from ejrm.explore.matrix import KINDS, SIZED_KINDS


@pytest.mark.parametrize("axioms", [["cake-ejr"], ["weak-ejr-beta:1/2"], ["core"]])
def test_an_impossibility_is_found_and_holds_up(axioms):
    result = ejrm.search(satisfy=axioms, cases=3000)
    assert result.found
    assert result.instance.allocation is None
    assert result.satisfaction.status == ejrm.satisfy(result.instance, axioms).status == "impossible"
    assert json.loads(json.dumps(result.to_dict()))["satisfaction"]["status"] == "impossible"


def test_axioms_that_a_rule_guarantees_give_no_find():
    result = ejrm.search(satisfy=["ejr-m", "ejr-1"], cases=300)
    assert not result.found
    assert "satisfaction" not in result.to_dict()
    assert "allocation" not in result.coverage


def test_hare_does_not_imply_droop_for_a_rule():
    assert not ejrm.search("mes", "ejr", kind="goods", cases=400)
    found = ejrm.search("mes", "ejr", quota="droop", cases=400)
    assert found.verdict.quota == "droop"
    assert found.instance.alpha.is_integer
    assert ejrm.check(found.instance, found.instance.allocation, "ejr")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"satisfy": []}, "at least one axiom"),
        ({"satisfy": "core", "rule": "mes"}, "goes without --rule"),
        ({"satisfy": "ejr-m", "quota": "droop"}, "not ejr-m"),
        ({"satisfy": "ejr", "quota": "droop", "kind": "cake"}, "only without cake"),
        ({"satisfy": "ejr", "quota": "droop", "sized": True}, "size 1"),
        ({"satisfy": "ejr-1", "sized": True}, "size 1"),
    ],
)
def test_questions_that_make_no_sense(options, message):
    with pytest.raises(ejrm.InputError, match=message):
        ejrm.search(cases=1, **options)


@pytest.mark.parametrize(("kind", "sized"), [(k, False) for k in KINDS] + [(k, True) for k in SIZED_KINDS])
def test_rivalries_are_of_the_kind_asked_for(kind, sized):
    for seed in range(40):
        matrix = cyclic_matrix(Random(seed), kind, sized=sized)
        assert matrix.is_valid(kind)
        assert matrix.instance().sized == sized


def test_axioms_must_be_names():
    instance = ejrm.Instance(alpha=1, goods=1, agents=[ejrm.Agent(["g1"])])
    for ask in (lambda: ejrm.satisfy(instance, 5), lambda: ejrm.search(satisfy=5)):
        with pytest.raises(ejrm.InputError, match="name of an axiom"):
            ask()
