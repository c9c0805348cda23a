"""Coq checks that ejrm's verdicts and runs on small cases are right by the definitions in Definitions.v."""

import random
from itertools import pairwise

import pytest
from sympy import Rational

import ejrm
from ejrm import Agent, Bundle, Instance
from proofs.formal.build import CoqError, build
from tests.helpers import needs_coq

pytestmark = [pytest.mark.formal, needs_coq]

AXIOMS = {
    "ejr-m": "EJR_M I",
    "ejr": "EJR I",
    "cake-ejr": "cake_EJR I",
    "ejr-1": "EJR_1 I",
    "strong-ejr-1": "strong_EJR_1 I",
    "ejr-beta:1/2": "EJR_beta I (1/2)",
    "ejr-beta:0": "EJR_beta I 0",
    "weak-ejr-beta:1/2": "weak_EJR_beta I (1/2)",
    "weak-ejr-beta:1": "weak_EJR_beta I 1",
    "pjr-m": "PJR_M I",
    "pjr-1": "PJR_1 I",
}
HEADER = """From Ejrm Require Import Basics DecideRationals Decide DecideRuns.
Import ListNotations.
Open Scope R_scope.
"""
RULES = ("mes", "greedy-ejr-m")
REFUSED = 'Unable to unify "(true|false)" with "(true|false)"'
HALF, HAIR = Rational(1, 2), Rational(1, 10**20)


