"""Searching for an instance on which a rule, or an implication between axioms, fails."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import closing, suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from ejrm.definitions.axiom import Axiom
from ejrm.definitions.quota import is_droop
from ejrm.definitions.rule import Rule
from ejrm.definitions.verdict import Verdict
from ejrm.engines.synthesis.result import Satisfaction
from ejrm.explore.generators import atoms_noun, describe_grid
from ejrm.explore.matrix import ApprovalMatrix
from ejrm.explore.shape import Shape
from ejrm.explore.shrink import shrink
from ejrm.formats.load import check_switch
from ejrm.model.bundle import Bundle
from ejrm.model.errors import InputError, UndecidedError, at
from ejrm.model.frozen import FrozenMap
from ejrm.model.instance import Instance
from ejrm.model.limits import time_limited
from ejrm.model.numbers import Number, whole
from ejrm.questions.jobs import in_order
from ejrm.questions.search.batches import BatchResult, batches
from ejrm.questions.search.question import Answer, AxiomLike, Question, RuleLike
from ejrm.support.work_limit import WorkLimit, WorkLimitError

DEFAULT_SECONDS = 20
_SEED_BITS = 10_000
_ORIGINS = ("exhaustive", "random", "mutated")


@dataclass(frozen=True)
class SearchResult:
    """What `search` found and covered. It is true if there is a counterexample.

    Finding nothing proves nothing beyond `exhausted`.

    Attributes:
        instance: The shrunk counterexample, carrying the allocation that fails, or None.
        verdict: The violation, or None.
        seed: The seed of the random cases.
        cases: How many were "exhaustive", "random" and "mutated", and of these "vacuous" and "undecided".
        exhausted: The (agents, atoms) sizes whose grid was tried in full. An atom is a good or a cell of cake.
        coverage: What was tried, in words.
        satisfaction: For a search with `satisfy`, why no allocation meets the axioms in `instance`.

    >>> from ejrm import search
    >>> result = search("greedy-ejr-m", "ejr-m", cases=20)
    >>> result.found, result.instance, result.cases["exhaustive"]
    (False, None, 20)
    """

    instance: Instance | None
    verdict: Verdict | None
    seed: int
    cases: Mapping[str, int]
    exhausted: tuple[tuple[int, int], ...]
    coverage: str
    satisfaction: Satisfaction | None = None

    @property
    def found(self) -> bool:
        """Whether there is a counterexample."""
        return self.instance is not None

    def __bool__(self) -> bool:
        return self.found

    def to_dict(self) -> dict[str, Any]:
        """Its JSON form, with rational numbers as exact text."""
        return {
            "found": self.found,
            "instance": self.instance and self.instance.to_dict(),
            "verdict": None if self.verdict is None else self.verdict.to_dict(),
            "seed": self.seed,
            "cases": dict(self.cases),
            "exhausted": [{"agents": agents, "atoms": atoms} for agents, atoms in self.exhausted],
            "coverage": self.coverage,
            **({} if self.satisfaction is None else {"satisfaction": self.satisfaction.to_dict()}),
        }


def search(
    rule: RuleLike | None = None,
    axiom: AxiomLike | None = None,
    *,
    assume: AxiomLike | None = None,
    satisfy: str | Axiom | Iterable[str | Axiom] | None = None,
    quota: str = "hare",
    kind: str | None = None,
    sized: bool = False,
    alpha: Number | None = None,
    goods: int | None = None,
    agents: int | None = None,
    seed: int = 0,
    cases: int | None = None,
    time_limit: float | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
) -> SearchResult:
    """Look for a small instance in which an outcome of `rule`, or any allocation, violates `axiom`.

    It tries small instances in order, then random ones, and known hard ones with their neighbours. A find is
    shrunk and verified again. Finding nothing is not a proof.

    Args:
        rule: A name, a `Rule`, or a function from an instance to a bundle. With None, any allocation counts.
        axiom: A name, an `Axiom`, or a predicate of an instance and an allocation. The default is "ejr-m".
        assume: An axiom, given likewise, that the allocation must meet.
        satisfy: In place of those three, axioms: it looks for an instance in which no allocation meets them all.
        quota: "hare" or "droop", as for `check`.
        kind: Keep to "goods", "cake" or "mixed" instances.
        sized: Give every instance a good whose size is not 1.
        alpha: Keep to instances with this alpha.
        goods: Keep to instances with exactly so many goods, of which some may have no approver.
        agents: Keep to instances with exactly so many agents, counting copies.
        seed: With `cases`, it fixes the result on any number of workers.
        cases: The most cases to try.
        time_limit: Seconds. With neither this nor `cases`, it is 20.
        jobs: The number of processes.
        scheduler: The address of a Dask cluster to use in place of `jobs`.

    Returns:
        A `SearchResult`, which is true if there is a counterexample.

    Raises:
        UndecidedError: No case was decided.

    >>> from ejrm import check, search
    >>> found = search(assume="ejr-1", axiom="ejr-m", cases=200).instance
    >>> check(found, found.allocation, "ejr-1").status, check(found, found.allocation, "ejr-m").status
    ('holds', 'violated')
    """
    check_switch("sized", sized)
    if isinstance(seed, int) and seed.bit_length() > _SEED_BITS:
        raise InputError(f"is limited to {_SEED_BITS:,} bits", keys=("seed",))
    if satisfy is None:
        question = Question.checked(rule, assume, "ejr-m" if axiom is None else axiom, kind, sized, quota)
    elif rule is None and assume is None and axiom is None:
        question = Question.of_existence(satisfy, kind, sized, quota)
    else:
        raise InputError(
            "--satisfy asks about all allocations, so it goes without --rule, --assume and --axiom"
        )
    question = question.within(Shape.checked(alpha, goods, agents))
    with at("cases"):
        most = None if cases is None else whole(cases)
    with at("jobs"):
        jobs = whole(jobs)
    if jobs > 1 and scheduler is not None:
        raise InputError("--jobs counts local processes, so it does not go with --scheduler")
    work = time_limited(DEFAULT_SECONDS if time_limit is None and most is None else time_limit)
    counts: Counter[str] = Counter()
    exhausted, find = [], None
    tasks = _tasks(question, seed, most, work)
    with suppress(WorkLimitError), closing(in_order(tasks, work, jobs, scheduler)) as results:
        for result in results:
            counts += result.counts
            exhausted += [result.finished_class] if result.finished_class else []
            if (find := result.find) or work.remaining() == 0:
                break
    if not (tried := sum(counts[origin] for origin in _ORIGINS)):
        raise UndecidedError("the search ended before it had decided any case")
    if tried == counts["undecided"]:
        raise UndecidedError(f"the search could decide none of its {tried:,} cases")
    instance, answer = _confirmed(question, find, work) if find else (None, Answer(None, Bundle()))
    totals = FrozenMap({key: counts[key] for key in (*_ORIGINS, "vacuous", "undecided")})
    coverage = _coverage(question, seed, counts, exhausted)
    if find and work.remaining() == 0:
        coverage += " The time limit was reached, so the find may shrink further."
    return SearchResult(
        instance, answer.verdict, seed, totals, tuple(exhausted), coverage, answer.satisfaction
    )


def _tasks(
    question: Question, seed: int, cases: int | None, work: WorkLimit
) -> Iterator[Callable[[], BatchResult]]:
    for batch in batches(question, seed):
        if cases is not None:
            if cases <= 0:
                return
            batch = batch if batch.size <= cases else replace(batch, size=cases, finishes=None)
            cases -= batch.size
        yield partial(batch.run, question, work.remaining())


def _confirmed(question: Question, find: ApprovalMatrix, work: WorkLimit) -> tuple[Instance, Answer]:
    """Shrink a find while time is left, then ask again on the instance as a file would give it."""

    def still_violates(matrix: ApprovalMatrix) -> bool:
        with suppress(WorkLimitError):
            work.check()
            return question.ask(matrix.instance(), work).status == "violated"
        return False

    smallest = shrink(find, question.kind, still_violates, question.shape)
    instance = Instance.from_dict(smallest.instance().to_dict())
    answer = question.ask(instance, WorkLimit())
    if answer.status != "violated":
        raise InputError(
            "a counterexample did not repeat; a rule or predicate must give the same answer each time"
        )
    return instance if question.satisfy else instance.replace(allocation=answer.allocation), answer


def _coverage(question: Question, seed: int, counts: Counter[str], exhausted: list[tuple[int, int]]) -> str:
    total = sum(counts[origin] for origin in _ORIGINS)
    text = (
        f"Tried {total:,} {'sized ' * question.sized}cases: {counts['exhaustive']:,} small ones in order, "
        f"then {counts['random']:,} random and {counts['mutated']:,} mutated ones from seed {seed}."
    )
    if counts["hard"]:
        text += f" The mutated ones include {counts['hard']:,} at or near known hard instances."
    if fixed := str(question.shape):
        text += f" All had {fixed}."
    if exhausted:
        sizes = ", ".join(f"{agents}x{atoms}" for agents, atoms in sorted(exhausted))
        grid = describe_grid(question.kind, question.allocated, question.sized, question.shape.alpha)
        text += f" Complete up to renaming, as agents x {atoms_noun(question.kind)}: {sizes} ({grid})."
    if isinstance(question.rule, Rule):
        text += " Ties were broken in the default way."
    skipped = ["the assumption failed"] * (question.assume is not None)
    skipped += ["alpha was not whole, as the Droop quota needs,"] * is_droop(question.quota)
    if skipped:
        why = " or ".join(skipped)
        text += f" {why[0].upper()}{why[1:]} in {counts['vacuous']:,} cases."
    return text + (f" {counts['undecided']:,} cases were undecided." if counts["undecided"] else "")
