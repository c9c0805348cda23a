"""What goes wrong, and how it is said."""

from __future__ import annotations

import difflib
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from ejrm.support.work_limit import UndecidedError as UndecidedError

Keys = tuple[str | int, ...]

_SILENT = ContextVar("silent", default=False)


class InputError(ValueError):
    """Bad input. The message names the file, the place and the cause, as far as they are known.

    Attributes:
        cause: What is wrong, without the place.
        keys: The path to the fault, as keys and list positions from 0.
        line: The line of the file, from 1, or None.
        file: The name of the file, or None.

    >>> from ejrm import Agent, Instance
    >>> Instance(alpha=1, goods=["park"], agents=[Agent(["prak"])])
    Traceback (most recent call last):
    ejrm.model.errors.InputError: agents entry 1, goods: unknown good 'prak'; did you mean 'park'?
    """

    def __init__(self, cause: str, *, keys: Keys = (), line: int | None = None, file: str | None = None):
        super().__init__(cause)
        self.cause = cause
        self.keys = keys
        self.line = line
        self.file = file

    def __str__(self) -> str:
        keys = ", ".join(f"entry {key + 1}" if isinstance(key, int) else key for key in self.keys)
        source = ", ".join(filter(None, (self.file, f"line {self.line}" if self.line else None)))
        return ": ".join(filter(None, (source, keys.replace(", entry", " entry"), self.cause)))


class InputWarning(UserWarning):
    """The input was read, but not all of it counts, or it needed an assumption.

    >>> import warnings
    >>> from ejrm import Agent, InputWarning
    >>> with warnings.catch_warnings(action="error", category=InputWarning):
    ...     Agent(["g1", "g1"])
    Traceback (most recent call last):
    ejrm.model.errors.InputWarning: a ballot lists 'g1' more than once; it counts once
    """


def warn(message: str) -> None:
    if not _SILENT.get():
        warnings.warn(message, InputWarning, stacklevel=3)


@contextmanager
def without_warnings() -> Iterator[None]:
    """For this thread only, unlike the filters of `warnings`."""
    token = _SILENT.set(True)
    try:
        yield
    finally:
        _SILENT.reset(token)


@contextmanager
def at(*keys: str | int, line: int | None = None, file: str | None = None) -> Iterator[None]:
    """Add a place to any InputError raised inside."""
    try:
        yield
    except InputError as error:
        error.keys = keys + error.keys
        error.line = error.line or line
        error.file = error.file or file
        raise


def quoted(value: object) -> str:
    """Users' text, short enough for a one-line message."""
    if isinstance(value, list | tuple | set | frozenset):
        return "a list"
    if isinstance(value, dict):
        return "a mapping"
    text = repr(value)
    return text if len(text) <= 60 else f"{text[:45]}...{text[-10:]}"


def unknown(kind: str, name: object, known: Iterable[str], *keys: str | int) -> InputError:
    """The error for a name that is not among the known ones, with the nearest as a suggestion."""
    names = list(known)
    by_folded = {candidate.casefold(): candidate for candidate in names}
    nearest = difflib.get_close_matches(str(name).casefold()[:100], by_folded, n=1)
    if nearest:
        hint = f"did you mean {quoted(by_folded[nearest[0]])}?"
    elif names:
        hint = f"choose from {', '.join(names[:14])}{', ...' if len(names) > 14 else ''}"
    else:
        hint = "there are none"
    return InputError(f"unknown {kind} {quoted(name)}; {hint}", keys=keys)