def random_case(seed):
    """Mixed, goods and cake in turn. All lies on a grid of halves, so that ties are common."""
    rng = random.Random(seed)
    goods = [f"g{i}" for i in range(0 if seed % 3 == 2 else rng.randint(2, 4))]
    cells = [(i * HALF, (i + 1) * HALF) for i in range(0 if seed % 3 == 1 else rng.randint(2, 6))]

    def some(items, chance):
        return [item for item in items if rng.random() < chance]

    counts = rng.choice([(1, 1), (2, 1), (1, 1, 1), (2, 1, 1), (1, 1, 1, 1), (3, 1), (2, 2, 1)])
    agents = [Agent(some(goods, 0.65), some(cells, 0.65), count=count) for count in counts]
    whole = 2 * len(goods) + len(cells)
    alpha = rng.randint(whole // 2, whole) * HALF
    items = [Bundle([good]) for good in goods]
    items += [Bundle(cake=[(low, rng.choice([high, high, (low + high) / 2]))]) for low, high in cells]
    allocation = Bundle()
    for item in some(rng.sample(items, len(items)), rng.choice([0.3, 0.6, 0.9])):
        if (allocation | item).size <= alpha:
            allocation |= item
    return Instance(alpha=alpha, goods=goods, cake=len(cells) * HALF, agents=agents), allocation


def boundary_cases():
    """Two of three agents share g1 and [0, 1/2]. With alpha = 9/4 they are just enough for t = 3/2."""
    agents = [Agent(["g1"], [(0, HALF)]), Agent(["g1"], [(0, 2)]), Agent()]
    exact = Instance(alpha="9/4", goods=2, cake=2, agents=agents)
    for u in (HALF, 1, 3 * HALF):  # t - 1, t - 1/2 and t
        for nudge in (-HAIR, 0, HAIR):
            yield exact, Bundle(cake=[(0, u + nudge)])
    for length in (HALF - HAIR, HALF):  # All the common cake, or nearly.
        yield exact, Bundle(["g1"], [(0, length)])
    # The same group, a hair too small for t = 3/2.
    for u in (HALF, 3 * HALF - HAIR / 2):
        yield exact.replace(alpha=exact.alpha - HAIR), Bundle(cake=[(0, u)])
    # Each member has t - 1, and together they have t.
    pair = [Agent(["g1", "g2", "g3"]), Agent(["g1", "g2", "g4"])]
    yield Instance(alpha=2, goods=4, agents=pair), Bundle(["g3", "g4"])
    # The claim of 3/2 cannot be made up exactly.
    yield Instance(alpha="3/2", goods=2, cake=1, agents=[Agent(["g1", "g2"], [(0, "1/4")])]), Bundle(["g1"])
    yield Instance(alpha="3/2", goods=2, agents=[Agent(["g1", "g2"])]), Bundle(["g1"])


CASES = [*map(random_case, range(36)), *boundary_cases()]
RUNS = [instance for instance, _ in CASES[:18]]


def listed(items):
    return f"[{'; '.join(map(str, items))}]"


def flags(items):
    return listed("true" if item else "false" for item in items)


class Formal:
    """An instance in Coq's terms. The atoms are the goods, then the cells between the ballots' endpoints."""

    def __init__(self, instance):
        self.instance = instance
        self.agents = [agent for agent in instance.agents for _ in range(agent.count)]
        ends = {end for agent in self.agents for interval in agent.cake for end in interval}
        cells = pairwise(sorted({0, instance.cake} | ends))
        self.atoms = [Bundle([good]) for good in instance.goods] + [Bundle(cake=[cell]) for cell in cells]

    def amounts(self, bundle):
        return [(atom & bundle).size for atom in self.atoms]

    def module(self, name, goals):
        """Each goal is a statement about I, with its proof."""
        ballots = listed(flags(atom <= agent.approves for atom in self.atoms) for agent in self.agents)
        theorems = "\n".join(
            f"Goal valid I /\\ {statement}.\nProof. pose proof V. split; [exact V|]. {proof}. Qed."
            for statement, proof in goals
        )
        return f"""Module {name}.
Definition I := {{|
  agents := {len(self.agents)}; atoms := {len(self.atoms)}; alpha := {self.instance.alpha};
  is_good := fun a => (a <? {len(self.instance.goods)})%nat;
  len := amounts {listed(atom.size for atom in self.atoms)};
  approves := fun i a => nth a (nth i {ballots} []) false |}}.
Definition N : Rational I. Proof. rational I. Defined.
Lemma V : valid I. Proof. decide_with N. Qed.
{theorems}
End {name}.
"""

    def verdict(self, allocation, axiom, holds):
        statement = f"{AXIOMS[axiom]} (amounts {listed(self.amounts(allocation))})"
        return statement if holds else f"~ {statement}", "decide_with N"

    def rationals(self, bundle):
        return f"(qamounts {listed(f'{x.p} # {x.q}' for x in self.amounts(bundle))})"

    def outcome(self, rule, allocation, steps):
        name, rounds = ("mes", self.mes(steps)) if rule == "mes" else ("greedy", self.greedy(steps))
        given = f"(out := {self.rationals(allocation)}) (rounds := {listed(rounds)})"
        proof = f"apply ({name}_checked N) with {given}; try exact V; [mirror|vm_compute; reflexivity]"
        return f"{name} I (amounts {listed(self.amounts(allocation))})", proof

    def mes(self, steps):
        rounds = []
        for step in steps:
            price = f"{step.price.p} # {step.price.q}"
            rounds += [
                f"({a}%nat, {x.p} # {x.q}, {price})" for a, x in enumerate(self.amounts(step.item)) if x
            ]
        return rounds

    def greedy(self, steps):
        rounds, selected, left = [], Bundle(), set(range(len(self.agents)))

        def add_round(group, bundle):
            members = flags(i in group for i in range(len(self.agents)))
            rounds.append(
                f"(fun i => nth i {members} false, {self.rationals(bundle)}, {self.rationals(selected)})"
            )
            left.difference_update(group)

        for step in steps:
            selected |= step.bundle
            copies = {name: [i for i in sorted(left) if self.agents[i].name == name] for name in step.group}
            add_round([i for name, count in step.group.items() for i in copies[name][:count]], step.bundle)
        if left:  # Those who can claim nothing leave last.
            add_round(set(left), Bundle())
        return rounds


@pytest.fixture(scope="module")
def coq():
    made = build(["DecideRuns"])
    assert made.faults == {}
    return lambda *modules: made.run_coq("Cases", HEADER + "".join(modules))


@pytest.fixture(scope="module")
def verdicts():
    return [{axiom: ejrm.check(*case, axiom).holds for axiom in AXIOMS} for case in CASES]


@pytest.mark.parametrize("axiom", AXIOMS)
def test_the_cases_have_both_verdicts(verdicts, axiom):
    assert {verdict[axiom] for verdict in verdicts} == {True, False}


def test_the_cases_tell_all_axioms_apart(verdicts):
    assert len({tuple(verdict[axiom] for verdict in verdicts) for axiom in AXIOMS}) == len(AXIOMS)


def test_coq_proves_every_verdict(coq, verdicts):
    modules = []
    for number, ((instance, allocation), verdict) in enumerate(zip(CASES, verdicts, strict=True)):
        formal = Formal(instance)
        goals = [formal.verdict(allocation, axiom, holds) for axiom, holds in verdict.items()]
        modules.append(formal.module(f"Case{number}", goals))
    coq(*modules)


@pytest.mark.parametrize("holds", [True, False])
def test_coq_refuses_a_flipped_verdict(coq, verdicts, holds):
    instance, allocation = CASES[[verdict["ejr-m"] for verdict in verdicts].index(holds)]
    formal = Formal(instance)
    with pytest.raises(CoqError, match=REFUSED):
        coq(formal.module("Flipped", [formal.verdict(allocation, "ejr-m", not holds)]))


@pytest.mark.parametrize("rule", RULES)
def test_coq_proves_that_each_outcome_is_the_rules(coq, rule):
    modules = []
    for number, instance in enumerate(RUNS):
        formal, outcome = Formal(instance), ejrm.solve(instance, rule)
        modules.append(
            formal.module(f"Case{number}", [formal.outcome(rule, outcome.allocation, outcome.steps)])
        )
    coq(*modules)


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("fault", ["stops early", "wrong order"])
def test_coq_refuses_an_illegal_run(coq, rule, fault):
    agents = [Agent(cake=[(0, 1)], count=2), Agent(cake=[(1, "3/2")])]
    instance = Instance(alpha="3/2", cake="3/2", agents=agents)
    formal, outcome = Formal(instance), ejrm.solve(instance, rule)
    first, second = outcome.steps
    run = (
        (Bundle(cake=[(0, 1)]), [first]) if fault == "stops early" else (outcome.allocation, [second, first])
    )
    with pytest.raises(CoqError, match=REFUSED):
        coq(formal.module("Illegal", [formal.outcome(rule, *run)]))
