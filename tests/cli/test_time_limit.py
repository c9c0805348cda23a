"""Work that would never end is ended by --time-limit."""

import json
import math
import os
import subprocess
import sys
from fractions import Fraction

import pytest

import ejrm
from tests.helpers import FIGURE_1, run_ejrm, start_ejrm
from tests.locations import ROOT, SAMPLES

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


@pytest.mark.parametrize(
    ("options", "listed"),
    [(["--axiom", "jr"], ["jr"]), (["--axiom", "ejr-beta:0.5"], ["ejr-beta:1/2"]), ([], ["ejr-m"])],
)
def test_a_file_that_was_not_read_has_only_the_axioms_that_are_certain(options, listed):
    with start_ejrm("check", "-", "--rule", "mes", *options, "--json", "--time-limit", 1) as process:
        assert process.wait(60) == 3
        assert process.stderr.read().decode() == MESSAGE
        document = json.load(process.stdout)
    assert (document["status"], list(document["verdicts"]), document["warnings"]) == ("undecided", listed, [])


@pytest.mark.parametrize(
    ("name", "key", "setup"),
    [("check", "verdicts", ""), ("satisfy", "axioms", ""), ("check", "verdicts", "del os.fork")],
)
def test_a_hard_stop_keeps_the_warnings_and_the_axioms_that_apply(folder, name, key, setup):
    (folder / "s.yaml").write_text(
        "{alpha: 2, goods: [a, b], sizes: {a: 2}, agents: [{goods: [a, a]}], allocation: {}}"
    )
    script = (
        "import os, time, ejrm.questions.check as c, ejrm.questions.satisfy as s, ejrm.cli.app, ejrm.formats.load\n"
        f"c.check_all = s.satisfy = lambda *_, **__: time.sleep(600)\n{setup}\nejrm.cli.main()"
    )
    arguments = [sys.executable, "-c", script, name, "s.yaml", "--time-limit", "2", "--json"]
    done = subprocess.run(
        arguments, env={**os.environ, "PYTHONPATH": str(ROOT)}, capture_output=True, timeout=60
    )
    document = json.loads(done.stdout)
    assert (done.returncode, list(document[key])) == (3, ["ejr-m", "ejr+"])
    assert ["more than once" in text for text in document["warnings"]] == [True]


@pytest.mark.parametrize("options", [["--rule", "mes"], ["--rule", "mes", "--json"], ["--rule", "nothing"]])
def test_a_limit_that_is_not_reached_changes_nothing(command, options):
    arguments = ("check", SAMPLES / "mixed.yaml", *options)
    limited, plain = run_ejrm(*arguments, "--time-limit", 100), command(*arguments)
    for part in ("returncode", "stdout", "stderr"):
        assert getattr(limited, part) == getattr(plain, part)


def test_a_search_without_cases_is_undecided(command):
    result = command("search", "--rule", "mes", "--axiom", "ejr-1", "--time-limit", 0, "--json")
    assert (result.returncode, json.loads(result.stdout)["found"]) == (3, None)


@pytest.mark.parametrize("seconds", [10**400, Fraction(10**400, 3), 1e308, math.inf], ids=range(4))
def test_a_huge_limit_is_no_limit(seconds):
    assert ejrm.solve(FIGURE_1, "pav", time_limit=seconds).finished
    assert ejrm.check(FIGURE_1, ejrm.Bundle(), "pareto", time_limit=seconds).status == "violated"
    assert ejrm.search("mes", "ejr-1", cases=3, time_limit=seconds).cases["exhaustive"] == 3


@pytest.mark.parametrize("seconds", [-(10**5000), -math.inf, math.nan, "1"], ids=range(4))
def test_a_limit_is_a_number_of_seconds(seconds):
    with pytest.raises(ejrm.InputError, match="number of seconds"):
        ejrm.solve(FIGURE_1, "mes", time_limit=seconds)
