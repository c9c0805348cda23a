"""Claims with machine-checked evidence: the paper's, and your own.

>>> claim = Claim("my-lemma", "Rounding down loses less than one.", [for_all("floor", "floor(t) > t - 1")])
>>> run_claims([claim]).results[0].status
'confirmed'
"""

from ejrm.support.shadowing import shadowing

if _message := shadowing("counterexamples"):
    raise ImportError(_message)

from counterexamples import FalseClaimError
from proofs.bounded import bounded
from proofs.claims import Claim, Evidence
from proofs.evidence import by_intervals, exhaustive, on_instance, over_cases, sampled
from proofs.results import Result, Run
from proofs.runner import as_tests, run_claims
from proofs.suite import paper_claims
from proofs.symbolic.evidence import for_all, identity, induction
from proofs.trial import Slack, occurred

__all__ = [
    "Claim",
    "Evidence",
    "FalseClaimError",
    "Result",
    "Run",
    "Slack",
    "as_tests",
    "bounded",
    "by_intervals",
    "exhaustive",
    "for_all",
    "identity",
    "induction",
    "occurred",
    "on_instance",
    "over_cases",
    "paper_claims",
    "run_claims",
    "sampled",
]
