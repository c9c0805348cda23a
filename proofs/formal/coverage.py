"""Which formal statements belong to which of the paper's claims."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class Coverage:
    """Only statements that say all that their claim says make it `proved`."""

    statements: tuple[str, ...]
    whole: bool = True


def _part(*statements: str) -> Coverage:
    return Coverage(statements, whole=False)


def _same_name(*claims: str) -> dict[str, Coverage]:
    return {claim: Coverage((claim.replace("-", "_").replace(".", "_"),)) for claim in claims}


COVERAGE = {
    **_same_name("prop-3.2", "prop-3.4", "cor-3.5", "thm-3.8", "prop-3.10", "prop-3.12"),
    **_same_name("thm-3.13", "cor-3.14", "lem-3.17", "thm-3.18"),
    **_same_name("thm-4.3", "thm-4.4", "claim-1", "thm-4.5", "thm-4.6", "thm-4.8", "thm-b.1", "thm-b.2"),
    **_same_name("pjr", "remark-t-below-1"),
    "reduction-goods": Coverage(("reductions",)),
    "reduction-cake": Coverage(("reductions", "ejr_1_weaker_on_cake")),
    "prop-3.6": Coverage(("prop_3_6", "figure_1_mnw")),
    "prop-3.16": Coverage(("prop_3_16", "harmonic_numbers")),
    "prop-3.19": Coverage(("prop_3_19", "harmonic_numbers")),
    "thm-4.7": Coverage(("thm_4_7", "thm_3_8", "thm_4_3")),
    "priced-pav": Coverage(("priced_pav_optimal", "figure_1_priced_pav")),
    "ejr-m-hardness": Coverage(("ejr_m_hardness", "reduction_shape", "thm_3_8")),
    # A definition asserts nothing, but the checker rests on these.
    "def-3.1": _part("largest_claims", "figure_1_axioms"),
    "def-3.3": _part("largest_claims", "figure_1_axioms", "special_case", "counts_are_agents"),
    "def-3.11": _part("largest_claims", "strong_implies_ejr_1", "figure_1_axioms"),
    # These leave out the steps of the runs, and the digamma function.
    "ex-3.7": _part("ex_3_7"),
    "ex-3.9": _part("ex_3_9"),
    "harmonic-identities": _part("harmonic_numbers"),
}
