"""Every instance of the paper, as a function of its parameters, with the properties claimed for it.

>>> construction = prop_3_2(beta="1/2")
>>> construction.instance.n, len(construction.verify())
(3, 3)
"""

from counterexamples.axioms import appendix_a, figure_1, prop_3_2, prop_3_6, prop_3_19
from counterexamples.construction import Construction, FalseClaimError
from counterexamples.core import empty_core
from counterexamples.degrees import ejr_m_vs_degree, mes_degree_exact
from counterexamples.hardness import ejr_m_hardness
from counterexamples.tightness import mes_degree, thm_4_6, thm_4_7, thm_b_1

__all__ = [
    "Construction",
    "FalseClaimError",
    "appendix_a",
    "ejr_m_hardness",
    "ejr_m_vs_degree",
    "empty_core",
    "figure_1",
    "mes_degree",
    "mes_degree_exact",
    "prop_3_2",
    "prop_3_6",
    "prop_3_19",
    "thm_4_6",
    "thm_4_7",
    "thm_b_1",
]
