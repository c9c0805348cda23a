"""Turning goods into cake, each as long as its size."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping
from functools import cache

from ejrm.model.agent import make_agent
from ejrm.model.bundle import Bundle, make_bundle, piece_of
from ejrm.model.cake import Interval, describe, merged
from ejrm.model.documents import read_names
from ejrm.model.errors import at, unknown, warn
from ejrm.model.instance import Instance
from ejrm.model.numbers import brief, exact

PLACEHOLDER = "(too large)"


def divisible_cells(
    instance: Instance, goods: str | Iterable[str], free: Collection[str] = ()
) -> dict[str, Interval]:
    """Lay these goods, or "all", end to end after the existing cake, in listed order. A `free` project has no cell."""
    with at("--divisible"):
        if isinstance(goods, str) and goods not in instance.goods and goods not in free:
            goods = (
                instance.goods
                if goods.lower() == "all"
                else [g.strip() for g in goods.split(",") if g.strip()]
            )
        wanted = set(read_names(goods))
        for name in sorted(wanted.difference(instance.goods, free)):
            raise unknown("good", name, instance.goods)
    cells, end = {}, exact(instance.cake)
    for good in instance.goods:
        if good in wanted:
            start, end = end, end + exact(instance.sizes[good])
            cells[good] = start, end
    return cells


def make_divisible(instance: Instance, cells: Mapping[str, Interval]) -> Instance:
    if not cells:
        return instance
    places = ", ".join(f"{good} is {describe(cells[good])}" for good in list(cells)[:3])
    warn(f"divisible goods became cake in listed order: {places}{', ...' if len(cells) > 3 else ''}")
    sizes = {good: size for good, size in instance.sizes.items() if good not in cells}
    cake = max(end for _, end in cells.values())
    spare = exact(instance.alpha) - len(sizes) - cake
    if all(size == 1 for size in sizes.values()):
        # Only a sized instance may have alpha above its total, and lowering alpha would change the quotas.
        if spare > 0:
            warn(
                f"alpha exceeds the size of everything by {brief(spare)}; to keep the quotas, the good "
                f"{PLACEHOLDER!r} was added, which nobody approves and which never fits"
            )
            sizes[PLACEHOLDER] = instance.alpha + 1
        elif instance.sized:
            warn(
                "no good with a size is left, so the rules and axioms for unit goods apply; pav, mnw, priced-pav, "
                "ejr and the axioms up to 1 then depend on the unit in which sizes are given"
            )

    @cache
    def converted(bundle: Bundle) -> Bundle:
        cake = [*piece_of(bundle), *(cells[good] for good in bundle.goods if good in cells)]
        return make_bundle(tuple(good for good in bundle.goods if good not in cells), merged(cake))

    return instance.replace(
        goods=list(sizes),
        sizes=sizes,
        cake=cake,
        agents=[make_agent(agent.name, converted(agent.approves), agent.count) for agent in instance.agents],
        allocation=instance.allocation and converted(instance.allocation),
    )
