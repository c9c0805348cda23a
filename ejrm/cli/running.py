"""What every command shares: groups of options, output, progress, errors and exit codes."""

from __future__ import annotations

import dataclasses
import inspect
import io
import json
import math
import os
import re
import sys
import threading
import time
import traceback
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from contextvars import copy_context
from fractions import Fraction
from functools import wraps
from typing import Any

import typer

from ejrm.model.errors import InputError, InputWarning, UndecidedError
from ejrm.render.labels import with_labels
from ejrm.support.shadowing import shadowing, shadowing_avoided

FINE, VIOLATED, BAD_INPUT, UNDECIDED = range(4)
EXIT_CODES = {"holds": FINE, "violated": VIOLATED, "undecided": UNDECIDED}
# None of these may be mistaken for a verdict.
_INTERNAL_ERROR, _INTERRUPTED, _CLOSED_PIPE = 70, 130, 141
_QUIET_SECONDS = 0.7
_MOST_WARNINGS = 20
# The keys that are null in the JSON of a command that was stopped.
_RESULT_KEYS = {
    "check": ("allocation", "size"),
    "solve": ("rule", "allocation", "size", "utilities", "gap"),
    "satisfy": ("allocation", "size", "unique", "other"),
    "replay": ("legal", "allocation", "step"),
    "search": ("found", "instance", "verdict", "cases", "coverage"),
    "inspect": ("n", "alpha", "rows", "columns", "voters", "goods", "cells", "options"),
    "convert": ("written", "format"),
    "draw": ("written", "format"),
}

_started: float | None = None


@dataclasses.dataclass
class _Invocation:
    """The command that is running."""

    options: dict[str, Any] = dataclasses.field(default_factory=dict)
    # What its JSON holds even if it is stopped: "warnings" and "axioms".
    known: dict[str, list[str]] = dataclasses.field(default_factory=dict)
    # Passes additions to `known` on to the supervisor, if there is one.
    send: Callable[[tuple[str, Any]], None] = lambda pair: None
    said_json: bool = False
    # Prints an answer that is known already, given the reason for the stop, and returns the exit code.
    fallback: Callable[[str], int] | None = None
    # Under a supervisor, what is done only once the work can no longer be killed.
    deferred: list[Callable[[], None]] | None = None

    def record(self, key: str, text: str) -> None:
        self.known.setdefault(key, []).append(text)
        self.send((key, text))

    def with_warnings(self, document: dict[str, Any]) -> dict[str, Any]:
        reads_a_file = "reading" in self.options or "source" in self.options
        return document | {"warnings": self.known.get("warnings", [])} if reads_a_file else document


_current = _Invocation()


def own_process(started: float) -> None:
    """Say that the process exists for one command, so that a time limit may fork it and end it."""
    global _started
    _started = started


def command(function: Callable[..., int], *, hard_limit: bool = True) -> Callable[..., None]:
    """Prepare a function for typer. A parameter that is a dataclass stands for its fields as options.

    A parameter `time_limit` bounds the whole command, by force if need be, unless `hard_limit` is false.
    """
    parameters, groups = [], {}
    for name, parameter in inspect.signature(function, eval_str=True).parameters.items():
        if isinstance(parameter.annotation, type) and dataclasses.is_dataclass(parameter.annotation):
            groups[name] = parameter.annotation
        else:
            parameters.append(parameter)
    for group in groups.values():
        parameters += inspect.signature(group).parameters.values()

    @wraps(function)
    def run(**options: Any) -> None:
        for name, group in groups.items():
            options[name] = group(
                **{field.name: options.pop(field.name) for field in dataclasses.fields(group)}
            )
        seconds = options.get("time_limit") if hard_limit else None
        # The labels of one file's cake must not outlast the command.
        raise typer.Exit(copy_context().run(_run, function, options, seconds))

    run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    run.__dict__["__signature__"] = inspect.Signature([p.replace(kind=p.KEYWORD_ONLY) for p in parameters])
    return run


