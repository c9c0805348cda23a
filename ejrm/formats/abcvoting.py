"""abcvoting's .abc.yaml files. Candidates have no names there, so goods are named 0, 1, ..."""

from __future__ import annotations

from typing import Any

from ejrm.formats.election import Account, Ballots, Election
from ejrm.model.documents import intended_key, read_fields, set_as_list
from ejrm.model.errors import InputError, at, quoted
from ejrm.model.instance import KEYS, Instance, check_goods_limit
from ejrm.model.numbers import brief, exact, spell, whole

_USES = {
    "profile": "ballots",
    "num_cand": "the number of goods",
    "committeesize": "the file's alpha",
    "voter_weights": "weights",
    "description": "left out",
    "compute": "left out",
}


def read(document: Any) -> Election:
    fields = _fields(document)
    profile = []
    with at("profile"):
        for position, ballot in enumerate(_listed(fields["profile"])):
            with at(position):
                profile.append([whole(candidate, least=0) for candidate in _listed(set_as_list(ballot))])
    with at("num_cand"):
        used = max((max(ballot, default=-1) for ballot in profile), default=-1) + 1
        candidates = whole(fields["num_cand"]) if "num_cand" in fields else used
        check_goods_limit(candidates)
    with at("voter_weights"):
        weights = _listed(fields.get("voter_weights", [1] * len(profile)))
        if len(weights) != len(profile):
            raise InputError(
                f"{len(weights)} weights for {len(profile)} ballots (write decimals with a point)"
            )
    ballots = Ballots([str(candidate) for candidate in range(candidates)])
    for position, (ballot, weight) in enumerate(zip(profile, weights)):
        with at("profile", position):
            if max(ballot, default=-1) >= candidates:
                raise InputError(
                    f"there is no candidate {brief(max(ballot))}: they run from 0 to {candidates - 1}"
                )
            bundle = ballots.bundle(map(str, ballot), f"ballot {position + 1}")
        with at("voter_weights", position):
            ballots.add_weighted(bundle, weight, str(position + 1), f"ballot {position + 1}")
    rows = [(key, _USES[key]) for key in fields]
    rows += [
        (f"ballot {i}", "left out: weight 0") for i, weight in enumerate(weights, 1) if not exact(weight)
    ]
    account = Account(tuple(rows))
    if "committeesize" not in fields:
        return ballots.election(account=account)
    with at("committeesize"):
        return ballots.election(alpha=whole(fields["committeesize"]), account=account)


def write(instance: Instance, with_alpha: bool) -> str:
    if with_alpha and not instance.alpha.is_integer:
        raise InputError(f"alpha = {brief(instance.alpha)} would be lost: committeesize is a whole number")
    numbers = {good: number for number, good in enumerate(instance.goods)}
    lines = [
        "profile:",
        *(f"  - {sorted(numbers[good] for good in agent.goods)}" for agent in instance.agents),
    ]
    if instance.n != len(instance.agents):
        lines.append(f"voter_weights: [{', '.join(spell(agent.count) for agent in instance.agents)}]")
    lines.append(f"num_cand: {len(numbers)}")
    if with_alpha:
        lines.append(f"committeesize: {spell(instance.alpha)}")
    return "\n".join(lines) + "\n"


def _fields(document: Any) -> dict[str, Any]:
    try:
        return read_fields(document, tuple(_USES), required=("profile",))
    except InputError as error:
        # The key 'profile' may be the stray one, in what was meant as an instance file.
        if error.cause.startswith("unknown key") and (ours := intended_key(str(error.keys[0]), KEYS)):
            also = f" and {ours!r}" if ours != "agents" else ""
            error.cause += f" ('profile' makes this an abcvoting file; an instance file has 'agents'{also})"
        raise


def _listed(value: Any) -> list[Any]:
    if not isinstance(value, list):
        raise InputError(f"expected a list, found {quoted(value)}")
    return value
