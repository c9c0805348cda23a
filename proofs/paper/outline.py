"""The order, section and title of each claim in the report, and the remarks that its standing does not cover."""

from __future__ import annotations

from dataclasses import replace

from proofs.claims import Claim
from proofs.formal.sources import shipped_coverage

OURS = "Our own results (model-derived, not peer-reviewed)"
ERRATA = "Our errata (model-derived, not peer-reviewed)"

SECTIONS = {
    "Section 3: EJR notions": (
        "def-3.1 prop-3.2 def-3.3 prop-3.4 cor-3.5 reduction-goods reduction-cake mnw-cake-ejr prop-3.6"
    ),
    "Section 3.1: GreedyEJR-M": ("ex-3.7 thm-3.8"),
    "Section 3.2: Generalized MES": ("ex-3.9 prop-3.10 def-3.11 prop-3.12 thm-3.13 cor-3.14 mes-reduction"),
    "Section 3.3: Generalized PAV": (
        "harmonic-identities harmonic-footnote digamma-unique def-3.15 prop-3.16 lem-3.17 thm-3.18 "
        "prop-3.19 prop-3.20"
    ),
    "Section 4: Proportionality degree": (
        "def-4.1 def-4.2 ejr-degree remark-t-below-1 thm-4.3 thm-4.4 bounds-compared claim-1 thm-4.5 "
        "thm-4.6 thm-4.7 mes-degree thm-4.8"
    ),
    "Section 5: Conclusion": ("pjr"),
    "Appendix B: The best possible degree": ("thm-b.1 thm-b.2"),
    "Table 1: Overview": ("pav-hardness table-1"),
    OURS: (
        "priced-pav mes-degree-exact ejr-m-vs-degree ejr-m-vs-strong-ejr-1 ejr-m-hardness "
        "core-implies-fjr fjr-implies-ejr-m fjr-exists fjr-priceable empty-core priced-pav-core mnw-not-in-core "
        "droop sized-axioms sized-mes sized-greedy sized-implications sized-incomparable"
    ),
    ERRATA: ("erratum-1 erratum-2 erratum-3 erratum-4 erratum-5 erratum-6 erratum-7 erratum-8"),
}
# The title of a claim that Coq proves is in Statements.v, with its words.
TITLES = {
    "def-3.1": "Definition of EJR-beta and EJR-1",
    "def-3.3": "Definition of EJR-M",
    "mnw-cake-ejr": "Without goods, MNW satisfies cake EJR",
    "ex-3.7": "GreedyEJR-M on Figure 1",
    "ex-3.9": "MES on Figure 1",
    "def-3.11": "Definition of strong EJR-1",
    "mes-reduction": "Without cake, Generalized MES is the original MES",
    "harmonic-identities": "The series and recurrence of the harmonic function",
    "harmonic-footnote": "The piecewise-linear extension breaks the recurrence",
    "digamma-unique": "The recurrence determines digamma among monotone functions",
    "def-3.15": "Definition of Generalized PAV",
    "prop-3.20": "Among additive welfare rules, only MNW can give cake EJR",
    "def-4.1": "Definition of average satisfaction",
    "def-4.2": "Definition of the proportionality degree",
    "ejr-degree": "Without cake, EJR gives (t - 1) / 2 for whole t",
    "bounds-compared": "For t > 1, the bound for EJR-M exceeds that for EJR-1",
    "mes-degree": "Bounds on the degree of MES",
    "pav-hardness": "PAV is NP-hard",
    "table-1": "Which rule has which property",
    "core-implies-fjr": "The core implies FJR",
    "fjr-implies-ejr-m": "FJR implies EJR-M",
    "fjr-priceable": "FJR can be met by a priceable allocation",
    "droop": "The Droop quota asks at least as much as the Hare quota",
    "sized-axioms": "With sizes, the checker agrees with the definitions",
    "sized-implications": "With sizes, which axiom implies which",
    "sized-incomparable": "With sizes, neither of EJR-M and EJR+ implies the other",
    "erratum-1": "The proof of Theorem B.2 has a false step",
    "erratum-2": "PAV does not meet the bound of Theorem B.2",
    "erratum-3": "Definition 3.11 must ignore single points of cake",
    "erratum-4": "The proof of Theorem 3.13 divides by t - 1",
    "erratum-5": "The proof of Theorem 3.18 can use Lemma 3.17 at x = 0",
    "erratum-6": "Two slips in the proofs of Theorems 4.7 and B.2",
    "erratum-7": "Proposition 3.12 and Theorem 4.7 depend on ties",
    "erratum-8": "The rounds of MES depend on how the cake is cut",
}

_SOME_TIES = "This is about some way of breaking ties, not every one (erratum-7)."
_MNW = (
    "Coq's MNW may serve any largest set of agents. ejrm's also compares the products across those sets, "
    "so its outcomes are among Coq's."
)
REMARKS = {
    "prop-3.6": _MNW,
    "prop-3.12": _SOME_TIES,
    "thm-3.13": "The paper also says polynomial time. That is not formalised: the number of rounds is, "
    "for cake that is cut only at the ballots' endpoints (erratum-8), but not the cost of a round.",
    "thm-4.7": "The outcome near the bound needs some way of breaking ties (erratum-7).",
    "thm-b.2": "The paper's proof has a false step (erratum-1). Ours uses Priced PAV.",
    "table-1": "The paper leaves open the running time of GreedyEJR-M and the exact degree of MES. "
    "Our answers are ejr-m-hardness and mes-degree-exact.",
    "ejr-m-hardness": "So finding an EJR-M allocation is NP-hard. That step is not formalised: "
    "it needs the time to write the instance down, and that CLIQUE is NP-hard.",
    "mes-degree-exact": "That the instance near the bound has no ties is not formalised.",
    "fjr-exists": "That the outcome can be completed to a priceable one (fjr-priceable) is not formalised.",
    "mnw-not-in-core": _MNW,
}


def arranged(*claims: Claim) -> tuple[Claim, ...]:
    """The claims in the report's order, with their titles, sections and remarks."""
    sections = {name: section for section, names in SECTIONS.items() for name in names.split()}
    titles = TITLES | {name: each.title for name, each in shipped_coverage().items() if each.title}
    placed = {
        claim.id: replace(
            claim, section=sections[claim.id], title=titles[claim.id], remark=REMARKS.get(claim.id)
        )
        for claim in claims
    }
    return tuple(placed[name] for name in sections if name in placed)
