"""Running the unit tests on a copy of the project, each run in a forked process with limits."""

import ast
import builtins
import compileall
import gc
import inspect
import json
import os
import resource
import shutil
import signal
import sys
import time
import traceback
from collections import Counter, defaultdict
from contextlib import suppress
from importlib import import_module
from importlib.machinery import SourceFileLoader
from unittest.mock import patch

import pytest
from hypothesis import Phase, settings
from hypothesis.internal.conjecture import providers

from tests.mutation.mutants import rewritten

UNIT_TESTS = ("tests/definitions", "tests/engines", "tests/questions")
_COPIED = ("ejrm", "counterexamples", "proofs", "tests")
_LIBRARIES = "flint highspy igraph mpmath networkx numpy scipy.optimize scipy.special sympy typer yaml z3"
_MEMORY = 4 * 2**30
# A test may take this many seconds of CPU time, plus this multiple of its time without a mutant.
_GRACE, _SLOWDOWN = 3, 5
_UNMUTATED_SECONDS = 600


class ProjectCopy:
    """A copy of the project. Mutants exist only in the memory of the process that tests them."""

    def __init__(self, root, folder, tests=UNIT_TESTS):
        self.folder, self._tests = folder.resolve(), tests
        for name in _COPIED:
            shutil.copytree(root / name, folder / name, ignore=shutil.ignore_patterns("__pycache__"))
        shutil.copy(root / "pyproject.toml", folder)
        self.log = folder / "unmutated.log"
        self._seconds, self._hits = {}, {}
        os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1", PYTEST_DISABLE_PLUGIN_AUTOLOAD="1")
        # The score must not depend on who has the public data.
        os.environ.update(EJRM_DATA=str(folder / "absent"), EJRM_HYPOTHESIS="seeded")
        # What is done here is not done again for each mutant.
        compileall.compile_dir(self.folder, quiet=2)
        for library in _LIBRARIES.split():
            import_module(library)
        gc.freeze()

    def baseline(self, mutants):
        """Whether the tests pass without a mutant. Probes record which of them reach each mutant's place."""
        changes, record = defaultdict(list), self.folder / "baseline.json"
        for number, mutant in enumerate(mutants):
            changes[mutant.file].append((mutant.route, lambda node, number=number: _probed(node, number)))
        if os.waitpid(self._fork(changes, self._tests, _Baseline(record), self.log), 0)[1]:
            return False
        self._seconds, hits = json.loads(record.read_text())
        for number, mutant in enumerate(mutants):
            self._hits[mutant] = {
                test: seen[str(number)] for test, seen in hits.items() if str(number) in seen
            }
        return True

    def verdicts(self, mutants, jobs):
        """(mutant, "killed" or "over a limit" or "survived"), in the order in which they finish."""
        waiting, running = list(reversed(mutants)), {}
        try:
            while waiting or running:
                if not waiting or len(running) == jobs:
                    process, status = os.wait()
                    yield running.pop(process), _verdict(os.waitstatus_to_exitcode(status))
                elif tests := self._ordered_tests(mutant := waiting.pop()):
                    changes = {mutant.file: [(mutant.route, lambda _, new=mutant.replacement: new)]}
                    files = sorted({test.partition("::")[0] for test in tests})
                    plugin = _Trial({test: self._seconds[test] for test in tests})
                    running[self._fork(changes, files, plugin, os.devnull)] = mutant
                else:
                    yield mutant, "survived"
        finally:
            for process in running:
                os.kill(process, signal.SIGKILL)
                os.waitpid(process, 0)

    def _ordered_tests(self, mutant):
        hits = self._hits[mutant]
        if not hits or "" in hits:
            # What runs on import, or through a default argument, can matter to any test.
            return sorted(self._seconds, key=self._seconds.get) if hits else []
        return sorted(hits, key=lambda test: (self._seconds[test] + 0.01) / min(hits[test], 100) ** 0.5)

    def _fork(self, changes, files, plugin, log):
        sys.stdout.flush()
        if process := os.fork():
            return process
        code = pytest.ExitCode.INTERNAL_ERROR
        try:
            output = os.open(log, os.O_WRONLY | os.O_CREAT)
            os.dup2(output, 1)
            os.dup2(output, 2)
            self._enter(changes)
            options = ["-xq", "--assert=plain", "-p", "no:cacheprovider", "-o", "addopts=", "-m", "not slow"]
            style = "--tb=no" if log == os.devnull else "--tb=short"
            code = pytest.main([*options, style, *files], [plugin])
            sys.stdout.flush()
        except BaseException:
            traceback.print_exc()
        finally:
            os._exit(code)

    def _enter(self, changes):
        os.chdir(self.folder)
        sys.path.insert(0, str(self.folder))
        for name in [name for name in sys.modules if name.partition(".")[0] in _COPIED]:
            del sys.modules[name]
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        with suppress(ValueError):  # macOS has no such limit.
            resource.setrlimit(resource.RLIMIT_AS, (_MEMORY, _MEMORY))
        _allow(_GRACE * _SLOWDOWN)
        paths, get_code = (
            {str(self.folder / file): own for file, own in changes.items()},
            SourceFileLoader.get_code,
        )

        def changed_code(loader, name):
            if loader.path not in paths:
                return get_code(loader, name)
            return compile(rewritten(loader.get_source(name), paths[loader.path]), loader.path, "exec")

        SourceFileLoader.get_code = changed_code


