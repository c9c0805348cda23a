"""Pareto optimality, against a literal reading, the shared cases and abcvoting."""

import json
import random
from fractions import Fraction
from itertools import combinations, pairwise, product
from types import SimpleNamespace

import pytest
from flint import fmpq
from hypothesis import given
from hypothesis import strategies as st

import ejrm
from ejrm import Agent, Bundle, Instance
from ejrm.engines.index import index_of
from ejrm.engines.pareto.improvement import branch_and_bound, find_improvement, solve_exactly
from ejrm.engines.pareto.problem import ImprovementProblem
from ejrm.engines.pareto.relaxation import Relaxation
from ejrm.engines.scaled_allocation import ScaledAllocation
from ejrm.explore.strategies import allocations, instances
from ejrm.support.work_limit import WorkLimit, WorkLimitError
from tests.helpers import FIGURE_1, needs_data, thresholds
from tests.locations import DATA

ANY_INSTANCE = st.booleans().flatmap(
    lambda sized: instances(sized=sized, max_agents=4, max_cells=3, max_count=3)
)


def exact(number):
    return Fraction(str(number))


def solvable(rows):
    """Fourier-Motzkin elimination. A row (a, b, strict) says that a . x >= b, or > b."""
    while rows[0][0]:
        kept = {(a[1:], b, strict) for a, b, strict in rows if a[0] == 0}
        for (a, b, strict), (c, d, also) in product(rows, rows):
            if a[0] > 0 > c[0]:
                added = tuple(x * -c[0] + y * a[0] for x, y in zip(a[1:], c[1:]))
                kept.add((added, b * -c[0] + d * a[0], strict or also))
        rows = list(kept)
    return all(b < 0 if strict else b <= 0 for _, b, strict in rows)


def improvable(instance, ballots, utilities):
    """Try every set of goods and every ballot as the one that gains, and solve for the cake."""
    cells = list(pairwise(sorted({end for ballot in ballots for piece in ballot.cake for end in piece})))
    likes = [tuple(int(any(s <= a and b <= e for s, e in own.cake)) for a, b in cells) for own in ballots]
    limits = []
    for cell in cells:
        limits.append((tuple(int(other == cell) for other in cells), 0, False))
        limits.append((tuple(-int(other == cell) for other in cells), exact(cell[0] - cell[1]), False))
    sizes = {good: exact(instance.size(Bundle([good]))) for good in instance.goods}
    for count in range(len(sizes) + 1):
        for goods in combinations(sizes, count):
            budget = ((-1,) * len(cells), sum(map(sizes.get, goods)) - exact(instance.alpha), False)
            needs = [u - sum(sizes[g] for g in goods if g in own.goods) for own, u in zip(ballots, utilities)]
            for gainer in range(len(ballots)):
                rows = [(likes[i], need, i == gainer) for i, need in enumerate(needs)]
                if solvable([budget, *limits, *rows]):
                    return True
    return False


def utilities_of(instance, bundle):
    return [exact(instance.size(ballot & bundle)) for ballot in index_of(instance).ballots]


def improve(instance, allocation, utilities=None):
    """An improvement, which is checked, or None."""
    index = index_of(instance)
    utilities = utilities or utilities_of(instance, allocation)
    holding = ScaledAllocation.of(
        index, index.amounts(allocation), [fmpq(*u.as_integer_ratio()) for u in utilities]
    )
    bundle = find_improvement(index, holding, WorkLimit())
    if bundle is not None:
        gains = [new - old for new, old in zip(utilities_of(instance, bundle), utilities)]
        assert instance.size(bundle) <= instance.alpha
        assert min(gains) >= 0 < max(gains)
    return bundle


def demands_of(instance, allocation):
    index = index_of(instance)
    return ImprovementProblem.of(index, ScaledAllocation.of(index, index.amounts(allocation)), WorkLimit())


