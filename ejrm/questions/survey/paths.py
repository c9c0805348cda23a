"""Which files a survey reads."""

from __future__ import annotations

import os
from collections.abc import Iterable
from pathlib import Path

from ejrm.formats.kinds import readable_format
from ejrm.model.errors import InputError


def files_in(paths: Iterable[str]) -> list[str]:
    """Paths in the order given, each folder's files sorted, and no file twice."""
    found: dict[str, str] = {}
    for path in paths:
        if path == "-":
            raise InputError("a survey reads files and folders, not standard input")
        files = _below(path) if os.path.isdir(path) else [path]  # noqa: PTH112
        if not files:
            raise InputError("the folder has no file with an extension that ejrm reads", file=path)
        for file in files:
            found.setdefault(os.path.realpath(file), file)
    return list(found.values())


def _below(folder: str) -> list[str]:
    files: list[str] = []
    # A folder that cannot be listed stays in, so that it gets a row with its error.
    for parent, folders, names in os.walk(folder, onerror=lambda error: files.append(error.filename)):
        folders[:] = [name for name in folders if not name.startswith(".")]
        known = [name for name in names if not name.startswith((".", "~$")) and _has_known_ending(name)]
        files.extend(str(Path(parent, name)) for name in known if not _is_special(Path(parent, name)))
    return sorted(files, key=lambda file: Path(file).parts)


def _has_known_ending(name: str) -> bool:
    return "." in name and readable_format(name, None) is not None


def _is_special(path: Path) -> bool:
    """Reading a pipe could wait for ever."""
    try:
        return path.exists() and not path.is_file()
    except OSError:
        return False


def same_file(first: str, second: str) -> bool:
    try:
        return Path(first).samefile(second)
    except OSError:
        return os.path.realpath(first) == os.path.realpath(second)
