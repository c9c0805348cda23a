"""Starting a child process that serves one end of a pipe, ignores Ctrl-C, and never outlives its parent.

multiprocessing's spawn and forkserver methods are not used, and so neither is a pool built on them, such as
Pebble's. They run `python -c`, which imports from the working folder, and only global settings prevent that.
"""

from __future__ import annotations

import multiprocessing
import os
import pickle
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from importlib import import_module
from multiprocessing import reduction, spawn
from multiprocessing.connection import Connection
from typing import NamedTuple, NoReturn

Serve = Callable[[Connection], None]

# sys is built in, so nothing is looked up before the path is the parent's.
_ENTER = f"import sys; sys.path[:] = sys.argv[1:]; from {__name__} import _enter; _enter()"
_PR_SET_PDEATHSIG = 1


class Process(NamedTuple):
    pipe: Connection
    pid: int
    # Call it once. It returns the exit code, if that is known.
    kill: Callable[[], int | None]


def started(serve: Serve) -> Process:
    """Forked only where multiprocessing would fork."""
    # Without allow_none, asking would fix the method for the whole process.
    method = multiprocessing.get_start_method(allow_none=True) or multiprocessing.get_all_start_methods()[0]
    return forked(serve) if method == "fork" else spawned(serve)


def forked(serve: Serve) -> Process:
    pipe, far_end = multiprocessing.Pipe()
    parent = os.getpid()

    def wait_for_parent() -> None:
        while os.getppid() == parent:
            time.sleep(0.2)

    def kill() -> int | None:
        with suppress(ProcessLookupError, ChildProcessError):  # A caller may be ignoring SIGCHLD.
            os.kill(pid, signal.SIGKILL)
            return os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1])
        return None

    flush_output()
    with far_end:
        if (pid := os.fork()) == 0:
            _run_child(serve, far_end, wait_for_parent)
    return Process(pipe, pid, kill)


def spawned(serve: Serve) -> Process:
    """A new interpreter with this one's options and import path. It does not run the user's script."""
    pipe, far_end = multiprocessing.Pipe()
    with far_end:
        inherited = [] if sys.platform == "win32" else [far_end.fileno()]
        end = inherited[0] if inherited else bytes(reduction.ForkingPickler.dumps(far_end))
        options = subprocess._args_from_interpreter_flags()  # type: ignore[attr-defined]
        command = [spawn.get_executable(), *options, "-c", _ENTER, *map(str, sys.path)]
        child = subprocess.Popen(command, stdin=subprocess.PIPE, bufsize=0, pass_fds=inherited)
    with suppress(OSError):  # The pipe tells the caller of a dead child.
        assert child.stdin
        child.stdin.write(pickle.dumps((serve, end)))

    def kill() -> int:
        with child:
            child.kill()
        return child.returncode

    return Process(pipe, child.pid, kill)


def _enter() -> None:
    serve, end = pickle.load(sys.stdin.buffer)
    from_parent = os.dup(0)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    pipe = Connection(end) if isinstance(end, int) else pickle.loads(end)
    _run_child(serve, pipe, lambda: os.read(from_parent, 1))


def _run_child(serve: Serve, pipe: Connection, wait_for_parent: Callable[[], object]) -> NoReturn:
    def watch() -> None:
        wait_for_parent()
        os._exit(1)

    try:
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        threading.Thread(target=watch, daemon=True).start()
        _signal_at_parent_death(9)
        serve(pipe)
    except SystemExit as error:
        os._exit(error.code if isinstance(error.code, int) else 1)
    finally:
        os._exit(1)


def _signal_at_parent_death(number: int) -> None:
    """Unlike a watching thread, the kernel does not need the interpreter's lock. 9 kills, and 0 is no signal."""
    if sys.platform == "linux":
        with suppress(ImportError, OSError, AttributeError):
            import_module("ctypes").CDLL(None).prctl(_PR_SET_PDEATHSIG, number)


class ForkServer:
    """Starts processes at once, with `preload` done, for a parent that has threads and so must not fork."""

    def __init__(self, preload: Callable[[], None]) -> None:
        self._lock = threading.Lock()
        self._serve = partial(_fork_on_request, preload)
        with interrupts_held():
            self.process = spawned(self._serve)

    def forked(self, serve: Serve) -> Process:
        with self._lock:
            if self.process.pipe.poll():  # Only a server that has ended leaves something to read.
                self.process.kill()
                with interrupts_held():
                    self.process = spawned(self._serve)
            server = self.process.pipe
            server.send(serve)
            pid = server.recv()
            return Process(Connection(reduction.recv_handle(server)), pid, partial(self._kill, server, pid))

    def _kill(self, server: Connection, pid: int) -> int | None:
        with self._lock, suppress(EOFError, OSError):
            server.send(pid)
            code: int | None = server.recv()
            return code
        return None


def _fork_on_request(preload: Callable[[], None], pipe: Connection) -> None:
    """Answer a function with a child that runs it, and a child's id by killing it."""
    # The thread that started this process may end long before the parent does.
    _signal_at_parent_death(0)
    preload()
    children: dict[int, Process] = {}
    while True:
        if isinstance(request := pipe.recv(), int):
            pipe.send(children.pop(request).kill())
            continue
        child = forked(request)
        children[child.pid] = child
        with child.pipe:
            pipe.send(child.pid)
            reduction.send_handle(pipe, child.pipe.fileno(), os.getppid())


@contextmanager
def interrupts_held() -> Iterator[None]:
    """Put off Ctrl-C until a new process is on record. That process never gets it."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def flush_output() -> None:
    """A fork would repeat what is buffered, and a kill would lose it."""
    for stream in (sys.stdout, sys.stderr):
        with suppress(AttributeError, OSError, ValueError):
            stream.flush()
