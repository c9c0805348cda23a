"""The command as a process: what it loads, and how it ends when it is cut off."""

import os
import select
import signal
import subprocess
import sys

import pytest

import ejrm
from ejrm import Agent, Instance
from tests.helpers import start_ejrm
from tests.locations import ROOT, SAMPLES

pty = pytest.importorskip("pty", reason="this system has no pseudo-terminals")


def loaded_by(*arguments):
    command = [sys.executable, "-X", "importtime", "-m", "ejrm", *arguments]
    lines = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=False).stderr.splitlines()
    return {line.rpartition("|")[2].strip().partition(".")[0] for line in lines}


@pytest.mark.parametrize("rule", ["mes", "pav"])
def test_check_loads_no_heavy_package(rule):
    loaded = loaded_by("check", SAMPLES / "mixed.yaml", "--rule", rule)
    assert "sympy" in loaded
    assert not loaded & {"z3", "scipy", "networkx", "jinja2", "proofs", "counterexamples"}


def test_help_does_not_wait_for_sympy():
    assert loaded_by("--help") & {"typer", "sympy"} == {"typer"}


@pytest.mark.parametrize("jobs", [1, 2])
def test_long_work_shows_progress_and_ctrl_c_ends_it_quietly(folder, jobs):
    screen, terminal = pty.openpty()
    arguments = [
        "search",
        "--rule",
        "mes",
        "--axiom",
        "ejr-1",
        "--time-limit",
        300,
        "--jobs",
        jobs,
        "-o",
        "a.yaml",
    ]
    environment = {"PYTHONPATH": str(ROOT), "TERM": "xterm"}

    def in_foreground():
        os.setsid()
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    with start_ejrm(*arguments, stderr=terminal, env=environment, preexec_fn=in_foreground) as process:
        shown = b""
        while shown.count(b"Searching") < 4 and select.select([screen], [], [], 60)[0]:
            shown += os.read(screen, 4096)
        os.killpg(process.pid, signal.SIGINT)
        assert (process.communicate()[0], process.returncode) == (b"", 130)
    while select.select([screen], [], [], 0)[0]:
        shown += os.read(screen, 4096)
    os.close(screen)
    os.close(terminal)
    assert b"Searching" in shown
    assert b"Traceback" not in shown
    assert not list(folder.iterdir())


@pytest.mark.parametrize(
    "arguments", [["convert", "a.yaml", "-"], ["solve", "a.yaml", "--rule", "mes", "--json"]]
)
def test_a_closed_pipe_ends_quietly(folder, arguments):
    ejrm.save(Instance(alpha=1, goods=1, agents=[Agent(["g1"])] * 10), "a.yaml")
    reader, writer = os.pipe()
    os.close(reader)
    with start_ejrm(*arguments, stdout=writer) as process:
        os.close(writer)
        assert (process.communicate()[1], process.returncode) == (b"", 141)
