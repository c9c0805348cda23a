"""ejrm edit."""

import os
import sys
import threading
from contextlib import suppress
from typing import Annotated

from typer import Argument, Option

from ejrm.cli.definitions import Definitions
from ejrm.cli.options import From, Reading
from ejrm.cli.running import FINE, need_packages, noting, tell
from ejrm.model.errors import InputError


def edit(
    reading: Reading,
    file: Annotated[
        str | None, Argument(metavar="[FILE]", help="An instance to open, or a new .yaml or .json file.")
    ] = None,
    port: Annotated[int, Option(metavar="N", min=0, max=65535, help="Default: a free one.")] = 0,
    no_browser: Annotated[bool, Option("--no-browser", help="Only print the address.")] = False,
    files: From = None,
) -> int:
    """Build an instance in the browser, and watch the verdicts.

    \b
    Examples:
      ejrm edit
      ejrm edit figure1.yaml --port 8000 --no-browser
      ejrm edit family.yaml
      ejrm edit city.pb --approve all
    """
    import webbrowser

    from ejrm.editor.server import listening
    from ejrm.editor.storage import Storage

    given = reading.words()
    if given and not (file and os.path.exists(file)):  # noqa: PTH110
        raise InputError(f"{given[0]} needs a file to read", file=file)
    need_packages("counterexamples")
    own = Definitions(files).own
    with noting():
        storage = None if file is None else Storage(file, reading.arguments() if given else None)
    with listening(storage, port, own=own) as (server, address), suppress(KeyboardInterrupt):
        print(address, flush=True)
        tell("The editor is at this address, for this machine only. Ctrl-C ends it.")
        if not no_browser and _has_desktop():
            threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
        server.serve_forever()
    return FINE


def _has_desktop() -> bool:
    """Without one, Python would start a text browser in this terminal."""
    return sys.platform != "linux" or any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY", "BROWSER")))
