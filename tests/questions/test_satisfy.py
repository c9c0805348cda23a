"""`satisfy`, against brute force and against an encoding of every group."""

import json
import pickle
from fractions import Fraction
from random import Random

import pytest
import z3
from flint import fmpq
from hypothesis import given, settings
from hypothesis import strategies as st

import ejrm
from counterexamples import empty_core, prop_3_2
from ejrm import Agent, Bundle, Instance
from ejrm.cli.running import unfinished_document
from ejrm.definitions.axiom import axiom_named, built_in_axioms, objection
from ejrm.engines.index import index_of
from ejrm.engines.synthesis.constraints import priceable
from ejrm.engines.synthesis.projection import Inequality, project
from ejrm.engines.synthesis.proposer import Proposer
from ejrm.engines.synthesis.space import Group, Space
from ejrm.questions.check import resolve
from ejrm.questions.satisfy import _Synthesis, another
from ejrm.render.satisfaction import satisfaction_lines
from ejrm.support.work_limit import WorkLimit, WorkLimitError
from tests.helpers import DROOP_AXIOMS, FIGURE_1, thresholds, two_parties
from tests.reference import definitions as reference
from tests.reference.encoding import Encoding, fourier_motzkin

NAMES = [*built_in_axioms(), "ejr-beta:0", "ejr-beta:1/2", "weak-ejr-beta:1/4"]


