"""Certificates: answers with evidence that a small separate program checks."""

from __future__ import annotations

import json
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any

from ejrm.certificates import checker
from ejrm.definitions.axiom import Axiom
from ejrm.definitions.quota import is_droop
from ejrm.definitions.verdict import Verdict
from ejrm.model.bundle import Bundle
from ejrm.model.errors import InputError, UndecidedError, quoted
from ejrm.model.frozen import FrozenMap
from ejrm.model.instance import Instance
from ejrm.model.limits import time_limited
from ejrm.model.numbers import spell
from ejrm.questions.check import check_all, resolve
from ejrm.support.work_limit import WorkLimit

if TYPE_CHECKING:
    from ejrm.engines.outcome import Outcome
    from ejrm.engines.synthesis.result import Satisfaction
    from ejrm.questions.degree import Degree


@dataclass(frozen=True)
class Certificate:
    """Verdicts with their instance, allocation and evidence, from `certify`. The checker has accepted it.

    Attributes:
        verdicts: "holds" or "violated", by axiom.
        statements: What the checker has verified, in its own words.
        text: The content of a file for `ejrm verify`.

    >>> import ejrm
    >>> from counterexamples import figure_1
    >>> certificate = ejrm.certify(figure_1().instance, ejrm.Bundle(["g1", "g2"]), "ejr-m")
    >>> certificate.statements[2]
    'The allocation satisfies EJR-M (Definition 3.3).'
    """

    verdicts: Mapping[str, str]
    statements: tuple[str, ...] = field(repr=False)
    text: str = field(repr=False)

    def to_dict(self) -> dict[str, Any]:
        """Its JSON form, which docs/reference/certificate-format.md describes."""
        return dict(json.loads(self.text))


def certify(
    instance: Instance,
    allocation: Bundle | Mapping[str, Any],
    axioms: str | Axiom | Iterable[str | Axiom] | None = None,
    *,
    quota: str = "hare",
    time_limit: float | None = None,
) -> Certificate:
    """Decide axioms for an allocation, with evidence that can be checked without trusting ejrm.

    Args:
        instance: The instance.
        allocation: A bundle of size at most alpha, or its dictionary.
        axioms: A name or several, as for `check_all`. They must be built in.
        quota: "hare" or "droop", as for `check`.
        time_limit: Seconds for finding the verdicts and the evidence. Checking the evidence is not interrupted.

    Returns:
        A `Certificate` of every verdict, whether it is "holds" or "violated".

    Raises:
        InputError: As for `check`, or an axiom is your own.
        UndecidedError: A verdict is undecided, or its evidence is too large or was not found in time.

    >>> import ejrm
    >>> from counterexamples import figure_1
    >>> certificate = ejrm.certify(figure_1().instance, ejrm.Bundle(cake=[(0, "0.9")]), ["ejr-m", "ejr-1"])
    >>> certificate.to_dict()["verdicts"]
    {'ejr-m': 'violated', 'ejr-1': 'holds'}
    """
    work, wanted = time_limited(time_limit), resolve(instance, axioms, quota)
    check_built_in(wanted)
    report = check_all(instance, allocation, wanted, quota=quota, time_limit=work.remaining())
    claims = Claims(instance, report.allocation, work, quota)
    claims.add_verdicts(report.verdicts.values())
    certificate = claims.certificate()
    if claims.missing or certificate is None:
        causes = (
            f"{name} ({report.verdicts[name].status}) has no certificate: {reason}"
            for name, reason in claims.missing.items()
        )
        raise UndecidedError("; ".join(causes))
    return certificate


def check_built_in(axioms: Iterable[Axiom]) -> None:
    for axiom in axioms:
        # Only a built-in axiom has a source.
        if not axiom.source:
            raise InputError(
                f"the checker of certificates knows only built-in axioms, and {quoted(axiom.name)} is your own"
            )


