"""Keeping users' files from being imported in place of our packages and their dependencies.

`import ejrm` loads this first, so at the top it imports only what is built into Python.
"""

# ruff: noqa: PTH118, PTH119, PTH120
import os
import sys
from importlib.machinery import ModuleSpec, PathFinder

_SIBLINGS = ("counterexamples", "proofs")
_ROOT = os.path.realpath(os.path.join(os.path.dirname(__file__), "..", ".."))
_left_folders: list[str] = []


def guard_imports() -> None:
    """Under `python -m ejrm`, take the working folder off the path. In a user's program, only warn."""
    program = sys.argv[0] if sys.argv else ""
    if program == "-m" and sys.orig_argv[-len(sys.argv) :][0] in ("ejrm", "-mejrm"):
        first, *others = map(os.path.realpath, sys.path)
        # A clone that is not installed is found only through the working folder.
        if not sys.flags.safe_path and (first != _ROOT or _ROOT in others):
            _left_folders.append(sys.path.pop(0))
    elif os.path.basename(program) not in ("ejrm", "ejrm.exe") and (message := shadowing()):
        import warnings

        warnings.warn(message, stacklevel=3)


def shadowing(*names: str) -> str | None:
    """What to say if importing one of these packages, by default any of ours, would run a user's file."""
    return _message([PathFinder.find_spec(name) for name in names or _SIBLINGS], "rename or move it")


def shadowing_avoided(*names: str) -> str | None:
    """The same for the folder that `guard_imports` took off the path."""
    specs = [PathFinder.find_spec(name, _left_folders) for name in names or _SIBLINGS]
    return _message(specs, "this command uses ejrm's own, but a script in that folder would not")


def _message(specs: list[ModuleSpec | None], advice: str) -> str | None:
    # A folder without __init__.py has no origin, and gives way to a package.
    clauses = [
        f"{spec.origin} shadows ejrm's package {spec.name}"
        for spec in specs
        if spec and spec.origin and not _is_ours(spec.origin, spec.name)
    ]
    return f"{', and '.join(clauses)}; {advice}" if clauses else None


def _is_ours(origin: str, name: str) -> bool:
    return os.path.realpath(os.path.dirname(origin)) == os.path.realpath(os.path.join(_ROOT, name))
