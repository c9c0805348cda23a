"""ejrm runs no file in the working folder, and leaves the user's process as it was."""

import json
import multiprocessing
import os
import subprocess
import sys

import pytest

from ejrm.formats.output import json_text
from tests.locations import ROOT, SAMPLES

SHADOWED = ["random", "z3", "signal", "socket", "pickle", "threading", "multiprocessing", "sympy", "ejrm"]


@pytest.fixture
def run_script(tmp_path):
    """Runs a script from another folder, which is full of files named like modules."""
    (working := tmp_path / "working").mkdir()
    for name in SHADOWED:
        (working / f"{name}.py").write_text(f"open('{name}.ran', 'w').close()")

    def run(text, *options):
        (script := tmp_path / "script.py").write_text(
            f"import sys; sys.path.insert(0, {str(ROOT)!r})\n{text}"
        )
        command = [sys.executable, *options, script]
        done = subprocess.run(command, cwd=working, capture_output=True, text=True, timeout=200, check=False)
        assert ([ran.stem for ran in working.glob("*.ran")], done.stderr, done.returncode) == ([], "", 0)
        return done.stdout.split()

    return run


@pytest.mark.parametrize("method", multiprocessing.get_all_start_methods())
def test_workers_know_the_users_rule_and_not_the_folder(run_script, method):
    script = f"""
import multiprocessing, ejrm
def nothing(instance): return ejrm.Bundle()
if __name__ == "__main__":
    multiprocessing.set_start_method({method!r})
    print(ejrm.search(nothing, "jr", cases=50, jobs=2) == ejrm.search(nothing, "jr", cases=50))
"""
    assert run_script(script) == ["True"]


@pytest.mark.skipif(os.name != "posix", reason="it needs a fork server")
def test_the_editors_workers_ignore_the_folder_even_after_a_restart(run_script):
    script = """
import os
from ejrm.editor.workers import Workers
if __name__ == "__main__":
    workers = Workers(100)
    text = "{alpha: 1, goods: [a], agents: [{goods: [a]}], allocation: {goods: []}}"
    question = {"kind": "quick", "text": text, "rule": "", "beta": ""}
    print("verdicts" in workers.ask(question, lambda: True))
    os.kill(workers._server.process.pid, 9)
    os.waitid(os.P_PID, workers._server.process.pid, os.WEXITED | os.WNOWAIT)
    workers.ask(question, lambda: True)
    print("verdicts" in workers.ask(question, lambda: True))
    workers.close()
"""
    # pipx starts Python with -E, so a variable in the environment would be no protection.
    assert run_script(script, "-E") == ["True", "True"]


@pytest.mark.parametrize("first", ["", "import igraph"])
def test_the_users_igraph_is_whole(run_script, first):
    script = f"""
{first}
import pickle, ejrm
agents = [ejrm.Agent([f"g{{good + 1}}"]) for good in range(9)]
ejrm.check_rule(ejrm.Instance(alpha=2, goods=9, agents=agents), "phragmen", all_outcomes=True)
print("igraph" in sys.modules)
from igraph.clustering import VertexClustering
from igraph.layout import Layout
import igraph
graph = igraph.Graph.Ring(3)
parts, layout = graph.connected_components(), graph.layout_circle()
print(isinstance(parts, VertexClustering), isinstance(layout, Layout), igraph.Layout is Layout)
print(len(pickle.loads(pickle.dumps((graph, parts, layout)))))
"""
    assert run_script(script) == ["True"] * 4 + ["3"]


def test_the_settings_of_the_process_stay(run_script):
    script = f"""
import csv, gc, multiprocessing, os, random, signal, warnings
import flint, highspy, igraph, mpmath, networkx, numpy, openpyxl, sympy, z3
import ejrm
def settings():
    return dict(
        environment=dict(os.environ), path=list(sys.path), folder=os.getcwd(), filters=list(warnings.filters),
        limits=(sys.getrecursionlimit(), sys.get_int_max_str_digits(), csv.field_size_limit()),
        collector=(gc.isenabled(), gc.get_threshold()), precision=(flint.ctx.prec, mpmath.mp.prec, mpmath.iv.prec),
        random=(random.getstate(), numpy.random.get_state()[1].tolist()), errors=numpy.geterr(),
        z3=[z3.get_param(name) for name in ("timeout", "rlimit", "smt.random_seed")],
        method=multiprocessing.get_start_method(allow_none=True), interrupt=signal.getsignal(signal.SIGINT),
    )
if __name__ == "__main__":
    book = openpyxl.Workbook()
    book.active.append(["name", "a", "b"]), book.active.append(["Ann", 1, 0]), book.save("a.xlsx")
    before = settings()
    ejrm.load("a.xlsx", alpha=1)
    instance = ejrm.load({str(SAMPLES / "mixed.yaml")!r})
    ejrm.check_rule(instance, "pav", ["ejr-m", "core", "pareto", "priceable"], time_limit=100)
    ejrm.satisfy(instance, ["ejr-m"], time_limit=100)
    ejrm.save(instance, "a.json")
    ejrm.search("mes", "ejr-1", cases=20, jobs=2)
    print(*(name for name, value in settings().items() if value != before[name]))
"""
    assert run_script(script) == []


def test_json_holds_long_numbers_without_lifting_the_limit(monkeypatch):
    monkeypatch.delattr(sys, "set_int_max_str_digits")
    written = json_text({"a": [-(10**5000), True, ("7", 7, None)]}, 2)
    assert written == json.dumps({"a": [-99, True, ["7", 7, None]]}, indent=2).replace("99", "1" + "0" * 5000)
