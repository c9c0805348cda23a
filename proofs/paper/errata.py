"""Where the paper's text is wrong or incomplete. Each check shows the fault and the repair.

These are model-derived and not peer-reviewed. None overturns a theorem in its intended reading.
"""

from __future__ import annotations

from itertools import pairwise

from sympy import Rational

import ejrm
from counterexamples import appendix_a, thm_4_7
from counterexamples.construction import is_cohesive
from counterexamples.errata import pav_misses_bound, shared_points, transfer_fails, transfer_misses_bound
from ejrm import Agent, Bundle, GreedyStep, Instance, Purchase
from proofs.claims import Claim
from proofs.evidence import on_instance, over_cases
from proofs.paper.algebra.errata import STEPS
from proofs.paper.trials import require, with_outcome


def _lemma_is_used_at_zero() -> bool:
    """The window is all of the selected cake, and an agent who has nothing else is left with x = 0."""
    instance = Instance(alpha=1, goods=1, cake=1, agents=[Agent(cake=[(0, 1)], count=2), Agent(["g1"])])
    larger = ejrm.solve(instance, "pav").allocation | Bundle(["g1"])
    agent = instance.agents[0]
    return bool(agent.utility(larger) > 0 and agent.utility(larger - Bundle(cake=[(0, 1)])) == 0)


def _one_cohesive_is_not_enough() -> bool:
    level = Rational(3, 2)
    instance = thm_4_7(level).instance
    return not is_cohesive(instance, ["N1", "D1"], level) and is_cohesive(instance, ["N1", "D1"], 1)


def _resource_is_not_the_allocation() -> bool:
    """Three groups get a good each where alpha is 2, and adding goods cannot bring three down to two."""
    agents = [Agent(["T1", "T12"]), Agent(["T2", "T12"])]
    modified = Instance(alpha=2, goods=["T1", "T2", "T12"], agents=agents)
    return bool(modified.resource.size > modified.alpha == ejrm.solve(modified, "pav").size)


def _appendix_a_depends_on_ties() -> bool:
    instance = appendix_a().instance
    other = ejrm.solve(instance, "greedy-ejr-m", tie_break=["g2"])
    require(
        other.allocation == Bundle(["g2", "g4"], [(0, "1/5"), ("1/2", 1)]), "the other run takes g2 for g1"
    )
    every = ejrm.check_rule(instance, "greedy-ejr-m", "strong-ejr-1", all_outcomes=True)
    return bool(ejrm.check(instance, other.allocation, "strong-ejr-1")) and not every


def _theorem_4_7_depends_on_ties() -> bool:
    construction = thm_4_7("5/2", "1/10")
    outcome = ejrm.solve(construction.instance, "greedy-ejr-m")
    first = outcome.steps[0]
    require(
        isinstance(first, GreedyStep) and set(first.group) == {"N0", "N1", "N2"},
        "the target is the largest group",
    )
    return bool(
        ejrm.degree(construction.instance, outcome.allocation, "5/2").average >= Rational(2)
    ) and bool(construction.verify())


def _division_sets_the_rounds(parts: int) -> bool:
    """One agent with budget 1 approves [0, 1]. Each part of any division is affordable at price 1, in full."""
    instance = Instance(alpha=1, cake=1, agents=[Agent(cake=[(0, 1)])])
    run = [
        Purchase(Bundle(cake=[ends])) for ends in pairwise(Rational(step, parts) for step in range(parts + 1))
    ]
    budget = Rational(1)
    for step in run:
        require(min(budget, step.item.size) == step.item.size, "Step 2 finds the part affordable")
        budget -= step.item.size
    return len(ejrm.solve(instance, "mes").steps) == 1 and not ejrm.replay(instance, "mes", run)


ERRATA = (
    Claim(
        "erratum-1",
        "Theorem B.2: moving the allocation back from the modified instance can lower a group's average, even "
        "below the bound. Repair: use Priced PAV.",
        [
            on_instance("the transfer inequality fails", transfer_fails),
            on_instance("the construction misses the bound, and Priced PAV does not", transfer_misses_bound),
        ],
        example=lambda: transfer_misses_bound().instance,
    ),
    Claim(
        "erratum-2",
        "The closing question: Generalized PAV does not meet the bound of Theorem B.2. Priced PAV does, for all t.",
        [on_instance("eight agents, alpha = 58/5", pav_misses_bound)],
        example=lambda: with_outcome(pav_misses_bound().instance, "pav"),
    ),
    Claim(
        "erratum-3",
        "Definition 3.11, read literally, makes Theorem 3.13 false, as closed intervals can share single points. "
        "Repair: ignore parts of length 0.",
        [on_instance("two agents whose cake meets in three points", shared_points)],
        example=lambda: with_outcome(shared_points().instance, "mes"),
    ),
    Claim(
        "erratum-4",
        "The proof of Theorem 3.13 divides by t - 1. Repair: for t = 1 the agent has no utility, yet has spent money.",
        STEPS["erratum-4"],
    ),
    Claim(
        "erratum-5",
        "The proof of Theorem 3.18 can apply Lemma 3.17 at x = 0. Repair: the lemma holds for x >= 0 and x + y > 0.",
        [
            *STEPS["erratum-5"],
            on_instance("the fault: removing a window leaves an agent with 0", _lemma_is_used_at_zero),
        ],
    ),
    Claim(
        "erratum-6",
        "Two slips. Case 2 of Theorem 4.7 calls its target 1-cohesive where it needs t-cohesive. The proof of "
        "Theorem B.2 fixes the size of the resource where it means the allocation.",
        [
            *STEPS["erratum-6"],
            on_instance(
                "the fault: a 1-cohesive group of that instance need not be t-cohesive",
                _one_cohesive_is_not_enough,
            ),
            on_instance(
                "the resource can exceed floor(alpha), and the allocation has that size",
                _resource_is_not_the_allocation,
            ),
        ],
    ),
    Claim(
        "erratum-7",
        "Proposition 3.12 and Theorem 4.7 depend on how GreedyEJR-M breaks ties. Repair: read them as about some "
        "legal run, which the claims replay.",
        [
            on_instance(
                "in Appendix A, taking g2 for g1 satisfies strong EJR-1", _appendix_a_depends_on_ties
            ),
            on_instance(
                "in Theorem 4.7, preferring the largest group gives the target at least floor(t)",
                _theorem_4_7_depends_on_ties,
            ),
        ],
        settled=True,
    ),
    Claim(
        "erratum-8",
        "Step 2 of Generalized MES allows any division of the cake, and a finer one takes more rounds, without "
        "bound. Repair: cut only at the ballots' endpoints, as the round bound in Theorem 3.13 assumes.",
        [
            over_cases(
                "one agent and one interval take as many rounds as there are parts, and one when cut at endpoints",
                _division_sets_the_rounds,
                lambda _: (2, 10, 100),
                size="divisions into 2, 10 and 100 parts",
                kind="instance",
            )
        ],
    ),
)
