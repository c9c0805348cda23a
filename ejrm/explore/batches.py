"""The cases of a search, in batches whose content depends only on the seed and their position."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import count, islice
from random import Random

from flint import fmpq

from ejrm.explore.generators import Sketch, all_sketches, mutated, random_sketch
from ejrm.explore.question import Question
from ejrm.model.bitsets import positions
from ejrm.model.bundle import Bundle, size_of
from ejrm.model.deadline import Deadline
from ejrm.model.holding import Holding
from ejrm.model.instance import Instance, index_of

_SIZE = 48
_MUTATIONS = 3
# (agents, atoms). The first are tried before anything random; the later ones take turns with it.
_FIRST_CLASSES = ((1, 1), (2, 1), (1, 2), (2, 2), (3, 1), (1, 3))
_LATER_CLASSES = ((3, 2), (2, 3), (4, 1), (4, 2), (3, 3), (1, 4), (2, 4), (4, 3), (3, 4))


@dataclass
class Tally:
    counts: Counter[str] = field(default_factory=Counter)
    find: Sketch | None = None
    finished_class: tuple[int, int] | None = None


@dataclass(frozen=True)
class Batch:
    """Listed sketches, or else `size` random and mutated ones from `seed`."""

    size: int
    seed: str = ""
    sketches: tuple[Sketch, ...] = ()
    finishes: tuple[int, int] | None = None

    def run(self, question: Question, seconds: float | None) -> Tally:
        deadline, tally, random = Deadline(seconds), Tally(), Random(self.seed)
        parent: tuple[fmpq, Sketch] | None = None
        for position in range(self.size):
            if deadline.remaining() == 0:
                return tally
            if self.sketches:
                origin, sketch = "exhaustive", self.sketches[position]
            elif parent and position % (_MUTATIONS + 1):
                neighbours = (mutated(random, parent[1]) for _ in count())
                origin, sketch = "mutated", next(s for s in neighbours if s.is_valid(question.kind))
            else:
                origin, sketch, parent = (
                    "random",
                    random_sketch(random, question.kind, allocated=question.rule is None),
                    None,
                )
            instance = sketch.instance()
            answer = question.ask(instance, deadline)
            if answer.status == "undecided" and deadline.remaining() == 0:
                return tally
            tally.counts.update([origin, answer.status or "vacuous"])
            if answer.status == "violated":
                tally.find = sketch
                return tally
            if not self.sketches and answer.status:
                own = _tension(instance, answer.allocation)
                parent = (own, sketch) if parent is None or own >= parent[0] else parent
        tally.finished_class = self.finishes
        return tally


def batches(question: Question, seed: int) -> Iterator[Batch]:
    yield from _listed(question, _FIRST_CLASSES)
    later = _listed(question, _LATER_CLASSES)
    for number in count():
        yield from islice(later, 1)
        yield Batch(_SIZE, f"{seed}/{number}")


def _listed(question: Question, classes: tuple[tuple[int, int], ...]) -> Iterator[Batch]:
    for agents, atoms in classes:
        sketches = all_sketches(agents, atoms, question.kind, allocated=question.rule is None)
        chunk = tuple(islice(sketches, _SIZE))
        while chunk:
            following = tuple(islice(sketches, _SIZE))
            yield Batch(len(chunk), sketches=chunk, finishes=None if following else (agents, atoms))
            chunk = following


def _tension(instance: Instance, allocation: Bundle) -> fmpq:
    """How near some ballot's supporters come to a violation. Mutation climbs this."""
    index = index_of(instance)
    holding = Holding.of(index, index.amounts(allocation))
    shortfalls = []
    for number, ballot in enumerate(index.ballots):
        members = index.table.everyone
        for approvers in index.table.approvers:
            members &= approvers if approvers >> number & 1 else members
        claim = min(index.table.weigh(members) * index.share, size_of(ballot))
        shortfalls.append(claim - max(map(holding.utility, positions(members))) if claim else -index.alpha)
    return max(shortfalls)
