"""ejrm survey."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from ejrm.cli import options
from ejrm.cli.definitions import Definitions
from ejrm.cli.running import BAD_INPUT, EXIT_CODES, noting, record, say, say_json, tell
from ejrm.cli.usage import OWN_ALLOCATION, split
from ejrm.model.errors import InputError, at
from ejrm.model.limits import time_limited

if TYPE_CHECKING:
    from ejrm.definitions.rule import Rule

_SECONDS_BETWEEN_LINES = 2


def survey(
    paths: Annotated[
        list[str], Argument(metavar="PATH...", help="Instances, or folders to search for them at any depth.")
    ],
    settings: options.RuleSettings,
    reading: options.Reading,
    rule: Annotated[
        list[str] | None,
        Option(
            metavar="R",
            help="<rules>; or own (also official) for the file's own allocation, which is the default. "
            "May be repeated.",
        ),
    ] = None,
    axiom: options.Axioms = None,
    quota: options.Quota = "hare",
    out: Annotated[
        str | None, Option("--output", "-o", metavar="OUT", help="Write the rows as .csv, .json or .tex.")
    ] = None,
    jobs: options.Jobs = 1,
    scheduler: options.Scheduler = None,
    method: options.Method = "fast",
    sources: options.From = None,
    json: options.Json = False,
    time_limit: Annotated[
        float | None, Option(metavar="SECONDS", help="For each file; what is open is then undecided.")
    ] = None,
) -> int:
    """Check many files, with one row for each file and rule.

    \b
    Examples:
      ejrm survey elections/ -o audit.csv
      ejrm survey elections/ --rule official --rule mes --completion add1 --jobs 4
      ejrm survey a.yaml b.yaml --rule pav --axiom ejr-1 --time-limit 10 --json

    Exits 1 if an axiom is violated, else 2 if a row has an error, else 3 if a verdict is undecided.
    """
    from ejrm.definitions.quota import is_droop
    from ejrm.formats.kinds import is_latex
    from ejrm.formats.output import json_text, write_text
    from ejrm.questions.survey.paths import files_in
    from ejrm.questions.survey.rows import SurveySettings, axioms_of, summary, worst
    from ejrm.questions.survey.run import survey as run
    from ejrm.render import survey as render
    from ejrm.render.latex import check_rows
    from ejrm.render.latex_tables import SURVEY_ADVICE, survey_table
    from ejrm.render.words import counted

    time_limited(time_limit)
    known = Definitions(sources)
    rules, asked = _rules(known, rule, settings), known.axioms(axiom)
    plan = SurveySettings(rules, asked, _checked(reading), time_limit, quota, method)
    files = files_in(paths)
    if out is not None:
        files = _apart_from(out, files, [*paths, *filter(None, [reading.weights])])
        if is_latex(out):
            with at(file=out):
                check_rows(len(files) * len(rules), SURVEY_ADVICE)
    with known.in_use(), _counter(len(files)) as count:
        rows = run(files, plan, jobs=jobs, scheduler=scheduler, on_file=count)

    records, totals, axioms = [row.to_dict() for row in rows], summary(rows, plan), axioms_of(rows, plan)
    status = worst(row.status for row in rows)
    warnings = list(dict.fromkeys(f"{row.file}: {text}" for row in rows for text in row.warnings))
    record("warnings", warnings)
    document = {"rows": records, "summary": totals, "status": status, "warnings": warnings}
    if out is not None and is_latex(out):
        remarks = ["The verdicts are for the Droop quota."] if is_droop(quota) else []
        with noting(), at(file=out):
            write_text(out, survey_table(records, axioms, remarks))
    elif out is not None:
        as_json = out.lower().endswith(".json")
        write_text(out, json_text(document) + "\n" if as_json else render.csv_text(records, axioms))
    for line in render.warning_lines(records):
        tell(line)
    if json:
        say_json(document)
    else:
        head = [f"Wrote {counted(len(rows), 'row')} to {out}."] if out else render.row_lines(records, axioms)
        say(head)
        for block in (list(render.trouble_lines(records)), render.summary_lines(totals)):
            say(["", *block] if block else [])
    return EXIT_CODES.get(status, BAD_INPUT)


def _rules(
    known: Definitions, given: list[str] | None, settings: options.RuleSettings
) -> dict["Rule | None", dict[str, Any]]:
    """Each rule with the settings that it takes."""
    from ejrm.definitions.rule import built_in_rules
    from ejrm.model.numbers import positive

    names = split(given) or OWN_ALLOCATION
    rules = [None if name in OWN_ALLOCATION else known.rule(name, OWN_ALLOCATION) for name in names]
    arguments = settings.arguments(*filter(None, rules))
    with at("--gap"):
        positive(arguments["gap"])
    for name in arguments["complete"]:
        if not any(rule and name in rule.completions for rule in rules):
            taker = next(rule.name for rule in built_in_rules().values() if name in rule.completions)
            raise InputError(f"the completion {name} is for {taker}; pass --rule {taker}")

    def taken_by(rule: "Rule") -> dict[str, Any]:
        complete = [name for name in arguments["complete"] if name in rule.completions]
        return arguments | {"complete": complete} | ({} if rule.takes_tie_break else {"tie_break": "listed"})

    return {rule: taken_by(rule) if rule else {} for rule in rules}


def _checked(reading: options.Reading) -> dict[str, Any]:
    """A mistyped option gets one message, not one for each file."""
    from ejrm.formats.election import Approval, TableOptions
    from ejrm.formats.kinds import readable_format
    from ejrm.formats.load import check_encoding
    from ejrm.model.numbers import positive

    if reading.alpha is not None:
        with at("--alpha"):
            positive(reading.alpha)
    if reading.approve is not None:
        Approval.parse(reading.approve)
    readable_format("", reading.format)
    check_encoding(reading.encoding)
    TableOptions.parse(reading.arguments())
    return reading.arguments()


def _apart_from(out: str, files: list[str], named: list[str]) -> list[str]:
    """The files without `out`, which may be an earlier survey that lies in a folder, but no input."""
    from ejrm.formats.output import check_target
    from ejrm.questions.survey.paths import same_file
    from ejrm.render.survey import BEGINNINGS

    check_target(out)
    others = [file for file in files if not same_file(file, out)]
    is_input = not others or any(same_file(path, out) for path in named)
    if not is_input and others != files:
        with Path(out).open("rb") as file:
            is_input = not file.read(100).startswith(BEGINNINGS)
    if is_input:
        raise InputError("is an input of this survey; write to another file", file=out)
    if Path(out).suffix.lower() not in (".csv", ".json", ".tex", ""):
        raise InputError("a survey is written as a .csv, .json or .tex file", file=out)
    return others


@contextmanager
def _counter(total: int) -> Iterator[Callable[[str], None]]:
    """Progress in one line on a terminal, and in occasional lines in a log. No thread: workers are forked."""
    live, done, last_line = sys.stderr.isatty(), 0, time.monotonic()

    def show(text: str) -> None:
        if live:
            print(f"\r\x1b[2K{text}", end="", file=sys.stderr, flush=True)

    def count(file: str) -> None:
        nonlocal done, last_line
        done += 1
        show(f"{done:,} of {total:,} files done")
        if not live and (done == total or time.monotonic() - last_line >= _SECONDS_BETWEEN_LINES):
            tell(f"{done:,} of {total:,} files done: {file}")
            last_line = time.monotonic()

    show(f"0 of {total:,} files done")
    try:
        yield count
    finally:
        show("")
