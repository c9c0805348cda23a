"""Each of the paper's claims and errata as a test, and the constructions behind them."""

import pytest
from sympy import Rational

import counterexamples
import ejrm
from proofs import as_tests, paper_claims
from proofs.paper import ERRATA
from tests.reference import definitions as reference

test_claims = as_tests([*paper_claims(), *ERRATA])


def test_every_numbered_result_is_a_claim():
    numbered = {
        "def": "3.1 3.3 3.11 3.15 4.1 4.2",
        "prop": "3.2 3.4 3.6 3.10 3.12 3.16 3.19 3.20",
        "cor": "3.5 3.14",
        "ex": "3.7 3.9",
        "lem": "3.17",
        "thm": "3.8 3.13 3.18 4.3 4.4 4.5 4.6 4.7 4.8 b.1 b.2",
        "claim": "1",
        "table": "1",
    }
    ids = {f"{kind}-{number}" for kind, numbers in numbered.items() for number in numbers.split()}
    assert ids <= {claim.id for claim in paper_claims()}


@pytest.mark.parametrize(
    ("build", "bound"),
    [
        (counterexamples.thm_4_6, ejrm.ejr_1_bound),
        (counterexamples.thm_4_7, ejrm.ejr_m_bound),
        (counterexamples.thm_b_1, ejrm.optimal_bound),
    ],
)
@pytest.mark.parametrize("t", ["1", "8/7", "199/100", "22/7"])
def test_constructions_choose_their_own_parameters(build, bound, t):
    construction = build(t, "1/37")
    assert construction.verify()
    assert bound(t) <= construction.average <= bound(t) + Rational(1, 37)


@pytest.mark.parametrize("beta", ["0", "1/2", "2/3"])
def test_proposition_3_2_by_the_literal_definition(beta):
    instance = counterexamples.prop_3_2(beta).instance
    committees = [goods for goods in reference.subsets(instance.goods) if len(goods) <= instance.alpha]
    assert not any(
        reference.holds(instance, ejrm.Bundle(goods), f"weak-ejr-beta:{beta}") for goods in committees
    )
