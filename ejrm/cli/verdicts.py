"""check, solve, degree and replay."""

from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from ejrm.cli.options import (
    RULE_NAMES,
    Axioms,
    Choice,
    File,
    Html,
    Json,
    Reading,
    RuleSettings,
    TimeLimit,
    axiom_names,
)
from ejrm.cli.running import EXIT_CODES, FINE, UNDECIDED, VIOLATED, progress, say, say_json, tell
from ejrm.model.deadline import Deadline
from ejrm.model.errors import InputError, UndecidedError, at

if TYPE_CHECKING:
    from ejrm.model.instance import Instance
    from ejrm.rules.outcome import Outcome

Limit = Annotated[int, Option(metavar="N", min=1, help="With --all, the most tied outcomes to go through.")]
Rule = Annotated[str, Option(metavar="R", help=f"{RULE_NAMES}.")]


def check(
    file: File,
    choice: Choice,
    settings: RuleSettings,
    reading: Reading,
    axiom: Axioms = None,
    every: Annotated[
        bool, Option("--all", help="Ask whether every tied outcome of the rule passes.")
    ] = False,
    limit: Limit = 1000,
    html: Html = None,
    json: Json = False,
    time_limit: TimeLimit = None,
) -> int:
    """Decide axioms for an allocation or a rule's outcome.

    \b
    Examples:
      ejrm check figure1.yaml --allocation "g1, [0, 0.9]"
      ejrm check figure1.yaml --rule pav --all --axiom ejr-1
      ejrm check city.pb --alpha 40 --rule mes --axiom all
    """
    from ejrm.axioms.check import check_all
    from ejrm.formats.output import check_target, write_text
    from ejrm.render.terminal import report_lines
    from ejrm.rules.verdicts import check_rule

    rule, axioms, deadline = choice.rule_name(settings), axiom_names(axiom), Deadline(time_limit)
    if every and rule is None:
        raise InputError("--all needs --rule")
    if html is not None:
        check_target(html)
    instance, notes = reading.load(file)
    with progress("Checking"):
        if rule is None:
            allocation = choice.required(instance, reading, file)
            report = check_all(instance, allocation, axioms, time_limit=deadline.remaining())
        else:
            options = {"all_outcomes": every, "limit": limit, **settings.arguments()}
            report = check_rule(instance, rule, axioms, time_limit=deadline.remaining(), **options)
    if html is not None:
        from ejrm.render.html import check_page

        write_text(html, check_page(file, instance, report, rule, notes))
    if json:
        say_json(report.to_dict())
    else:
        say([_heading(file, instance, notes), *report_lines(instance, report, rule)])
    return EXIT_CODES[report.status]


def solve(
    file: File,
    rule: Rule,
    settings: RuleSettings,
    reading: Reading,
    every: Annotated[bool, Option("--all", help="List the tied outcomes.")] = False,
    limit: Limit = 1000,
    explain: Annotated[bool, Option("--explain", help="Show each step of greedy-ejr-m or mes.")] = False,
    json: Json = False,
    time_limit: TimeLimit = None,
) -> int:
    """Run a rule.

    \b
    Examples:
      ejrm solve figure1.yaml --rule mes --explain
      ejrm solve figure1.yaml --rule pav --all
      ejrm solve city.pb --alpha 40 --divisible all --rule greedy-ejr-m --complete --json
    """
    from ejrm.render.outcomes import outcome_lines, tied_lines
    from ejrm.rules.solve import rule_named
    from ejrm.rules.solve import solve as run

    name, deadline = rule_named(rule).name, Deadline(time_limit)
    instance, notes = reading.load(file)
    with progress(f"Running {name}"):
        outcomes, ending = _tied(instance, name, limit, settings, deadline) if every else ([], None)
        outcome = (
            outcomes[0]
            if outcomes
            else run(instance, name, time_limit=deadline.remaining(), **settings.arguments())
        )
    undecided = ending is not None or not outcome.finished
    if len(outcomes) > limit:
        outcomes, ending = outcomes[:limit], f"there are more than --limit {limit}"
    if json:
        say_json(outcome.to_dict(steps=explain) | (_ties_document(outcomes, ending) if every else {}))
    else:
        say([_heading(file, instance, notes), *outcome_lines(outcome, explain)])
        say(["", *tied_lines(outcomes, ending)] if every else [])
    return UNDECIDED if undecided else FINE


