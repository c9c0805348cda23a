"""ejrm degree."""

from typing import Annotated

from typer import Option

from ejrm.cli.options import (
    Choice,
    File,
    Json,
    Reading,
    RuleSettings,
    TimeLimit,
    heading,
)
from ejrm.cli.running import FINE, noting, progress, say, say_json
from ejrm.model.errors import UndecidedError, at, warn
from ejrm.support.deadline import Deadline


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
    from ejrm.judging.degree import degree_bounds
    from ejrm.model.numbers import positive, spell
    from ejrm.render.degrees import curve_lines, degree_lines
    from ejrm.rules.deciding_ties import tie_note
    from ejrm.rules.solve import solve as run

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
                document, lines = curve.to_dict, curve_lines(curve, instance.sized)
                bounds = None
            else:
                worst = measure(instance, allocation, spell(point), time_limit=deadline.remaining())
                bounds = degree_bounds(instance, rounded, point, deadline) if rounded else None
                document, lines = worst.to_dict, degree_lines(worst, bounds, instance.sized)
    except UndecidedError as error:
        if json:
            say_json({"status": "undecided", "reason": str(error)})
        raise
    with noting():
        if outcome and (note := tie_note(outcome, advice="--tie-break sets the order of preference.")):
            warn(note[0].lower() + note[1:])
        if rounded:
            warn("the rule's optimum is not exact, so these averages are those of its rounded allocation")
    if json:
        enclosure = list(map(spell, bounds)) if bounds else None
        say_json(document() | ({"exact": False, "enclosure": enclosure} if rounded else {}))
    else:
        say([heading(file, instance, notes), *lines])
    return FINE
