"""Writing files whole or not at all."""

from __future__ import annotations

import json
import os
import shutil
import sys
import threading
from collections.abc import Iterable
from pathlib import Path

from ejrm.formats.text import Source
from ejrm.model import limits
from ejrm.model.errors import InputError

_DIGIT_LIMIT_LOCK = threading.Lock()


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
    """Refuse a hopeless path before long work, not after it."""
    if target == "-" or Path(target).is_dir() or not Path(target).parent.is_dir():
        raise InputError("cannot be written: it must be a file in a folder that exists", file=target)


def json_text(document: object, indent: int | None = None) -> str:
    """JSON in which counts may pass Python's limit of 4,300 digits."""
    with _DIGIT_LIMIT_LOCK:
        limit = sys.get_int_max_str_digits()
        sys.set_int_max_str_digits(0)
        try:
            return json.dumps(document, indent=indent)
        finally:
            sys.set_int_max_str_digits(limit)
