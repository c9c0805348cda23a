"""An instance under construction. It may lack agents or alpha, and its alpha or allocation may be too large."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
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

MOST_AGENTS = MOST_GOODS = 100
MOST_CHARACTERS = 200_000
_MOST_TRIED = 20_000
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
    if agents > MOST_AGENTS or goods > MOST_GOODS:
        raise InputError(
            f"too large to edit by hand: {agents:,} agent entries and {goods:,} goods, where the editor takes "
            f"{MOST_AGENTS} and {MOST_GOODS}; ejrm check has no such limit"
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
    for tried in _simple_values(family, len(missing)):
        try:
            point = read_point(family, [*given.items(), *zip(missing, tried)])
            member = family.member(point)
        except InputError:
            if missing:
                continue
            raise
        draft = Draft.of(member)
        draft.family, draft.point = family, point
        return draft
    raise InputError(
        f"no simple value of {', '.join(missing)} gives an instance; check the conditions, "
        "or open one member with --param"
    )


def _simple_values(family: Family, count: int) -> Iterable[tuple[fmpq, ...]]:
    """Values between and around the numbers in the conditions, and then those numbers."""
    marks = {ZERO, ONE}
    for number in re.findall(r"\d+(?:[./]\d+)?", " ".join(family.given)):
        with suppress(InputError):
            marks.add(exact(number))
    ends = sorted(marks)
    values = [(low + high) / 2 for low, high in pairwise(ends)] + [ends[-1] + 1, *ends[1:]]
    values += [fmpq(1, 4), fmpq(3, 4), fmpq(1, 10), fmpq(1, 1000)]
    values += [ZERO, *(-value for value in values)]
    return islice(product(values, repeat=count), _MOST_TRIED)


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
