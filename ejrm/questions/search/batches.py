"""The cases of a search, in batches whose content depends only on the seed and their position."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import reduce
from itertools import count, islice
from operator import and_
from random import Random

from flint import fmpq

from ejrm.definitions.axiom import Axiom
from ejrm.engines.cohesive.demands import Demand, Shared, any_size
from ejrm.engines.cohesive.violations import demands_of
from ejrm.engines.index import index_of
from ejrm.engines.scaled_allocation import ScaledAllocation
from ejrm.explore.families import cyclic_matrix, structured_matrix
from ejrm.explore.generators import all_matrices, random_matrix
from ejrm.explore.hard import hard_matrices
from ejrm.explore.matrix import ApprovalMatrix
from ejrm.explore.perturb import neighbour
from ejrm.model.bundle import Bundle
from ejrm.model.instance import Instance
from ejrm.questions.search.question import Question, claims_whole_quota
from ejrm.support.bitsets import positions
from ejrm.support.work_limit import WorkLimit

_SIZE = 48
_MUTATIONS = 3
_RANDOM_TURNS = 5
# Small random instances go first, as their finds shrink best.
_HARD_TURN = 2
_HARD_EVERY = 8
_CYCLIC_EVERY = 2 * (_MUTATIONS + 1)
# (agents, atoms). The first are tried before anything random; the later ones take turns with it.
_FIRST_CLASSES = ((1, 1), (2, 1), (1, 2), (2, 2), (3, 1), (1, 3))
_LATER_CLASSES = ((3, 2), (2, 3), (4, 1), (4, 2), (3, 3), (1, 4), (2, 4), (4, 3), (3, 4))


@dataclass
class BatchResult:
    counts: Counter[str] = field(default_factory=Counter)
    find: ApprovalMatrix | None = None
    finished_class: tuple[int, int] | None = None


@dataclass(frozen=True)
class Batch:
    """Listed matrices, or else `size` random and mutated ones from `seed`.

    Listed ones that are `hard` count as mutated, and are the hard instances or their neighbours.
    """

    size: int
    seed: str = ""
    matrices: tuple[ApprovalMatrix, ...] = ()
    finishes: tuple[int, int] | None = None
    hard: bool = False

    def run(self, question: Question, seconds: float | None) -> BatchResult:
        work, result, random = WorkLimit(seconds), BatchResult(), Random(self.seed)
        parent: tuple[fmpq, ApprovalMatrix] | None = None
        for position in range(self.size):
            if work.remaining() == 0:
                return result
            if self.matrices:
                origin, matrix = "mutated" if self.hard else "exhaustive", self.matrices[position]
            elif parent and position % (_MUTATIONS + 1):
                origin, matrix = "mutated", _neighbour(random, parent[1], question)
            else:
                # Small instances go first, as their finds shrink best.
                draw = random_matrix if 3 * position < 2 * _SIZE else structured_matrix
                draw = cyclic_matrix if question.satisfy and position % _CYCLIC_EVERY == 0 else draw
                origin, parent = "random", None
                matrix = draw(random, question.kind, allocated=question.allocated, sized=question.sized)
                matrix = question.shape.fitted(random, matrix, question.kind, density=0.5)
            instance = matrix.instance()
            answer = question.ask(instance, work)
            if answer.status == "undecided" and work.remaining() == 0:
                return result
            result.counts.update([origin, answer.status or "vacuous", *["hard"] * self.hard])
            if answer.status == "violated":
                result.find = matrix
                return result
            if not self.matrices and answer.status:
                own = _nearness_to_violation(question, instance, answer.allocation)
                parent = (own, matrix) if parent is None or own >= parent[0] else parent
        result.finished_class = self.finishes
        return result


def batches(question: Question, seed: int) -> Iterator[Batch]:
    yield from _listed(question, _FIRST_CLASSES)
    later = _listed(question, _LATER_CLASSES)
    for number in count():
        yield from islice(later, number % _RANDOM_TURNS == 0)
        if number % _HARD_EVERY == _HARD_TURN:
            yield _hard(question, Random(f"{seed}/hard {number}"), mutated=number > _HARD_TURN)
        yield Batch(_SIZE, f"{seed}/{number}")


def _hard(question: Question, random: Random, mutated: bool) -> Batch:
    """The hard instances, brought into shape, or else a neighbour of each."""
    originals = hard_matrices(question.kind, question.allocated, question.sized)
    matrices = [question.shape.fitted(random, matrix, question.kind, density=0) for matrix in originals]
    for _ in range(random.randint(1, 3) if mutated else 0):
        matrices = [_neighbour(random, matrix, question) for matrix in matrices]
    return Batch(len(matrices), matrices=tuple(matrices), hard=True)


def _neighbour(random: Random, matrix: ApprovalMatrix, question: Question) -> ApprovalMatrix:
    # Changing one approval keeps any shape, so this ends.
    return next(
        near for _ in count() if question.shape.fits(near := neighbour(random, matrix, question.kind))
    )


def _listed(question: Question, classes: tuple[tuple[int, int], ...]) -> Iterator[Batch]:
    for agents, atoms in classes:
        if question.shape.agents not in (None, agents):
            continue
        matrices = all_matrices(
            agents,
            atoms,
            question.kind,
            allocated=question.allocated,
            ordered=question.rule is not None,
            sized=question.sized,
            only_goods=question.shape.goods,
            only_alpha=question.shape.alpha,
        )
        chunk = tuple(islice(matrices, _SIZE))
        while chunk:
            following = tuple(islice(matrices, _SIZE))
            yield Batch(len(chunk), matrices=chunk, finishes=None if following else (agents, atoms))
            chunk = following


def _whole_quota(quota: int, goods: int, cake: int, unit: int) -> int:
    return quota if cake else quota - quota % unit


def _guiding_demand(question: Question) -> Demand:
    """The demand that stands for the axiom. Those that count whole goods say nothing about sizes."""
    if not isinstance(axiom := question.axiom, Axiom):
        return Demand(any_size)
    if claims_whole_quota(axiom):
        return Demand((lambda quota, *_: quota) if question.sized else _whole_quota)
    if not (demands := demands_of(axiom)):
        return Demand(any_size)
    return replace(demands[-1], claim=any_size) if question.sized else demands[-1]


def _nearness_to_violation(question: Question, instance: Instance, allocation: Bundle) -> fmpq:
    """How near some group comes to a violation, relative to its claim. Mutation climbs this.

    It is only a guide, so it looks just at the approvers of what two ballots share.
    """
    index, table = index_of(instance), index_of(instance).table
    amounts = index.amounts(allocation)
    scaled = ScaledAllocation.of(index, amounts)
    demand = _guiding_demand(question)
    first_seed = table.goods if demand.shared is Shared.UNSELECTED_CAKE else 0
    nearest = fmpq(-100)
    for pair in {1 << one | 1 << other for one in table.order for other in range(one + 1)}:
        common = [atom for atom, approvers in enumerate(table.approvers) if approvers & pair == pair]
        if any(atom >= first_seed and amounts[atom] < index.sizes[atom] for atom in common):
            members = reduce(and_, (table.approvers[atom] for atom in common))
            goods = sum(table.sizes[atom] for atom in common if index.is_good(atom))
            cake = sum(table.sizes[atom] for atom in common) - goods
            if claim := fmpq(
                demand.claim(table.weigh(members) * table.share, goods, cake, table.unit), table.unit
            ):
                nearest = max(
                    nearest, 1 - (max(map(scaled.utility, positions(members))) + demand.beta) / claim
                )
    return nearest
