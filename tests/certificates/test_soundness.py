"""The checker accepts no false claim, whatever evidence is tried. Most tests try all evidence of some form."""

from fractions import Fraction
from itertools import permutations, product
from random import Random

import pytest
from hypothesis import given, settings

from ejrm import Agent, Bundle, Instance
from ejrm.certificates import checker
from ejrm.certificates.checker import InvalidError
from ejrm.certificates.multipliers import contradiction
from ejrm.support.work_limit import WorkLimit
from tests.certificates import truth
from tests.certificates.truth import COUNTED, accepts, applicable, election, seeds, small_case, small_cases
from tests.reference import definitions, rules
from tests.reference.definitions import subsets


def counting_tree(questions, random=None):
    """It asks all the questions, or stops early at random."""
    if not questions or (random and random.random() < 0.25):
        return [None]
    return [questions[0], *counting_tree(questions[1:], random), *counting_tree(questions[1:], random)]


def refutation(system, splits, names, assumed=()):
    """A tree that makes these splits until the named rows and the assumptions contradict each other."""
    rows = [*((name, system.row(name)) for name in names), *enumerate(assumed)]
    if "sum" in (leaf := contradiction(system, rows, WorkLimit())):
        return [leaf]
    if not splits:
        raise InvalidError("there is a solution")
    trees = (refutation(system, splits[1:], names, (*assumed, *case)) for case in system.cases(splits[0]))
    return [{"split": splits[0]}, *(node for tree in trees for node in tree)]


def strongest_tree(system):
    """It uses every row that the checker offers, so one that is not valid would prove too much."""
    e, parts = system.e, [list(part) for part in subsets(system.e.atoms)]
    names = [*system.rows, *(["pay", part] for part in parts)]
    for b, ballot in enumerate(e.ballots):
        names += [["cover", b, list(part)] for part in subsets(ballot)]
    splits = [["member", b] for b in getattr(system, "bars", [])] + [["good", a] for a in range(e.m)]
    return refutation(system, splits, [name for name in names if accepts(system.row, name)])


def strongest_evidence(e, name):
    if name == "fjr":
        parts = [{"up_to": str(level), "tree": None} for level in sorted(set(e.utilities))]
        systems = checker.deviations(e, checker.AXIOMS[name], parts)
        return [part | {"tree": strongest_tree(system)} for part, (system, _) in zip(parts, systems)]
    return strongest_tree(
        checker.Improvement(e) if name == "pareto" else checker.Deviation(e, dict(enumerate(e.utilities)))
    )


def some_witness(e, name, random):
    """It is well-formed, and often at a boundary."""
    kind = checker.axiom_named(e, name).kind
    group = random.sample(range(len(e.ballots)), random.randint(1, len(e.ballots)))
    common = sorted(set(e.atoms).intersection(*(e.ballots[b] for b in group)))
    atoms = e.atoms if kind in truth.STRONGER or not common or random.random() < 0.2 else common
    bundle = {
        a: e.sizes[a] * random.choice([1] * 6 + [Fraction(1, 2), 2, -1])
        for a in atoms
        if random.random() < 0.7
    }
    size, quota = sum(bundle.values()), e.quota(sum(e.counts[b] for b in group))
    parts = {
        "group": group,
        "bundle": {str(a): str(amount) for a, amount in bundle.items()},
        "t": str(random.choice([size, size, quota, min(size, quota), 1])),
        "item": random.choice(atoms),
        "level": str(random.choice(e.utilities)),
    }
    required, optional = checker.WITNESS_KEYS[kind]
    return {key: parts[key] for key in f"{required} {optional * random.randint(0, 1)}".split()}


@given(small_cases, seeds)
def test_the_full_tree_decides_and_no_other_proves_more(case, seed):
    e, random = election(*case), Random(seed)
    atoms = random.sample(e.atoms, len(e.atoms))
    for name in applicable(e, COUNTED):
        holds, axiom = truth.holds(*case, name), checker.axiom_named(e, name)
        questions = atoms + [[a] for a in atoms if axiom.pooled]
        full = checker.members_of(e.unselected) if name == "ejr+" else counting_tree(questions)
        assert accepts(checker.verify_verdict, e, name, "holds", full) == holds, name
        for _ in range(0 if holds else 5):
            tree = counting_tree(random.sample(atoms + [[a] for a in atoms], len(atoms)), random)
            assert not accepts(checker.verify_verdict, e, name, "holds", tree), name


@settings(max_examples=60)
@given(small_cases, seeds)
def test_no_witness_refutes_an_axiom_that_holds(case, seed):
    e, random = election(*case), Random(seed)
    for name in applicable(e, [*COUNTED, "core", "fjr", "pareto"]):
        witnesses = (some_witness(e, name, random) for _ in range(15))
        if any(accepts(checker.verify_verdict, e, name, "violated", witness) for witness in witnesses):
            assert not truth.holds(*case, name), name


@settings(max_examples=60)
@given(small_cases)
def test_all_rows_together_decide_the_core_fjr_and_pareto_optimality(case):
    e = election(*case)
    for name in applicable(e, ["core", "fjr", "pareto"]):
        proved = accepts(lambda n: checker.verify_verdict(e, n, "holds", strongest_evidence(e, n)), name)
        assert proved == truth.holds(*case, name), name


