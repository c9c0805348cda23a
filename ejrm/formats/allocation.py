"""An allocation as a user gives it: text such as "g1, [0, 0.9]", or a file."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Mapping
from pathlib import Path
from typing import Any, TypeVar

from flint import fmpq

from ejrm.formats.slots import Slots
from ejrm.formats.structured import located_in, parse_either
from ejrm.formats.text import display_name, read_text
from ejrm.model.bundle import Bundle
from ejrm.model.cake import Interval, interval_readings
from ejrm.model.errors import InputError, at, quoted
from ejrm.model.family import Family, outline_of, read_bundle, substituted
from ejrm.model.instance import Instance, feasible

Read = TypeVar("Read")
CakeNames = Callable[[str], Interval | None]

_PART = re.compile(
    r"""\s*(?:\[([^\[\]]*)\]|"([^"]*)"|'([^']*)'|([^,\n\[]*))[ \t]*(?:,|\n|$|(?=\[)|(?<=\]))"""
)
_DOCUMENT = re.compile(r"""^[\s{"']*(goods|cake|allocation|rule|version|alpha)["']?\s*:""", re.I | re.M)
_BRACKETS = re.compile(r"\s*([\[(\]][^\[\]()]*[\])\[])[ \t]*[,\n]?")


def read_allocation(
    instance: Instance,
    argument: str,
    encoding: str | None = None,
    cells: Mapping[str, Interval] | None = None,
    free: Collection[str] = (),
    values: Mapping[str, fmpq] | None = None,
    slots: Slots | None = None,
) -> Bundle:
    """In text, the name of a good that became cake stands for all of its cell. `free` projects are left out.

    For the member of a family at `values`, endpoints may be arithmetic in the parameters. With `slots`, text
    may name cake by its clock times.
    """

    def finish(bundle: Any) -> Bundle:
        if values:
            bundle = substituted(read_bundle(instance, tuple(values), bundle), values)
        return feasible(instance, bundle)

    def cake_named(name: str) -> Interval | None:
        if cells and name in cells:
            return cells[name]
        return slots.find(name) if slots and name not in instance.goods else None

    is_name = argument in (*(cells or ()), *free)
    return _read(instance, argument, encoding, cake_named, free, finish, is_name)


def with_allocation(family: Family, argument: str, encoding: str | None = None) -> Family:
    def finish(bundle: Any) -> Family:
        read_bundle(outline_of(family), family.parameters, bundle)  # Its errors name the right place.
        return family.replace(allocation=bundle)

    return _read(outline_of(family), argument, encoding, lambda _: None, (), finish, False)


def _read(
    instance: Instance,
    argument: str,
    encoding: str | None,
    cake_named: CakeNames,
    free: Collection[str],
    finish: Callable[[Any], Read],
    is_name: bool,
) -> Read:
    if not is_name and argument not in instance.goods and _is_file(argument):
        with at(file=display_name(argument)):
            return _parse(instance, read_text(argument, encoding), cake_named, free, finish)
    with at("--allocation"):
        return _parse(instance, argument, cake_named, free, finish)


def _is_file(argument: str) -> bool:
    try:
        return (
            argument == "-"
            or argument.lower().endswith((".json", ".yaml", ".yml", ".txt"))
            or (Path(argument).exists() and not Path(argument).is_dir())
        )
    except (OSError, ValueError):
        return False


def _parse(
    instance: Instance,
    text: str,
    cake_named: CakeNames,
    free: Collection[str],
    finish: Callable[[Any], Read],
) -> Read:
    if text in instance.goods or text in free:
        return finish(Bundle(_without(free, [text])))
    if not _DOCUMENT.search(text):
        return finish(_from_text(instance, text.strip(), cake_named, free))
    with located_in(text):
        document: Any = parse_either(text)
        # The JSON of `solve` and `check`, and an instance file, hold the bundle under this key.
        if isinstance(document, dict) and "allocation" in document:
            with at("allocation"):
                return finish(_without(free, document["allocation"]))
        return finish(_without(free, document))


def _without(free: Collection[str], bundle: Any) -> Any:
    """A bundle as a document gives it. What is malformed is left for `feasible` to report."""
    if isinstance(bundle, dict):
        return {key: _without(free, part) if key.lower() == "goods" else part for key, part in bundle.items()}
    if isinstance(bundle, list):
        return [good for good in bundle if str(good) not in free]
    return [] if str(bundle) in free else bundle


def _from_text(instance: Instance, text: str, cake_named: CakeNames, free: Collection[str]) -> dict[str, Any]:
    if text.startswith("{") and text.endswith("}"):
        text = text[1:-1]
    goods: list[str] = []
    cake: list[Any] = []
    position = 0
    known = {*instance.goods, *free}
    while position < len(text):
        spelled = _BRACKETS.match(text, position)
        if spelled and _is_interval(instance, known, spelled[1]):
            cake.append(spelled[1])
            position = spelled.end()
            continue
        part = _PART.match(text, position)
        if not part or part.end() == position:
            raise InputError(
                f"cannot read {quoted(text[position:])}; write goods and intervals as in g1, [0, 0.9]"
            )
        position = part.end()
        name = part[2] or part[3] or (part[4] or "").strip()
        if part[1] is not None:
            ends = [end.strip() for end in part[1].split(",") if end.strip()]
            if known.issuperset(ends) and not (instance.cake and all(end[0].isdigit() for end in ends)):
                goods += ends
            elif ends:
                cake.append(ends)
        elif interval := cake_named(name):
            cake.append(interval)
        elif name not in known and interval_readings(name) and (instance.cake or ".." in name):
            cake.append(name)
        elif name:
            goods.append(name)
    return {"goods": _without(free, goods), "cake": cake}


def _is_interval(instance: Instance, known: set[str], text: str) -> bool:
    """Brackets may also hold a list of goods, or be part of a good's name."""
    items = [item.strip() for item in text[1:-1].split(",")]
    if not instance.cake or (len(items) != 2 and known.issuperset(items)):
        return False
    is_plain_list = text[0] + text[-1] == "[]" and len(items) > 1 and ";" not in text
    return not is_plain_list and text not in known and bool(interval_readings(text))
