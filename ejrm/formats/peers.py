"""Instances from the objects of abcvoting and pabutools, which need not be installed."""

from __future__ import annotations

from numbers import Rational, Real
from typing import Any

from ejrm.formats.election import COSTS_IGNORED, Ballots
from ejrm.model.documents import read_names
from ejrm.model.errors import InputError, at, quoted, warn
from ejrm.model.instance import Instance
from ejrm.model.numbers import Number, positive


def from_abcvoting(profile: Any, alpha: Number) -> Instance:
    """Convert an abcvoting profile to an instance, with a good for each candidate.

    Args:
        profile: An `abcvoting.preferences.Profile`. The voters' weights become counts.
        alpha: The committee size.

    >>> import ejrm
    >>> from abcvoting.preferences import Profile  # doctest: +SKIP
    >>> profile = Profile(3, cand_names="abc")  # doctest: +SKIP
    >>> profile.add_voters([{0, 1}, {0, 1}, {2}])  # doctest: +SKIP
    >>> instance = ejrm.from_abcvoting(profile, alpha=2)  # doctest: +SKIP
    >>> instance.n, instance.goods  # doctest: +SKIP
    (3, ('a', 'b', 'c'))
    """
    if not hasattr(profile, "cand_names"):
        raise InputError(f"expected an abcvoting Profile, found {quoted(profile)}")
    goods = read_names(profile.cand_names)
    if len(set(goods)) < len(goods):
        goods = [f"{name} ({number})" for number, name in enumerate(goods)]
    ballots = Ballots(goods)
    for position, voter in enumerate(profile):
        # A float prints as its shortest decimal, which is what its author typed.
        is_float = isinstance(voter.weight, Real) and not isinstance(voter.weight, Rational)
        weight = str(voter.weight) if is_float else voter.weight
        ballot = ballots.bundle((goods[number] for number in sorted(voter.approved)), "")
        with at("voters", position, "weight"):
            ballots.add_weighted(ballot, weight, str(position + 1), f"voter {position + 1}")
    return Instance(**ballots.election(alpha=alpha))


def from_pabutools(instance: Any, profile: Any, alpha: Number | None = None, costs: bool = False) -> Instance:
    """Convert a pabutools approval election to an instance, with a good for each project.

    Args:
        instance: A `pabutools.election.Instance`.
        profile: Its approval profile or multiprofile.
        alpha: Without it, the result has the costs, the budget and any official outcome. With it, each project
            has size 1.
        costs: Keep the costs even though `alpha` is given.

    >>> import ejrm
    >>> from pabutools.election import ApprovalBallot, ApprovalProfile, Instance, Project  # doctest: +SKIP
    >>> park, pool = Project("park", 6), Project("pool", 4)  # doctest: +SKIP
    >>> profile = ApprovalProfile([ApprovalBallot([park]), ApprovalBallot([park, pool])])  # doctest: +SKIP
    >>> town = ejrm.from_pabutools(Instance([park, pool], budget_limit=8), profile)  # doctest: +SKIP
    >>> town.alpha, town.sizes  # doctest: +SKIP
    (8, {'park': 6, 'pool': 4})
    """
    from ejrm.formats import pabulib_costs

    if not any("Approval" in kind.__name__ for kind in type(profile).__mro__):
        raise InputError(f"expected a pabutools approval profile, found a {type(profile).__name__}")
    # A pabutools instance is a set; its metadata keeps the order of the file.
    order = {str(project): number for number, project in enumerate(getattr(instance, "project_meta", ()))}
    names = sorted(map(str, instance), key=lambda name: (order.get(name, len(order)), name))
    stated = {str(project): project.cost for project in instance}
    rows = {str(project): row for project, row in getattr(instance, "project_meta", {}).items()}
    marks = {name: str(row["selected"]) for name, row in rows.items() if row.get("selected") is not None}
    # Numbers go by their text, which reads a float by its shortest decimal.
    projects = [
        pabulib_costs.Project(good, str(stated[name]), "", marks.get(name))
        for good, name in zip(read_names(names), names)
    ]
    has_costs = alpha is None or costs
    withdrawn, free = pabulib_costs.left_out(projects, has_costs)
    projects, left_out = [project for project in projects if project.name not in withdrawn], withdrawn | free
    ballots = Ballots([project.name for project in projects if project.name not in free])
    for ballot in profile:
        approved = [name for name in read_names(sorted(set(map(str, ballot)))) if name not in left_out]
        ballots.add(ballots.bundle(approved, ""), int(profile.multiplicity(ballot)))
    if not has_costs:
        warn(COSTS_IGNORED)
        return Instance(**ballots.election(alpha=alpha))
    sizes = pabulib_costs.read_costs([project for project in projects if project.name not in free])
    with at("budget_limit" if alpha is None else "alpha"):
        budget = pabulib_costs.read_budget(str(instance.budget_limit)) if alpha is None else positive(alpha)
    pabulib_costs.check_budget(sizes, budget)
    outcome, _ = pabulib_costs.official_outcome(projects, sizes, budget)
    return Instance(**ballots.election(alpha=budget, sizes=sizes, allocation=outcome))
