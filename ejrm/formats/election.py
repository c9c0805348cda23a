"""What the readers share: their options, their result, and the collection of ballots."""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from flint import fmpq

from ejrm.formats.text import Source
from ejrm.model import limits
from ejrm.model.agent import Agent, make_agent
from ejrm.model.bundle import Bundle, make_bundle
from ejrm.model.cake import Piece
from ejrm.model.documents import read_names
from ejrm.model.errors import InputError, at, quoted, unknown, warn
from ejrm.model.instance import check_goods_limit
from ejrm.model.numbers import brief, exact, positive, whole

COSTS_IGNORED = "costs and the budget were ignored: every project is read as a good of size 1"

_TABLE_SETTINGS = {
    "cells": ("marks", "lists", "single", "grid", "mixed"),
    "maybe": ("yes", "no"),
    "ranges": ("cake", "goods"),
    "totals": ("yes", "no"),
    "voters": ("rows", "columns"),
}

# The arguments of Instance. A format that has no alpha leaves it out, and a reader may add "city" and "account".
Election = dict[str, Any]


@dataclass(frozen=True)
class Approval:
    """What counts as approval in a ranking or in points: all that is listed, the `top` places, or `points`."""

    top: int | None = None
    points: fmpq | None = None

    @classmethod
    def parse(cls, text: str) -> Approval:
        kind, _, number = str(text).strip().lower().partition(":")
        with at("--approve"):
            if kind == "all" and not number:
                return cls()
            if kind == "top" and number:
                return cls(top=whole(number))
            if kind == "points" and number:
                return cls(points=positive(number))
            raise unknown("setting", text, ["all", "top:K", "points:P"])


@dataclass(frozen=True)
class TableOptions:
    """What settles the reading of a ballot table."""

    columns: tuple[str, ...] = ()
    ignore: tuple[str, ...] = ()
    maybe: str | None = None
    ranges: str | None = None
    totals: str | None = None
    voters: str | None = None
    sheet: str | None = None
    header: int | None = None
    skip_rows: tuple[str, ...] = ()
    voter_column: str | None = None
    name_column: tuple[str, ...] = ()
    weight_column: str | None = None
    cells: str | None = None
    separator: str | None = None
    yes: tuple[str, ...] = ()
    no: tuple[str, ...] = ()

    @classmethod
    def parse(cls, settings: Mapping[str, Any]) -> TableOptions:
        read: dict[str, Any] = {}
        for key in ("columns", "ignore", "skip_rows", "name_column", "yes", "no"):
            with at(flag(key)):
                value = settings.get(key)
                # The reader splits at commas, as only it knows whether a comma is part of a heading.
                value = [str(value)] if isinstance(value, str | int) and value != "" else value
                read[key] = tuple(read_names(value or ()))
        for key in ("sheet", "voter_column", "weight_column", "separator"):
            read[key] = None if settings.get(key) is None else str(settings[key])
            if read[key] == "":
                raise InputError("expected a text, found none", keys=(flag(key),))
        if (header := settings.get("header")) is not None:
            if not re.fullmatch("[0-9]{1,6}", str(header)):
                raise InputError(f"expected a number of rows, found {quoted(header)}", keys=("--header",))
            read["header"] = int(header)
        for key, allowed in _TABLE_SETTINGS.items():
            if (value := settings.get(key)) is not None:
                read[key] = ("yes" if value else "no") if isinstance(value, bool) else str(value).lower()
                if read[key] not in allowed:
                    raise unknown("setting", value, allowed, f"--{key}")
        return cls(**read)

    def given(self) -> dict[str, Any]:
        return {key: value for key, value in vars(self).items() if value not in (None, ())}

    def words(self) -> tuple[str, ...]:
        """As on the command line."""
        words: list[str] = []
        for key, values in self.given().items():
            for value in map(str, values if isinstance(values, tuple) else [values]):
                words += [f"{flag(key)}={value}"] if value.startswith("-") else [flag(key), value]
        return tuple(words)


def flag(key: str) -> str:
    return "--" + key.replace("_", "-")


@dataclass(frozen=True)
class Account:
    """How a file was read: where each row and column is and what became of it, and the options that say so."""

    rows: tuple[tuple[str, str], ...] = ()
    columns: tuple[tuple[str, str], ...] = ()
    options: tuple[str, ...] = ()