def degree(
    file: File,
    choice: Choice,
    settings: RuleSettings,
    reading: Reading,
    t: Annotated[str | None, Option("--t", "-t", metavar="T", help="Default: every t.")] = None,
    json: Json = False,
    time_limit: TimeLimit = None,
) -> int:
    """Find the worst average satisfaction of a t-cohesive group.

    \b
    Examples:
      ejrm degree figure1.yaml --rule mes
      ejrm degree figure1.yaml --allocation "g1, g2" --t 1
    """
    from ejrm.axioms.degree import degree as measure
    from ejrm.model.numbers import positive, spell
    from ejrm.render.degrees import curve_lines, degree_lines
    from ejrm.rules.solve import solve as run
    from ejrm.rules.true_degree import degree_bounds

    rule, deadline = choice.rule_name(settings), Deadline(time_limit)
    with at("--t"):
        point = None if t is None else positive(t)
    instance, notes = reading.load(file)
    try:
        with progress("Searching for the worst groups"):
            outcome = rule and run(instance, rule, time_limit=deadline.remaining(), **settings.arguments())
            allocation = outcome.allocation if outcome else choice.required(instance, reading, file)
            rounded = outcome if outcome and not outcome.exact else None
            deadline.check()
            if point is None:
                curve = measure(instance, allocation, time_limit=deadline.remaining())
                document, lines = curve.to_dict, curve_lines(curve)
                bounds = None
            else:
                worst = measure(instance, allocation, spell(point), time_limit=deadline.remaining())
                bounds = degree_bounds(instance, rounded, point, deadline) if rounded else None
                document, lines = worst.to_dict, degree_lines(worst, bounds)
    except UndecidedError as error:
        if json:
            say_json({"status": "undecided", "reason": str(error)})
        raise
    if outcome and outcome.tied:
        tell("warning: a tie decided this run of the rule; --tie-break sets the order of preference")
    if rounded:
        tell(
            "warning: the rule's optimum is not exact, so these averages are those of its rounded allocation"
        )
    if json:
        enclosure = list(map(spell, bounds)) if bounds else None
        say_json(document() | ({"exact": False, "enclosure": enclosure} if rounded else {}))
    else:
        say([_heading(file, instance, notes), *lines])
    return FINE


def replay(
    file: File,
    run: Annotated[
        str,
        Argument(
            metavar="RUN", help="A YAML or JSON list of steps, or the output of solve --explain --json."
        ),
    ],
    rule: Annotated[str, Option(metavar="R", help="greedy-ejr-m or mes.")],
    reading: Reading,
    json: Json = False,
    time_limit: TimeLimit = None,
) -> int:
    """Verify that each step of a given run is legal for a rule.

    \b
    Example:
      ejrm solve figure1.yaml --rule mes --explain --json > run.json
      ejrm replay figure1.yaml run.json --rule mes
    """
    from ejrm.formats.structured import located_in, parse_either
    from ejrm.formats.text import display_name, read_text
    from ejrm.render.words import bundle_text
    from ejrm.rules.replay import replay as follow
    from ejrm.rules.solve import rule_named

    name, deadline = rule_named(rule).name, Deadline(time_limit)
    instance, _ = reading.load(file)
    with at(file=display_name(run)), progress("Replaying"):
        text = read_text(run, reading.encoding)
        with located_in(text):
            document = parse_either(text)
            steps = document.get("steps", document) if isinstance(document, dict) else document
            result = follow(instance, name, steps, time_limit=deadline.remaining())
    if json:
        say_json(result.to_dict())
    elif result.legal:
        say([f"The run is legal for {name}, and gives {bundle_text(result.allocation)}."])
    else:
        say([f"Step {result.step} is not legal for {name}: {result.reason}."])
    return FINE if result.legal else VIOLATED


def _heading(file: str, instance: "Instance", notes: list[str]) -> str:
    from ejrm.formats.election import COSTS_IGNORED
    from ejrm.formats.text import display_name
    from ejrm.render.words import instance_text

    return f"{display_name(file)}: {instance_text(instance)}" + (
        " (costs ignored)" if COSTS_IGNORED in notes else ""
    )


def _tied(
    instance: "Instance", rule: str, limit: int, settings: RuleSettings, deadline: Deadline
) -> tuple[list["Outcome"], str | None]:
    """One outcome more than the limit, if there is one, and what cut the list short, if anything."""
    from ejrm.rules.solve import solve_all

    outcomes: list[Outcome] = []
    try:
        outcomes.extend(
            solve_all(
                instance, rule, limit=limit + 1, time_limit=deadline.remaining(), **settings.arguments()
            )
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
