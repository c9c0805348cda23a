"""Starting a worker process, which serves one end of a pipe.

multiprocessing's spawn and forkserver methods are not used. They and their resource tracker run `python -c`,
which imports from the working folder, and only global settings could prevent that.
"""

from __future__ import annotations

import multiprocessing
import os
import pickle
import signal
import subprocess
import sys
from collections.abc import Callable
from contextlib import suppress
from multiprocessing import spawn
from multiprocessing.connection import Connection
from multiprocessing.reduction import ForkingPickler
from pathlib import Path
from typing import Any, Protocol

from ejrm.support.processes import end_with_parent

Serve = Callable[[Connection], None]

# sys is built in, so nothing is looked up before the path is the parent's.
_ENTER = f"import sys; sys.path[:] = sys.argv[1:]; from {__name__} import _enter; _enter()"
# In a new interpreter: a pipe that closes when the parent ends, and whether the user's script is loading.
_parent_pipe = -1
_loading_script = False


class Process(Protocol):
    @property
    def pid(self) -> int | None: ...
    @property
    def exitcode(self) -> int | None: ...
    def kill(self) -> None: ...
    def join(self, timeout: float | None = None) -> None: ...


def started(serve: Serve) -> tuple[Connection, Process]:
    """A worker that knows the user's functions. It is forked only where multiprocessing would fork it."""
    # Without allow_none, asking would fix the method for the whole process.
    method = multiprocessing.get_start_method(allow_none=True) or multiprocessing.get_all_start_methods()[0]
    return forked(serve) if method == "fork" else spawned(serve, with_script=True)


def forked(serve: Serve) -> tuple[Connection, Process]:
    pipe, far_end = multiprocessing.Pipe()
    process = multiprocessing.get_context("fork").Process(target=serve, args=(far_end,), daemon=True)
    with far_end:
        process.start()
    return pipe, process


def spawned(serve: Serve, with_script: bool = False) -> tuple[Connection, Process]:
    """A new interpreter with this one's options and import path."""
    if _loading_script:
        raise RuntimeError('a script that starts workers needs the guard if __name__ == "__main__":')
    pipe, far_end = multiprocessing.Pipe()
    with far_end:
        inherited = [] if sys.platform == "win32" else [far_end.fileno()]
        end = inherited[0] if inherited else bytes(ForkingPickler.dumps(far_end))
        options = subprocess._args_from_interpreter_flags()  # type: ignore[attr-defined]
        command = [spawn.get_executable(), *options, "-c", _ENTER, *map(str, sys.path)]
        process = _Interpreter(command, stdin=subprocess.PIPE, bufsize=0, pass_fds=inherited)
    with suppress(OSError):  # The pipe tells the caller of a dead worker.
        assert process.stdin
        process.stdin.write(pickle.dumps((serve, end, _script() if with_script else {})))
    return pipe, process


def become_worker() -> None:
    """Leave Ctrl-C to the parent, which then ends its workers quietly, and never outlive it."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    parent = multiprocessing.parent_process()
    end_with_parent(parent.join if parent else lambda: os.read(_parent_pipe, 1))


class _Interpreter(subprocess.Popen[bytes]):
    @property
    def exitcode(self) -> int | None:
        return self.poll()

    def join(self, timeout: float | None = None) -> None:
        with suppress(subprocess.TimeoutExpired):
            self.wait(timeout)
            assert self.stdin
            self.stdin.close()


def _script() -> dict[str, Any]:
    """What `spawn.prepare` needs to load the main module, where the user's functions may be."""
    main = sys.modules["__main__"]
    if name := getattr(getattr(main, "__spec__", None), "name", None):
        return {"sys_argv": sys.argv, "init_main_from_name": name}
    path = Path(getattr(main, "__file__", ""))
    return {"sys_argv": sys.argv, "init_main_from_path": str(path)} if path.is_file() else {}


def _enter() -> None:
    global _parent_pipe, _loading_script
    serve, end, script = pickle.load(sys.stdin.buffer)
    _parent_pipe = os.dup(0)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    pipe = Connection(end) if isinstance(end, int) else pickle.loads(end)
    _loading_script = True
    spawn.prepare(script)
    _loading_script = False
    serve(pipe)
