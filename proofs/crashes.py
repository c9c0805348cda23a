"""Whose fault an exception is: ejrm's, or that of the check that a user wrote."""

from __future__ import annotations

import sysconfig
import traceback
from collections.abc import Callable
from pathlib import Path
from types import CodeType
from typing import Any, TypeVar

import counterexamples
import ejrm
from counterexamples import FalseClaimError
from ejrm import InputError, UndecidedError

Value = TypeVar("Value")

_PACKAGES = [Path(file).parent for file in (ejrm.__file__, counterexamples.__file__, __file__)]


class BugError(RuntimeError):
    """A crash in ejrm, which says nothing about any claim."""


def call_given(function: Callable[..., Value], *arguments: Any) -> Value:
    """Call what a user gave us. If it cannot be called so, this frame marks the error as theirs."""
    return function(*arguments)


def is_our_bug(error: BaseException) -> bool:
    """Whether it is unintended, and came from ejrm's code or from a library that ejrm's code called."""
    intended = FalseClaimError | InputError | UndecidedError | MemoryError
    if not isinstance(error, Exception) or isinstance(error, intended):
        return False
    ours: list[CodeType] = []
    for code, _ in _frames(error):
        ours = [*ours, code] if _is_ours(code) and code is not call_given.__code__ else []
    # A special method refuses a wrong key or operand as Python's own types do.
    refused = isinstance(error, LookupError | TypeError) and len(ours) == 1 and ours[0].co_name[:2] == "__"
    return isinstance(error, BugError) or (bool(ours) and not refused)


def bug(error: BaseException, doing: str) -> BugError:
    return BugError(f"bug in ejrm while {doing}, so no verdict is given: {type(error).__name__}: {error}")


def place(error: BaseException) -> str:
    """The last line of the user's code that it passed through, or "" if there is none."""
    lines = [f"{Path(code.co_filename).name}, line {n}" for code, n in _frames(error) if not _is_ours(code)]
    return lines[-1] if lines else ""


def _frames(error: BaseException) -> list[tuple[CodeType, int]]:
    """Ours and the user's, outermost first."""
    return [
        (frame.f_code, line)
        for frame, line in traceback.walk_tb(error.__traceback__)
        if _is_ours(frame.f_code) or not _is_library(frame.f_globals.get("__file__"), frame.f_code)
    ]


def _is_ours(code: CodeType) -> bool:
    return any(map(Path(code.co_filename).is_relative_to, _PACKAGES))


def _is_library(module_file: object, code: CodeType) -> bool:
    """Also code that a library generated for a module, as dataclasses does."""
    path = Path(module_file if isinstance(module_file, str) else code.co_filename)
    installed = not {"site-packages", "dist-packages"}.isdisjoint(path.parts)
    compiled = path.suffix in (".so", ".pyd", ".pyx", ".pxd")
    folders = [Path(sysconfig.get_path("stdlib")), *_PACKAGES]
    return installed or compiled or any(path.is_relative_to(folder) for folder in folders)
