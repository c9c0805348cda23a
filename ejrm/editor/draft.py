"""An instance under construction. It may lack agents or alpha, and its alpha or allocation may be too large."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import islice, pairwise, product

from flint import fmpq

from ejrm.formats.instance_file import write_yaml
from ejrm.formats.structured import located_in, parse_either, yaml_text
from ejrm.model.agent import Agent, make_agent
from ejrm.model.bundle import EMPTY, Bundle, make_bundle, piece_of
from ejrm.model.errors import InputError, at, without_warnings
from ejrm.model.family import Family, is_family_document, read_point
from ejrm.model.instance import Instance, inside, read_arguments
from ejrm.model.numbers import ONE, ZERO, exact, positive, spell

MOST_AGENTS, MOST_GOODS = 400, 100
# The picture has a button for each agent entry and good.
MOST_CELLS = 10_000
MOST_CHARACTERS = 200_000
_MOST_POINTS_TRIED, _MOST_MEMBERS_TRIED = 20_000, 50
_OPENING_COMMENTS = re.compile(r"(?:[ \t]*(?:#.*)?\n)*")


@dataclass
class Draft:
    alpha: fmpq | None = ONE
    # Each good's size, in listed order.
    goods: dict[str, fmpq] = field(default_factory=dict)
    cake: fmpq = ZERO
    agents: list[Agent] = field(default_factory=list)
    allocation: Bundle | None = None
    comments: str = ""
    # If the text is a family, the fields above are its member at `point`.
    family: Family | None = None
    point: dict[str, fmpq] = field(default_factory=dict)

    @classmethod
    def of(cls, instance: Instance) -> Draft:
        check_hand_sized(len(instance.agents), len(instance.goods))
        return cls(
            exact(instance.alpha),
            {good: exact(size) for good, size in instance.sizes.items()},
            exact(instance.cake),
            [
                make_agent(agent.name, _without_sizes(agent.approves), agent.count)
                for agent in instance.agents
            ],
            None if instance.allocation is None else _without_sizes(instance.allocation),
        )

    def election(self) -> Instance:
        """The instance without its allocation, which a rule does not need."""
        if not self.goods and not self.cake:
            raise InputError("Add a good, or give the cake a length.")
        if not self.agents:
            raise InputError("Add an agent.")
        if self.alpha is None:
            raise InputError("say how much may be chosen", keys=("alpha",))
        return Instance(
            alpha=self.alpha, goods=list(self.goods), sizes=self.goods, cake=self.cake, agents=self.agents
        )

    def instance(self) -> Instance:
        return self.election().replace(allocation=self.allocation)

    @property
    def chosen(self) -> Bundle:
        return self.allocation or EMPTY

    def size(self, bundle: Bundle) -> fmpq:
        return exact(make_bundle(bundle.goods, piece_of(bundle), self.goods).size)


def check_hand_sized(agents: int, goods: int) -> None:
    if agents > (most := min(MOST_AGENTS, MOST_CELLS // max(goods, 1))) or goods > MOST_GOODS:
        limit = f"{MOST_GOODS} goods" if goods > MOST_GOODS else f"{most} entries with that many goods"
        raise InputError(
            f"too large to edit by hand: {agents:,} agent entries and {goods:,} goods, where the editor takes "
            f"{limit}; use ejrm check, which has no such limit"
        )


def read_draft(text: str, parameters: Mapping[str, object] | None = None) -> Draft:
    """Everything is read by the constructor of instances, with stand-ins for what a draft may lack.

    A family is read at `parameters`, and at simple values for those not given. The page may still hold values
    from an earlier text, so names that this text lacks are passed over.
    """
    if len(text) > MOST_CHARACTERS:
        raise InputError(f"too large to edit by hand: the text has more than {MOST_CHARACTERS:,} characters")
    comments = opening[0] if (opening := _OPENING_COMMENTS.match(text + "\n")) else ""
    if len(comments) > len(text):
        return Draft(comments=comments.lstrip())
    with located_in(text), without_warnings():
        if is_family_document(document := parse_either(text)):
            draft = _member(Family.from_dict(document), parameters or {})
            draft.comments = comments.lstrip()
            return draft
        fields = read_arguments(document, required=())
        goods = Instance(alpha=1, goods=fields.get("goods", ()), cake=1, agents=[Agent()]).goods
        cake = Instance(alpha=1, goods=1, cake=fields.get("cake", 0), agents=[Agent()]).cake
        has_agents = fields.get("agents", []) != []
        stand_in = Instance(
            alpha=1 if goods else cake or 1,
            goods=goods,
            sizes=fields.get("sizes"),
            cake=cake if goods else cake or 1,
            agents=fields["agents"] if has_agents else [Agent()],
        )
        draft = Draft.of(stand_in)
        draft.cake, draft.agents, draft.comments = exact(cake), draft.agents * has_agents, comments.lstrip()
        with at("alpha"):
            draft.alpha = positive(fields["alpha"]) if "alpha" in fields else None
        with at("allocation"):
            if "allocation" in fields:
                draft.allocation = _without_sizes(inside(stand_in, fields["allocation"]))
        if not cake and any(map(piece_of, [draft.chosen, *(agent.approves for agent in draft.agents)])):
            raise InputError("there are intervals, so the cake needs a length", keys=("cake",))
    return draft


def _member(family: Family, values: Mapping[str, object]) -> Draft:
    given = {name: values[name] for name in family.parameters if name in values}
    missing = [name for name in family.parameters if name not in given]
    points = _simple_points(family, given, missing) if missing else [read_point(family, given.items())]
    errors = []
    for point in islice(points, _MOST_MEMBERS_TRIED):
        try:
            draft = Draft.of(family.member(point))
        except InputError as error:
            errors.append(error)
        else:
            draft.family, draft.point = family, point
            return draft
    cause = f"found no simple value of {', '.join(missing)} that meets the conditions; open one member with --param"
    raise errors[0] if errors else InputError(cause, keys=("given",))


def _simple_points(
    family: Family, given: Mapping[str, object], missing: list[str]
) -> Iterator[dict[str, fmpq]]:
    """Points within the conditions: between and around the numbers that these name, and then on finer grids."""
    marks = {ZERO, ONE}
    for number in re.findall(r"\d+(?:[./]\d+)?", " ".join(family.given)):
        with suppress(InputError):
            marks.add(exact(number))
    ends = sorted(marks)
    values = [(low + high) / 2 for low, high in pairwise(ends)] + [ends[-1] + 1, *ends[1:]]
    values += [fmpq(step, grid) for grid in (4, 10, 100) for step in range(5 * grid)]
    values = list(dict.fromkeys(signed for value in values for signed in (value, -value)))
    # Every parameter gets the earlier values before any gets a later one.
    tuples = (
        (*before, value, *after)
        for rank, value in enumerate(values)
        for place in range(len(missing))
        for before in product(values[:rank], repeat=place)
        for after in product(values[: rank + 1], repeat=len(missing) - place - 1)
    )
    for tried in islice(tuples, _MOST_POINTS_TRIED):
        with suppress(InputError):
            yield read_point(family, [*given.items(), *zip(missing, tried)])


def write_draft(draft: Draft) -> str:
    if draft.family:
        return draft.comments + write_yaml(draft.family)
    sizes = [f"{yaml_text(good)}: {size}" for good, size in draft.goods.items() if size != 1]
    lines = [f"version: {2 if sizes else 1}", f"alpha: {draft.alpha or ''}".rstrip()]
    lines.append(f"goods: {_names(draft.goods)}")
    lines += [f"sizes: {_mapping(sizes)}"] * bool(sizes)
    lines += [f"cake: {draft.cake}", "agents:" if draft.agents else "agents: []"]
    for agent in draft.agents:
        count = [f"count: {spell(agent.count)}"] * (agent.count != 1)
        entries = [f"name: {yaml_text(agent.name)}", *count, *_entries(draft, agent.approves)]
        lines.append(f"  - {_mapping(entries)}")
    if draft.allocation is not None:
        lines.append(f"allocation: {_mapping(_entries(draft, draft.allocation) or ['goods: []'])}")
    return draft.comments + "\n".join(lines) + "\n"


def _without_sizes(bundle: Bundle) -> Bundle:
    """Without its instance's sizes, which an edit may change."""
    return make_bundle(bundle.goods, piece_of(bundle))


def _entries(draft: Draft, bundle: Bundle) -> list[str]:
    goods = [good for good in draft.goods if good in bundle.goods]
    cake = ", ".join(f"[{start}, {end}]" for start, end in piece_of(bundle))
    return [f"goods: {_names(goods)}"] * bool(goods) + [f"cake: [{cake}]"] * bool(cake)


def _names(names: Iterable[str]) -> str:
    return "[" + ", ".join(map(yaml_text, names)) + "]"


def _mapping(entries: list[str]) -> str:
    return "{" + ", ".join(entries) + "}"
