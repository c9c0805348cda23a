"""What the page may ask of the server. The page holds the text, and sends it with each request."""

from __future__ import annotations

import mimetypes
import threading
from pathlib import Path

from flask import Flask, Response, request
from werkzeug.exceptions import HTTPException

from ejrm.definitions.axiom import DEFAULT_AXIOMS
from ejrm.definitions.rule import Rule, built_in_rules
from ejrm.editor.draft import Draft, read_draft, write_draft
from ejrm.editor.guards import guard
from ejrm.editor.operations import apply, stroke
from ejrm.editor.request import Own, Request, entry
from ejrm.editor.storage import Storage
from ejrm.editor.view import Document, complaint, view
from ejrm.editor.workers import Workers
from ejrm.model.cake import describe
from ejrm.model.errors import InputError
from ejrm.render.words import printable

# These examples have no allocation of their own, as they are about a rule's.
_ABOUT = {"figure-1": "mes", "prop-3.6": "mnw", "prop-3.19": "pav", "erratum-2": "pav"}


class _Turns:
    """Each open page numbers its edits. A question is wanted until a request with a higher number arrives."""

    def __init__(self) -> None:
        self._latest: dict[str, int] = {}
        self._lock = threading.Lock()

    def is_latest(self, sent: Request) -> bool:
        page, turn = entry(sent, "page", str), entry(sent, "turn", int)
        with self._lock:
            self._latest[page] = max(turn, self._latest.get(page, turn))
            return self._latest[page] == turn


def make_app(storage: Storage | None, workers: Workers, port: int, token: str, own: Own = ()) -> Flask:
    # Some systems register .js as plain text, which browsers refuse as a module.
    mimetypes.add_type("text/javascript", ".js")
    app, turns, root = Flask(__name__, static_url_path=f"/{token}/static"), _Turns(), f"/{token}/"
    guard(app, port, token)

    @app.get(root)
    def page() -> Response:
        return app.send_static_file("index.html")

    @app.post(root + "open")
    def start() -> Document:
        from counterexamples.catalogue import listing

        rules = [*built_in_rules().values(), *(each for each in own if isinstance(each, Rule))]
        return (storage.read() if storage else {"text": write_draft(Draft()), "stamp": ""}) | {
            "file": printable(Path(storage.name).name) if storage else "",
            "writable": bool(storage and storage.writable),
            "rules": [{"name": rule.name, "title": rule.title} for rule in rules],
            "wanted": DEFAULT_AXIOMS[:1],
            "examples": [each | {"rule": _ABOUT.get(each["name"], "")} for each in listing()],
        }

    @app.post(root + "edit")
    def edit() -> Document:
        turns.is_latest(sent := _sent())
        text = entry(sent, "text", str)
        if "example" in sent:
            text = _example(entry(sent, "example", str))
        elif "operation" in sent:
            draft = read_draft(text)
            before = write_draft(draft)
            apply(draft, entry(sent, "operation", dict))
            text = text if (after := write_draft(draft)) == before else after
        return {"text": text, "view": view(read_draft(text), entry(sent, "beta", str), own)}

    @app.post(root + "stroke")
    def preview() -> Document:
        draft = read_draft(entry(sent := _sent(), "text", str))
        interval, adds = stroke(draft, entry(sent, "operation", dict))
        return {"at": [float(end / draft.cake) for end in interval], "text": describe(interval), "adds": adds}

    @app.post(root + "ask")
    def ask() -> Document:
        sent = _sent()
        return workers.ask({**sent, "own": own}, lambda: turns.is_latest(sent))

    @app.post(root + "save")
    def save() -> Document:
        if storage is None:
            raise InputError("no file was named on the command line; export YAML")
        sent = {"example": "", **_sent()}
        return storage.save(*(entry(sent, key, str) for key in ("text", "stamp", "confirmed", "example")))

    @app.errorhandler(InputError)
    def refuse(error: InputError) -> Document:
        """A bad edit is an ordinary answer, which the page shows in place."""
        return {"error": complaint(error)}

    @app.errorhandler(HTTPException)
    def fail(error: HTTPException) -> tuple[Document, int]:
        cause = "the text is too large to edit by hand" if error.code == 413 else str(error.description)
        return {"error": complaint(InputError(cause))}, error.code or 500

    return app


def _sent() -> Request:
    try:
        return entry({"body": request.get_json()}, "body", dict)
    except RecursionError:
        raise InputError("the request is nested too deeply") from None


def _example(name: str) -> str:
    from counterexamples.catalogue import build

    return write_draft(Draft.of(build(name, {}).instance))
