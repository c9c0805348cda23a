"""What a file says about an election beyond the instance, for reports in a resident's terms."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

from ejrm.definitions.axiom import SIZED_DEFAULT_AXIOMS
from ejrm.formats.slots import Slots
from ejrm.model.cake import Interval


@dataclass(frozen=True)
class City:
    titles: Mapping[str, str] = field(default_factory=dict)
    description: str = ""
    currency: str = ""
    # Whether the instance has the file's costs, and not unit sizes.
    has_costs: bool = False
    # Why the instance has no allocation, if it has costs and none.
    no_outcome: str = ""
    # The projects of cost 0, which the instance lacks.
    free: frozenset[str] = frozenset()
    # Where each divisible project lies in the cake.
    cells: Mapping[str, Interval] = field(default_factory=dict)
    # The clock times of the cake, if a table's time slots became cake.
    slots: Slots | None = None


def default_axioms(city: City | None) -> list[str] | None:
    """Costs call for the sized defaults even where all became cake: "up to 1" would mean one unit of money."""
    return list(SIZED_DEFAULT_AXIOMS) if city is not None and city.has_costs else None
