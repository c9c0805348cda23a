"""Evidence that no allocation satisfies some axioms."""

import json
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import ejrm
from counterexamples import empty_core, prop_3_2
from ejrm import Agent, Instance, UndecidedError
from ejrm.certificates import impossible
from ejrm.certificates.checker import AXIOMS, Election, Existence, InvalidError, verify
from ejrm.certificates.requirements import Splits
from ejrm.engines.index import index_of
from ejrm.engines.synthesis.constraints import encoding_of
from ejrm.engines.synthesis.space import Group, Space
from ejrm.questions.check import resolve
from ejrm.support.work_limit import WorkLimit
from tests.generators import crowded, some_allocation

UNSATISFIABLE = ["cake-ejr", "weak-ejr-beta:1/2", "ejr-beta:1/3"]
KINDS = {
    "goods": {},
    "cake": {"goods": 0, "cells": 4},
    "mixed": {"goods": 3, "cells": 3},
    "sizes": {"sizes": (1, 2, 3)},
    "sizes and cake": {"sizes": (1, 2, 3), "cells": 2},
    "large counts": {"cells": 2, "counts": (10**12, 10**12 + 1)},
}
seeds = st.integers(0, 10**6)


def certificate(instance, answer):
    claim = impossible.evidence(Election(instance.to_dict()), instance, answer, WorkLimit())
    document = {
        "version": 1,
        "instance": instance.to_dict(),
        "allocation": None,
        "verdicts": {},
        "evidence": {},
    }
    return json.loads(json.dumps(document | {"impossible": claim}))


def verified_tree(instance, axioms):
    document = certificate(instance, ejrm.satisfy(instance, axioms))
    assert verify(document)[-1].startswith("No allocation satisfies")
    assert document["impossible"]["axioms"] == axioms
    return document["impossible"]["tree"]


def applies(name, instance, quota="hare"):
    try:
        return bool(resolve(instance, name, quota))
    except ejrm.InputError:
        return False


def disjoint_ballots(agents, goods_each):
    """Each agent is owed some utility, and one good too few fits."""
    ballots = [Agent([f"g{i * goods_each + j + 1}" for j in range(goods_each)]) for i in range(agents)]
    return Instance(alpha=agents - 1, goods=agents * goods_each, agents=ballots)


def test_the_empty_core_needs_cake_that_depends_on_the_allocation():
    tree = verified_tree(empty_core().instance, ["core"])
    bundles = [node["split"][1]["bundle"] for node in tree if node.get("split", [""])[0] == "core"]
    assert any(set(amount) - {"1"} for bundle in bundles for amount in bundle.values())


def test_ejr_m_against_strong_ejr_1():
    instance = ejrm.load(Path(__file__).with_name("ejr-m-vs-strong-ejr-1.yaml"))
    assert len(verified_tree(instance, ["ejr-m", "strong-ejr-1"])) < 1000


@pytest.mark.parametrize("beta", ["0", "1/2", "9/10"])
def test_proposition_3_2(beta):
    instance = prop_3_2(beta).instance
    assert len(verified_tree(instance, [f"weak-ejr-beta:{beta}"])) <= 5 * instance.n


def test_rounding_keeps_the_tree_linear_where_choices_of_goods_multiply():
    assert len(verified_tree(disjoint_ballots(8, 3), ["cake-ejr"])) <= 10 * 8


def test_pareto_against_priceability():
    agents = [Agent(["g1"]), Agent(["g2"], count=6)]
    instance = Instance(alpha=1, goods=2, sizes={"g2": 2}, agents=agents)
    tree = verified_tree(instance, ["pareto", "priceable"])
    assert {"pareto", "priceable"} <= {node["split"][0] for node in tree if "split" in node}


def test_pareto_with_cake():
    ends = [(0, 1), (2, 3)]
    agents = [Agent(["g1"]), Agent(["g3"], [(1, 2)], count=5), Agent(["g1"], ends), Agent(["g1", "g3"], ends)]
    instance = Instance(alpha="17/5", goods=3, sizes={"g1": 3, "g2": 2, "g3": 3}, cake=3, agents=agents)
    assert "pareto" in {
        node["split"][0] for node in verified_tree(instance, ["pareto", "priceable"]) if "split" in node
    }


def test_fjr_with_cake():
    agents = [Agent(cake=[(1, 2)], count=2), Agent(["g2", "g3"], count=5), Agent(cake=[(0, 1)], count=2)]
    tree = verified_tree(Instance(alpha=3, goods=3, cake=2, agents=agents), ["fjr", "ejr-beta:1/3"])
    assert "fjr" in {node["split"][0] for node in tree if "split" in node}


@settings(max_examples=60)
@given(seeds, st.sampled_from(list(KINDS)), st.integers(5, 15), st.data())
def test_whatever_is_impossible_has_evidence(seed, kind, fifths, data):
    drawn = crowded(seed, density=0.4, **KINDS[kind]).to_dict()
    instance = Instance.from_dict(drawn | {"alpha": str(Fraction(fifths, 5))})
    others = st.lists(st.sampled_from([name for name in AXIOMS if applies(name, instance)]), max_size=3)
    axioms = list(dict.fromkeys([*data.draw(others), data.draw(st.sampled_from(UNSATISFIABLE))]))
    if (answer := ejrm.satisfy(instance, axioms)).status == "impossible":
        assert verify(certificate(instance, answer))[-1].startswith("No allocation satisfies")
    else:
        with pytest.raises(UndecidedError, match="not found impossible"):
            certificate(instance, answer)