def _run(function: Callable[..., int], options: dict[str, Any], seconds: float | None) -> int:
    global _current
    _current = current = _Invocation(options)

    def unfinished(reason: str) -> dict[str, Any]:
        """Also says on standard error that a certificate was not written."""
        axioms = current.known.get("axioms", [])
        document = unfinished_document(function.__name__, options, reason, axioms)
        if target := options.get("certificate"):
            from ejrm.cli.certifying import no_certificate, summary_lines

            document["certificate"] = no_certificate(target, ["degree"] if "t" in options else axioms, reason)
            for line in summary_lines(document["certificate"], target):
                tell(line)
        return document

    def give_up(reason: str, known: list[tuple[str, Any]]) -> int:
        for key, value in known:
            if key == "fallback":
                current.fallback = value
            else:
                current.record(key, value)
        if current.fallback:
            return current.fallback(reason)
        document = unfinished(reason)
        if options.get("json"):
            print(json.dumps(current.with_warnings(document)), flush=True)
        tell(f"undecided: {reason}")
        return UNDECIDED

    def work() -> int:
        try:
            return function(**options)
        except UndecidedError as error:
            document = unfinished(str(error))
            if options.get("json") and not current.said_json:
                say_json(document)
            raise

    # The command itself refuses a limit that is no number of seconds.
    if _started is None or seconds is None or not 0 <= seconds < math.inf:
        return _exit_code(work)
    from ejrm.cli.supervisor import supervised
    from ejrm.support.worker import send_part

    def finish() -> None:
        for action in current.deferred or ():
            action()

    current.send, current.deferred, limit_at = send_part, [], _started + seconds
    return _exit_code(lambda: supervised(work, limit_at, _exit_code, give_up, finish))


def if_stopped(fallback: Callable[[str], int]) -> None:
    """From now on, this answers if the work is killed. It is pickled, and must not wait for sympy."""
    _current.fallback = fallback
    _current.send(("fallback", fallback))


def at_the_end(action: Callable[[], None]) -> None:
    """Do this before the output appears, and not at all if a time limit kills the work."""
    if _current.deferred is None:
        action()
    else:
        _current.deferred.append(action)


def unfinished_document(
    command: str, options: Mapping[str, Any], reason: str, axioms: Sequence[str] = ()
) -> dict[str, Any]:
    """The JSON of a command that was stopped before it had a result. This must not wait for sympy.

    `axioms` are those that were to be decided. Until the file is read, only those that were named are known, and
    the one default that applies to every instance.
    """
    if not axioms:
        always = "ejr" if str(options.get("quota")).strip().lower() == "droop" else "ejr-m"
        given = options.get("axiom") if command in ("check", "satisfy") else None
        named = [part.strip().lower() for value in given or [always] for part in value.split(",")]
        axioms = list(dict.fromkeys(always if name == "all" else _in_lowest_terms(name) for name in named))
    document: dict[str, Any] = dict.fromkeys(_RESULT_KEYS.get(command, ()))
    if command == "check":
        verdict = {"status": "undecided", "witness": None, "reason": reason}
        document |= {"verdicts": dict.fromkeys(axioms, verdict), "notes": []}
    elif command == "solve":
        document |= {"rule": options.get("rule"), "exact": False, "finished": False}
        document |= {"allocations": [], "truncated": True} if options.get("every") else {}
    elif command == "satisfy":
        document |= {
            "axioms": list(axioms),
            "quota": str(options.get("quota")).strip().lower(),
            "conflict": [],
        }
    elif command == "search":
        document |= {"seed": options.get("seed"), "exhausted": []}
    if command != "search":
        document["warnings"] = []
    return document | {"status": "undecided", "reason": reason}


def _in_lowest_terms(name: str) -> str:
    """A report's key for ejr-beta:0.5 is ejr-beta:1/2."""
    family, _, beta = name.partition(":")
    short = re.fullmatch(r"\d{0,50}\.?\d{1,50}(e-?\d{1,3})?|\d{1,50}/[1-9]\d{0,50}", beta.strip())
    return f"{family}:{Fraction(beta)}" if short else name