@dataclass(frozen=True)
class Options:
    approve: Approval | None = None
    weights: Source | None = None
    encoding: str | None = None
    # The kind of PrefLib ranking: soc, soi, toc or toi.
    ranking: str | None = None
    table: TableOptions = field(default_factory=TableOptions)
    # Whether to read the costs of a .pb file. None reads them unless the file has ejrm's own alpha line.
    costs: bool | None = False
    alpha: fmpq | None = None


class Ballots:
    """Collects agents. Equal ballots share one bundle, and a repeated line adds to its agent's count."""

    def __init__(self, goods: Sequence[str]) -> None:
        check_goods_limit(len(goods))
        self.goods = list(goods)
        self._known = {good: good for good in goods}
        self._bundles: dict[Bundle, Bundle] = {}
        self._entries: dict[str, tuple[Bundle, int | fmpq]] = {}
        self._repeats: list[str] = []
        self._returning: dict[str, None] = {}
        self._namesakes: Counter[str] = Counter()
        self._weightless: list[str] = []

    def bundle(self, names: Iterable[str], place: str, piece: Piece = ()) -> Bundle:
        try:
            listed = tuple(map(self._known.__getitem__, names))
        except KeyError as error:
            raise unknown("good", error.args[0], self.goods) from None
        if len(set(listed)) < len(listed):
            self._repeats.append(
                f"{place} lists {quoted(Counter(listed).most_common(1)[0][0])} more than once"
            )
            listed = tuple(dict.fromkeys(listed))
        bundle = make_bundle(listed, piece)
        return self._bundles.setdefault(bundle, bundle)

    def add(self, bundle: Bundle, weight: int | fmpq = 1, name: str = "") -> None:
        label = name or str(len(self._entries) + 1)
        if name in self._entries and self._entries[name][0] is bundle:
            weight += self._entries[name][1]
            self._returning[name] = None
        else:
            stem = label
            while label in self._entries:
                self._namesakes[stem] += 1
                label = f"{stem} ({self._namesakes[stem] + 1})"
        self._entries[label] = bundle, weight

    def add_weighted(self, bundle: Bundle, stated: object, name: str, place: str) -> None:
        """With a weight as another program states it. A ballot of weight 0 is left out."""
        if (weight := exact(stated)) < 0:
            raise InputError(f"a weight cannot be negative, but is {brief(weight)}")
        if weight:
            self.add(bundle, weight, name)
        else:
            self._weightless.append(place)

    def election(self, **others: Any) -> Election:
        if self._weightless and not self._entries:
            raise InputError("every ballot has weight 0, so there are no voters")
        if not self._entries:
            raise InputError("the file has no ballots")
        if self._weightless:
            warn(f"{self._weightless[0]} has weight 0{_others(self._weightless)}; it is left out")
        if self._repeats:
            warn(f"{self._repeats[0]}{_others(self._repeats)}; it counts once")
        if self._returning:
            more = f" (and so are {len(self._returning) - 1:,} more)" if len(self._returning) > 1 else ""
            first = quoted(next(iter(self._returning)))
            warn(f"the voter {first} is listed more than once{more}, with equal ballots; each one counts")
        if self._namesakes:
            warn(f"different ballots carry the name {quoted(next(iter(self._namesakes)))}; each one counts")
        return {"goods": self.goods, "agents": self._agents(), **others}

    def _agents(self) -> list[Agent]:
        factor = 1
        for denominator in {weight.denominator for _, weight in self._entries.values()}:
            factor = math.lcm(factor, int(denominator))
            if factor.bit_length() > 4 * limits.EXPONENT:
                raise InputError("the weights have no common denominator within the limit on digits")
        if factor > 1:
            warn(
                f"weights were multiplied by {brief(factor)} to make them whole counts, which changes no verdict"
            )
        return [
            make_agent(name, ballot, int(weight * factor)) for name, (ballot, weight) in self._entries.items()
        ]


def _others(places: list[str]) -> str:
    return f" (and {len(places) - 1:,} more like it)" if len(places) > 1 else ""


def expect_total(key: str, stated: str | None, found: int) -> None:
    """Warn when a header's total is not what the file holds, as after a broken download."""
    if stated and stated.lstrip("0") != brief(found).lstrip("0"):
        warn(
            f"the header gives {key} as {quoted(stated)}, but the file holds {brief(found)}; is it complete?"
        )
