"""ejrm check."""

from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

import ejrm
from ejrm.cli import options
from ejrm.cli.definitions import Definitions
from ejrm.cli.running import EXIT_CODES, progress, say_answer
from ejrm.model.limits import time_limited

if TYPE_CHECKING:
    from ejrm import Instance, Outcome, Report
    from ejrm.definitions.rule import Rule
    from ejrm.formats.city import City
    from ejrm.questions.certify import Claims


def check(
    file: options.File,
    choice: options.Choice,
    settings: options.RuleSettings,
    reading: options.Reading,
    axiom: options.Axioms = None,
    quota: options.Quota = "hare",
    every: Annotated[
        bool, Option("--all", help="Ask whether every tied outcome of the rule passes.")
    ] = False,
    limit: options.Limit = 1000,
    html: options.Html = None,
    certificate: options.CertificateFile = None,
    method: options.Method = "fast",
    files: options.From = None,
    json: options.Json = False,
    time_limit: options.TimeLimit = None,
) -> int:
    """Decide axioms for an allocation, a rule's outcome or a city's official one.

    \b
    Examples:
      ejrm check figure1.yaml --allocation "g1, [0, 0.9]"
      ejrm check figure1.yaml --rule pav --all --axiom ejr-1
      ejrm check family.yaml --rule mes
      ejrm check city.pb --html audit.html
      ejrm check city.pb --certificate city.json
      ejrm check city.pb --alpha 40 --rule mes --axiom all
      ejrm check figure1.yaml --from mine.py --rule my-rule --axiom my-axiom
    """
    from ejrm.formats.output import check_target, write_text

    work, known = time_limited(time_limit), Definitions(files)
    (rule, arguments), names = choice.chosen_rule(known, settings), known.axioms(axiom)
    if html is not None:
        check_target(html)
    options.check_output(certificate, file, html, choice.allocation, reading.weights, *files or ())
    if not isinstance(loaded := reading.load_any(file), tuple):
        from ejrm.cli.family import check_whole_family

        output_flag = "--html" if html is not None else "--certificate" if certificate is not None else None
        arguments |= {"quota": quota, "method": method} | ({"every": every, "limit": limit} if rule else {})
        with known.in_use(), progress("Checking"):
            result, status = check_whole_family(
                file, loaded, choice, reading, rule, names, work, output_flag, json, arguments
            )
        say_answer(result)
        return EXIT_CODES[status]
    instance, city, notes = loaded
    axioms = options.axioms_for(instance, city, names, quota, certificate is not None)
    with known.in_use(), progress("Checking"):
        arguments |= {"method": method}
        if rule is None:
            allocation = choice.required(instance, reading, file, city)
            report = ejrm.check_all(
                instance, allocation, axioms, quota=quota, time_limit=work.remaining(), **arguments
            )
        else:
            report = ejrm.check_rule(
                instance,
                rule,
                axioms,
                quota=quota,
                all_outcomes=every,
                limit=limit,
                time_limit=work.remaining(),
                **arguments,
            )
    if certificate is not None:
        from ejrm.questions.deciding_ties import for_one_run

        report = for_one_run(report)
    official = city is not None and choice.allocation is None
    if html is not None:
        write_text(html, _page(file, instance, city, report, rule, official, notes))
    output: dict[str, Any] | list[str]
    if json:
        output = report.to_dict()
    elif city is not None and city.has_costs:
        from ejrm.formats.text import display_name
        from ejrm.render.audit import audit_lines, source_text
        from ejrm.render.projects import CityElection
        from ejrm.render.words import printable

        election = CityElection(instance, city)
        title = printable(f"{display_name(file)}: {election.summary}")
        output = [title, *audit_lines(election, report, source_text(rule, official))]
    else:
        from ejrm.render.terminal import report_lines

        output = [options.heading(file, instance, notes), *report_lines(instance, report, rule)]
    if certificate is None:
        say_answer(output)
        return EXIT_CODES[report.status]
    from ejrm.cli import certifying

    def collect(claims: "Claims") -> list[str]:
        def run() -> "Outcome":
            assert rule
            return ejrm.solve(instance, rule, time_limit=work.remaining(), **arguments)

        differences = certifying.add_report(claims, report, rule)
        return certifying.add_rule(claims, rule, run) + differences

    answer = certifying.Answer(
        output, EXIT_CODES[report.status], certificate, [*report.verdicts, *certifying.run_claim(rule)]
    )
    return answer.certified(instance, report.allocation, work, quota, collect)


def _page(
    file: str,
    instance: "Instance",
    city: "City | None",
    report: "Report",
    rule: "Rule | None",
    official: bool,
    notes: list[str],
) -> str:
    from ejrm.formats.city import City
    from ejrm.render.audit import source_text
    from ejrm.render.election_page import election_page
    from ejrm.render.html import check_page
    from ejrm.render.projects import CityElection
    from ejrm.render.summary import MOST_AGENTS

    # The grid of ballots serves as long as it can show everyone, or must show a cake.
    is_crowd = len(instance.agents) > MOST_AGENTS and (
        (city is not None and not city.slots) or not instance.cake
    )
    if is_crowd or (city is not None and city.has_costs):
        return election_page(
            file, CityElection(instance, city or City()), report, source_text(rule, official), notes
        )
    return check_page(file, instance, report, rule, notes)
