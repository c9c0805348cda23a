"""Each option takes effect or is refused. What depends on a file's content is refused where that is read."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from copy import copy
from itertools import product
from typing import Any, NamedTuple

import typer
from typer.core import TyperCommand, TyperOption

from ejrm.cli.running import BAD_INPUT, tell
from ejrm.model.errors import InputError, quoted

# The values on the command line, by an option's long flag or an argument's name. A switch has True.
Given = Mapping[str, list[Any]]

# An allocation may choose nothing, and a column may have no heading.
_MAY_BE_EMPTY = ("--allocation", "--columns", "--divisible", "--ignore")
_INPUTS = ("file", "run", "--allocation", "--weights")
OWN_ALLOCATION = ("own", "official")


def split(values: list[str] | None) -> list[str]:
    """The names in an option that may be repeated, and may hold several with commas between them."""
    return [part.strip().lower() for value in values or () for part in value.split(",")]


def built_in_names(kind: str) -> list[str]:
    """The name of each "axiom", or of each "rule"."""
    from ejrm.definitions.axiom import axiom_families, built_in_axioms
    from ejrm.definitions.rule import built_in_rules

    if kind == "rule":
        return list(built_in_rules())
    return [*built_in_axioms(), *(f"{family}:B" for family in axiom_families())]


def _rules(given: Given) -> list[str]:
    return [name for name in split(given.get("--rule")) if name not in OWN_ALLOCATION]


class _Need(NamedTuple):
    flags: tuple[str, ...]
    is_met: Callable[[Given], object]
    complaint: str
    command: str | None = None


_NEEDS = (
    _Need(
        ("--all", "--tie-break", "--complete", "--completion", "--gap"), _rules, "needs --rule, a rule to run"
    ),
    _Need(("--allocation",), lambda given: "--rule" not in given, "or --rule may be given, not both"),
    _Need(
        ("--certificate",),
        lambda given: "--all" not in given,
        "is about one allocation, so it does not go with --all",
    ),
    _Need(("--certificate",), lambda given: "--t" in given, "needs --t, one value of t", "degree"),
    _Need(("--formal", "--coq"), lambda given: "file" in given, "needs a certificate", "verify"),
    _Need(("--limit",), lambda given: "--all" in given, "needs --all"),
    _Need(
        ("--jobs",),
        lambda given: "--scheduler" not in given or given["--jobs"] == ["1"],
        "counts local processes, so it does not go with --scheduler",
    ),
    _Need(
        ("--jobs",),
        lambda given: "--from" not in given or "--formal" in given or given["--jobs"] == ["1"],
        "is for the paper's claims and for --formal; the claims of --from run in one process",
        "reproduce",
    ),
    _Need(("--param", "--output"), lambda given: "name" in given, "needs the name of an example", "example"),
)


class StrictCommand(TyperCommand):
    """A command that refuses the options that it would otherwise ignore."""

    def format_help(self, ctx: Any, formatter: Any) -> None:
        """Names are filled in only now, as the records need sympy."""
        from ejrm.definitions.axiom import built_in_axioms

        droop = [name for name, axiom in built_in_axioms().items() if axiom.has_droop_form]
        lists = {"<axioms>": built_in_names("axiom"), "<rules>": built_in_names("rule"), "<droop>": droop}
        for option, (placeholder, names) in product(self.params, lists.items()):
            if isinstance(option, TyperOption) and option.help:
                option.help = option.help.replace(placeholder, ", ".join(names))
        super().format_help(ctx, formatter)

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        line = list(args)
        rest = super().parse_args(ctx, args)
        try:
            given = self._given(ctx, line)
            for need in _NEEDS:
                flags = [flag for flag in need.flags if flag in given and need.command in (None, self.name)]
                if flags and not need.is_met(given):
                    raise InputError(f"{flags[0]} {need.complaint}")
            if sum(given.get(name) == ["-"] for name in _INPUTS) > 1:
                raise InputError("standard input can be read only once, so only one input can be -")
        except InputError as error:
            tell(f"error: {error}")
            raise typer.Exit(BAD_INPUT) from None
        return rest

    def _given(self, ctx: Any, line: list[str]) -> Given:
        """Parse again with every option repeatable, as the first pass keeps only an option's last value."""
        parser = self.make_parser(ctx)
        options = [parameter for parameter in self.params if parameter.param_type_name == "option"]
        for option in map(copy, options):
            option.multiple = True
            option.add_to_parser(parser, ctx)
        found = parser.parse_args(line)[0]
        given: dict[str, list[Any]] = {}
        for parameter in self.params:
            value = found.get(parameter.name or "")
            if parameter not in options:
                given |= {parameter.name or "": [value]} if isinstance(value, str) else {}
            elif isinstance(value, list):
                flag = parameter.opts[0]
                values = given[flag] = list(dict.fromkeys(value))
                if "" in values and flag not in _MAY_BE_EMPTY:
                    raise InputError(f"{flag} has an empty value; give one, or leave the option out")
                if len(values) > 1 and not parameter.multiple:
                    raise InputError(
                        f"{flag} takes one value, but has {quoted(values[0])} and {quoted(values[1])}"
                    )
        return given
