"""--from: finding axioms and rules by name, among those in a user's files and the built-in ones."""

import os
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, redirect_stdout
from typing import TYPE_CHECKING, Any

from ejrm.cli.usage import OWN_ALLOCATION, built_in_names, split
from ejrm.model.errors import InputError, quoted, unknown

if TYPE_CHECKING:
    from ejrm.definitions.axiom import Axiom
    from ejrm.definitions.rule import Rule


class Definitions:
    """The axioms and rules that a command can name. Making it executes each file once."""

    def __init__(self, files: list[str] | None) -> None:
        self._files = list({os.path.realpath(file): file for file in files or ()}.values())
        self._used: set[str] = set()
        # By kind and name, with its file.
        self._own: dict[tuple[str, str], tuple[Any, str]] = {}
        for file in self._files:
            for kind, record in _records_in(file):
                name = record.name.strip().lower()
                if first := self._own.get((kind, name)):
                    raise InputError(
                        f"a second {kind} is named {name}; the first is in {first[1]}", file=file
                    )
                if kind == "rule" and name in OWN_ALLOCATION:
                    raise InputError(
                        f"the rule {quoted(name)} needs another name, as survey uses it", file=file
                    )
                self._own[kind, name] = record, file

    @property
    def own(self) -> list["Axiom | Rule"]:
        return [record for record, _ in self._own.values()]

    def rule(self, name: str, also: tuple[str, ...] = ()) -> "Rule":
        """`also` has further names to suggest."""
        from ejrm.definitions.rule import rule_named

        return rule_named(self._find("rule", name, also))

    def axiom(self, name: str) -> "Axiom":
        from ejrm.definitions.axiom import axiom_named

        return axiom_named(self._find("axiom", name))

    def axioms(self, given: list[str] | None) -> list["Axiom | str"] | None:
        """An option may hold several names, separated by commas, and "all"."""
        return [name if name == "all" else self.axiom(name) for name in split(given)] or None

    @contextmanager
    def in_use(self) -> Iterator[None]:
        """Around the work, once all names are looked up. A file that supplied none of them is refused."""
        from ejrm.formats.python_file import line_in

        for file in self._files:
            if file not in self._used:
                names = ", ".join(name for (_, name), (_, source) in self._own.items() if source == file)
                raise InputError(
                    f"--from has no effect, as no option names what it defines: {names}", file=file
                )
        try:
            with _output_to_stderr() if self._files else ExitStack():
                yield
        except InputError as error:
            for file in self._files:
                if not error.file and error.__cause__ and (line := line_in(file, error.__cause__)):
                    error.file, error.line = file, line
            raise

    def _find(self, kind: str, name: str, also: tuple[str, ...] = ()) -> Any:
        """A user's record, or else the name if it is a built-in one."""
        if found := self._own.get((kind, key := name.strip().lower())):
            self._used.add(found[1])
            return found[0]
        known = built_in_names(kind)
        if key.partition(":")[0] not in (each.partition(":")[0] for each in known):
            raise unknown(kind, name, [*(own for of, own in self._own if of == kind), *known, *also])
        return name


def _records_in(file: str) -> list[tuple[str, "Axiom | Rule"]]:
    """Built-in records that the file imports are left out."""
    from ejrm.definitions.axiom import Axiom
    from ejrm.definitions.rule import Rule
    from ejrm.formats.python_file import values_in

    with _output_to_stderr():
        values = values_in(file)
    records = [
        (kind, value)
        for value in values
        for kind, record in (("axiom", Axiom), ("rule", Rule))
        if isinstance(value, record) and not value.engine
    ]
    if not records:
        raise InputError(
            "it defines no @ejrm.axiom or @ejrm.rule, at the top level or in a list there", file=file
        )
    return records


@contextmanager
def _output_to_stderr() -> Iterator[None]:
    """What a user's code prints, also in a worker or a subprocess, must not mix with the answer."""
    from ejrm.support.processes import flush_output

    with ExitStack() as stack:
        # Without fork, another thread may have to print the answer at a time limit.
        if hasattr(os, "fork") and sys.__stdout__:
            flush_output()
            stack.callback(os.close, saved := os.dup(1))
            stack.callback(os.dup2, saved, 1)
            stack.callback(sys.__stdout__.flush)
            os.dup2(2, 1)
        with redirect_stdout(sys.stderr):
            yield
