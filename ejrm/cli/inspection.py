"""ejrm inspect."""

from typing import TYPE_CHECKING

from ejrm.cli import options
from ejrm.cli.running import FINE, noting, progress, say, say_json
from ejrm.model.errors import InputError, warn
from ejrm.model.limits import time_limited

if TYPE_CHECKING:
    from ejrm import Family
    from ejrm.formats.load import Loaded


def inspect(
    file: options.File,
    reading: options.Reading,
    json: options.Json = False,
    time_limit: options.TimeLimit = None,
) -> int:
    """Show how a file is read: its rows and columns, the voters, and the approvals.

    \b
    Examples:
      ejrm inspect ballots.csv
      ejrm inspect ballots.csv --header 2 --voter-column Name --json
      ejrm inspect city.pb
    """
    from ejrm.formats.election import TableOptions
    from ejrm.formats.load import Loaded
    from ejrm.formats.text import display_name
    from ejrm.render.inspection import inspection, inspection_lines

    work = time_limited(time_limit)
    with noting(), progress(f"Reading {file}"):
        loaded = _load(file, reading)
    work.check()
    layout = loaded.account.options if isinstance(loaded, Loaded) and loaded.account else ()
    # A table's account states its whole layout, in place of the part that was given.
    stated = set(vars(TableOptions())) - (set() if "--sheet" in layout else {"sheet"}) if layout else set()
    found = inspection(loaded, [*reading.words(without=stated), *layout])
    if json:
        say_json(found)
    else:
        say(inspection_lines(display_name(file), found))
    return FINE


def _load(file: str, reading: options.Reading) -> "Loaded | Family":
    """A .pb file whose costs or budget are unusable still has ballots to show."""
    from ejrm.formats.load import load_file

    try:
        return load_file(file, needs_alpha=False, **reading.arguments())
    except InputError as error:
        if "--alpha" not in error.cause or reading.costs or file == "-":
            raise
        loaded = load_file(file, needs_alpha=False, wants_costs=False, **reading.arguments())
        warn(error.cause)
        return loaded
