"""Section 4.2: the proportionality degree of the three rules."""

from __future__ import annotations

from functools import partial

from flint import fmpq
from sympy import Rational

import ejrm
from counterexamples import mes_degree, thm_4_7
from ejrm import Instance
from ejrm.model.numbers import ZERO, exact
from proofs.claims import Claim
from proofs.evidence import over_cases
from proofs.formal.sources import stated
from proofs.paper.algebra.degree_rules import STEPS
from proofs.paper.groups import cohesive_groups
from proofs.paper.pav import PAV_SAMPLE
from proofs.paper.swaps import pav_outcome
from proofs.paper.trials import LEVELS, MARGIN, degree_slack, rule_has_degree, swept, tried
from proofs.trial import Slack


def _pav_meets_its_bound(instance: Instance, margin: fmpq = ZERO) -> Slack | None:
    outcome = pav_outcome(instance)
    groups = cohesive_groups(instance, outcome.allocation)
    slack = degree_slack(groups, ejrm.pav_bound, strict=True, margin=margin)
    if slack is None or outcome.enclosure is None:
        return None
    # No average in the true optimum is lower by more than the most that a utility can be.
    error = max(outcome.utilities[name] - low for name, (low, _) in outcome.enclosure.items())
    return Slack(exact(slack.amount) - exact(error), strict=True)


_greedy_has_degree = partial(rule_has_degree, "greedy-ejr-m", ejrm.ejr_m_bound, strict=False)

CLAIMS = (
    Claim(
        "thm-4.7",
        stated("thm-4.7"),
        [
            *STEPS["thm-4.7"],
            swept("the paper's run is legal, and lands within epsilon above the bound", thm_4_7),
            *tried(
                "the matching lower bound, on real runs",
                _greedy_has_degree(),
                must_occur=LEVELS,
                twin=_greedy_has_degree(margin=MARGIN),
            ),
        ],
        ["thm-3.8", "thm-4.3"],
        example=lambda: thm_4_7("5/2", 1).instance,
    ),
    Claim(
        "mes-degree",
        "The degree of Generalized MES lies between (t - 2 + 1/t) / 2 and (ceil(t) + 1) / 2.",
        [
            *STEPS["mes-degree"],
            *tried(
                "the lower bound, on real runs",
                rule_has_degree("mes", ejrm.ejr_1_bound, strict=True),
                must_occur=LEVELS,
                twin=rule_has_degree("mes", ejrm.mes_upper_bound, strict=False, margin=MARGIN),
            ),
            over_cases(
                "the upper bound is reached by parties of sizes 1 to ceil(t)",
                mes_degree,
                lambda thorough: [Rational(step, 2) for step in range(2, 40 if thorough else 13)],
                size="t in halves",
                kind="instance",
            ),
        ],
        ["thm-3.13", "thm-4.5"],
        example=lambda: mes_degree(3).instance,
    ),
    Claim(
        "thm-4.8",
        stated("thm-4.8"),
        [
            *STEPS["thm-4.8"],
            *tried(
                "the statement, over the enclosure of the true optimum",
                _pav_meets_its_bound,
                count=PAV_SAMPLE,
                must_occur=LEVELS,
                twin=partial(_pav_meets_its_bound, margin=MARGIN),
            ),
        ],
        ["thm-3.18", "def-4.2"],
    ),
)