class Claims:
    """Collects evidence. A claim is named by its axiom, or is "degree", "run" or "impossible"."""

    def __init__(
        self, instance: Instance, allocation: Bundle | None, work: WorkLimit, quota: str = "hare"
    ) -> None:
        self.instance, self.allocation, self.work, self.quota = instance, allocation, work, quota
        self.droop = is_droop(quota)
        self.evidence: dict[str, Any] = {}
        # Why a claim has no evidence.
        self.missing: dict[str, str] = {}
        self._verdicts: dict[str, str] = {}

    def add_verdicts(self, verdicts: Iterable[Verdict]) -> None:
        """They must be about this very allocation."""
        for verdict in verdicts:
            if verdict.status == "undecided":
                self.missing[verdict.axiom] = verdict.reason
            else:
                self._verdicts[verdict.axiom] = verdict.status
                self._add(verdict.axiom, partial(self._evidence_for, verdict))

    def add_degree(self, degree: Degree) -> None:
        from ejrm.certificates import counting

        self._add("degree", lambda e: counting.degree(e, self.instance, degree, self.work))

    def add_run(self, run: Callable[[], Outcome]) -> None:
        """Nothing is added for a rule whose runs the checker does not know."""
        from ejrm.certificates import runs

        def find(e: checker.Election) -> Any:
            if not (outcome := run()).finished or outcome.allocation != self.allocation:
                raise UndecidedError("the time limit was reached")
            return runs.from_outcome(e, self.instance, outcome, self.work)

        self._add("run", find)

    def add_impossibility(self, satisfaction: Satisfaction) -> None:
        from ejrm.certificates import impossible

        self._add("impossible", lambda e: impossible.evidence(e, self.instance, satisfaction, self.work))

    def certificate(self) -> Certificate | None:
        """Of the claims that have evidence within the checker's limits, if there are any."""
        with self._giving_up():
            return self._checked(list(self.evidence))
        # Some limit was passed, so keep the claims that fit.
        names, certificate = list(self.evidence), None
        for position, name in enumerate(names):
            with self._giving_up(name):
                certificate = self._checked([n for n in names[: position + 1] if n in self.evidence])
        return certificate

    def _evidence_for(self, verdict: Verdict, e: checker.Election) -> Any:
        from ejrm.certificates import counting, witnesses

        if verdict.witness:
            return witnesses.from_witness(e, self.instance, verdict.axiom, verdict.witness)
        if verdict.axiom not in ("core", "fjr", "pareto", "priceable"):
            return counting.holds(e, verdict.axiom, self.work)
        from ejrm.certificates import stronger

        if verdict.axiom == "priceable":
            return stronger.priceability(e, self.instance, verdict, self.work)
        return stronger.holds(e, verdict.axiom, self.work)

    def _add(self, name: str, find: Callable[[checker.Election], Any]) -> None:
        with self._giving_up(name):
            if (evidence := find(self._election)) is not None:
                self.evidence[name] = evidence

    @contextmanager
    def _giving_up(self, *names: str) -> Iterator[None]:
        """A limit costs these claims their evidence. Any other objection of the checker is a bug."""
        try:
            yield
            return
        except UndecidedError as error:
            reason = str(error)
        except MemoryError:
            reason = "memory ran out"
        except checker.LimitError as error:
            reason = f"a limit of the checker was passed: {error}"
        except (checker.InvalidError, checker.NoCertificateError) as error:
            raise AssertionError(f"bug in ejrm: the checker rejects a new certificate: {error}") from error
        for name in names:
            self.missing[name] = reason
            self.evidence.pop(name, None)

    @cached_property
    def _subject(self) -> dict[str, Any]:
        instance = self.instance.to_dict()
        instance.pop("allocation", None)
        for agent in instance["agents"]:
            # Many readers of JSON round larger integers.
            if agent["count"] > 2**53:
                agent["count"] = spell(agent["count"])
        allocation = None if self.allocation is None else self.allocation.to_dict()
        return {"instance": instance, "allocation": allocation} | ({"quota": "droop"} if self.droop else {})

    @cached_property
    def _election(self) -> checker.Election:
        return checker.Election(self._subject["instance"], self._subject["allocation"], self.droop)

    def _checked(self, names: Sequence[str]) -> Certificate | None:
        if not names:
            return None
        verdicts = {name: self._verdicts[name] for name in names if name in self._verdicts}
        document = {"version": checker.VERSION, "verdicts": verdicts, **self._subject}
        document["evidence"] = {name: self.evidence[name] for name in verdicts}
        document |= {name: self.evidence[name] for name in names if name not in verdicts}
        if len(text := json.dumps(document, separators=(",", ":")) + "\n") > checker.MOST_BYTES:
            raise checker.LimitError(f"the file would have more than {checker.MOST_BYTES:,} bytes")
        # The checker gets the text, as a reader of the file will.
        return Certificate(FrozenMap(verdicts), tuple(checker.verify(json.loads(text))), text)
