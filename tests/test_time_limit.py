"""Work that would never end is ended by --time-limit."""

import json
import os
import subprocess
import sys

import pytest

from ejrm.axioms import definitions
from ejrm.cli import unfinished
from tests.locations import ROOT, SAMPLES
from tests.support import FIGURE_1, run_ejrm, start_ejrm

MESSAGE = "undecided: the time limit was reached\n"

STUCK = """
import os, pathlib, time
from ejrm.cli import main
from ejrm.cli.app import app
from ejrm.cli.running import command

def stuck(time_limit: float = 0, json: bool = False) -> int:
    print("half an answer")
    pathlib.Path(".ejrm-own.tmp").write_text("half a file")
    {work}
    return 0

app.command()(command(stuck, hard_limit={hard}))
{setup}
main()
"""


def run_stuck(work, setup="", hard=True, seconds="2"):
    script = STUCK.format(work=work, setup=setup, hard=hard)
    return subprocess.run(
        [sys.executable, "-c", script, "stuck", "--time-limit", seconds, "--json"],
        env={**os.environ, "PYTHONPATH": str(ROOT)},
        capture_output=True,
        text=True,
        timeout=60,
        check=False,
    )


@pytest.mark.skipif(not hasattr(os, "fork"), reason="this system has no fork")
@pytest.mark.parametrize(
    ("work", "setup", "message"),
    [
        ("sum(range(10**15))", "", MESSAGE),
        ("time.sleep(600)", "del os.fork", MESSAGE),
        ("os.kill(os.getpid(), 15)", "", "undecided: the work was killed by signal 15\n"),
    ],
)
def test_a_hard_stop_leaves_one_document_and_no_draft(folder, work, setup, message):
    (folder / ".ejrm-other.tmp").touch()
    result = run_stuck(work, setup)
    assert (result.returncode, result.stderr) == (3, message)
    assert json.loads(result.stdout)["status"] == "undecided"
    assert [path.name for path in folder.iterdir()] == [".ejrm-other.tmp"]


def test_a_command_can_opt_out(folder):
    result = run_stuck("time.sleep(1.2)", hard=False, seconds="0")
    assert (result.returncode, result.stdout) == (0, "half an answer\n")


def test_blocked_input_leaves_each_axiom_undecided():
    axioms = ["--axiom", "EJR-M,jr", "--axiom", "ejr-beta:0.5"]
    with start_ejrm("check", "-", "--rule", "mes", *axioms, "--json", "--time-limit", 1) as process:
        assert process.wait(60) == 3
        assert process.stderr.read().decode() == MESSAGE
        verdicts = json.load(process.stdout)["verdicts"]
    assert list(verdicts) == ["ejr-m", "jr", "ejr-beta:1/2"]
    assert {verdict["status"] for verdict in verdicts.values()} == {"undecided"}


@pytest.mark.parametrize("options", [["--rule", "mes"], ["--rule", "mes", "--json"], ["--rule", "nothing"]])
def test_a_limit_that_is_not_reached_changes_nothing(command, options):
    arguments = ("check", SAMPLES / "mixed.yaml", *options)
    limited, plain = run_ejrm(*arguments, "--time-limit", 100), command(*arguments)
    for part in ("returncode", "stdout", "stderr"):
        assert getattr(limited, part) == getattr(plain, part)


def test_a_search_without_cases_is_undecided(command):
    result = command("search", "--rule", "mes", "--axiom", "ejr-1", "--time-limit", 0, "--json")
    assert (result.returncode, json.loads(result.stdout)["found"]) == (3, None)


def test_the_copied_axiom_names():
    assert tuple(definitions.DEFAULT_AXIOMS) == unfinished.DEFAULT_AXIOMS
    general = tuple(axiom.name for axiom in definitions.every_axiom(FIGURE_1))
    assert general == unfinished.GENERAL_AXIOMS
