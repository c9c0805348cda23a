"""The order, section and title of each claim in the report, and the remarks that its standing does not cover."""

from __future__ import annotations

from dataclasses import replace

from proofs.claims import Claim

OURS = "Our own results (model-derived, not peer-reviewed)"
ERRATA = "Our errata (model-derived, not peer-reviewed)"

TITLES = {
    "Section 3: EJR notions": {
        "def-3.1": "Definition of EJR-beta and EJR-1",
        "prop-3.2": "For beta < 1, EJR-beta can be impossible",
        "def-3.3": "Definition of EJR-M",
        "prop-3.4": "EJR-M gives some member floor(t)",
        "cor-3.5": "EJR-M implies EJR-1",
        "reduction-goods": "Without cake, EJR-M, EJR-1 and strong EJR-1 are EJR",
        "reduction-cake": "Without goods, EJR-M and strong EJR-1 are cake EJR",
        "mnw-cake-ejr": "Without goods, MNW satisfies cake EJR",
        "prop-3.6": "MNW can violate EJR-beta, for every beta",
    },
    "Section 3.1: GreedyEJR-M": {
        "ex-3.7": "GreedyEJR-M on Figure 1",
        "thm-3.8": "GreedyEJR-M satisfies EJR-M",
    },
    "Section 3.2: Generalized MES": {
        "ex-3.9": "MES on Figure 1",
        "prop-3.10": "MES can violate EJR-M",
        "def-3.11": "Definition of strong EJR-1",
        "prop-3.12": "Neither of EJR-M and strong EJR-1 implies the other",
        "thm-3.13": "MES satisfies strong EJR-1",
        "cor-3.14": "Without goods, MES satisfies cake EJR",
        "mes-reduction": "Without cake, Generalized MES is the original MES",
    },
    "Section 3.3: Generalized PAV": {
        "harmonic-identities": "The series and recurrence of the harmonic function",
        "harmonic-footnote": "The piecewise-linear extension breaks the recurrence",
        "digamma-unique": "The recurrence determines digamma among monotone functions",
        "def-3.15": "Definition of Generalized PAV",
        "prop-3.16": "PAV can violate EJR-M",
        "lem-3.17": "A bound on the growth of the harmonic function",
        "thm-3.18": "PAV satisfies EJR-1",
        "prop-3.19": "Without goods, PAV can violate cake EJR",
        "prop-3.20": "Among additive welfare rules, only MNW can give cake EJR",
    },
    "Section 4: Proportionality degree": {
        "def-4.1": "Definition of average satisfaction",
        "def-4.2": "Definition of the proportionality degree",
        "ejr-degree": "Without cake, EJR gives (t - 1) / 2 for whole t",
        "remark-t-below-1": "For t < 1, a cohesive group can get nothing",
        "thm-4.3": "EJR-M gives floor(t) (1 - (floor(t) + 1) / (2 t))",
        "thm-4.4": "The bound for EJR-M is tight",
        "bounds-compared": "For t > 1, the bound for EJR-M exceeds that for EJR-1",
        "claim-1": "The average of a falling sequence",
        "thm-4.5": "EJR-1 gives more than (t - 2 + 1/t) / 2",
        "thm-4.6": "The bound for EJR-1 is tight",
        "thm-4.7": "The degree of GreedyEJR-M is the bound for EJR-M",
        "mes-degree": "Bounds on the degree of MES",
        "thm-4.8": "The degree of PAV",
    },
    "Section 5: Conclusion": {"pjr": "EJR-M and EJR-1 imply their PJR forms"},
    "Appendix B: The best possible degree": {
        "thm-b.1": "An upper bound on the degree of any rule",
        "thm-b.2": "For each t, some allocation meets that bound",
    },
    "Table 1: Overview": {
        "pav-hardness": "PAV is NP-hard",
        "table-1": "Which rule has which property",
    },
    OURS: {
        "priced-pav": "Priced PAV has the best possible degree, for all t at once",
        "mes-degree-exact": "The exact degree of MES",
        "ejr-m-vs-degree": "EJR-M rules out the degree t - 1 unless t is whole",
        "ejr-m-vs-strong-ejr-1": "EJR-M and strong EJR-1 can be impossible together",
        "ejr-m-hardness": "An EJR-M allocation can show whether a graph has a clique",
        "core-implies-fjr": "The core implies FJR",
        "fjr-implies-ejr-m": "FJR implies EJR-M",
        "fjr-exists": "FJR can always be met, with any sizes",
        "empty-core": "The core can be empty",
        "priced-pav-core": "Priced PAV is within 2 u + 1 of the core",
        "mnw-not-in-core": "MNW can be outside the core, even without goods",
        "droop": "The Droop quota asks at least as much as the Hare quota",
        "sized-axioms": "With sizes, the checker agrees with the definitions",
        "sized-mes": "With sizes, MES satisfies EJR+",
        "sized-greedy": "With sizes, GreedyEJR-M satisfies EJR-M",
        "sized-implications": "With sizes, which axiom implies which",
        "sized-incomparable": "With sizes, neither of EJR-M and EJR+ implies the other",
    },
    ERRATA: {
        "erratum-1": "The proof of Theorem B.2 has a false step",
        "erratum-2": "PAV does not meet the bound of Theorem B.2",
        "erratum-3": "Definition 3.11 must ignore single points of cake",
        "erratum-4": "The proof of Theorem 3.13 divides by t - 1",
        "erratum-5": "The proof of Theorem 3.18 can use Lemma 3.17 at x = 0",
        "erratum-6": "Two slips in the proofs of Theorems 4.7 and B.2",
        "erratum-7": "Proposition 3.12 and Theorem 4.7 depend on ties",
        "erratum-8": "The rounds of MES depend on how the cake is cut",
    },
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
    "fjr-exists": "That the outcome can be completed to a priceable one is not formalised.",
    "mnw-not-in-core": _MNW,
}


def arranged(*claims: Claim) -> tuple[Claim, ...]:
    """The claims in the report's order, with their titles, sections and remarks."""
    places = {name: (section, title) for section, titles in TITLES.items() for name, title in titles.items()}
    order = list(places)
    return tuple(
        replace(claim, section=places[claim.id][0], title=places[claim.id][1], remark=REMARKS.get(claim.id))
        for claim in sorted(claims, key=lambda claim: order.index(claim.id))
    )
