"""An instance as the definitions of the rules read it. They take every item and number from here."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TypeVar

from flint import fmpq

from ejrm.definitions.cells import cells_of, single_goods
from ejrm.model.bundle import Bundle, part_of_size, size_of
from ejrm.model.instance import Instance
from ejrm.model.numbers import ZERO, Number, exact

Member = TypeVar("Member")


class Election:
    """Agent i is entry i of the instance, and stands for `counts[i]` identical agents.

    An item is a good, or a cell: the cake between two neighbouring endpoints of the ballots. `ranks` gives each
    item's place in the tie-breaking order. Long loops call `count`, which raises once they have done too much.
    """

    def __init__(self, instance: Instance, count: Callable[[int], None], ranks: Sequence[int] = ()) -> None:
        self.instance, self.count, self.resource = instance, count, instance.resource
        self.alpha, self.n = self.exact(instance.alpha), instance.n
        self.names = [agent.name for agent in instance.agents]
        self.ballots = [agent.approves for agent in instance.agents]
        self.counts = [agent.count for agent in instance.agents]
        goods, cells = single_goods(self.resource), cells_of(self.resource, self.ballots)
        self.approvers = {
            good: [i for i, ballot in enumerate(self.ballots) if good.goods[0] in ballot.goods]
            for good in goods
        }
        self.approvers |= {
            cell: [i for i, ballot in enumerate(self.ballots) if cell <= ballot] for cell in cells
        }
        self.support = {item: self.number(agents) for item, agents in self.approvers.items()}
        rank = dict(zip(self.support, ranks or range(len(self.support))))
        self.items = sorted(rank, key=rank.__getitem__)

    def exact(self, number: Number) -> fmpq:
        return exact(number)

    def size(self, bundle: Bundle) -> fmpq:
        return size_of(bundle)

    def part(self, bundle: Bundle, size: fmpq) -> Bundle:
        """Of a good, all or nothing. Of cake, the leftmost part of at most that size."""
        return part_of_size(bundle, size)

    def number(self, agents: Iterable[int]) -> int:
        """How many agents these entries stand for."""
        return sum(self.counts[i] for i in agents)

    def room(self, allocation: Bundle) -> fmpq:
        return self.alpha - self.size(allocation)

    def each(self, amount: fmpq = ZERO) -> tuple[fmpq, ...]:
        """This much money for every agent."""
        return (amount,) * len(self.counts)

    def union(self, bundles: Iterable[Bundle]) -> Bundle:
        result = self.resource - self.resource
        for bundle in bundles:
            result |= bundle
        return self.resource & result

    def subsets(self, members: Sequence[Member]) -> Iterator[list[Member]]:
        """Those with the first member come first, then those with the second, and so on."""
        for left_out in range(2 ** len(members)):
            self.count(1)
            yield [member for k, member in enumerate(members, 1) if not left_out >> len(members) - k & 1]
