"""ejrm convert and ejrm draw."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

import ejrm
from ejrm.cli import options
from ejrm.cli.definitions import Definitions
from ejrm.cli.running import FINE, UNDECIDED, noting, progress, say_json, tell
from ejrm.model.errors import InputError, at, warn
from ejrm.model.limits import time_limited
from ejrm.support.work_limit import WorkLimitError


def convert(
    file: options.File,
    out: Annotated[str, Argument(metavar="OUT", help="The file to write, or - for standard output.")],
    reading: options.Reading,
    to: Annotated[
        str | None, Option(metavar="NAME", help="The format to write. Default: by OUT's extension.")
    ] = None,
    ballots_only: Annotated[
        bool,
        Option(
            "--ballots-only", help="Leave out the file's allocation, and sizes where the format has none."
        ),
    ] = False,
    json: options.Json = False,
    time_limit: options.TimeLimit = None,
) -> int:
    """Write an instance in another format, unless that would change the election.

    \b
    Examples:
      ejrm convert ballots.csv instance.yaml --alpha 3
      ejrm convert city.pb city.cat
      ejrm convert figure1.yaml ballots.tex
    """
    from ejrm.formats.load import load_file, needs_member
    from ejrm.formats.output import write_text
    from ejrm.formats.save import save_ballots, target_format
    from ejrm.formats.text import display_name

    kind, work = target_format(out, to, converting=True), time_limited(time_limit)
    if json and out == "-":
        raise InputError("--json needs standard output for itself, so OUT cannot be -")
    has_sizes = kind in ("yaml", "json", "pb", "tex")
    with noting(), progress(f"Reading {file}"):
        loaded = load_file(
            file, needs_alpha=kind in ("yaml", "json"), wants_costs=has_sizes, **reading.arguments()
        )
    work.check()
    instance, has_alpha = (loaded, True) if isinstance(loaded, ejrm.Family) else loaded[:2]
    with noting(), progress("Converting"):
        if ballots_only:
            instance = instance.replace(allocation=None)
        if ballots_only and isinstance(instance, ejrm.Instance) and instance.sized and not has_sizes:
            warn("the sizes were left out, and alpha with them")
            instance, has_alpha = instance.replace(sizes=None, alpha=1), False
        if kind != "tex":
            save_ballots(instance, out, kind, has_alpha)
        elif isinstance(instance, ejrm.Family):
            raise needs_member(instance, "a LaTeX table", display_name(file))
        else:
            from ejrm.render.latex_tables import ballots_table

            with at(file="standard output" if out == "-" else out):
                write_text(out, ballots_table(instance, has_alpha))
    if json:
        say_json({"written": out, "format": kind})
    return FINE


def draw(
    file: options.File,
    out: Annotated[
        str,
        Option("--output", "-o", metavar="OUT", help="A .svg or .tex file, or - for SVG on standard output."),
    ],
    choice: options.Choice,
    settings: options.RuleSettings,
    reading: options.Reading,
    axiom: options.Axioms = None,
    quota: options.Quota = "hare",
    method: options.Method = "fast",
    files: options.From = None,
    json: options.Json = False,
    time_limit: options.TimeLimit = None,
) -> int:
    """Draw agents against goods and cake, marking the allocation and the first violating group.

    \b
    Examples:
      ejrm draw figure1.yaml --rule mes -o figure1.svg
      ejrm draw figure1.yaml --allocation "g1, g2" -o figure1.tex
    """
    from ejrm.definitions.quota import is_droop
    from ejrm.formats.output import check_writable, write_text
    from ejrm.questions.deciding_ties import for_one_run

    work, known = time_limited(time_limit), Definitions(files)
    (rule, arguments), axioms = choice.chosen_rule(known, settings), known.axioms(axiom)
    kind = "svg" if out == "-" and not json else Path(out).suffix.lower().lstrip(".")
    if kind not in ("svg", "tex"):
        raise InputError("a picture is written as .svg or .tex", file=out)
    check_writable(out)
    instance, city, _ = reading.load(file)
    with known.in_use(), progress("Drawing"):
        arguments |= {"quota": quota, "method": method}
        if rule is not None:
            report = for_one_run(
                ejrm.check_rule(instance, rule, axioms, time_limit=work.remaining(), **arguments)
            )
        elif (allocation := choice.given(instance, reading, city)) is not None:
            report = ejrm.check_all(instance, allocation, axioms, time_limit=work.remaining(), **arguments)
        elif axioms or is_droop(quota) or method != "fast":
            flag = "--axiom" if axioms else "--quota" if is_droop(quota) else "--method"
            raise InputError(
                f"{flag} needs an allocation, and the file has none; pass --allocation or --rule", file=file
            )
        else:
            report = None
        if report is not None and report.status == "undecided" and work.remaining() == 0:
            raise WorkLimitError
    write_text(out, ejrm.draw(instance, verdict=report, format=kind))
    if json:
        say_json({"written": out, "format": kind} | ({} if report is None else report.to_dict()))
    if report is not None and report.status == "undecided":
        tell("undecided: the picture marks no group, but there may be one")
        return UNDECIDED
    return FINE
