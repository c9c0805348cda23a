"""Asking the editor what its page would ask, without a browser."""

from counterexamples import figure_1
from ejrm.editor.draft import Draft, write_draft
from ejrm.editor.questions import answer
from ejrm.editor.routes import make_app
from ejrm.editor.storage import Storage

FIGURE_1 = write_draft(Draft.of(figure_1().instance))
HOME = "http://127.0.0.1:8123"


class Page:
    """What the page sends, through Flask's test client."""

    def __init__(self, file=None, workers=None):
        self.app = make_app(file and Storage(file), workers, 8123, "token")

    def __call__(self, path, **body):
        body = {"page": "p", "turn": 0, "text": FIGURE_1, "rule": "", "beta": "", "confirmed": ""} | body
        return self.app.test_client().post(f"/token/{path}", json=body, base_url=HOME).json


def asked(kind, text=FIGURE_1, rule="", seconds=60, **details):
    return answer({"kind": kind, "text": text, "rule": rule, **details}, seconds)
