"""ejrm replay."""

from typing import Annotated

from typer import Argument, Option

import ejrm
from ejrm.cli import options
from ejrm.cli.running import FINE, VIOLATED, noting, progress, say, say_json
from ejrm.model.errors import InputError, at
from ejrm.model.limits import time_limited


def replay(
    file: options.File,
    run: Annotated[
        str,
        Argument(
            metavar="RUN", help="A YAML or JSON list of steps, or the output of solve --explain --json."
        ),
    ],
    rule: Annotated[str, Option(metavar="R", help="A sequential rule, such as mes.")],
    reading: options.Reading,
    json: options.Json = False,
    time_limit: options.TimeLimit = None,
) -> int:
    """Verify that each step of a given run is legal for a rule.

    \b
    Example:
      ejrm solve figure1.yaml --rule mes --explain --json > run.json
      ejrm replay figure1.yaml run.json --rule mes
    """
    from ejrm.definitions.rule import rule_named
    from ejrm.formats.structured import located_in, parse_either
    from ejrm.formats.text import display_name, read_text
    from ejrm.render.words import bundle_text

    name, work = rule_named(rule).name, time_limited(time_limit)
    instance, _, _ = reading.load(file)
    with noting(), at(file=display_name(run)), progress("Replaying"):
        text = read_text(run, reading.encoding)
        with located_in(text):
            document = parse_either(text)
            if isinstance(document, dict) and document.get("budget") is not None:
                raise InputError(
                    "a run completed by add1 cannot be replayed: replay starts each agent with alpha / n"
                )
            steps = document.get("steps", document) if isinstance(document, dict) else document
            result = ejrm.replay(instance, name, steps, time_limit=work.remaining())
    if json:
        say_json(result.to_dict())
    elif result.legal:
        say([f"The run is legal for {name}, and gives {bundle_text(result.allocation)}."])
    else:
        say([f"Step {result.step} is not legal for {name}: {result.reason}."])
    return FINE if result.legal else VIOLATED