def _allow(seconds):
    """The signal ends the process, even inside C code. It counts CPU time, so load does not matter."""
    signal.setitimer(signal.ITIMER_PROF, seconds)


def _verdict(code):
    if code in (
        pytest.ExitCode.USAGE_ERROR,
        pytest.ExitCode.INTERNAL_ERROR,
        pytest.ExitCode.NO_TESTS_COLLECTED,
    ):
        raise RuntimeError(f"pytest could not run the tests: exit code {code}")
    return {0: "survived", -signal.SIGPROF: "over a limit"}.get(code, "killed")


def _probed(node, number):
    """The same node, behind a call that counts its runs and returns None."""
    probe = ast.Call(ast.Name("_mutation_probe", ast.Load()), [ast.Constant(number)], [])
    if isinstance(node, ast.stmt):
        return ast.If(probe, [ast.Pass()], [node])
    return ast.BoolOp(ast.Or(), [probe, node])


class _FixedExamples:
    def pytest_sessionstart(self):
        phases = [Phase.explicit, Phase.generate]
        settings.register_profile("mutation", settings.default, phases=phases, report_multiple_bugs=False)
        settings.load_profile("mutation")
        # Hypothesis draws constants from the modules that are loaded, and each mutant loads other ones.
        patch.object(providers, "_get_local_constants", providers.Constants).start()


class _Baseline(_FixedExamples):
    """The test named "" stands for imports."""

    def __init__(self, record):
        self.record = record
        self.seconds, self.hits, self.test = {}, defaultdict(Counter), ""
        builtins._mutation_probe = self._probe

    def _probe(self, number):
        frame = sys._getframe(1)
        # Only the code of a module or a class has no local variables of its own.
        in_function = frame.f_code.co_flags & inspect.CO_NEWLOCALS
        self.hits[self.test if in_function else ""][number] += 1

    @pytest.hookimpl(wrapper=True)
    def pytest_runtest_protocol(self, item):
        _allow(_UNMUTATED_SECONDS)
        self.test, start = item.nodeid, time.process_time()
        result = yield
        self.seconds[item.nodeid] = time.process_time() - start
        return result

    def pytest_sessionfinish(self):
        self.record.write_text(json.dumps([self.seconds, self.hits]))


class _Trial(_FixedExamples):
    def __init__(self, seconds):
        self.seconds = seconds

    def pytest_collection_modifyitems(self, items):
        by_name = {item.nodeid: item for item in items}
        items[:] = [by_name[test] for test in self.seconds if test in by_name]

    def pytest_runtest_setup(self, item):
        _allow(_GRACE + _SLOWDOWN * self.seconds[item.nodeid])

    def pytest_runtest_logreport(self, report):
        if report.failed:
            os._exit(pytest.ExitCode.TESTS_FAILED)
