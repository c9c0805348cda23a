"""The core, FJR, Pareto optimality and priceability, beside abcvoting with Gurobi. Answers must agree."""

from functools import partial
from random import Random

import ejrm
from tests.benchmarks.harness import measure, print_header, print_row
from tests.benchmarks.peers import _compare, _profile
from tests.generators import random_instance
from tests.locations import DATA

PEER_CHECKS = {
    "core": "check_core",
    "fjr": "check_FJR",
    "pareto": "check_pareto_optimality",
    "priceable": "check_priceability",
}
COMMITTEES = ("PAV", "random", "unpopular", "one-sided")
WIELICZKA = DATA / "pabulib" / "Poland_Wieliczka_2023_Green_Budget.pb"


def committee_case(goods, committee):
    """A fresh instance with 100 voters and a full committee of 10."""
    build = partial(random_instance, 1, agents=100, goods=goods, density=0.3, alpha=10)
    instance = build()
    if committee == "PAV":
        chosen = ejrm.solve(instance, "pav").allocation.goods
    elif committee == "random":
        chosen = Random(1).sample(instance.goods, 10)
    elif committee == "one-sided":
        return _two_camps(instance)
    else:
        chosen = sorted(instance.goods, key=lambda good: sum(good in a.goods for a in instance.agents))[:10]
    return build().replace(allocation=ejrm.Bundle(chosen))


def _two_camps(instance):
    """30 voters keep only the second half of the goods, and the committee is from the first half."""
    second = set(instance.goods[len(instance.goods) // 2 :])
    agents = [
        ejrm.Agent([good for good in agent.goods if number >= 30 or good in second])
        for number, agent in enumerate(instance.agents)
    ]
    return ejrm.Instance(
        alpha=10, goods=instance.goods, agents=agents, allocation=ejrm.Bundle(instance.goods[:10])
    )


def ours(axiom, *case):
    instance = committee_case(*case) if case else ejrm.load(WIELICZKA)
    small = committee_case(20, "random")
    ejrm.check(small, small.allocation, axiom)  # Imports are not timed.
    return lambda: ejrm.check(instance, instance.allocation, axiom).status


def theirs(axiom, *case):
    from abcvoting import properties

    instance = committee_case(*case)
    committee = set(map(instance.goods.index, instance.allocation.goods))
    check = partial(
        getattr(properties, PEER_CHECKS[axiom]), _profile(instance), committee, algorithm="gurobi"
    )
    return lambda: "holds" if check() else "violated"


def run(timeout, with_data):
    timed = partial(measure, timeout=timeout)
    agreed = []
    print_header("Stronger axioms", "Task", "ejrm", "abcvoting, Gurobi", "Ratio", "Target", "Answers")
    for axiom in PEER_CHECKS:
        for case in ((goods, committee) for goods in (20, 40) for committee in COMMITTEES):
            own = timed(ours, axiom, *case)
            task = f"`{axiom}`, {case[0]} goods, {case[1]}: {own.answer}"
            agreed.append(_compare(task, own, timed(theirs, axiom, *case), "1x"))
    if with_data:
        print_header("Wieliczka 2023, official outcome", "Axiom", "ejrm", "Verdict")
        for axiom in PEER_CHECKS:
            own = timed(ours, axiom)
            print_row(f"`{axiom}`", own, own.answer or "-")
    return all(agreed)
