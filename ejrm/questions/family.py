"""Deciding axioms for all members of a family."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from sympy import Rational

from ejrm.definitions.axiom import Axiom
from ejrm.definitions.quota import is_droop
from ejrm.definitions.rule import Rule, rule_named
from ejrm.definitions.verdict import Report, Verdict, worst_status
from ejrm.engines.parametric.failures import eliminated, failures
from ejrm.engines.parametric.members import symbolic_member
from ejrm.engines.parametric.ranges import Range, ranges_of
from ejrm.engines.smt import Term
from ejrm.engines.symbolic.instances import SymbolicInstance
from ejrm.engines.symbolic.numbers import unknown, value_in
from ejrm.engines.symbolic.paths import Model, Paths
from ejrm.model.errors import InputError, UndecidedError
from ejrm.model.family import FIXED, Family, point_text
from ejrm.model.frozen import FrozenMap
from ejrm.model.instance import Instance
from ejrm.model.numbers import spell
from ejrm.questions.check import check_all, resolve
from ejrm.questions.check_rule import DEFAULT_LIMIT, check_rule
from ejrm.support.work_limit import WorkLimit, WorkLimitError

Point = Mapping[str, Rational]
Names = str | Axiom | Iterable[str | Axiom] | None

# For each axiom, unless there is a time limit. That is about 30,000 queries to z3.
_MOST_STEPS = 5_000_000
_TOO_LARGE = "the family has too many cases; a time limit replaces the limit on their number"
_IRRATIONAL = "it fails at irrational values, and no rational ones were found to confirm that"


@dataclass(frozen=True)
class FamilyVerdict(Verdict):
    """A verdict on all members. If violated, its `allocation` and `witness` are those at `parameters`.

    With one parameter, `ranges` has the verdict on each range of it, unless these could not be found.
    """

    parameters: Point | None = None
    ranges: tuple[Range, ...] | None = None

    def to_dict(self) -> dict[str, Any]:
        point = {name: spell(value) for name, value in self.parameters.items()} if self.parameters else None
        ranges = None if self.ranges is None else [part.to_dict() for part in self.ranges]
        return super().to_dict() | {"parameters": point, "ranges": ranges}


@dataclass(frozen=True)
class FamilyReport(Report):
    """Its `allocation` is the family's, as a dictionary, or None for a rule."""

    allocation: Any
    verdicts: Mapping[str, FamilyVerdict]
    family: Family = field(kw_only=True, repr=False)

    def to_dict(self) -> dict[str, Any]:
        return {
            "parameters": list(self.family.parameters),
            "given": list(self.family.given),
            "allocation": self.allocation,
            "size": None,
            "verdicts": {name: verdict.to_dict() for name, verdict in self.verdicts.items()},
            "notes": list(self.notes),
        }


def check_family(
    family: Family,
    axioms: Names,
    work: WorkLimit,
    *,
    rule: str | Rule | None = None,
    every: bool = False,
    quota: str = "hare",
    on_resolved: Callable[[list[Axiom]], None] = lambda axioms: None,
    **settings: Any,
) -> FamilyReport:
    """Without a rule, the family's own allocation is judged. `settings` are for the checks of single members."""
    chosen = None if rule is None else rule_named(rule)
    if chosen and chosen.maximises:
        raise for_one_member(chosen.name)
    if settings.get("tie_break", "listed") != "listed":
        raise for_one_member("another tie-breaking order")
    if settings.get("limit", DEFAULT_LIMIT) != DEFAULT_LIMIT:
        raise for_one_member("a limit on tied outcomes")
    if settings.get("complete"):
        raise for_one_member("a completion")
    if is_droop(quota):
        raise for_one_member("the Droop quota")

    def check_member(axiom: Axiom, point: Point) -> Verdict:
        member, options = family.member(point), settings | {"time_limit": work.remaining()}
        if chosen:
            report = check_rule(member, chosen, axiom, all_outcomes=every, **options)
        else:
            assert member.allocation is not None
            report = check_all(member, member.allocation, axiom, **options)
        verdict = report.verdicts[axiom.name]
        return replace(verdict, allocation=report.allocation) if verdict.allocation is None else verdict

    try:
        general, reason = _most_general_member(family, work), None
    except UndecidedError as error:
        general, reason = _example(False, False), str(error)
    if chosen and (cause := chosen.objection(general)):
        raise InputError(cause)
    on_resolved(wanted := resolve(general, axioms, method=settings.get("method", "fast")))
    verdicts = {
        axiom.name: _verdict(axiom.verdict("undecided", reason))
        if reason
        else _Question(family, chosen, every, axiom, partial(check_member, axiom), work).answer()
        for axiom in wanted
    }
    notes = [f"Only the parameters vary: {FIXED}."]
    if chosen and chosen.takes_tie_break and not every:
        notes.append("Ties are broken in the listed order.")
    allocation, status = None if chosen else family.allocation, worst_status(verdicts.values())
    return FamilyReport(allocation, FrozenMap(verdicts), status, tuple(notes), family=family)


def for_one_member(what: str) -> InputError:
    return InputError(f"{what} takes one member, not a whole family; pass --param (in Python, use member)")


def _paths(work: WorkLimit) -> Paths:
    work.check()
    return Paths(work.limited(_MOST_STEPS, _TOO_LARGE) if work.remaining() is None else work)


def _point(paths: Paths, family: Family, model: Model) -> Point | None:
    """None if a value is irrational."""
    try:
        return {name: value_in(model, unknown(paths, name)) for name in family.parameters}
    except UndecidedError:
        return None


