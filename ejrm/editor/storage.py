"""The one file that the editor may write, and uploaded ones."""

from __future__ import annotations

import hashlib
import inspect
import re
import threading
from collections import Counter
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any
from warnings import catch_warnings, simplefilter

import yaml

from ejrm.editor.conversion import converted
from ejrm.editor.draft import Draft, read_draft, write_draft
from ejrm.editor.view import Document
from ejrm.formats.instance_file import write_json
from ejrm.formats.kinds import readable_format
from ejrm.formats.load import load, load_file
from ejrm.formats.output import check_target, check_writable, read_only_part, write_text
from ejrm.formats.text import as_text, read_bytes
from ejrm.model.errors import InputError, InputWarning, at, unknown, without_warnings
from ejrm.render.words import counted, printable

_ABSENT = "absent"
# --weights names a file, which the page must not make the server read.
_UPLOAD_OPTIONS = sorted({"param", *inspect.signature(load).parameters} - {"path", "weights"})
# Python has one record of warnings for all threads.
_RECORDING = threading.Lock()


class Storage:
    """Opening fails with an InputError unless the file is an instance, or can become one.

    With `reading`, the arguments of `load`, the page may hold less than the file, which is then never written.
    """

    def __init__(self, name: str, reading: Mapping[str, Any] | None = None) -> None:
        self.name = name
        self._kind = readable_format(name, None)
        self._lock = threading.Lock()
        # The YAML of a file in another format, too large or with `reading`, which is read once and never written.
        self._converted: str | None = None
        own = self._kind in ("yaml", "json") and not reading
        if name == "-" or (Path(name).exists() and not Path(name).is_file()):
            raise InputError("the editor needs an ordinary file", file=name)
        if not Path(name).exists():
            if not own:
                raise InputError("there is no such file, and a new one must end in .yaml or .json", file=name)
            check_target(name)
        elif not own or (self._bytes() or b"").strip():
            self._check(own, reading or {})

    @property
    def writable(self) -> bool:
        return self._converted is None and not read_only_part(self.name)

    def read(self) -> Document:
        """The text as it is on disk now, and a stamp by which `save` notices a later change."""
        if self._converted is not None:
            return {"text": self._converted, "stamp": ""}
        data = self._bytes()
        text = self._text(data) or write_draft(Draft())
        if self._kind == "json":
            with suppress(InputError):
                text = write_draft(read_draft(text))
        return {"text": text, "stamp": _stamp(data)}

    def save(self, text: str, stamp: str, confirmed: str, example: str = "") -> Document:
        """Write, or else warn. `confirmed` is the stamp that came with warnings which the user has accepted.

        `example` names the example that the text comes from, if it does not come from the file.
        """
        check_writable(self.name)
        if not self.writable:
            raise InputError(
                "only ejrm's own .yaml and .json files are overwritten, if opened without reading options "
                "and without merging ballots; export YAML",
                file=self.name,
            )
        draft = read_draft(text)
        instance = draft.family or draft.instance()
        written = write_json(instance) if self._kind == "json" else text
        with self._lock:
            data, warnings = self._bytes(), []
            if _stamp(data) != stamp:
                warnings.append("The file has changed on disk since this page read it.")
            old = (data or b"").decode(errors="replace").replace("\0", "")
            if example and old.strip() and old != written:
                warnings.append(
                    f"The instance in the file would be replaced by the example {printable(example)}."
                )
            typed = _comments(text) if self._kind == "json" else Counter()
            if lost := (_comments(old) | typed) - _comments(written):
                first = printable(next(iter(lost))[:80])
                warnings.append(f"{counted(lost.total(), 'comment')} would be lost, starting with: {first}")
            if warnings and confirmed != _stamp(data):
                return {"warnings": warnings, "stamp": _stamp(data)}
            write_text(self.name, written)
        return {"stamp": _stamp(written.encode())}

    def _check(self, own: bool, reading: Mapping[str, Any]) -> None:
        loaded = load_file(self.name, needs_alpha=False, **reading)
        with at(file=self.name):
            # abcvoting's files may end in plain .yaml too.
            if not (own and _is_draft(self._text(self._bytes()))):
                self._converted = converted(loaded)

    def _bytes(self) -> bytes | None:
        with at(file=self.name):
            return read_bytes(self.name) if Path(self.name).exists() else None

    def _text(self, data: bytes | None) -> str:
        with at(file=self.name), without_warnings():
            return as_text(data, None) if data and data.strip() else ""


def from_upload(name: str, data: bytes, options: Mapping[str, Any] | None = None) -> tuple[str, list[str]]:
    """The editor's text for a file's bytes, and the warnings. `options` are arguments of `load`.

    The name only tells the format and labels messages.
    """
    options = dict(options or {})
    for key in options.keys() - _UPLOAD_OPTIONS:
        raise unknown("option for an upload", key, _UPLOAD_OPTIONS)
    kind = readable_format(name, None)
    with _RECORDING, catch_warnings(record=True) as caught, TemporaryDirectory() as folder:
        simplefilter("always", InputWarning)
        (copy := Path(folder, f"upload.{'abc.yaml' if kind == 'abc' else kind}")).write_bytes(data)
        try:
            text = ""
            if kind in ("yaml", "json") and not options:
                text = as_text(data, None)
            if not (text and _is_draft(text)):
                caught.clear()
                text = converted(load_file(copy, needs_alpha=False, **options))
            elif kind == "json":
                text = write_draft(read_draft(text))
        except InputError as error:
            error.file = name
            raise
    return text, [printable(str(each.message)) for each in caught if each.category is InputWarning]


def _is_draft(text: str) -> bool:
    try:
        read_draft(text)
    except InputError:
        return False
    return True


def _stamp(data: bytes | None) -> str:
    return _ABSENT if data is None else hashlib.sha256(data).hexdigest()


def _comments(text: str) -> Counter[str]:
    """A comment starts at a # outside every scalar. Past a syntax error, any # counts."""
    between, start = [], 0
    with suppress(yaml.YAMLError):
        for token in yaml.scan(text, yaml.BaseLoader) if "#" in text else ():
            if isinstance(token, yaml.ScalarToken):
                between.append(text[start : token.start_mark.index])
                start = token.end_mark.index
    return Counter(comment.strip() for comment in re.findall("#.*", "\n".join([*between, text[start:]])))