@settings(max_examples=60)
@given(small_cases)
def test_the_rows_of_payments_decide_priceability(case):
    system = checker.Payments(e := election(*case[:2]))
    answer = contradiction(system, list(system.rows.items()), WorkLimit())
    assert ("sum" not in answer) == truth.holds(*case[:2], "hare", "priceable")
    if "sum" in answer:
        checker.verify_verdict(e, "priceable", "violated", [answer])
    else:
        checker.verify_verdict(e, "priceable", "holds", {name: str(value) for name, value in answer.items()})


@given(small_cases, seeds)
def test_no_multipliers_refute_inequalities_that_have_a_solution(case, seed):
    system, random = checker.System(e := election(*case)), Random(seed)
    point = {f"x{a}": e.amounts[a] for a in e.atoms} | {"free": Fraction(100)}
    for row in "abc":
        form = checker.Linear((name, random.randint(-1, 1)) for name in point)
        form -= sum(factor * point[name] for name, factor in form.terms.items())
        system.rows[row] = random.choice([form >= 0, form > -1, checker.Inequality(form, "=")])
    for factors in product([-1, 0, 1], repeat=3):
        leaf = {"sum": [[row, str(factor)] for row, factor in zip("abc", factors) if factor]}
        assert not accepts(system.refute, [leaf])


@settings(max_examples=40)
@given(small_cases, seeds)
def test_each_split_keeps_an_allocation_that_satisfies_the_axiom(case, seed):
    e, random = election(*case), Random(seed)
    point = {f"x{a}": e.amounts[a] for a in e.atoms}
    for name in applicable(e, [*COUNTED, "core", "fjr", "pareto"]):
        system = checker.Existence(e, [name])
        splits = [[name, some_witness(e, name, random)] for _ in range(8)] + [["good", a] for a in range(e.m)]
        splits.append(["sign", {"x0": "1", "1": str(-e.amounts[0])}])
        for split in (split for split in splits if accepts(system.cases, split)):
            if not any(all(row.holds(point) for row in rows) for rows in system.cases(split)):
                assert split[0] == name
                assert not truth.holds(*case, name)


@settings(max_examples=60)
@given(small_cases, seeds)
def test_counting_proves_the_degree_and_no_more(case, seed):
    groups = checker.Groups(e := election(*case[:2]))
    t, tree = e.alpha * Random(seed).randint(1, 6) / 6, counting_tree(list(e.atoms))
    lowest = definitions.weighted_degree(*case[:2], t)
    for average in [None] if lowest is None else [None, lowest, lowest + Fraction(1, 10**30)]:
        closed = accepts(groups.follow, tree, lambda leaf, least=average: groups.has_average(t, least, leaf))
        assert closed == (average == lowest)


@pytest.mark.parametrize("rule", ["mes", "phragmen"])
@settings(max_examples=40)
@given(seeds)
def test_the_legal_purchases_give_exactly_the_outcomes_of_the_rule(rule, seed):
    instance = small_case(seed)[0]
    if rule == "phragmen" and instance.cake:
        return
    e, reference = election(instance, Bundle()), rules.Election(instance)
    found, expected = set(), getattr(reference, rule)()
    runs = [
        [[a, str(e.sizes[a])] for a in order] for part in subsets(e.atoms) for order in permutations(part)
    ]
    for run in definitions.mes_runs(instance) if instance.cake else []:
        parts = [
            (e.numbers[item], e.sizes[e.numbers[item]])
            if isinstance(item, str)
            else (e.m + sum(cut <= item[0] for cut in e.cuts) - 1, item[1] - item[0])
            for item, _, _ in run
        ]
        runs += [[[a, str(amount)] for a, amount in steps] for steps in (parts, parts[:-1], parts[::-1])]
    for run in runs:
        state = checker.EqualShares(e, e.alpha / e.n) if rule == "mes" else checker.Phragmen(e)
        if accepts(checker.purchases, state, run):
            found.add(tuple(state.bought))
    assert found == expected


def test_mes_does_not_share_its_money_between_tied_cells():
    instance = Instance(alpha=1, goods=0, cake=3, agents=[Agent([], [(0, 1), (2, 3)])])
    halves = Bundle(cake=[(0, "1/2"), (2, "5/2")])
    with pytest.raises(InvalidError, match="more or less cake"):
        checker.verify_run(election(instance, halves), {"rule": "mes", "steps": [[0, "1/2"], [2, "1/2"]]})


@settings(max_examples=40)
@given(seeds)
def test_a_greedy_round_is_legal_exactly_if_no_group_claims_more(seed):
    instance = small_case(seed, counts=(1, 2))[0]
    e, world = election(instance, Bundle()), definitions.World(instance)
    largest, tree = definitions.greedy_options(world, range(world.n))[0], counting_tree(list(e.atoms))
    for group, atoms in product(subsets(range(len(e.ballots))), subsets(e.atoms)):
        if not atoms:
            continue
        t = sum(e.sizes[a] for a in atoms)
        is_shared = all(set(atoms) <= set(e.ballots[b]) for b in group)
        is_legal = t == largest and is_shared and sum(e.counts[b] for b in group) * e.alpha >= t * e.n
        step = {
            "group": {str(b): e.counts[b] for b in group},
            "bundle": {str(a): str(e.sizes[a]) for a in atoms},
        }
        with pytest.raises(InvalidError) as fault:
            checker.greedy_rounds(e, [step | {"tree": tree}])
        assert ("stops too soon" in str(fault.value)) == is_legal