def _exit_code(work: Callable[[], int]) -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        code = work()
        sys.stdout.flush()
    except InputError as error:
        # An indented line is part of the message, such as one of two readings of a table.
        for line in re.split(r"\n(?=  )", f"error: {error}"):
            tell(line)
        return BAD_INPUT
    except UndecidedError as error:
        return _complain(f"undecided: {error}", UNDECIDED)
    except MemoryError:
        return _complain("undecided: memory ran out", UNDECIDED)
    except KeyboardInterrupt:
        return _INTERRUPTED
    except OSError as error:
        # Python would try the failed write again on its way out, and complain.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return _CLOSED_PIPE if isinstance(error, BrokenPipeError) else _complain(f"error: {error}", BAD_INPUT)
    except Exception:
        traceback.print_exc()
        return _INTERNAL_ERROR
    return code


def _complain(message: str, code: int) -> int:
    tell(message)
    return code


def _printable(text: str) -> str:
    """Plain text need not wait for the renderer, which loads sympy."""
    if text.isprintable():
        return text
    from ejrm.render.words import printable

    return printable(text)


def tell(message: str) -> None:
    """A line on standard error."""
    print(_printable(message), file=sys.stderr)


def say(lines: Iterable[str]) -> None:
    for line in lines:
        print(_printable(line))


def say_answer(output: dict[str, Any] | list[str]) -> None:
    if isinstance(output, dict):
        say_json(output)
    else:
        say(output)


def say_json(document: dict[str, Any]) -> None:
    """The document of a command that reads a file gets its `warnings` here."""
    from ejrm.formats.output import json_text

    print(json_text(_current.with_warnings(with_labels(document))))
    _current.said_json = True


def record(key: str, texts: Iterable[str]) -> None:
    """Keep "warnings" or "axioms" for the JSON, even if the command is killed later."""
    for text in texts:
        _current.record(key, text)


def reads_second_file() -> bool:
    """Whether an allocation or a run is read after the instance, with the same --encoding."""
    allocation = getattr(_current.options.get("choice"), "allocation", None) or ""
    return "run" in _current.options or allocation == "-" or os.path.exists(allocation)  # noqa: PTH110


def need_packages(*names: str) -> None:
    """Call this before importing `counterexamples` or `proofs`, as a user's file may have that name."""
    if message := shadowing(*names):
        raise InputError(message)
    if message := shadowing_avoided(*names):
        tell(f"warning: {message}")


@contextmanager
def noting() -> Iterator[list[str]]:
    """Hold warnings back until the work succeeds, so that bad input gets one message."""
    notes: list[str] = []
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", InputWarning)
        yield notes
    notes += dict.fromkeys(str(warning.message) for warning in caught if warning.category is InputWarning)
    record("warnings", notes)
    most = _MOST_WARNINGS if "json" in _current.options else len(notes)
    for note in notes[:most]:
        tell(f"warning: {note}")
    if len(notes) > most:
        tell(f"warning: {len(notes) - most:,} more; --json has them all")


@contextmanager
def progress(activity: str) -> Iterator[Callable[[str], None]]:
    """On a terminal, show a spinner with the time spent once work takes long. Yields a way to relabel it."""
    label = [activity]
    with ExitStack() as stack:
        timer = threading.Timer(_QUIET_SECONDS, lambda: stack.enter_context(_spinner(label)))
        if sys.stderr.isatty():
            timer.start()
        try:
            yield lambda text: label.__setitem__(0, text)
        finally:
            timer.cancel()
            if timer.is_alive():
                timer.join()


def _spinner(label: list[str]) -> Any:
    from rich.console import Console
    from rich.live import Live
    from rich.spinner import Spinner
    from rich.text import Text

    from ejrm.render.words import printable

    spinner, start = Spinner("line"), time.monotonic() - _QUIET_SECONDS

    def frame() -> Spinner:
        spinner.update(text=Text(f"{printable(label[0])} ({time.monotonic() - start:.0f} s)"))
        return spinner

    return Live(
        get_renderable=frame,
        console=Console(stderr=True),
        transient=True,
        redirect_stdout=False,
        redirect_stderr=False,
    )
