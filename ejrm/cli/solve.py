"""ejrm solve."""

from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

from ejrm.cli.options import (
    RULE_NAMES,
    File,
    Json,
    Limit,
    Reading,
    RuleSettings,
    TimeLimit,
    heading,
)
from ejrm.cli.running import FINE, UNDECIDED, progress, say, say_json
from ejrm.model.errors import UndecidedError
from ejrm.model.limits import time_limited
from ejrm.support.work_limit import WorkLimit

if TYPE_CHECKING:
    from ejrm.engines.outcome import Outcome
    from ejrm.model.instance import Instance


def solve(
    file: File,
    rule: Annotated[str, Option(metavar="R", help=f"{RULE_NAMES}.")],
    settings: RuleSettings,
    reading: Reading,
    every: Annotated[bool, Option("--all", help="List the tied outcomes.")] = False,
    limit: Limit = 1000,
    explain: Annotated[bool, Option("--explain", help="Show each step of a sequential rule.")] = False,
    json: Json = False,
    time_limit: TimeLimit = None,
) -> int:
    """Run a rule.

    \b
    Examples:
      ejrm solve figure1.yaml --rule mes --explain
      ejrm solve figure1.yaml --rule pav --all
      ejrm solve city.pb --alpha 40 --divisible all --rule greedy-ejr-m --complete --json
      ejrm solve city.pb --rule mes --completion add1
    """
    from ejrm.questions.solve import rule_named
    from ejrm.questions.solve import solve as run
    from ejrm.render.outcomes import outcome_lines, tied_lines

    name, work = rule_named(rule).name, time_limited(time_limit)
    instance, notes = reading.load(file)
    with progress(f"Running {name}"):
        outcomes, ending = _tied(instance, name, limit, settings, work) if every else ([], None)
        outcome = (
            outcomes[0]
            if outcomes
            else run(instance, name, time_limit=work.remaining(), **settings.arguments())
        )
    undecided = ending is not None or not outcome.finished
    if len(outcomes) > limit:
        outcomes, ending = outcomes[:limit], f"there are more than --limit {limit}"
    if json:
        say_json(outcome.to_dict(steps=explain) | (_ties_document(outcomes, ending) if every else {}))
    else:
        say([heading(file, instance, notes), *outcome_lines(outcome, explain)])
        say(["", *tied_lines(outcomes, ending)] if every else [])
    return UNDECIDED if undecided else FINE


def _tied(
    instance: "Instance", rule: str, limit: int, settings: RuleSettings, work: WorkLimit
) -> tuple[list["Outcome"], str | None]:
    """One outcome more than the limit, if there is one, and what cut the list short, if anything."""
    from ejrm.questions.solve import solve_all

    outcomes: list[Outcome] = []
    try:
        outcomes.extend(
            solve_all(instance, rule, limit=limit + 1, time_limit=work.remaining(), **settings.arguments())
        )
    except UndecidedError as error:
        return outcomes, str(error)
    return outcomes, None


def _ties_document(outcomes: list["Outcome"], ending: str | None) -> dict[str, Any]:
    return {
        "allocations": [outcome.allocation.to_dict() for outcome in outcomes],
        "truncated": ending is not None,
        "continuum": any(outcome.continuum for outcome in outcomes),
        "separated": all(outcome.separated for outcome in outcomes),
    }
