"""Past the paper: goods with sizes."""

from __future__ import annotations

import ejrm
from ejrm import Agent, Bundle, Instance
from ejrm.definitions.cells import single_goods
from ejrm.definitions.group import all_agents, whole_entry_groups
from proofs.claims import Claim, Evidence
from proofs.evidence import exhaustive, on_instance, sampled
from proofs.formal.sources import stated
from proofs.instance_trial import Property
from proofs.paper.algebra.sizes import STEPS
from proofs.paper.trials import implies, rule_satisfies, satisfies
from proofs.trial import occurred

_KINDS = ("with cake", "without cake", "alpha is above the total size")
_AXIOMS = ("ejr-m", "pjr-m", "ejr+", "ejr-up-to-any", "ejr-up-to-one")


def _holds_by_definition(instance: Instance, axiom: str) -> bool:
    return bool(ejrm.check(instance, instance.allocation or Bundle(), axiom, method="definition"))


def _checker_agrees(instance: Instance) -> bool:
    for axiom in _AXIOMS:
        if not (instance.cake and "up-to" in axiom):
            holds = _holds_by_definition(instance, axiom)
            occurred(f"{axiom} {'holds' if holds else 'fails'}")
            if satisfies(instance, axiom) != holds:
                return False
    for group in whole_entry_groups(all_agents(instance, instance.allocation or Bundle())):
        if any(
            group.best + good.size == group.quota for good in single_goods(group.common - group.allocation)
        ):
            occurred("u + s(g) is exactly the quota")
    return True


def _noting_kind(holds: Property) -> Property:
    def noted(instance: Instance) -> object:
        occurred(_KINDS[not instance.cake])
        if instance.alpha > instance.resource.size:
            occurred(_KINDS[2])
        return holds(instance)

    return noted


def _rule_meets(rule: str, axiom: str, but_not: str) -> list[Evidence]:
    holds, twin = _noting_kind(rule_satisfies(rule, axiom)), rule_satisfies(rule, but_not)
    return [
        exhaustive("the statement", holds, agents=2, atoms=2, kind="goods", sized=True),
        sampled("the statement", holds, count=100, sized=True, must_occur=_KINDS, twin=twin),
    ]


def _implication(first: str, second: str, but_not: str, kind: str | None, sized: bool = True) -> Evidence:
    return sampled(
        f"{first} implies {second}",
        implies(first, second),
        kind=kind,
        count=150,
        allocations=True,
        sized=sized,
        small=True,
        twin=implies(first, but_not),
    )


def _only(instance: Instance, axiom: str) -> bool:
    """Of EJR-M and EJR+, just this one holds, both literally and for the checker."""
    return all(
        (name == axiom) == satisfies(instance, name) == _holds_by_definition(instance, name)
        for name in ("ejr-m", "ejr+")
    )


def _cheaper_good() -> Instance:
    """One agent gets a good of size 2, where the budget would buy one of size 3."""
    agents, sizes = [Agent(["g1", "g2"])], {"g1": 2, "g2": 3}
    return Instance(alpha=3, goods=2, sizes=sizes, agents=agents, allocation=Bundle(["g1"]))


def _small_common_good() -> Instance:
    """Two agents each get a good of their own, of size 2, and not their common one of size 1."""
    agents, sizes = [Agent(["g1", "g3"]), Agent(["g2", "g3"])], {"g1": 2, "g2": 2}
    return Instance(alpha=4, goods=3, sizes=sizes, agents=agents, allocation=Bundle(["g1", "g2"]))


def _up_to_one_only() -> bool:
    """Two agents have 2 each, and can afford their common goods of sizes 1 and 3. Samples rarely hold this."""
    agents, sizes = [Agent(["g1", "g3", "g4"]), Agent(["g2", "g3", "g4"])], {"g1": 2, "g2": 2, "g4": 3}
    instance = Instance(alpha=4, goods=4, sizes=sizes, agents=agents, allocation=Bundle(["g1", "g2"]))
    differ = satisfies(instance, "ejr-up-to-one") and not satisfies(instance, "ejr-up-to-any")
    return differ and _checker_agrees(instance)


CLAIMS = (
    Claim(
        "sized-axioms",
        "With sizes, the checker decides EJR-M, PJR-M, EJR+, and EJR up to any and up to one good as "
        "they are defined.",
        [
            sampled(
                "the checker agrees with an enumeration of groups and bundles",
                _checker_agrees,
                count=150,
                allocations=True,
                sized=True,
                small=True,
                must_occur=[
                    "u + s(g) is exactly the quota",
                    *(f"{axiom} {verdict}" for axiom in _AXIOMS for verdict in ("holds", "fails")),
                ],
            ),
            on_instance("also where EJR holds up to one good, but not up to any", _up_to_one_only),
        ],
        ["def-3.3"],
        definition=True,
    ),
    Claim(
        "sized-mes",
        stated("sized-mes"),
        [
            *STEPS["sized-mes"],
            *_rule_meets("mes", "ejr+", but_not="ejr-m"),
            sampled("with unit sizes", rule_satisfies("mes", "ejr+"), count=60, small=True),
        ],
        ["sized-axioms"],
    ),
    Claim(
        "sized-greedy",
        stated("sized-greedy"),
        [*STEPS["sized-greedy"], *_rule_meets("greedy-ejr-m", "ejr-m", but_not="ejr+")],
        ["sized-axioms", "thm-3.8"],
    ),
    Claim(
        "sized-implications",
        "Without cake, each of EJR+ and EJR-M implies EJR up to any good, which implies EJR up to one. "
        "EJR-M implies PJR-M. With unit sizes, EJR+ implies strong EJR-1.",
        [
            *STEPS["sized-implications"],
            _implication("ejr+", "ejr-up-to-any", "ejr-m", "goods"),
            _implication("ejr-m", "ejr-up-to-any", "ejr+", "goods"),
            _implication("ejr-up-to-any", "ejr-up-to-one", "ejr-m", "goods"),
            _implication("ejr-m", "pjr-m", "cake-ejr", None),
            _implication("ejr+", "strong-ejr-1", "cake-ejr", None, sized=False),
        ],
        ["sized-axioms", "def-3.11"],
    ),
    Claim(
        "sized-incomparable",
        "With sizes, neither of EJR-M and EJR+ implies the other, even without cake.",
        [
            on_instance("EJR+ without EJR-M", lambda: _only(_cheaper_good(), "ejr+")),
            on_instance("EJR-M without EJR+", lambda: _only(_small_common_good(), "ejr-m")),
        ],
        ["sized-axioms"],
        example=_small_common_good,
        axiom="ejr+",
        settled=True,
    ),
)
