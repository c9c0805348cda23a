"""A search with a fixed alpha, or fixed numbers of goods and agents."""

from itertools import product
from random import Random

import pytest
from sympy import Rational

import ejrm
from ejrm.explore.families import structured_matrix
from ejrm.explore.hard import hard_matrices
from ejrm.explore.shape import Shape


@pytest.mark.parametrize(
    ("kind", "sized"), [*product([None, "goods", "mixed"], [False, True]), ("cake", False)]
)
def test_fitting_gives_a_valid_matrix_of_the_shape(kind, sized):
    random = Random(0)
    for values in product([None, "1/3", 2, 30], [None, 0, 1, 7], [None, 1, 50]):
        shape, allocated = Shape.checked(*values), random.random() < 0.5
        try:
            own = shape.kind_within(kind, sized)
        except ejrm.InputError:
            continue
        drawn = [structured_matrix(random, own, allocated=allocated, sized=sized) for _ in range(3)]
        for matrix in drawn + hard_matrices(own, allocated, sized):
            fitted = shape.fitted(random, matrix, own, 0.5)
            assert shape.fits(fitted)
            assert fitted.is_valid(own)
            assert (fitted.selected is not None, fitted.costs is not None) == (allocated, sized)


@pytest.mark.parametrize(("alpha", "goods", "agents"), [("4/3", 1, 2), (5, 6, 9), ("7/2", 0, 3)])
def test_every_case_has_the_shape(alpha, goods, agents):
    seen = set()

    def record(instance, _):
        seen.add((instance.alpha, len(instance.goods), instance.n))
        return True

    result = ejrm.search(lambda _: ejrm.Bundle(), record, alpha=alpha, goods=goods, agents=agents, cases=250)
    assert seen == {(Rational(alpha), goods, agents)}
    assert f"All had alpha = {alpha}, goods = {goods}, agents = {agents}." in result.coverage


def test_a_find_keeps_the_shape():
    found = ejrm.search(assume="ejr-1", axiom="ejr-m", alpha=3, goods=4, agents=6, cases=2000).instance
    assert (found.alpha, len(found.goods), found.n) == (3, 4, 6)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"kind": "cake", "goods": 2}, "has no goods"),
        ({"kind": "mixed", "goods": 0}, "--goods 0"),
        ({"kind": "goods", "goods": 2, "alpha": 3}, "cannot exceed the 2 goods"),
        ({"quota": "droop", "alpha": "3/2"}, "whole --alpha"),
        ({"alpha": 0}, "must be positive"),
        ({"agents": 0}, "at least 1"),
        ({"goods": 10**6}, "at most 1,000"),
    ],
)
def test_an_impossible_shape_is_refused(options, message):
    with pytest.raises(ejrm.InputError, match=message):
        ejrm.search("mes", "ejr", cases=1, **options)
