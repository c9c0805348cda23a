"""The hard instances: their properties, and that trials and the search reach them."""

import pytest

import ejrm
from counterexamples import Construction, FalseClaimError, ejr_m_vs_degree, figure_1
from counterexamples.catalogue import CATALOGUE
from ejrm.explore.hard import EJR_M_VS_DEGREE, hard_matrices
from proofs import exhaustive, sampled

HARD = [name for name, build in CATALOGUE.items() if build.__module__ == "counterexamples.hard"]


@pytest.mark.parametrize("name", HARD)
def test_its_properties_hold(name):
    assert len(CATALOGUE[name]().verify()) >= 3


@pytest.mark.parametrize(("kind", "number"), [(None, 9), ("mixed", 9), ("goods", 5), ("cake", 2)])
def test_they_keep_to_the_kind(kind, number):
    matrices = hard_matrices(kind, allocated=False, sized=False)
    assert len(matrices) == number
    assert all(matrix.is_valid(kind) and matrix.selected is None for matrix in matrices)


@pytest.mark.parametrize(
    ("rule", "axiom", "kind"),
    [
        ("pav", "core", "goods"),
        ("mes", "core", "cake"),
        ("phragmen", "ejr", "goods"),
    ],
)
def test_the_search_reaches_them(rule, axiom, kind):
    found = ejrm.search(rule, axiom, kind=kind, cases=700).instance
    assert ejrm.check_rule(found, rule, axiom).status == "violated"


@pytest.mark.parametrize("trial", [sampled, exhaustive])
def test_trials_reach_them(trial):
    def holds(instance):
        return instance.n != 30 or ejrm.satisfy(instance, ["ejr-m", "strong-ejr-1"])

    with pytest.raises(FalseClaimError, match="refuted by Instance"):
        trial("both can be met", holds, kind="mixed").run(False)


def test_the_default_stars_are_the_hard_instance():
    built, hard = ejr_m_vs_degree().instance, EJR_M_VS_DEGREE.instance()
    assert built.alpha == hard.alpha
    assert [(a.count, a.cake) for a in built.agents] == [(a.count, a.cake) for a in hard.agents]


@pytest.mark.parametrize(
    ("t", "epsilon", "cause"), [(2, 1, "whole"), ("3/2", "1e-9", "limit"), ("1/2", 1, "least")]
)
def test_the_stars_refuse_bad_parameters(t, epsilon, cause):
    with pytest.raises(ejrm.InputError, match=cause):
        ejr_m_vs_degree(t, epsilon)


def test_verify_goes_past_an_undecided_fact():
    def undecided():
        raise ejrm.UndecidedError("too hard")

    def construction(last):
        return Construction(
            figure_1().instance, lambda: iter([("a", undecided), ("b", undecided), ("c", last)])
        )

    with pytest.raises(FalseClaimError, match="it is false that c"):
        construction(False).verify()
    with pytest.raises(ejrm.UndecidedError, match="whether a; or whether b"):
        construction(True).verify()
