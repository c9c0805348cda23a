"""Instances from the objects of abcvoting and pabutools, which need not be installed."""

from __future__ import annotations

from typing import Any

from ejrm.formats.election import COSTS_IGNORED, Ballots
from ejrm.model.documents import read_names
from ejrm.model.errors import InputError, at, quoted, warn
from ejrm.model.instance import Instance
from ejrm.model.numbers import Number, positive


def from_abcvoting(profile: Any, alpha: Number) -> Instance:
    """An instance from an `abcvoting.preferences.Profile`; alpha is the committee size."""
    if not hasattr(profile, "cand_names"):
        raise InputError(f"expected an abcvoting Profile, found {quoted(profile)}")
    goods = read_names(profile.cand_names)
    if len(set(goods)) < len(goods):
        goods = [f"{name} ({number})" for number, name in enumerate(goods)]
    ballots = Ballots(goods)
    for position, voter in enumerate(profile):
        weight = voter.weight
        with at("voters", position, "weight"):
            # abcvoting reads a weight such as 2.0 as a float, which is still exact.
            exactly = positive(
                int(weight) if isinstance(weight, float) and weight % 1 == 0 < 2**53 - weight else weight
            )
        ballots.add(ballots.bundle((goods[number] for number in sorted(voter.approved)), ""), exactly)
    return Instance(**ballots.election(alpha=alpha))


def from_pabutools(instance: Any, profile: Any, alpha: Number) -> Instance:
    """An instance from a pabutools `Instance` and approval profile or multiprofile. Costs are ignored."""
    if not any("Approval" in kind.__name__ for kind in type(profile).__mro__):
        raise InputError(f"expected a pabutools approval profile, found a {type(profile).__name__}")
    # A pabutools instance is a set; its metadata keeps the order of the file.
    order = {str(project): number for number, project in enumerate(getattr(instance, "project_meta", ()))}
    names = sorted(map(str, instance), key=lambda name: (order.get(name, len(order)), name))
    ballots = Ballots(read_names(names))
    for ballot in profile:
        ballots.add(
            ballots.bundle(read_names(sorted(map(str, ballot))), ""), int(profile.multiplicity(ballot))
        )
    warn(COSTS_IGNORED)
    return Instance(**ballots.election(alpha=alpha))