def share_of_examples(divisor):
    return settings(max_examples=settings().max_examples // divisor)


@st.composite
def small(draw, cells=(0, 1, 2), sized=True, scales=(1, 1, 10**25)):
    """Sizes and alpha are halves, so that utilities often meet claims exactly."""
    goods, cells = ["a", "b", "c"], draw(st.sampled_from(cells))
    sizes = (
        {good: f"{draw(st.integers(1, 4))}/2" for good in goods} if sized and draw(st.booleans()) else None
    )
    scale = draw(st.sampled_from(scales))
    agents = [
        Agent(
            [good for good in goods if draw(st.booleans())],
            [(cell, cell + 1) for cell in range(cells) if draw(st.booleans())],
            count=draw(st.integers(1, 2)) * scale,
        )
        for _ in range(draw(st.integers(2, 3)))
    ]
    alpha = f"{draw(st.integers(1, 6))}/2" if sized else draw(st.integers(1, 3))
    return Instance(alpha=alpha, goods=goods, cake=cells, sizes=sizes, agents=agents)


def crowded(random, axiom, quota):
    """Ballots that overlap much, and room for several atoms, so that large groups have large claims."""
    goods = ["a", "b", "c", "d"] if axiom.goods_only or quota == "droop" else ["a", "b", "c"]
    cells, is_unit = 2 * (4 - len(goods)), axiom.unit_only or quota == "droop"
    agents = [
        Agent(
            [good for good in goods if random.random() < 0.6],
            [(f"{cell}/2", f"{cell + 1}/2") for cell in range(cells) if random.random() < 0.6],
            count=random.randint(1, 2),
        )
        for _ in range(3)
    ]
    sizes = None if is_unit else {good: f"{random.randint(1, 4)}/2" for good in goods}
    return Instance(alpha=random.randint(2, 3), goods=goods, cake=f"{cells}/2", sizes=sizes, agents=agents)


@ejrm.axiom("near")
def near(group):
    return max(group.utilities) > min(group.quota, group.common.size) - Fraction(1, 3)


@ejrm.axiom("level")
def level(group):
    """Not monotone: more resource can break it."""
    return max(group.utilities) == min(group.utilities)


@ejrm.axiom("odd")
def odd(group):
    return len(group.allocation.goods) % 2 == 1


@ejrm.axiom("right-end")
def right_end(group):
    """It depends on which part of a cell is taken."""
    return group.allocation == Bundle(cake=[("1/2", 1)])


def some_axioms(instance):
    names = [name for name in NAMES if not objection(axiom_named(name), instance)]
    return st.lists(st.sampled_from(names), min_size=1, max_size=3, unique=True)


def possible(*formulas):
    solver = z3.SimpleSolver(ctx=formulas[0].ctx)
    solver.add(*formulas)
    answer = solver.check()
    assert answer != z3.unknown
    return answer == z3.sat


def encoded(instance):
    context = z3.Context()
    return Encoding(instance, z3.RealVector("x", len(index_of(instance).sizes), context), context)


def assert_agrees_with_brute_force(instance, names, quota):
    bundles = [Bundle(goods) for goods in reference.subsets(instance.goods)]
    good = {
        frozenset(bundle.goods)
        for bundle in bundles
        if instance.size(bundle) <= instance.alpha and ejrm.check_all(instance, bundle, names, quota=quota)
    }
    result = ejrm.satisfy(instance, names, quota=quota)
    assert bool(result) == bool(good) != bool(result.conflict)
    if result:
        good.remove(frozenset(result.allocation.goods))
        other = another(instance, result)
        assert not good if other is None else frozenset(other.goods) in good


@share_of_examples(3)
@given(small(cells=[0]), st.data())
def test_without_cake_it_agrees_with_brute_force(instance, data):
    assert_agrees_with_brute_force(instance, data.draw(some_axioms(instance)), "hare")


@share_of_examples(3)
@given(
    small(cells=[0], scales=[1]),
    st.lists(st.sampled_from([near, level, odd]), min_size=1, max_size=2),
    st.data(),
)
def test_own_axioms_agree_with_brute_force(instance, own, data):
    assert_agrees_with_brute_force(instance, [*own, *data.draw(some_axioms(instance))[1:]], "hare")


def test_an_own_axiom_that_only_a_small_allocation_meets_and_its_conflict():
    instance = Instance(alpha=2, goods=3, agents=[Agent(["g1", "g2", "g3"]), Agent()])
    found = ejrm.satisfy(instance, level)
    assert (found.allocation, another(instance, found)) == (Bundle(), None)
    result = ejrm.satisfy(instance, [level, "ejr"])
    assert {each.axiom for each in result.conflict} == {"level", "ejr"}
    assert "fewer may suffice" in result.reason
    assert pickle.loads(pickle.dumps(result)) == result
    text = " ".join(satisfaction_lines(instance, result, None, None))
    assert "level: the allocation must not be one of those that were checked" in text


def test_with_cake_an_own_axiom_is_never_the_cause_of_an_impossibility():
    instance = Instance(alpha="1/2", cake=1, agents=[Agent(cake=[(0, 1)])])
    assert ejrm.check(instance, Bundle(cake=[("1/2", 1)]), right_end)
    for axioms in ([right_end], [right_end, "core", "pareto"]):
        result = ejrm.satisfy(instance, axioms)
        assert (result.status, "right-end" in result.reason) == ("undecided", True)
    assert ejrm.satisfy(instance, [near, "core"]).allocation.size == instance.alpha
    result = ejrm.satisfy(empty_core().instance, [right_end, "core"])
    assert (result.status, {each.axiom for each in result.conflict}) == ("impossible", {"core"})


@share_of_examples(6)
@given(small(cells=[0], sized=False), st.sampled_from(DROOP_AXIOMS))
def test_with_the_droop_quota_it_agrees_with_brute_force(instance, name):
    assert_agrees_with_brute_force(instance, [name], "droop")


@share_of_examples(5)
@given(small(cells=[1, 2]), st.data())
def test_with_cake_it_agrees_with_the_encoding(instance, data):
    names, encoding = data.draw(some_axioms(instance)), encoded(instance)
    result = ejrm.satisfy(instance, names)
    if result:
        wanted = encoding.every([encoding.feasible(), *map(encoding.axiom, names)])
        amounts = index_of(instance).amounts(result.allocation)
        same = encoding.every(x == encoding.real(a) for x, a in zip(encoding.x.values(), amounts))
        assert possible(wanted, same)
        assert possible(wanted, z3.Not(same)) == (another(instance, result) is not None)
    else:
        conflict = [encoding.axiom(each.axiom, [set(each.group)]) for each in result.conflict]
        assert not possible(encoding.feasible(), *conflict)


@pytest.mark.parametrize(
    ("name", "quota"), [(name, "hare") for name in NAMES] + [(name, "droop") for name in DROOP_AXIOMS]
)
@pytest.mark.parametrize("seed", range(2))
def test_a_constraint_rules_out_its_allocation_and_none_that_is_good(name, quota, seed):
    instance = crowded(Random(seed), axiom_named(name), quota)
    (axiom,), index = resolve(instance, name, quota), index_of(instance)
    proposer = Proposer(index, WorkLimit())
    space, solver = proposer.space, proposer.solver.native
    encoding = Encoding(instance, list(space.amounts.values()), solver.ctx, quota == "droop")
    for atoms in reference.subsets(space.atoms):
        if len(atoms) > 2 or (allocation := index.whole(atoms)).size > instance.alpha:
            continue
        verdict, point = ejrm.check(instance, allocation, name, quota=quota), index.amounts(allocation)
        if not verdict:
            proposer.learn(axiom, verdict.witness, point)
        selectors = [selector for _, selector in proposer._known.values()]
        learnt = encoding.every(solver.assertions())
        assert possible(learnt, *selectors, z3.Not(space.other_than(point))) == verdict.holds
    if name != "priceable":
        assert not possible(encoding.feasible(), encoding.axiom(name), *selectors, z3.Not(learnt))


@pytest.mark.parametrize(
    ("name", "ballots", "sizes", "bad", "good"),
    [
        ("pjr", ["abc", "abd"], None, "a", "cd"),
        ("ejr+", ["abc"], {"c": "3/2"}, "", "c"),
        ("ejr-up-to-one", ["abc", "abd"], {"a": "3/2", "b": "1/2"}, "b", "cd"),
    ],
)
def test_a_constraint_spares_what_only_a_stronger_axiom_forbids(name, ballots, sizes, bad, good):
    instance = Instance(alpha=2, goods=list("abcd"), sizes=sizes, agents=[Agent(list(b)) for b in ballots])
    index, bad, good = index_of(instance), Bundle(list(bad)), Bundle(list(good))
    assert ejrm.check(instance, good, name)
    proposer = Proposer(index, WorkLimit())
    proposer.learn(axiom_named(name), ejrm.check(instance, bad, name).witness, index.amounts(bad))
    proposer.solver.add(z3.Not(proposer.space.other_than(index.amounts(good))))
    assert proposer.propose() is not None


@given(
    st.lists(st.tuples(st.tuples(*[st.integers(-2, 2)] * 3), st.integers(0, 2), st.booleans()), max_size=5)
)
def test_a_projection_holds_the_solution_and_only_points_that_extend(drawn):
    """The solution is x = y = u = 0."""
    system = [((1, 0, 0, 2), False), ((0, 1, 0, 2), False)]
    system += [((*weights, slack), strict and slack > 0) for weights, slack, strict in drawn]
    rows = [
        Inequality({name: fmpq(w) for name, w in zip("xyu", row) if w}, fmpq(row[3]), strict)
        for row, strict in system
    ]
    region = project(rows, "xy", dict.fromkeys("xyu", fmpq(0)), WorkLimit())
    shadow = fourier_motzkin(system, 2)
    for sixths in range(-24, 25):
        slacks = [(row.slack({"u": fmpq(sixths, 6)}), row.strict) for row in region]
        if all(slack > 0 if strict else slack >= 0 for slack, strict in slacks):
            slacks = [(w * Fraction(sixths, 6) + constant, strict) for (w, constant), strict in shadow]
            assert all(slack > 0 if strict else slack >= 0 for slack, strict in slacks)
        else:
            assert sixths != 0


def test_figure_1_has_one_allocation_for_ejr_m():
    result = ejrm.satisfy(FIGURE_1, "ejr-m")
    assert (result.status, result.allocation, result.conflict) == ("found", Bundle(["g1", "g2"]), ())
    assert another(FIGURE_1, result) is None
    assert another(FIGURE_1, ejrm.satisfy(FIGURE_1, "ejr-1")) is not None


def test_strict_and_weak_part_at_the_boundary():
    instance = prop_3_2().instance
    assert ejrm.satisfy(instance, "weak-ejr-beta:2/3")
    result = ejrm.satisfy(instance, "ejr-beta:2/3")
    assert [dict(each.group) for each in result.conflict] == [{"1": 1}, {"2": 1}, {"3": 1}]
    assert result.allocation is None
    assert pickle.loads(pickle.dumps(result)) == result


def test_the_empty_core_needs_every_group_that_it_lists():
    instance = empty_core().instance
    groups, encoding = (
        [set(each.group) for each in ejrm.satisfy(instance, "core").conflict],
        encoded(instance),
    )
    demands = [encoding.axiom("core", [group]) for group in groups]
    assert not possible(encoding.feasible(), *demands)
    for spare in range(len(demands)):
        assert possible(encoding.feasible(), *demands[:spare], *demands[spare + 1 :])


@pytest.mark.parametrize(("alpha", "status"), [("3/2", "found"), ("1501/1000", "impossible")])
def test_the_core_near_the_point_where_it_becomes_empty(alpha, status):
    instance = empty_core().instance.replace(alpha=alpha)
    encoding = encoded(instance)
    assert ejrm.satisfy(instance, "core").status == status
    assert possible(encoding.feasible(), encoding.axiom("core")) == (status == "found")


def test_one_point_of_the_continuum_is_found_for_huge_counts():
    instance = two_parties(10**40, 1)
    result = ejrm.satisfy(instance, ["core", "pareto", "priceable"])
    assert (result.allocation & Bundle(cake=[(1, 2)])).size * (10**40 + 1) == 1
    assert another(instance, result) is None


def test_out_of_time_is_neither_true_nor_false():
    result = ejrm.satisfy(FIGURE_1, "core", time_limit=0)
    assert (result.status, result.allocation) == ("undecided", None)
    with pytest.raises(ejrm.UndecidedError):
        bool(result)


def test_an_impossibility_survives_running_out_of_time_to_shorten_it(monkeypatch):
    propose = Proposer.propose

    def only_with_everything(self, requirements=None):
        if requirements is not None:
            raise WorkLimitError
        return propose(self)

    monkeypatch.setattr(Proposer, "propose", only_with_everything)
    result = ejrm.satisfy(prop_3_2().instance, "cake-ejr")
    assert (result.status, len(result.conflict)) == ("impossible", 3)
    assert "fewer may suffice" in result.reason


def test_the_command(command):
    ejrm.save(FIGURE_1, "one.yaml")
    ejrm.save(empty_core().instance, "core.yaml")
    found = command("satisfy", "one.yaml", "--axiom", "ejr-m")
    assert (found.returncode, "{g1, g2}, of size 2.\n  It is the only one.\n" in found.stdout) == (0, True)
    document = json.loads(command("satisfy", "one.yaml", "--axiom", "ejr-1", "--json").stdout)
    assert document["unique"] is False
    assert ejrm.check(FIGURE_1, document["other"], "ejr-1")
    assert document.keys() == {*unfinished_document("satisfy", {}, [], ""), "warnings"}
    impossible = command("satisfy", "core.yaml", "--axiom", "core")
    assert (impossible.returncode, "agents 1, 2 can spend 6/5 and buy {g12}" in impossible.stdout) == (
        1,
        True,
    )
    assert command("satisfy", "core.yaml", "--axiom", "core", "--alpha", "1").returncode == 0
    assert command("satisfy", "core.yaml", "--axiom", "core", "--time-limit", "0").returncode == 3
    for wrong in (["--axiom", "jr"], ["--axiom", "cor"], ["--quota", "droop"], ["--time-limit", "-1"]):
        refused = command("satisfy", "core.yaml", *wrong)
        assert (refused.returncode, refused.stdout, refused.stderr[:6]) == (2, "", "error:")


def test_an_allocation_that_leaves_exactly_the_price_of_a_good_is_priceable():
    agents = [Agent(), Agent(["g4"]), Agent(["g3"]), Agent(["g1", "g2"])]
    instance = Instance(alpha=2, goods=4, agents=agents)
    answer = ejrm.satisfy(instance, ["priceable", "pareto"])
    assert answer.status == "found"
    assert ejrm.check_all(instance, answer.allocation, ["priceable", "pareto"])


@share_of_examples(5)
@given(
    st.lists(st.sets(st.sampled_from("abc")), min_size=1, max_size=4), st.integers(1, 3), st.integers(1, 2)
)
def test_the_payments_allow_exactly_the_priceable_allocations(ballots, seats, size):
    """With goods of one size, supporters often have exactly the price of an unselected good left."""
    agents = [Agent(sorted(ballot)) for ballot in ballots]
    instance = Instance(
        alpha=seats * size, goods=list("abc"), sizes=dict.fromkeys("abc", size), agents=agents
    )
    space = Space(index := index_of(instance), WorkLimit())
    (constraint,) = priceable.build(Group(space, axiom_named("priceable"), range(len(index.ballots))), [], [])
    for bundle in (Bundle(goods) for goods in reference.subsets("abc") if len(goods) <= seats):
        fixed = z3.Not(space.other_than(index.amounts(bundle)))
        assert possible(constraint.formula, fixed) == ejrm.check(instance, bundle, "priceable").holds


def test_mnw_spares_a_chain_of_pareto_improvements():
    ballots = [("g3", [1, 3], 2), ("", [2, 3, 5], 1), ("g1", [1], 5), ("g1 g2 g3", [1, 6], 3)]
    ballots += [("", [1, 3, 5, 6], 1), ("g1 g2", [4, 5, 6], 1), ("", [0], 2), ("g1 g4", [2], 1)]
    agents = [
        Agent(goods.split(), [(Fraction(k, 2), Fraction(k + 1, 2)) for k in cells], count=count)
        for goods, cells, count in ballots
    ]
    instance = Instance(alpha="9/2", goods=4, cake="7/2", agents=agents)
    synthesis = _Synthesis(instance, ["strong-ejr-1", "pareto"], "hare", WorkLimit())
    assert synthesis.run() == ejrm.solve(instance, "mnw").allocation
    assert len(synthesis._tried) == 1


def test_the_greedy_cohesive_rule_is_tried_within_its_steps():
    instance = empty_core().instance
    synthesis = _Synthesis(instance, ["fjr"], "hare", WorkLimit())
    assert ejrm.solve(instance, "greedy-cohesive").allocation in synthesis._quick_outcomes("greedy-cohesive")
    for limit in ({"satisfy_rule_steps": 5}, {"satisfy_rule_size": 5}):
        with thresholds(**limit):
            assert not list(synthesis._quick_outcomes("greedy-cohesive"))
