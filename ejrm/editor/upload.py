"""A file that the page sends, with reading options as the command and its messages spell them."""

from __future__ import annotations

import base64
import re
import shlex
from typing import Any

from ejrm.editor.request import Request, entry
from ejrm.editor.storage import from_upload
from ejrm.editor.view import Document
from ejrm.model.errors import InputError, quoted
from ejrm.render.words import printable

_REPEATABLE = ("param", "columns", "ignore", "skip_rows", "name_column", "yes", "no")


def uploaded(request: Request) -> Document:
    """The text and the warnings, or the lines of the reader's message."""
    name, data, options = (entry(request, key, str) for key in ("name", "data", "options"))
    try:
        content = base64.b64decode(data, validate=True)
    except ValueError:
        raise InputError("the file's content is not base64") from None
    try:
        text, warnings = from_upload(name, content, _options(options))
    except InputError as error:
        # An indented line is part of the message, such as one of two readings of a table.
        return {"refused": [printable(line.strip()) for line in re.split(r"\n(?=  )", str(error))]}
    return {"text": text, "warnings": warnings}


def _options(text: str) -> dict[str, Any]:
    try:
        words = shlex.split(text)
    except ValueError:
        raise InputError("the options have an unclosed quotation, or end in a backslash") from None
    options: dict[str, Any] = {}
    while words:
        flag, equals, value = words.pop(0).partition("=")
        if not flag.startswith("--"):
            raise InputError(f"expected an option such as --maybe yes, found {quoted(flag)}")
        key = flag[2:].replace("-", "_")
        if key == "costs":
            if equals:
                raise InputError("--costs takes no value")
            options[key] = True
            continue
        if not equals:
            if not words:
                raise InputError(f"{flag} needs a value")
            value = words.pop(0)
        if key in _REPEATABLE:
            options.setdefault(key, []).append(value)
        elif options.setdefault(key, value) != value:
            raise InputError(f"{flag} is given twice")
    return options
