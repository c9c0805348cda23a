"""Claims, their evidence, and the graph of which uses which."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

import networkx

from counterexamples import FalseClaimError
from ejrm import InputError, Instance, UndecidedError
from ejrm.model.errors import quoted, unknown

Kind = Literal["instance", "symbolic", "interval", "bounded", "exhaustive", "sampled", "formal"]
# Goes before the id of a claim of the paper when a user's claim has taken that id.
PAPER_PREFIX = "paper/"


class UndecidedClaimError(FalseClaimError, UndecidedError):
    """The evidence fails, but has refuted nothing."""


@dataclass(frozen=True)
class Evidence:
    """One check of a claim. `for_all`, `on_instance`, `sampled` and the like make one; it runs with its claim.

    Attributes:
        kind: "instance", "symbolic", "interval", "bounded", "exhaustive", "sampled" or "formal".
        what: What it shows, in words.
        run: Is told whether to be thorough, and raises if the check fails. It returns a str that says what it
            covered; any other value fails.

    >>> from proofs import on_instance
    >>> evidence = on_instance("91 is not prime", lambda: 7 * 13 == 91)
    >>> evidence.kind, evidence.run(False)
    ('instance', 'exact computation')
    """

    kind: Kind
    what: str
    run: Callable[[bool], str] = field(repr=False)


@dataclass(frozen=True)
class Claim:
    """A statement with its evidence and the claims that it rests on. Its status comes from `run_claims`.

    Attributes:
        id: Its name, by which other claims use it.
        statement: What it says, in words.
        evidence: Its checks, each an `Evidence`. It needs at least one, or a source.
        uses: The ids of the claims beneath it, yours or the paper's. It fails if one of them does.
        source: For a result that is only quoted, where from. Any evidence then only tests it.
        example: A function that gives an instance to draw in the report.
        axiom: The axiom whose violation that drawing marks.
        settled: Whether its exact computations settle the whole statement. Its strength is then "computed",
            unless it has a trial among its evidence, or uses a claim that is neither computed nor a definition.
        definition: Whether it is a definition, which asserts nothing.
        title: A few words for its line in the report. Without one, the line shows the statement.
        section: The heading that the report lists it under.
        remark: What to know besides, such as what is not formalised. The claim's standing does not cover it.

    >>> from proofs import Claim, for_all, run_claims
    >>> step = for_all("the algebra", "ejr_m_bound(t) >= ejr_1_bound(t)", given=["t >= 1"])
    >>> claim = Claim("order", "The EJR-M bound is at least the EJR-1 bound.", [step], settled=True)
    >>> run_claims([claim]).results[0].strength
    'computed'
    """

    id: str
    statement: str
    evidence: Sequence[Evidence] = ()
    uses: Sequence[str] = ()
    source: str | None = field(default=None, kw_only=True)
    example: Callable[[], Instance] | None = field(default=None, kw_only=True, repr=False)
    axiom: str | None = field(default=None, kw_only=True, repr=False)
    settled: bool | None = field(default=None, kw_only=True)
    definition: bool = field(default=False, kw_only=True, repr=False)
    title: str | None = field(default=None, kw_only=True, repr=False)
    section: str | None = field(default=None, kw_only=True, repr=False)
    remark: str | None = field(default=None, kw_only=True, repr=False)

    def __post_init__(self) -> None:
        if not isinstance(self.settled, bool | None):
            raise InputError(f"claim {quoted(self.id)}: settled is True or False, not {quoted(self.settled)}")
        for name in ("title", "section", "remark"):
            if not isinstance(text := getattr(self, name), str | None):
                raise InputError(f"claim {quoted(self.id)}: {name} is a str, not {quoted(text)}")
        evidence = (self.evidence,) if isinstance(self.evidence, Evidence) else tuple(self.evidence)
        object.__setattr__(self, "evidence", evidence)
        object.__setattr__(self, "uses", (self.uses,) if isinstance(self.uses, str) else tuple(self.uses))
        if not all(isinstance(piece, Evidence) for piece in evidence):
            raise InputError(
                f"claim {quoted(self.id)}: evidence comes from for_all, on_instance, sampled and the like"
            )
        if not evidence and not self.source:
            raise InputError(f"claim {quoted(self.id)} has no evidence and cites no source")


class ClaimGraph:
    """Claims by id, in the order of their definition. An edge runs from each to those that use it."""

    def __init__(self, claims: Iterable[Claim]) -> None:
        self.claims: dict[str, Claim] = {}
        for claim in claims:
            if self.claims.setdefault(claim.id, claim) is not claim:
                raise InputError(f"two claims have the id {quoted(claim.id)}")
        self._graph: networkx.DiGraph[Any] = networkx.DiGraph()
        self._graph.add_nodes_from(self.claims)
        for claim in self.claims.values():
            for used in claim.uses:
                if used not in self.claims:
                    raise unknown("claim", used, self.claims, f"claim {quoted(claim.id)}", "uses")
                self._graph.add_edge(used, claim.id)
        if not networkx.is_directed_acyclic_graph(self._graph):
            circle = " -> ".join(edge[0] for edge in networkx.find_cycle(self._graph))
            raise InputError(f"these claims use each other in a circle: {circle}")

    def used_by(self, name: str) -> set[str]:
        """All that a claim rests on, directly or not."""
        return set(networkx.ancestors(self._graph, name))

    def foundations_first(self) -> list[Claim]:
        return [self.claims[name] for name in networkx.topological_sort(self._graph)]

    def select(self, names: Iterable[str]) -> list[Claim]:
        wanted = set(names)
        return [claim for name, claim in self.claims.items() if name in wanted]

    def with_foundations(self, names: Iterable[str]) -> list[Claim]:
        return self.select(used for name in names for used in (name, *self.used_by(name)))
