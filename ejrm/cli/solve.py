"""ejrm solve."""

from typing import Annotated, Any

from typer import Option

import ejrm
from ejrm.cli import options
from ejrm.cli.definitions import Definitions
from ejrm.cli.running import FINE, UNDECIDED, progress, say, say_json
from ejrm.model.errors import InputError, UndecidedError
from ejrm.model.limits import time_limited


def solve(
    file: options.File,
    rule: Annotated[str, Option(metavar="R", help="One of <rules>.")],
    settings: options.RuleSettings,
    reading: options.Reading,
    every: Annotated[bool, Option("--all", help="List the tied outcomes.")] = False,
    limit: options.Limit = 1000,
    explain: Annotated[bool, Option("--explain", help="Show each step of a sequential rule.")] = False,
    method: options.Method = "fast",
    files: options.From = None,
    json: options.Json = False,
    time_limit: options.TimeLimit = None,
) -> int:
    """Run a rule.

    \b
    Examples:
      ejrm solve figure1.yaml --rule mes --explain
      ejrm solve figure1.yaml --rule pav --all
      ejrm solve city.pb --alpha 40 --divisible all --rule greedy-ejr-m --complete --json
      ejrm solve city.pb --rule mes --completion add1
    """
    from ejrm.render.outcomes import outcome_lines, tied_lines

    work, known = time_limited(time_limit), Definitions(files)
    chosen = known.rule(rule)
    if explain and not chosen.sequential:
        kind = "maximises a score" if chosen.maximises else "is a function"
        raise InputError(f"--explain shows the steps of a sequential rule; this rule {kind}, and has none")
    arguments = settings.arguments(chosen) | {"method": method}
    instance, _, notes = reading.load(file)
    outcomes: list[ejrm.Outcome] = []
    # What cut the list of ties short.
    ending = None
    with known.in_use(), progress(f"Running {chosen.name}"):
        try:
            if every:
                outcomes += ejrm.solve_all(
                    instance, chosen, limit=limit + 1, time_limit=work.remaining(), **arguments
                )
        except UndecidedError as error:
            ending = str(error)
        outcome = (
            outcomes[0]
            if outcomes
            else ejrm.solve(instance, chosen, time_limit=work.remaining(), **arguments)
        )
    undecided = ending is not None or not outcome.finished
    if len(outcomes) > limit:
        outcomes, ending = outcomes[:limit], f"there are more than --limit {limit}"
    if json:
        say_json(outcome.to_dict(steps=explain) | (_ties_document(outcomes, ending) if every else {}))
    else:
        say([options.heading(file, instance, notes), *outcome_lines(outcome, explain)])
        say(["", *tied_lines(outcomes, ending)] if every else [])
    return UNDECIDED if undecided else FINE


def _ties_document(outcomes: list["ejrm.Outcome"], ending: str | None) -> dict[str, Any]:
    return {
        "allocations": [outcome.allocation.to_dict() for outcome in outcomes],
        "truncated": ending is not None,
        "continuum": any(outcome.continuum for outcome in outcomes),
        "separated": all(outcome.separated for outcome in outcomes),
    }
