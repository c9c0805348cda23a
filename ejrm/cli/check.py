"""ejrm check."""

from typing import Annotated

from typer import Option

from ejrm.cli.options import (
    Axioms,
    Choice,
    File,
    Html,
    Json,
    Limit,
    Reading,
    RuleSettings,
    TimeLimit,
    axiom_names,
    heading,
)
from ejrm.cli.running import EXIT_CODES, progress, say, say_json
from ejrm.model.errors import InputError
from ejrm.support.deadline import Deadline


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
    from ejrm.judging.verdicts import check_rule
    from ejrm.render.terminal import report_lines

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
        say([heading(file, instance, notes), *report_lines(instance, report, rule)])
    return EXIT_CODES[report.status]
