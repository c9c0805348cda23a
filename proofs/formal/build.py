"""Compiling the Coq sources, in a temporary folder and in parallel."""

from __future__ import annotations

import atexit
import os
import shutil
import subprocess
import tempfile
from collections.abc import Callable, Iterable
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from dataclasses import dataclass, field
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

from ejrm import InputError
from proofs.crashes import BugError
from proofs.formal import cache
from proofs.formal.sources import LIBRARY, Sources

_COMPILERS = (["coqc"], ["rocq", "compile"])
_INSTALL = (
    "Install Coq 8.16, with `apt install coq` on Debian 12 or `opam install coq.8.16.1`, "
    "or leave out --formal"
)


class CoqError(Exception):
    """Coq refused a file. The message is the end of its own, which is `whole`."""

    def __init__(self, whole: str) -> None:
        super().__init__(whole[-600:])
        self.whole = whole


@dataclass
class Build:
    """`faults` says, for each module that did not compile, why."""

    compiler: list[str]
    version: str
    sources: Sources
    folder: Path
    faults: dict[str, str] = field(default_factory=dict)

    def run_coq(self, module: str, text: str) -> str:
        """Compile a module beside the others, and return what it prints."""
        (self.folder / f"{module}.v").write_text(text, "utf-8")
        done = _run([*self.compiler, "-q", "-noglob", "-Q", ".", LIBRARY, f"{module}.v"], self.folder)
        if done.returncode < 0:
            raise BugError(
                f"Coq was ended by signal {-done.returncode} on {module}.v, so no verdict is given"
            )
        if done.returncode or not (self.folder / f"{module}.vo").is_file():
            raise CoqError(" ".join(done.stderr.split()) or f"Coq ended with code {done.returncode}")
        return done.stdout

    def provide(self, module: str) -> None:
        needs, text = self.sources.needs(module), self.sources.texts[module]
        if fault := next((self.faults[need] for need in needs if need in self.faults), None):
            self.faults[module] = fault
            return
        # A compiled module records digests of all that it needs, so its direct needs stand for the rest.
        beneath = ((self.folder / f"{need}.vo").read_bytes() for need in needs)
        key = cache.digest(self.version.encode(), module.encode(), text.encode(), *beneath)
        target = self.folder / f"{module}.vo"
        if (compiled := cache.recall(key)) is not None:
            target.write_bytes(compiled)
            return
        try:
            self.run_coq(module, text)
        except CoqError as error:
            self.faults[module] = f"{module}.v does not compile with Coq {self.version.split()[0]}: {error}"
        else:
            cache.keep(key, target.read_bytes())


def find_coq(folder: Path) -> tuple[list[str], str]:
    """The command that compiles, and its version with that of OCaml."""
    # A relative entry of the PATH would find a program in the working folder.
    programs = [
        (program, arguments)
        for name, *arguments in _COMPILERS
        for entry in os.get_exec_path()
        if (program := shutil.which(name, path=entry)) and Path(program).is_absolute()
    ]
    if not programs:
        raise InputError(f"the formal proofs need coqc or rocq, and neither is on the PATH. {_INSTALL}")
    program, arguments = programs[0]
    try:
        done = _run([program, *arguments, "-print-version"], folder)
    except OSError as error:
        raise InputError(f"cannot be run: {error.strerror}. {_INSTALL}", file=program) from None
    if done.returncode or not done.stdout.strip():
        raise InputError(f"does not tell its version. {_INSTALL}", file=program)
    return [program, *arguments], done.stdout.strip()


def build(
    modules: Iterable[str] | None = None,
    *,
    sources: Sources | None = None,
    jobs: int | None = None,
    announce: Callable[[str], None] = lambda _: None,
) -> Build:
    """Compile these modules, or all, and what they need. The folder lasts as long as this process."""
    sources = sources or Sources.shipped()
    folder = Path(tempfile.mkdtemp(prefix="ejrm-formal-")).absolute()
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    made = Build(*find_coq(folder), sources, folder)
    graph = sources.with_needs(sources.texts if modules is None else modules)
    order = TopologicalSorter(graph)
    try:
        order.prepare()
    except CycleError as error:
        made.faults = dict.fromkeys(graph, f"these modules need each other: {', '.join(error.args[1])}")
        return made
    pool = ThreadPoolExecutor(jobs or min(8, os.cpu_count() or 1))
    running: dict[Future[None], str] = {}
    done = 0
    try:
        while order.is_active():
            running |= {pool.submit(made.provide, module): module for module in order.get_ready()}
            announce(f"Compiling {next(iter(running.values()))}.v: {done} of {len(graph)} files done")
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                future.result()
                order.done(running.pop(future))
                done += 1
    finally:
        pool.shutdown(cancel_futures=True)
    return made


def _run(command: list[str], folder: Path) -> subprocess.CompletedProcess[str]:
    # Other libraries on the user's path must not stand in for Coq's own.
    env = {name: value for name, value in os.environ.items() if name not in ("COQPATH", "ROCQPATH")}
    return subprocess.run(
        command,
        cwd=folder,
        env=env,
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
        errors="replace",
    )
