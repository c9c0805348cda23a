"""Families: instances whose lengths, sizes and alpha depend on real parameters."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from flint import fmpq
from sympy import Basic, Rational, Symbol

from ejrm.model import limits
from ejrm.model.agent import Agent
from ejrm.model.bundle import Bundle
from ejrm.model.cake import interval_readings, is_listed, read_interval
from ejrm.model.documents import read_fields, read_name
from ejrm.model.errors import InputError, at, quoted, unknown
from ejrm.model.expressions import NAME, Condition, Expression, read_conditions, read_expression
from ejrm.model.instance import KEYS, Instance, inside
from ejrm.model.numbers import Number, brief, exact, whole

VERSION = 3
FIXED = "the numbers of goods and agents are fixed"
_ASSUMPTIONS = {"positive": ">", "negative": "<", "nonnegative": ">=", "nonpositive": "<=", "nonzero": "!="}


@dataclass(frozen=True, init=False, repr=False)
class Family:
    """An instance for each value of some real parameters. The numbers of goods and agents are fixed.

    Alpha, the cake's length, sizes and endpoints may be arithmetic in the parameters, as text or in sympy.
    `check`, `check_all` and `check_rule` answer for all values at once. See docs/reference/prove.md.

    Args:
        parameters: Their names, or sympy symbols. A sign that a symbol assumes is added to `given`.
        given: Conditions that the values meet, such as "0 < c <= 3", or sympy relations.
        alpha: As for `Instance`.
        agents: Each a dictionary with the arguments of `Agent`, or an `Agent` if it has no parameter.
        goods: As for `Instance`.
        cake: As for `Instance`.
        allocation: A dictionary with `goods` and `cake`, or a `Bundle`.
        sizes: As for `Instance`.

    >>> import ejrm, sympy
    >>> c = sympy.Symbol("c")
    >>> agents = [{"goods": [good], "cake": [(0, c)]} for good in ("g1", "g2")]
    >>> family = ejrm.Family(parameters=[c], given=[c > 0], alpha=2, goods=2, cake=c, agents=agents)
    >>> family.member(c="0.9").resource.size
    29/10
    """

    parameters: tuple[str, ...]
    # The arguments of `Instance`, with an Expression wherever a parameter may stand.
    _template: dict[str, Any] = field(hash=False)
    _conditions: tuple[Condition, ...]
    # An instance with the same goods and agents, and none of the lengths.
    _outline: Instance = field(compare=False)

    def __init__(
        self,
        *,
        parameters: Iterable[str | Symbol] | str | Symbol,
        given: Any = (),
        alpha: Any,
        agents: Iterable[Agent | Mapping[str, Any]],
        goods: int | Iterable[str] = (),
        cake: Any = 0,
        allocation: Bundle | Mapping[str, Any] | None = None,
        sizes: Mapping[str, Any] | None = None,
    ) -> None:
        with at("parameters"):
            names, conditions = _read_parameters(parameters)
        for position, written in enumerate(_as_list(given)):
            with at("given", position):
                conditions += read_conditions(written, names)
        with at("goods"):
            _check_fixed(goods, names)
        entries, pieces = _read_agents(agents, names)
        unit = dict.fromkeys(sizes, 1) if isinstance(sizes, Mapping) else sizes
        outline = Instance(alpha=1, goods=goods, cake=1, agents=entries, sizes=unit)
        template: dict[str, Any] = {"alpha": _read(alpha, names, "alpha"), "goods": list(outline.goods)}
        if sizes:
            template["sizes"] = {
                read_name(g): _read(size, names, "sizes", str(g)) for g, size in sizes.items()
            }
        template["cake"] = _read(cake, names, "cake")
        template["agents"] = [a | {"cake": piece} for a, piece in zip(outline.to_dict()["agents"], pieces)]
        vars(self).update(
            parameters=names, _template=template, _conditions=tuple(conditions), _outline=outline
        )
        if allocation is not None:
            with at("allocation"):
                template["allocation"] = read_bundle(outline, names, allocation)

    @classmethod
    def from_dict(cls, document: Mapping[str, Any]) -> Family:
        """The family that `to_dict` wrote, or that a parsed file holds."""
        if isinstance(document, Mapping) and document.get("version") is not None:
            _check_version(document["version"])
        fields = read_fields(document, (*KEYS, "parameters", "given"), ("parameters", "alpha", "agents"))
        _check_version(fields.pop("version", VERSION))
        return cls(**fields)

    def to_dict(self) -> dict[str, Any]:
        """Its JSON form, which is also its file's. Expressions are text."""
        head = {"version": VERSION, "parameters": list(self.parameters), "given": list(self.given)}
        return head | dict(_filled(self._template, lambda expression: expression.text))

    @property
    def given(self) -> tuple[str, ...]:
        """The conditions on the parameters, as text."""
        return tuple(condition.text for condition in self._conditions)

    @property
    def allocation(self) -> dict[str, Any] | None:
        """The allocation that it carries, as a dictionary whose endpoints are text, or None."""
        return self.to_dict().get("allocation")

    def member(self, values: Mapping[Any, Number] | None = None, /, **named: Number) -> Instance:
        """The instance at these values, which must meet `given`. They come by name or symbol, or as keywords."""
        if not isinstance(values, Mapping | None):
            raise InputError(f'expected values such as {{"c": "1/2"}}, found {quoted(values)}')
        point = read_point(self, [*(values or {}).items(), *named.items()])
        try:
            return Instance(**arguments_at(self, point))
        except InputError as error:
            error.cause += f" (at {point_text(point)})"
            raise

    def replace(self, **changes: Any) -> Family:
        """A copy with some of the constructor's arguments changed."""
        return Family(**{key: value for key, value in self.to_dict().items() if key != "version"} | changes)

    def __repr__(self) -> str:
        arguments = (f"{key}={value!r}" for key, value in self.to_dict().items() if key != "version")
        return f"Family({', '.join(arguments)})"


