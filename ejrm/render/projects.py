"""An election as residents know it: projects with titles, costs and votes, and amounts of money."""

from __future__ import annotations

from bisect import bisect_right
from collections import Counter
from dataclasses import dataclass
from functools import cached_property, reduce
from operator import or_

from flint import fmpq

from ejrm.engines.index import index_of
from ejrm.formats.city import City
from ejrm.formats.divisible import PLACEHOLDER
from ejrm.model.bundle import Bundle, make_bundle, size_of
from ejrm.model.instance import Instance, inside
from ejrm.model.numbers import Number, approximate, exact
from ejrm.render.words import count_text, counted


@dataclass(frozen=True)
class Project:
    name: str
    title: str
    whole: Bundle
    votes: int

    @property
    def cost(self) -> fmpq:
        return size_of(self.whole)

    @property
    def label(self) -> str:
        return f'"{self.title}" (no. {self.name})' if self.title else f"project {self.name}"

    def part(self, bundle: Bundle) -> fmpq:
        return size_of(self.whole & bundle)


@dataclass(frozen=True)
class CityElection:
    instance: Instance
    city: City

    @cached_property
    def projects(self) -> list[Project]:
        """Most votes first."""
        index = index_of(self.instance)
        places = {
            good: (atom, make_bundle((good,))) for atom, good in enumerate(index.goods) if good != PLACEHOLDER
        }
        for name, cell in self.city.cells.items():
            places[name] = len(index.goods) + bisect_right(index.cuts, cell[0]) - 1, make_bundle((), (cell,))
        projects = [
            Project(
                name,
                " ".join(self.city.titles.get(name, "").split()),
                inside(self.instance, whole),
                index.table.weigh(index.table.approvers[atom]),
            )
            for name, (atom, whole) in places.items()
        ]
        return sorted(projects, key=lambda project: -project.votes)

    @property
    def summary(self) -> str:
        voters, projects = counted(self.instance.n, "voter"), counted(len(self.projects), "project")
        return f"{voters}, {projects}, budget {self.money(self.instance.alpha)}"

    def within(self, bundle: Bundle) -> list[Project]:
        return [project for project in self.projects if project.part(bundle)]

    def money(self, amount: Number) -> str:
        """To the cent, and marked where that is not exact."""
        value = exact(amount)
        cents = int((value * 100 + fmpq(1, 2)).floor())
        if value * 100 != cents and value < 1:
            figure = f"about {approximate(value, 2)}"
        else:
            figure = count_text(cents // 100) + (f".{cents % 100:02}" if cents % 100 else "")
            figure = figure if value * 100 == cents else f"about {figure}"
        return f"{figure} {self.city.currency}".rstrip()

    def voters(self, count: int) -> str:
        return (
            f"{count_text(count)} of {counted(self.instance.n, 'voter')} ({percent(count, self.instance.n)})"
        )

    def without_winner(self, allocation: Bundle) -> int:
        index = index_of(self.instance)
        served = (who for who, amount in zip(index.table.approvers, index.amounts(allocation)) if amount)
        return index.n - index.table.weigh(reduce(or_, served, 0))

    def utility_counts(self, allocation: Bundle) -> Counter[fmpq]:
        """How many voters got each amount."""
        index, utility_counts = index_of(self.instance), Counter[fmpq]()
        for ballot, count in zip(index.ballots, index.counts):
            utility_counts[size_of(ballot & allocation)] += count
        return utility_counts


def percent(part: int, whole: int) -> str:
    """Never 0% for some, nor 100% for not all."""
    tenths = (2000 * part + whole) // (2 * whole)
    if 0 < part < whole and tenths in (0, 1000):
        return "over 99.9%" if tenths else "under 0.1%"
    return f"{tenths / 10:g}%"
