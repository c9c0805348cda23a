"""Listening on loopback until Ctrl-C."""

from __future__ import annotations

import os
import secrets
import socket
from collections.abc import Iterator
from contextlib import closing, contextmanager
from typing import Any

from werkzeug.serving import BaseWSGIServer, WSGIRequestHandler, make_server

from ejrm.editor.request import Own
from ejrm.editor.routes import make_app
from ejrm.editor.storage import Storage
from ejrm.editor.workers import SECONDS, Workers
from ejrm.model.errors import InputError

_LOOPBACK = "127.0.0.1"


class _Quiet(WSGIRequestHandler):
    # An answer's headers and body are sent apart, and the body must not wait for an acknowledgement.
    disable_nagle_algorithm = True

    def log(self, type: str, message: str, *args: Any) -> None:
        pass


@contextmanager
def listening(
    storage: Storage | None, port: int = 0, seconds: float = SECONDS, own: Own = ()
) -> Iterator[tuple[BaseWSGIServer, str]]:
    """A server that is ready to run, and its address. Leaving ends its workers."""
    try:
        # Bound here, as Werkzeug would print its own complaint and exit.
        listener = socket.create_server((_LOOPBACK, port))
    except OSError as error:
        cause = os.strerror(error.errno or 0).lower()
        raise InputError(
            f"cannot listen on port {port}: {cause}; without --port, a free one is used"
        ) from None
    with listener, closing(Workers(seconds)) as workers:
        port, token = listener.getsockname()[1], secrets.token_urlsafe(24)
        app = make_app(storage, workers, port, token, own)
        with make_server(_LOOPBACK, port, app, True, request_handler=_Quiet, fd=listener.fileno()) as server:
            yield server, f"http://{_LOOPBACK}:{port}/{token}/"
