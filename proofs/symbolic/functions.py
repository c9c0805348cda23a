"""What is known of abstract functions: their stated properties, at the points that a step talks about."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import islice, product
from typing import Any

import z3

from proofs.symbolic.sums import Recurrences
from proofs.symbolic.terms import PolynomialKey, applications, constant, containing, floor, is_whole, real

_MOST_INSTANCES = 60
_PROBES = (0, 1, 2, Fraction(1, 2), -1, 3)


@dataclass(frozen=True)
class Property:
    """A formula that holds for all values of its variables. Any instance of it is therefore true."""

    formula: Any
    variables: dict[str, Any]

    def quantified(self) -> Any:
        bound = [term.arg(0) if z3.is_to_real(term) else term for term in self.variables.values()]
        return z3.ForAll(bound, self.formula) if bound else self.formula

    def at(self, values: list[Any]) -> Any:
        pairs = list(zip(self.variables.values(), values))
        whole = [is_whole(value) for variable, value in pairs if z3.is_to_real(variable)]
        return z3.Implies(z3.And(*whole, self.formula.ctx), z3.substitute(self.formula, *pairs))

    def probes(self) -> Iterator[Any]:
        """Instances at small arguments. A name outside all arguments is also set just beside each value."""
        context, uses = self.formula.ctx, applications([self.formula])
        inner = [v for v in self.variables.values() if any(u.get_id() in containing(u, v) for u in uses)]
        small = [real(value, context) for value in _PROBES[: 6 if len(inner) < 3 else 2]]
        for arguments in islice(product(small, repeat=len(inner)), _MOST_INSTANCES):
            chosen = {variable.get_id(): value for variable, value in zip(inner, arguments)}
            values = [floor(z3.substitute(use, *zip(inner, arguments))) for use in uses]
            beside = [value + offset for value in values for offset in (-1, 2)]
            for other in [*small, *beside] if len(inner) < len(self.variables) else small[:1]:
                yield self.at([chosen.get(variable.get_id(), other) for variable in self.variables.values()])

    def matches(self, points: list[Any], same_named: dict[str, Any]) -> Iterator[list[Any]]:
        """Values for the variables that make the property speak of these applications."""
        # Each argument in the property: where it stands, and which variables occur in it.
        patterns = [
            (
                use.decl(),
                place,
                part,
                {n for n, v in self.variables.items() if part.get_id() in containing(part, v)},
            )
            for use in applications([self.formula])
            for place, part in enumerate(use.children())
        ]

        def extend(chosen: dict[str, Any]) -> Iterator[list[Any]]:
            missing = [name for name in self.variables if name not in chosen]
            if not missing:
                yield [chosen[name] for name in self.variables]
                return
            known = [(self.variables[name], value) for name, value in chosen.items()]
            for name in missing:
                options = [
                    value
                    for function, place, part, names in patterns
                    if names - chosen.keys() == {name}
                    for value in _solutions(
                        z3.substitute(part, *known),
                        self.variables[name],
                        [point.arg(place) for point in points if point.decl().eq(function)],
                    )
                ]
                if options:
                    break
            else:
                name, options = missing[0], [part for point in points for part in point.children()]
                options = [same_named[name], *options] if name in same_named else options
            for value in {PolynomialKey(option): option for option in options}.values():
                yield from extend(chosen | {name: value})

        return extend({})


def background(
    formulas: list[Any], properties: list[Property], recurrences: Recurrences, variables: dict[str, Any]
) -> Iterator[list[Any]]:
    """Ever longer lists of true facts about the functions, sums and powers that occur in the formulas."""
    facts = [each.formula for each in properties if not each.variables]
    seen: set[object] = set()

    def is_new(label: object, terms: list[Any]) -> bool:
        before = len(seen)
        seen.add((label, *map(PolynomialKey, terms)))
        return len(seen) > before

    while True:
        points = applications([*formulas, *facts])
        for point in points:
            if is_new(point.decl().name(), point.children()):
                facts += recurrences.unfold(point)
        for place, each in enumerate(properties):
            new = (values for values in each.matches(points, variables) if values and is_new(place, values))
            facts += map(each.at, islice(new, _MOST_INSTANCES))
        yield list(facts)


def _solutions(pattern: Any, variable: Any, targets: list[Any]) -> list[Any]:
    """Values of the variable at which a linear pattern equals each target."""
    if pattern.eq(variable):
        return targets
    at_0, at_1 = (z3.substitute(pattern, (variable, real(value, pattern.ctx))) for value in (0, 1))
    slope = constant(at_1 - at_0)
    return [(target - at_0) * real(1 / slope, pattern.ctx) for target in targets] if slope else []
