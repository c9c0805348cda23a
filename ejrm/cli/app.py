"""The commands, under one name."""

from __future__ import annotations

from typing import Annotated

import typer

from ejrm import __version__
from ejrm.cli import check, degree, files, paper, replay, solve
from ejrm.cli.edit import edit
from ejrm.cli.inspection import inspect
from ejrm.cli.prove import prove
from ejrm.cli.running import command
from ejrm.cli.satisfy import satisfy
from ejrm.cli.search import search
from ejrm.cli.survey import survey
from ejrm.cli.usage import StrictCommand
from ejrm.cli.verify import verify

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"ejrm {__version__}")
        raise typer.Exit


@app.callback()
def overview(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version.")
    ] = False,
) -> None:
    """Exact verification in approval voting with mixed goods.

    \b
    Examples:
      ejrm reproduce
      ejrm example figure-1 -o figure1.yaml
      ejrm check figure1.yaml --rule mes

    Exit codes: 0 fine, 1 an axiom is violated or a claim failed, 2 bad input or usage, 3 undecided.
    """


for function in (
    check.check,
    edit,
    solve.solve,
    satisfy,
    degree.degree,
    replay.replay,
    verify,
    paper.reproduce,
    paper.example,
    search,
    prove,
    inspect,
    files.convert,
    files.draw,
):
    app.command(cls=StrictCommand)(command(function))
# Its time limit is for each file, and its workers enforce that.
app.command(cls=StrictCommand)(command(survey, hard_limit=False))