def outline_of(family: Family) -> Instance:
    return family._outline


def arguments_at(family: Family, values: Mapping[str, Any]) -> dict[str, Any]:
    """The arguments of `Instance`. The values may be symbolic."""
    return dict(substituted(family._template, values))


def substituted(template: Any, values: Mapping[str, Any]) -> Any:
    return _filled(template, lambda expression: expression.value(values))


def unmet(family: Family, values: Mapping[str, Any]) -> str | None:
    """A condition that the values fail. One that divides by zero is an error only if all others are met."""
    undefined = None
    for condition in family._conditions:
        try:
            if not condition.holds(values):
                return condition.text
        except InputError as error:
            undefined = InputError(error.cause, keys=("given",))
    if undefined:
        raise undefined
    return None


def read_point(family: Family, values: Iterable[tuple[object, object]]) -> dict[str, fmpq]:
    """A value for each parameter, within `given`."""
    point = {}
    for symbol, value in values:
        if (name := str(symbol)) not in family.parameters:
            raise unknown("parameter", name, family.parameters)
        if name in point:
            raise InputError(f"the parameter {name} has two values")
        with at(name):
            point[name] = exact(value)
    if missing := [name for name in family.parameters if name not in point]:
        raise InputError(f"no value for the parameter{'s' * (len(missing) > 1)} {', '.join(missing)}")
    point = {name: point[name] for name in family.parameters}
    if condition := unmet(family, point):
        raise InputError(f"{point_text(point)} is outside the family, which is given {quoted(condition)}")
    return point


def point_text(point: Mapping[str, fmpq | Rational]) -> str:
    return ", ".join(f"{name} = {brief(value)}" for name, value in point.items())


def read_bundle(instance: Instance, names: Sequence[str], bundle: object) -> dict[str, Any]:
    """A bundle's dictionary, with an Expression for each endpoint."""
    fields = read_fields(bundle.to_dict() if isinstance(bundle, Bundle) else bundle, ("goods", "cake"))
    goods = inside(instance, {"goods": fields.get("goods", ())}).goods
    return {"goods": list(goods), "cake": _read_piece(fields.get("cake", ()), names)}