def crowded(seed, sized=False, cake=0, scale=1):
    """Long ballots and a full allocation, so that little is forced and the search has to branch."""
    draw = random.Random(seed)
    goods = [str(good) for good in range(10)]
    sizes = {good: (draw.randint(2, 6) if sized else 1) * scale for good in goods}
    agents = [
        Agent(draw.sample(goods, 5), [sorted(draw.sample(range(cake + 1), 2))] if cake else [])
        for _ in range(draw.randint(4, 14))
    ]
    chosen = draw.sample(goods, 4)
    alpha = sum(map(sizes.get, chosen)) + Fraction(cake, 2)
    instance = Instance(alpha=alpha, goods=goods, sizes=sizes, cake=cake, agents=agents)
    return instance, Bundle(chosen, [(0, Fraction(cake, 2))] if cake else [])


@given(ANY_INSTANCE, st.sampled_from([0, 6]), st.data())
def test_each_step_to_an_optimum_is_as_defined(instance, few_goods, data):
    allocation = data.draw(allocations(instance))
    with thresholds(pareto_few_goods=few_goods):
        for _ in range(4):
            expected = improvable(instance, index_of(instance).ballots, utilities_of(instance, allocation))
            assert ejrm.check(instance, allocation, "pareto").holds != expected
            if not expected:
                break
            allocation = improve(instance, allocation)


@given(ANY_INSTANCE, st.data())
def test_utilities_may_be_bounds_and_amounts_may_exceed_alpha(instance, data):
    allocation = data.draw(allocations(instance))
    nudges = st.sampled_from([0, 0, Fraction(1, 10**30), Fraction(-1, 10**30), Fraction(-1, 2)])
    bounds = [u + data.draw(nudges) for u in utilities_of(instance, allocation)]
    held = data.draw(st.sampled_from([allocation, instance.resource]))
    found = improve(instance, held, bounds)
    assert (found is not None) == improvable(instance, index_of(instance).ballots, bounds)


@pytest.mark.parametrize(("sized", "cake"), list(product([False, True], [0, 3])))
def test_branch_and_bound_agrees_with_z3_alone(sized, cake):
    verdicts = []
    for seed in range(20):
        instance, allocation = crowded(seed, sized, cake)
        verdicts.append(improve(instance, allocation) is None)
        assert verdicts[-1] == (solve_exactly(demands_of(instance, allocation), WorkLimit()) is None)
    assert set(verdicts) == {True, False}


@pytest.mark.parametrize("scale", [10**400, Fraction(1, 10**400)], ids=["huge", "tiny"])
def test_the_currency_does_not_matter(scale):
    for seed in range(10):
        assert (improve(*crowded(seed, True, scale=scale)) is None) == (improve(*crowded(seed, True)) is None)


def test_reaching_a_bound_is_no_gain():
    instance = Instance(alpha=1, goods=2, agents=[Agent(["g1", "g2"])])
    assert improve(instance, Bundle(), [Fraction(1)]) is None


@pytest.mark.parametrize("multiplier", [-5, 5])
def test_no_multiplier_rules_out_a_bundle_that_serves(monkeypatch, multiplier):
    import highspy

    agents = [Agent(["g1", "g2"]), Agent(["g2", "g3"])]
    demands = demands_of(Instance(alpha=3, goods=3, agents=agents), Bundle(["g2"]))
    proposal = SimpleNamespace(col_value=[], row_dual=[multiplier] * 3)
    monkeypatch.setattr(highspy.Highs, "getSolution", lambda _: proposal)
    bound, _ = Relaxation(demands).solve(demands.after(take=[0, 1, 2]), WorkLimit())
    assert bound.allows()


def test_counts_do_not_matter():
    for seed in range(10):
        instance, allocation = crowded(seed, True, cake=2)
        agents = [Agent(a.goods, a.cake, count=10 ** (30 * i)) for i, a in enumerate(instance.agents)]
        verdicts = [ejrm.check(i, allocation, "pareto") for i in (instance, instance.replace(agents=agents))]
        assert verdicts[0].status == verdicts[1].status


