"""ejrm reproduce and ejrm example."""

import sys
from contextlib import nullcontext, redirect_stdout
from typing import Annotated

from typer import Argument, Option

from ejrm.cli.options import Html, Json
from ejrm.cli.running import FINE, VIOLATED, need_packages, noting, progress, say, say_json
from ejrm.model.errors import InputError, quoted


def reproduce(
    claims: Annotated[
        list[str] | None, Argument(metavar="[CLAIM]...", help="Ids such as thm-3.8, or errata. Default: all.")
    ] = None,
    thorough: Annotated[
        bool, Option("--thorough", help="Try larger sizes, more samples and more parameters.")
    ] = False,
    formal: Annotated[
        bool, Option("--formal", help="Also compile the formal proofs. This needs Coq.")
    ] = False,
    source: Annotated[
        str | None, Option("--from", metavar="FILE.py", help="Run the claims in your own Python file.")
    ] = None,
    verbose: Annotated[
        bool, Option("--verbose", "-v", help="Show each piece of evidence, as for named claims.")
    ] = False,
    jobs: Annotated[
        int | None,
        Option(metavar="N", min=1, help="Processes for the paper's claims. Default: one a core, up to 8."),
    ] = None,
    html: Html = None,
    json: Json = False,
) -> int:
    """Check the paper's claims, or your own, and say how strong the evidence for each is.

    \b
    Examples:
      ejrm reproduce
      ejrm reproduce prop-3.2 thm-4.7
      ejrm reproduce --formal --html paper.html
      ejrm reproduce --from my_claims.py
    """
    need_packages("counterexamples", "proofs")
    from ejrm.formats.output import check_target, write_text
    from ejrm.formats.python_file import importing_beside
    from proofs.report import refused_proofs, report_lines
    from proofs.suite import run_suite

    if html is not None:
        check_target(html)
    neighbours = importing_beside(source) if source else nullcontext()
    # Whatever users' own claims print must not end up in the JSON.
    with noting(), progress("Checking claims") as relabel, redirect_stdout(sys.stderr), neighbours:
        run = run_suite(
            claims or [], source=source, thorough=thorough, formal=formal, jobs=jobs, announce=relabel
        )
    if html is not None:
        from proofs.page import report_page

        write_text(html, report_page(run))
    if json:
        say_json(run.to_dict())
    else:
        say(report_lines(run, detailed=verbose or bool(claims) or source is not None))
    return VIOLATED if run.failed or refused_proofs(run) else FINE


def example(
    name: Annotated[str | None, Argument(metavar="[NAME]", help="Default: list the examples.")] = None,
    param: Annotated[
        list[str] | None, Option(metavar="k=v", help="A parameter of the example. May be repeated.")
    ] = None,
    out: Annotated[str, Option("--output", "-o", metavar="FILE", help="Default: standard output.")] = "-",
    json: Json = False,
) -> int:
    """List the paper's instances, or write one as an instance file.

    \b
    Examples:
      ejrm example
      ejrm example figure-1 -o figure1.yaml
      ejrm example thm-4.7 --param t=5/2 --param epsilon=1/10
    """
    need_packages("counterexamples")
    from counterexamples.catalogue import build, listing
    from ejrm.formats.save import save
    from ejrm.render.terminal import table

    if name is None:
        if json:
            say_json({"examples": listing()})
        else:
            rows = [
                [e["name"], " ".join(f"{k}={v}" for k, v in e["parameters"].items()), e["summary"]]
                for e in listing()
            ]
            say(table([["name", "parameters", "shows"], *rows]))
        return FINE
    parameters = {}
    for setting in param or []:
        key, equals, value = setting.partition("=")
        if not equals or not key.strip() or key.strip() in parameters:
            raise InputError(f"--param takes each parameter once, as k=v; found {quoted(setting)}")
        parameters[key.strip()] = value
    instance = build(name, parameters).instance
    with noting():
        if out != "-" or not json:
            save(instance, out)
    if json:
        say_json(instance.to_dict())
    return FINE
