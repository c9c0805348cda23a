"""--certificate: finding the evidence once the answer is known, and saying what it covers."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ejrm.cli.running import at_the_end, if_stopped, progress, say, say_json

if TYPE_CHECKING:
    from ejrm import Bundle, Instance, Outcome, Report, Satisfaction
    from ejrm.definitions.rule import Rule
    from ejrm.questions.certify import Claims
    from ejrm.support.work_limit import WorkLimit


@dataclass(frozen=True)
class Answer:
    """What a command prints, as a document or as lines; its exit code; and the claims to certify in `target`."""

    output: dict[str, Any] | list[str]
    code: int
    target: str
    names: Sequence[str]

    def certified(
        self,
        instance: Instance,
        allocation: Bundle | None,
        work: WorkLimit,
        quota: str,
        collect: Callable[[Claims], list[str]],
    ) -> int:
        """`collect` adds the claims, and returns notes on them. The answer is given even if this is killed."""
        if_stopped(self._give_alone)
        from ejrm.formats.output import write_text
        from ejrm.questions.certify import Claims

        claims = Claims(instance, allocation, work, quota)
        with progress("Finding evidence") as relabel:
            notes = collect(claims)
            relabel("Checking the certificate")
            certificate = claims.certificate()
        summary = no_certificate(self.target, ()) | {"missing": claims.missing}
        if certificate:
            summary |= {
                "written": self.target,
                "covers": list(claims.evidence),
                "notes": notes,
                "stale": False,
            }
            at_the_end(partial(write_text, self.target, certificate.text))
        return self._give(summary)

    def _give_alone(self, reason: str) -> int:
        return self._give(no_certificate(self.target, self.names, reason))

    def _give(self, summary: dict[str, Any]) -> int:
        if isinstance(self.output, dict):
            say_json(self.output | {"certificate": summary})
        else:
            say([*self.output, "", *summary_lines(summary, self.target)])
        return self.code


def no_certificate(target: str, names: Sequence[str], reason: str = "") -> dict[str, Any]:
    stale = Path(target).is_file()
    return {
        "written": None,
        "covers": [],
        "missing": dict.fromkeys(names, reason),
        "notes": [],
        "stale": stale,
    }


def summary_lines(summary: dict[str, Any], target: str) -> list[str]:
    lines = [f"Wrote {target}, a certificate for: {', '.join(summary['covers'])}."] * bool(summary["written"])
    for reason in dict.fromkeys(summary["missing"].values()):
        names = [name for name, own in summary["missing"].items() if own == reason]
        lines.append(f"No certificate for {', '.join(names)}: {reason}.")
    if summary["stale"]:
        lines.append(
            f"{target} was not written. The file of that name is older, and is not about this answer."
        )
    elif not summary["written"]:
        lines.append(f"{target} was not written.")
    return [*lines, *summary["notes"]]


def run_claim(rule: Rule | None) -> list[str]:
    """The checker knows the built-in sequential rules."""
    return ["run"] if rule and rule.engine and rule.sequential else []


def add_rule(claims: Claims, rule: Rule | None, run: Callable[[], Outcome]) -> list[str]:
    if rule is None:
        return []
    if run_claim(rule):
        claims.add_run(run)
    if evidence := claims.evidence.get("run"):
        is_completed = evidence.get("completed") or "budget" in evidence
        return ["The certificate covers the rule's run, but not its completion."] if is_completed else []
    return [
        "The certificate is about the written allocation. "
        f"Its optimality is not covered, nor that {rule.name} chooses it."
    ]


def add_report(claims: Claims, report: Report, rule: Rule | None) -> list[str]:
    """A welfare rule's verdicts are about its true optimum, so they are decided again for what is written."""
    from ejrm import check_all

    verdicts = dict(report.verdicts)
    decided = [name for name, verdict in verdicts.items() if verdict.status != "undecided"]
    if rule and rule.maximises and decided:
        seconds = claims.work.remaining()
        verdicts |= check_all(
            claims.instance, report.allocation, decided, quota=claims.quota, time_limit=seconds
        ).verdicts
    claims.add_verdicts(verdicts.values())
    return [
        f"The written allocation is rounded. For it, the certificate says {name}: {verdict.status}. "
        f"The verdict for the true optimum, {report.verdicts[name].status}, has no certificate."
        for name, verdict in verdicts.items()
        if name in claims.evidence and verdict.status != report.verdicts[name].status
    ]


def add_satisfaction(result: Satisfaction, unique: bool | None, claims: Claims) -> list[str]:
    from ejrm import check_all

    if result.status == "impossible":
        claims.add_impossibility(result)
    elif result.allocation is None:
        claims.missing |= dict.fromkeys(result.axioms, result.reason)
    else:
        seconds = claims.work.remaining()
        report = check_all(
            claims.instance, result.allocation, result.axioms, quota=result.quota, time_limit=seconds
        )
        assert report.status != "violated", "bug in ejrm: an allocation that was found violates an axiom"
        claims.add_verdicts(report.verdicts.values())
    return ["That it is the only such allocation is not covered."] if unique else []