@pytest.mark.parametrize(("spare", "holds"), [(0, True), (1, False)])
def test_one_ballot_is_a_subset_sum(spare, holds):
    draw = random.Random(0)
    sizes = {f"g{good}": draw.randrange(10**9) for good in range(24)}
    goods = list(sizes)
    sizes["g0"] += 10**10
    sizes["rival"] = sizes["g0"] + sizes["g1"] + 1
    alpha = sum(map(sizes.get, goods[:12])) + spare
    instance = Instance(alpha=alpha, goods=list(sizes), sizes=sizes, agents=[Agent(list(sizes))])
    assert (improve(instance, Bundle(goods[:12])) is None) == holds


@pytest.mark.parametrize("values", [[0, 0, 0, 0.01, 0.1, 0.5, 1, float("nan"), float("inf")], [0, -5]])
def test_a_solver_that_talks_nonsense_changes_no_verdict(monkeypatch, values):
    import highspy

    cases = [crowded(seed, seed % 2, cake) for seed in range(8) for cake in (0, 2)]
    expected = [improve(*case) is None for case in cases]
    draw = random.Random(0)

    def nonsense(highs):
        columns, rows = draw.choices(values, k=highs.getNumCol()), draw.choices(values, k=highs.getNumRow())
        return SimpleNamespace(col_value=columns, row_dual=rows)

    monkeypatch.setattr(highspy.Highs, "getSolution", nonsense)
    assert [improve(*case) is None for case in cases] == expected


@pytest.mark.parametrize("gain", [0, Fraction(1, 10**40)])
def test_a_gain_that_floats_cannot_see(gain):
    agents = [Agent(["a", "b"], [(0, 1)]), Agent(["a", "b"], [(1, 2)])]
    instance = Instance(alpha=1 + gain, goods=["a", "b"], sizes={"b": 1 + gain}, cake=2, agents=agents)
    assert improve(instance, Bundle(["a"], [(0, gain)] if gain else [])) == (Bundle(["b"]) if gain else None)


def test_the_time_limit_ends_the_search():
    instance, allocation = crowded(0)
    with pytest.raises(WorkLimitError):
        branch_and_bound(demands_of(instance, allocation), WorkLimit(0))
    assert ejrm.check(FIGURE_1, Bundle(), "pareto", time_limit=0).status == "undecided"


@needs_data
def test_the_shared_cases():
    cases = list(map(json.loads, (DATA / "sized-cases.jsonl").read_text().splitlines()))
    cases = [case for case in cases if "pareto" in case["holds"]]
    verdicts = [ejrm.check(Instance.from_dict(c["instance"]), c["allocation"], "pareto").holds for c in cases]
    assert verdicts == [case["holds"]["pareto"] for case in cases]
    assert set(verdicts) == {True, False}


@needs_data
def test_wieliczka_has_no_improvement():
    instance = ejrm.load(DATA / "pabulib" / "Poland_Wieliczka_2023_Green_Budget.pb")
    assert ejrm.check(instance, instance.allocation, "pareto").holds
    # The reason: for each winner, some voter's losers cost less together; and no loser fits in the rest.
    winners, cost = set(instance.allocation.goods), {g: instance.size(Bundle([g])) for g in instance.goods}
    ballots = {agent.goods for agent in instance.agents}
    for winner in winners:
        assert any(sum(cost[g] for g in b if g not in winners) < cost[winner] for b in ballots if winner in b)
    rest = instance.alpha - instance.size(instance.allocation)
    assert all(cost[good] > rest for good in set(instance.goods) - winners)


@pytest.mark.slow
def test_full_committees_agree_with_abcvoting():
    properties = pytest.importorskip("abcvoting.properties")
    from abcvoting.preferences import Profile

    verdicts = []
    for seed in range(40):
        instance, allocation = crowded(seed)
        profile = Profile(len(instance.goods))
        profile.add_voters([list(map(int, agent.goods)) for agent in instance.agents])
        committee = set(map(int, allocation.goods))
        verdicts.append(properties.check_pareto_optimality(profile, committee, algorithm="brute-force"))
        assert ejrm.check(instance, allocation, "pareto").holds == verdicts[-1]
    assert set(verdicts) == {True, False}
