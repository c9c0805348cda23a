"""A user's file is never run in place of a module that ejrm imports."""

import os
import subprocess
import sys

import pytest

from tests.helpers import run_ejrm
from tests.locations import ROOT

TRAP = "open('ran', 'w')"


def test_the_working_folder_is_not_imported_from(folder):
    for name in (
        "random",
        "z3",
        "lazy_loader",
        "typer",
        "ast",
        "__future__",
        "json",
        "tempfile",
        "counterexamples",
    ):
        (folder / f"{name}.py").write_text(TRAP)
    done = run_ejrm("example", "figure-1", "-o", "f.yaml")
    assert (done.returncode, done.stderr.count("\n")) == (0, 1)
    assert "counterexamples.py shadows" in done.stderr
    done = run_ejrm("check", "f.yaml", "--rule", "pav", "--axiom", "pareto", "--time-limit", 100)
    assert (done.returncode, done.stderr) == (0, "")
    assert not (folder / "ran").exists()


@pytest.mark.parametrize("file", ["proofs.py", "counterexamples/__init__.py"])
def test_a_namesake_on_the_path_is_named_and_not_run(folder, file):
    (folder / file).parent.mkdir(exist_ok=True)
    (folder / file).write_text(TRAP)
    done = run_ejrm("reproduce", env={**os.environ, "PYTHONPATH": os.pathsep.join([str(folder), str(ROOT)])})
    assert (done.returncode, done.stderr.count("\n")) == (2, 1)
    assert f"{folder / file} shadows" in done.stderr
    assert not (folder / "ran").exists()


def test_a_script_is_warned_and_keeps_its_path(folder):
    (folder / "proofs.py").write_text(TRAP)
    (folder / "counterexamples").mkdir()
    (folder / "mine.py").write_text(
        "import sys\nbefore = sys.path[:]\nimport ejrm\nassert sys.path == before"
    )
    done = subprocess.run(
        [sys.executable, "mine.py"],
        env={**os.environ, "PYTHONPATH": str(ROOT)},
        capture_output=True,
        text=True,
    )
    assert (done.returncode, done.stderr.count("shadows")) == (0, 1)
    assert not (folder / "ran").exists()


def test_importing_proofs_runs_no_namesake(folder):
    (folder / "counterexamples.py").write_text(TRAP)
    (folder / "mine.py").write_text("import proofs")
    done = subprocess.run([sys.executable, "mine.py"], capture_output=True, text=True)
    assert "ImportError" in done.stderr
    assert "counterexamples.py shadows" in done.stderr
    assert not (folder / "ran").exists()