def is_family_document(document: object) -> bool:
    fields = {str(k).strip().lower(): v for k, v in document.items()} if isinstance(document, Mapping) else {}
    return "parameters" in fields or "given" in fields or str(fields.get("version")) == str(VERSION)


def _check_version(version: object) -> None:
    with at("version"):
        if whole(version) != VERSION:
            raise InputError(f"a file with parameters has version {VERSION}, not {brief(version)}")


def _filled(template: Any, fill: Callable[[Expression], Any]) -> Any:
    if isinstance(template, Expression):
        return fill(template)
    if not isinstance(template, dict | list):
        return template
    parts = {}
    for key, part in template.items() if isinstance(template, dict) else enumerate(template):
        with at(key):
            parts[key] = _filled(part, fill)
    return parts if isinstance(template, dict) else list(parts.values())


def _as_list(value: Any) -> list[Any]:
    return list(value) if is_listed(value) else [value]


def _read(written: object, names: Sequence[str], *keys: str | int) -> Expression:
    with at(*keys):
        return read_expression(written, names)


def _read_parameters(parameters: object) -> tuple[tuple[str, ...], list[Condition]]:
    names, conditions = [], []
    for parameter in sorted(parameters, key=str) if isinstance(parameters, set) else _as_list(parameters):
        if not isinstance(parameter, str | Symbol) or not NAME.fullmatch(name := str(parameter)):
            raise InputError(f"expected names such as [c, eps], found {quoted(parameter)}")
        if name in names:
            raise InputError(f"the parameter {name} is listed twice")
        names.append(name)
        if isinstance(parameter, Symbol):
            if parameter.is_integer or parameter.is_irrational or parameter.is_real is False:
                raise InputError(
                    f"a parameter ranges over real numbers, but the symbol {name} assumes otherwise"
                )
            signs = [sign for word, sign in _ASSUMPTIONS.items() if getattr(parameter, f"is_{word}")]
            conditions += (
                read_conditions(f"{name} {'=' if parameter.is_zero else signs[0]} 0", names) if signs else []
            )
    if not 0 < len(names) <= limits.PARAMETERS:
        raise InputError(f"a family has from 1 to {limits.PARAMETERS} parameters, not {len(names):,}")
    return tuple(names), conditions


def _check_fixed(count: object, names: Sequence[str]) -> None:
    if isinstance(count, str | Basic) and set(NAME.findall(str(count))) & set(names):
        raise InputError(f"{quoted(str(count))} depends on a parameter, but in a family {FIXED}")


def _read_agents(agents: Any, names: Sequence[str]) -> tuple[list[dict[str, Any]], list[Any]]:
    """The entries without their cake, and each one's cake."""
    if not is_listed(agents):
        with at("agents"):
            _check_fixed(agents, names)
            raise InputError(f"expected a list of agents, found {quoted(agents)}")
    entries, pieces = [], []
    for position, agent in enumerate(agents):
        with at("agents", position):
            entry = agent.to_dict() if isinstance(agent, Agent) else agent
            entries.append(fields := read_fields(entry, ("name", "goods", "cake", "count")))
            pieces.append(_read_piece(fields.pop("cake", ()), names))
            with at("count"):
                _check_fixed(fields.get("count"), names)
    return entries, pieces


def _read_piece(intervals: Any, names: Sequence[str]) -> list[list[Expression]]:
    """As in an instance, a lone pair needs no outer list, and a text such as 0..c is a pair."""

    def is_spelled(pair: object) -> bool:
        return isinstance(pair, str) and (".." in pair or (bool(interval_readings(pair)) and len(pairs) != 2))

    pairs, piece = _as_list(intervals), []
    if pairs and not any(is_listed(pair) or is_spelled(pair) for pair in pairs):
        pairs = [pairs]
    for position, pair in enumerate(pairs):
        with at("cake", position):
            if isinstance(pair, str):
                ends = list(read_interval(pair) if interval_readings(pair) else pair.split(".."))
            else:
                ends = _as_list(pair)
            if len(ends) != 2:
                raise InputError(f"an interval is two endpoints such as [0, c], but this has {len(ends)}")
            piece.append([read_expression(end, names) for end in ends])
    return piece
