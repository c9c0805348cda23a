"""What the page may ask of the server. The page holds the text, and sends it with each request."""

from __future__ import annotations

import mimetypes
import threading
from pathlib import Path

from flask import Flask, Response, request
from werkzeug.exceptions import HTTPException

from ejrm.definitions.axiom import DEFAULT_AXIOMS, built_in_axioms
from ejrm.definitions.rule import Rule, built_in_rules
from ejrm.editor.draft import Draft, read_draft, write_draft
from ejrm.editor.examples import opened
from ejrm.editor.family_view import sliders
from ejrm.editor.guards import guard
from ejrm.editor.operations import apply, stroke
from ejrm.editor.request import Own, Request, draft_of, entry, optional, rule_of
from ejrm.editor.settings import Settings
from ejrm.editor.storage import Storage
from ejrm.editor.upload import uploaded
from ejrm.editor.view import Document, complaint, view
from ejrm.editor.workers import Workers
from ejrm.model.cake import describe
from ejrm.model.errors import InputError
from ejrm.questions.check import resolve
from ejrm.render.words import printable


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
            "examples": listing(),
        }

    @app.post(root + "edit")
    def edit() -> Document:
        turns.is_latest(sent := _sent())
        text = entry(sent, "text", str)
        if "operation" in sent:
            draft = draft_of(sent)
            before = write_draft(draft)
            apply(draft, entry(sent, "operation", dict))
            text = text if (after := write_draft(draft)) == before else after
        return {"text": text, "view": _view({**sent, "text": text, "own": own})}

    @app.post(root + "example")
    def example() -> Document:
        return opened(entry(_sent(), "name", str))

    @app.post(root + "upload")
    def upload() -> Document:
        return uploaded(_sent())

    @app.post(root + "stroke")
    def preview() -> Document:
        draft = draft_of(sent := _sent())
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
        sent = _sent()
        source = optional(sent, "example", str)
        reply = storage.save(
            entry(sent, "text", str), entry(sent, "stamp", str), entry(sent, "confirmed", str), source
        )
        if optional(sent, "uploaded", bool) and "warnings" in reply:
            reply["warnings"] = [
                each.replace("by the example", "by that of", 1) for each in reply["warnings"]
            ]
        return reply

    @app.errorhandler(InputError)
    def refuse(error: InputError) -> Document:
        """A bad edit is an ordinary answer, which the page shows in place. It names no folder."""
        error.file = error.file and Path(error.file).name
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


def _view(sent: Request) -> Document:
    """The draft's view, with the controls that suit it."""
    draft = draft_of(sent)
    shown = view(draft, entry(sent, "beta", str), sent["own"]) | {"settings": [], "sliders": sliders(draft)}
    if draft.family:
        try:
            read_draft(sent["text"], optional(sent, "parameters", dict))
        except InputError as error:
            shown["parameterProblem"] = printable(str(error))
    if shown["axioms"]:
        settings = Settings(sent, election := draft.election(), rule_of(sent))
        shown |= {"settings": settings.view(), "quota": settings.quota}
        if settings.quota == "droop":
            forms = [axiom.name for axiom in built_in_axioms().values() if axiom.has_droop_form]
            usual = [axiom.name for axiom in resolve(election, None, "droop")]
            shown["axioms"] = [
                each | {"usual": each["name"] in usual} for each in shown["axioms"] if each["name"] in forms
            ]
    return shown