def _most_general_member(family: Family, work: WorkLimit) -> Instance:
    """An instance that has cake, or sizes, if any member has. Raises InputError unless all members are valid."""
    paths, has_cake, sized, is_empty = _paths(work), False, False, True
    invalid: list[tuple[Term, Point | None, InputError]] = []

    def kind() -> tuple[bool, bool] | InputError | None:
        member = symbolic_member(paths, family)
        return (bool(member.lengths), member.sized) if isinstance(member, Instance) else member

    for path in paths.explore(kind):
        if path.reason:
            raise UndecidedError(f"it is not known whether every member is valid: {path.reason}")
        is_empty &= path.value is None
        if isinstance(path.value, InputError):
            invalid.append(
                (paths.solver.every(path.condition), _point(paths, family, path.model), path.value)
            )
        elif path.value:
            has_cake, sized = has_cake or path.value[0], sized or path.value[1]
    if is_empty:
        raise InputError("no values meet all conditions, so the family is empty", keys=("given",))
    if invalid:
        raise _invalid(family, invalid, work)
    return _example(has_cake, sized)


def _example(has_cake: bool, sized: bool) -> Instance:
    return Instance(alpha=1, goods=1, sizes={"g1": 1 + sized}, cake=int(has_cake), agents=[{}])


def _invalid(
    family: Family, invalid: list[tuple[Term, Point | None, InputError]], work: WorkLimit
) -> InputError:
    """The error of one member, with all such values if there is one parameter."""
    _, point, error = next((entry for entry in invalid if entry[1]), invalid[0])
    where = point_text(point) if point else "some irrational values"
    if len(family.parameters) == 1:
        (name,) = family.parameters
        ranges = ranges_of(name, {"invalid": [formula for formula, _, _ in invalid]}, work)
        where = " or ".join(map(str, ranges))
        point = next(({name: value} for part in ranges for value in part.samples), None)
    if point:
        try:
            family.member(point)
        except InputError as found:
            error = found
        else:
            raise AssertionError("bug in ejrm: a member that was found invalid is valid")
    others = "" if len(family.parameters) == 1 else ", and perhaps elsewhere"
    cause = f"{error.cause}; there is no valid instance for {where}{others}, so narrow 'given'"
    return InputError(cause, keys=error.keys)


def _verdict(verdict: Verdict, **more: Any) -> FamilyVerdict:
    return FamilyVerdict(**vars(verdict) | more)


@dataclass
class _Question:
    """One axiom for one family. The ordinary checker, `check_member`, gives every witness."""

    family: Family
    rule: Rule | None
    every: bool
    axiom: Axiom
    check_member: Callable[[Point], Verdict]
    work: WorkLimit
    violation: FamilyVerdict | None = None
    # Why the axiom may fail where no violation is confirmed.
    doubt: str | None = None

    def answer(self) -> FamilyVerdict:
        ranges = None
        try:
            regions = self._regions()
            if len(self.family.parameters) == 1:
                with suppress(UndecidedError):
                    ranges = self._confirmed(ranges_of(self.family.parameters[0], regions, self.work))
        except UndecidedError as error:
            self.doubt = str(error)
        if self.violation is not None:
            return replace(self.violation, ranges=ranges)
        if self.doubt:
            if ranges:
                ranges = tuple(r if r.status == "holds" else replace(r, status="undecided") for r in ranges)
            return _verdict(self.axiom.verdict("undecided", self.doubt), ranges=ranges)
        reason = f"{self.axiom.wording.holds}, for all values" + " and every tied outcome" * self.every
        return _verdict(self.axiom.verdict("holds", reason), ranges=ranges)

    def _regions(self) -> dict[str, list[Term]]:
        """Formulas for each status; the earlier status prevails. With several parameters, one violation will do."""
        paths, parameters = _paths(self.work), self.family.parameters
        regions: dict[str, list[Term]] = {"violated": [], "undecided": [], "holds": []}
        for member in paths.explore(partial(symbolic_member, paths, self.family)):
            if member.reason:
                raise UndecidedError(member.reason)
            if not isinstance(member.value, SymbolicInstance):
                continue
            regions["holds"].append(whole := paths.solver.every(member.condition))
            for path in failures(member.value, self.rule, self.every, self.axiom):
                if self.violation is None:
                    point = _point(paths, self.family, path.model)
                    found = self._check(point, None if path.reason else "violated") if point else None
                    self.doubt = (
                        self.doubt or path.reason or (found.reason if found is not None else _IRRATIONAL)
                    )
                if len(parameters) == 1:
                    status, others = "undecided" if path.reason else "violated", paths.names[1:]
                    if paths.model_with(~paths.solver.some(regions["violated"])) is None:
                        continue
                    try:
                        regions[status].append(eliminated(paths, paths.solver.every(paths.condition), others))
                    except WorkLimitError:
                        raise
                    except UndecidedError:
                        regions["undecided"].append(whole)
                elif self.violation is not None:
                    return regions
        return regions

    def _check(self, point: Point, expected: str | None) -> Verdict:
        verdict = self.check_member(point)
        if expected and verdict.status not in (expected, "undecided"):
            raise AssertionError(
                f"bug in ejrm: at {point_text(point)}, {self.axiom.name} failed its re-check as {expected}"
            )
        if verdict.status == "violated" and self.violation is None:
            self.violation = _verdict(verdict, parameters=FrozenMap(point))
        return verdict

    def _confirmed(self, ranges: list[Range]) -> tuple[Range, ...]:
        """Check a value inside each range, and its closed ends. The leftmost violation is the one reported."""
        earlier, self.violation = self.violation, None
        try:
            for part in ranges:
                for value in part.samples:
                    self._check({part.parameter: value}, None if part.status == "undecided" else part.status)
        finally:
            self.violation = earlier if self.violation is None else self.violation
        return tuple(ranges)
