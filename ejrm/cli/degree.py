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
from ejrm.model.limits import time_limited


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
    from ejrm.model.numbers import positive, spell
    from ejrm.questions.deciding_ties import tie_note
    from ejrm.questions.degree import degree as measure
    from ejrm.questions.degree_bounds import degree_bounds
    from ejrm.questions.solve import solve as run
    from ejrm.render.degrees import curve_lines, degree_lines

    rule, work = choice.rule_name(settings), time_limited(time_limit)
    with at("--t"):
        point = None if t is None else positive(t)
    instance, notes = reading.load(file)
    try:
        with progress("Searching for the worst groups"):
            outcome = rule and run(instance, rule, time_limit=work.remaining(), **settings.arguments())
            allocation = outcome.allocation if outcome else choice.required(instance, reading, file)
            rounded = outcome if outcome and not outcome.exact else None
            work.check()
            if point is None:
                curve = measure(instance, allocation, time_limit=work.remaining())
                document, lines = curve.to_dict, curve_lines(curve, instance.sized)
                bounds = None
            else:
                worst = measure(instance, allocation, spell(point), time_limit=work.remaining())
                bounds = degree_bounds(instance, rounded, point, work) if rounded else None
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
