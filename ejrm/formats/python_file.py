"""Running the Python file that a user named with --from, for the axioms, rules or claims that it defines."""

from __future__ import annotations

import os
import runpy
import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ejrm.model.errors import InputError


def values_in(file: str) -> list[object]:
    """The distinct values at the file's top level, or in a list there. Any failure becomes an InputError."""
    if not os.path.isfile(file):  # noqa: PTH113 (it answers false for any unusable path)
        raise InputError("cannot be read: there is no such file", file=file)
    try:
        with importing_beside(file):
            namespace = runpy.run_path(file, run_name="ejrm_user_file")
    except KeyboardInterrupt:
        raise
    except BaseException as error:
        line = line_in(file, error)
        cause = str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}"
        if isinstance(error, SyntaxError) and error.filename == file:
            cause, line = f"SyntaxError: {error.msg}", error.lineno
        raise InputError(cause, line=line, file=file) from error
    lists = (value if isinstance(value, list | tuple) else [value] for value in namespace.values())
    return list({id(value): value for values in lists for value in values}.values())


def line_in(file: str, error: BaseException) -> int | None:
    """The last line of the file that the error passed through."""
    frames = reversed(traceback.extract_tb(error.__traceback__))
    return next((frame.lineno for frame in frames if frame.filename == file), None)


@contextmanager
def importing_beside(file: str) -> Iterator[None]:
    """Let the file import its neighbours, and leave no trace of that on disk or in this process.

    Its folder comes last on the path, so that no neighbour runs in place of a module that ejrm imports.
    """
    folder, path, modules = Path(file).absolute().parent, list(sys.path), set(sys.modules)
    no_bytecode, sys.dont_write_bytecode = sys.dont_write_bytecode, True
    sys.path.append(str(folder))
    try:
        yield
    finally:
        sys.path[:], sys.dont_write_bytecode = path, no_bytecode
        # Workers cannot import the neighbours. Once forgotten, these are pickled by value.
        is_foreign = folder not in (Path(each).absolute() for each in path)
        for name in set(sys.modules) - modules if is_foreign else ():
            origin, top = Path(getattr(sys.modules[name], "__file__", None) or ""), name.partition(".")[0]
            if origin == folder / f"{top}.py" or origin.is_relative_to(folder / top):
                del sys.modules[name]