@pytest.mark.parametrize(
    ("name", "quota"),
    [(name, "hare") for name in [*AXIOMS, *UNSATISFIABLE[1:]] if name != "priceable"]
    + [(name, "droop") for name in ("jr", "pjr", "ejr", "ejr+", "fjr", "core")],
)
def test_the_splits_of_a_requirement_exclude_its_violation_and_no_allocation_that_is_fine(name, quota):
    """Most axioms can always be satisfied, so they rarely get into a conflict."""
    violations = 0
    for seed in range(60):
        instance = crowded(seed, **(list(KINDS.values())[seed % 6] if quota == "hare" else {}))
        if not applies(name, instance, quota):
            continue
        allocation = some_allocation(instance, seed)
        allocation = allocation if seed % 5 < 3 else ejrm.Bundle(list(allocation.goods)[:1])
        if (verdict := ejrm.check(instance, allocation, name, quota=quota)).holds:
            continue
        violations += 1
        system = Existence(Election(instance.to_dict(), None, quota == "droop"), [name])
        splits = [
            Splits(system, instance, each, WorkLimit())
            for each in requirements(instance, allocation, verdict)
        ]
        assert is_excluded(system, splits, instance, allocation)
        if violations <= 4 and (answer := ejrm.satisfy(instance, name, quota=quota)):
            assert not is_excluded(system, splits, instance, answer.allocation)
    assert violations


def requirements(instance, allocation, verdict):
    index, encoding = index_of(instance), encoding_of(verdict.definition)
    names = index.ballot_numbers if encoding.for_everyone else verdict.witness.group
    group = Group(Space(index, WorkLimit()), verdict.definition, map(index.ballot_numbers.get, names))
    goods = [a for a in group.wanted if index.is_good(a) and index.amounts(verdict.witness.bundle)[a]]
    return [constraint.requirement for constraint in encoding.build(group, goods, index.amounts(allocation))]


def is_excluded(system, splits, instance, allocation):
    point = {f"x{a}": x for a, x in enumerate(Election(instance.to_dict(), allocation.to_dict()).amounts)}
    return any(
        not any(case.holds(point) for [case] in system.cases(split))
        for each in splits
        for split in each.at(point)
    )


def test_a_conflict_that_is_none_gets_no_evidence():
    instance = disjoint_ballots(3, 2)
    answer = ejrm.satisfy(instance, "cake-ejr")
    with pytest.raises(AssertionError, match="said to conflict"):
        certificate(instance, replace(answer, conflict=answer.conflict[1:]))


def test_the_evidence_does_not_carry_over_to_a_larger_alpha():
    instance = disjoint_ballots(3, 2)
    document = certificate(instance, ejrm.satisfy(instance, "cake-ejr"))
    document["instance"]["alpha"] = "3"
    with pytest.raises(InvalidError, match="no contradiction"):
        verify(document)


def test_it_gives_up_with_a_reason(monkeypatch):
    monkeypatch.setattr(impossible, "MOST_COEFFICIENTS", 100)
    with pytest.raises(UndecidedError, match="too many choices of goods and cake"):
        verified_tree(disjoint_ballots(4, 2), ["cake-ejr"])


def test_an_axiom_of_ones_own_is_left_out_or_is_the_reason():
    @ejrm.axiom("never")
    def never(group):
        return False

    @ejrm.axiom("always")
    def always(group):
        return True

    instance = disjoint_ballots(2, 1)
    document = certificate(instance, ejrm.satisfy(instance, ["cake-ejr", always]))
    assert verify(document)[-1] == "No allocation satisfies cake EJR."
    with pytest.raises(UndecidedError, match="never is your own"):
        certificate(instance, ejrm.satisfy(instance, never))


def test_wide_ballots_need_no_case_for_each_choice_of_goods():
    goods = [f"g{number}" for number in range(1, 37)]
    agents = [Agent(goods[start : start + 12]) for start in (0, 12, 24)]
    assert len(verified_tree(Instance(alpha="31/2", goods=goods, agents=agents), ["cake-ejr"])) < 30


@pytest.mark.parametrize(("k", "lowest", "highest"), [("2", 4, 2), ("1", 2, 0)])
def test_a_split_at_a_multiple_leaves_out_no_choice_of_goods(k, lowest, highest):
    instance = Instance(alpha=5, goods=3, sizes={"g1": 4, "g2": 6}, agents=[Agent()])
    system = Existence(Election(instance.to_dict()), ["ejr-m"])
    [above], [below] = system.cases(["multiple", [[0, 1], k]])
    assert (above.form.terms["1"], below.form.terms["1"]) == (-lowest, highest)
    with pytest.raises(InvalidError, match="not whole"):
        system.cases(["multiple", [[0, 1], "3/2"]])
