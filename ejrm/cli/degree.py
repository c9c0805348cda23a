"""ejrm degree."""

from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

import ejrm
from ejrm.cli import options
from ejrm.cli.definitions import Definitions
from ejrm.cli.running import FINE, noting, progress, say_answer
from ejrm.model.errors import InputError, at, warn
from ejrm.model.limits import time_limited

if TYPE_CHECKING:
    from ejrm.questions.certify import Claims


def degree(
    file: options.File,
    choice: options.Choice,
    settings: options.RuleSettings,
    reading: options.Reading,
    t: Annotated[str | None, Option("--t", "-t", metavar="T", help="Default: every t.")] = None,
    out: Annotated[
        str | None,
        Option("--output", "-o", metavar="OUT", help="Also write the exact steps as a .tex table."),
    ] = None,
    certificate: options.CertificateFile = None,
    method: options.Method = "fast",
    files: options.From = None,
    json: options.Json = False,
    time_limit: options.TimeLimit = None,
) -> int:
    """Find the worst average satisfaction of a t-cohesive group.

    \b
    Examples:
      ejrm degree figure1.yaml --rule mes
      ejrm degree figure1.yaml --allocation "g1, g2" --t 1
      ejrm degree figure1.yaml --rule mes -o degree.tex
    """
    from ejrm.formats.kinds import is_latex
    from ejrm.formats.output import write_text
    from ejrm.model.numbers import positive, spell
    from ejrm.questions.deciding_ties import ORDER_ADVICE, tie_note
    from ejrm.questions.degree_bounds import degree_bounds
    from ejrm.render.degrees import curve_lines, degree_lines
    from ejrm.render.latex_tables import degree_table
    from ejrm.render.terminal import wrapped
    from ejrm.render.words import bundle_text

    work, known = time_limited(time_limit), Definitions(files)
    rule, arguments = choice.chosen_rule(known, settings)
    with at("--t"):
        point = None if t is None else positive(t)
    options.check_output(certificate, file, choice.allocation, reading.weights, *files or ())
    if out is not None and not is_latex(out):
        raise InputError("a degree table is written as a .tex file; --json prints the steps", file=out)
    options.check_output(out, certificate, file, choice.allocation, reading.weights, *files or ())
    instance, city, notes = reading.load(file)
    slots = city and city.slots
    with known.in_use(), progress("Searching for the worst groups"):
        outcome = rule and ejrm.solve(instance, rule, method=method, time_limit=work.remaining(), **arguments)
        allocation = (
            outcome.allocation
            if outcome
            else choice.required(instance, reading, file, city if slots else None)
        )
        rounded = outcome if outcome and not outcome.exact else None
        work.check()
        if point is None:
            curve = ejrm.degree(instance, allocation, method=method, time_limit=work.remaining())
            document, lines = curve.to_dict, curve_lines(curve, instance.sized)
            bounds = None
        else:
            worst = ejrm.degree(
                instance, allocation, spell(point), method=method, time_limit=work.remaining()
            )
            bounds = degree_bounds(instance, rounded, point, work) if rounded else None
            document, lines = worst.to_dict, degree_lines(worst, bounds, instance.sized)
    with noting() as remarks:
        if outcome and (note := tie_note(outcome, advice=ORDER_ADVICE)):
            warn(note[0].lower() + note[1:])
        if rounded:
            warn("the rule's optimum is not exact, so these averages are those of its rounded allocation")
    if out is not None:
        below = [f"warning: {text}" for text in (*notes, *remarks)]
        with noting(), at(file=out), progress("Writing the table"):
            write_text(out, degree_table(instance, allocation, curve if point is None else worst, below))
    output: dict[str, Any] | list[str]
    if json:
        enclosure = list(map(spell, bounds)) if bounds else None
        output = document() | ({"exact": False, "enclosure": enclosure} if rounded else {})
        output |= {"written": out} if out else {}
    else:
        named = wrapped(f"Allocation {bundle_text(allocation)}.", "", "  ") if slots else []
        output = [options.heading(file, instance, notes), *named, *lines]
    if certificate is None:
        say_answer(output)
        return FINE
    from ejrm.cli import certifying

    def collect(claims: "Claims") -> list[str]:
        claims.add_degree(worst)
        return certifying.add_rule(claims, rule, lambda: outcome) if outcome else []

    answer = certifying.Answer(output, FINE, certificate, ["degree", *certifying.run_claim(rule)])
    return answer.certified(instance, allocation, work, "hare", collect)
