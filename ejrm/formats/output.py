"""Writing files whole or not at all."""

from __future__ import annotations

import json
import os
import re
import shutil
import sys
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from flint import fmpz

from ejrm.formats.text import Source
from ejrm.model import limits
from ejrm.model.errors import InputError


def write_text(target: Source, text: str) -> None:
    write_pieces(target, [text])


def write_pieces(target: Source, pieces: Iterable[str]) -> None:
    """Write beside the target and rename, so that a failure or Ctrl-C leaves the old file as it was."""
    if target == "-":
        sys.stdout.flush()
        sys.stdout.buffer.writelines(map(str.encode, pieces))
        return
    try:
        path = Path(target)
        if path.exists() and not path.is_file():
            _fill(path, pieces)  # A pipe or a device must not be replaced.
            return
        check_writable(target)
        path = path.resolve()
        draft = path.with_name(f".ejrm-{os.urandom(6).hex()}.tmp")
        try:
            _fill(draft, pieces)
            if path.exists():
                shutil.copymode(path, draft)
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
    except BrokenPipeError:
        raise
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"cannot be written: {cause}", file=os.fspath(target)) from None


def _fill(path: Path, pieces: Iterable[str]) -> None:
    with path.open("wb") as file:
        file.writelines(map(str.encode, pieces))


def check_size(size: int, advice: str = "") -> None:
    if size > limits.FILE_BYTES:
        raise InputError(
            f"the file would pass the limit of {limits.FILE_BYTES // 2**20} MiB for reading it back{advice}"
        )


def check_target(target: str) -> None:
    """Refuse an unwritable path before long work, not after it."""
    if target == "-" or Path(target).is_dir() or not Path(target).parent.is_dir():
        raise InputError("cannot be written: it must be a file in a folder that exists", file=target)
    check_writable(target)


def check_writable(target: Source) -> None:
    if target != "-" and (part := read_only_part(target)):
        raise InputError(f"cannot be written: the {part} is read-only", file=os.fspath(target))


def read_only_part(target: Source) -> str | None:
    """Renaming ignores a file's permissions, and so does `os.access` for root. Hence the mode bits."""
    with suppress(OSError, ValueError, RuntimeError):  # Writing reports these.
        path = Path(target)
        if path.exists() and not path.is_file():
            return None
        if path.exists() and not (path.stat().st_mode & 0o222 and os.access(path, os.W_OK)):
            return "file"
        if (folder := path.resolve().parent).is_dir() and not os.access(folder, os.W_OK):
            return "folder"
    return None


def json_text(document: object, indent: int | None = None) -> str:
    """JSON in which counts may pass Python's limit on digits, which is a setting of the whole process."""
    with suppress(ValueError):
        return json.dumps(document, indent=indent)
    mark = os.urandom(16).hex()

    def marked(value: object) -> object:
        if isinstance(value, dict):
            return {key: marked(entry) for key, entry in value.items()}
        if isinstance(value, list | tuple):
            return list(map(marked, value))
        return f"{mark}{fmpz(value)}" if type(value) is int else value

    return re.sub(rf'"{mark}(-?\d+)"', r"\1", json.dumps(marked(document), indent=indent))
