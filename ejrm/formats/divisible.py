"""Turning goods into unit lengths of cake."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cache

from ejrm.model.agent import make_agent
from ejrm.model.bundle import Bundle, make_bundle, piece_of
from ejrm.model.cake import describe, merged
from ejrm.model.documents import read_names
from ejrm.model.errors import at, unknown, warn
from ejrm.model.instance import Instance
from ejrm.model.numbers import exact


def make_divisible(instance: Instance, goods: str | Iterable[str]) -> Instance:
    """Lay these goods, or "all", end to end after the existing cake, in listed order."""
    with at("--divisible"):
        if isinstance(goods, str) and goods not in instance.goods:
            goods = (
                instance.goods
                if goods.lower() == "all"
                else [g.strip() for g in goods.split(",") if g.strip()]
            )
        wanted = set(read_names(goods))
        for name in sorted(wanted.difference(instance.goods)):
            raise unknown("good", name, instance.goods)
    start = exact(instance.cake)
    listed = [good for good in instance.goods if good in wanted]
    cells = {good: (start + number, start + number + 1) for number, good in enumerate(listed)}
    if cells:
        places = ", ".join(f"{good} is {describe(cells[good])}" for good in listed[:3])
        warn(f"divisible goods became cake in listed order: {places}{', ...' if len(cells) > 3 else ''}")

    @cache
    def converted(bundle: Bundle) -> Bundle:
        cake = [*piece_of(bundle), *(cells[good] for good in bundle.goods if good in cells)]
        return make_bundle(tuple(good for good in bundle.goods if good not in cells), merged(cake))

    return instance.replace(
        goods=[good for good in instance.goods if good not in cells],
        cake=start + len(cells),
        agents=[make_agent(agent.name, converted(agent.approves), agent.count) for agent in instance.agents],
        allocation=instance.allocation and converted(instance.allocation),
    )
