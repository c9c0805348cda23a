"""Instances and helpers that several test modules use."""

import json
import os
import shutil
import subprocess
import sys
from collections import Counter
from dataclasses import replace
from unittest.mock import patch

import pytest
from hypothesis import strategies as st

import ejrm
from ejrm import Agent, Bundle, Instance
from ejrm.definitions.axiom import axiom_named
from ejrm.engines.thresholds import THRESHOLDS
from ejrm.explore.strategies import allocations, instances
from tests.locations import DATA, ROOT

needs_data = pytest.mark.skipif(
    not DATA.is_dir(), reason="the public data is absent; set EJRM_DATA to its folder"
)
needs_coq = pytest.mark.skipif(
    not (shutil.which("coqc") or shutil.which("rocq")), reason="Coq is not installed"
)
CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
OFFLINE = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]

DROOP_AXIOMS = ("ejr+", "ejr", "pjr", "jr", "fjr", "core")
WHOLE_CAKE = [(0, "9/10")]
FIGURE_1 = Instance(
    alpha=2, goods=2, cake="9/10", agents=[Agent(["g1"], WHOLE_CAKE, name="ann"), Agent(["g2"], WHOLE_CAKE)]
)
NAMES = ["<script>", "a_b & 50%", "[bold]", "\\input{x}#$~^", "\x1b[31m", "Łódź 猫"]
AWKWARD = Instance(
    alpha=1,
    goods=NAMES,
    cake=1,
    agents=[Agent(NAMES, [(0, "1/3")], name=n) for n in NAMES],
    allocation=Bundle(),
)


def thresholds(**values):
    """A context in which the engines change method at these values."""
    return patch.multiple(THRESHOLDS, **values)


def refutes(instance, allocation, axiom, witness, droop=False):
    return replace(axiom_named(axiom), droop=droop).is_refuted_by(instance, allocation, witness)


def two_parties(first, second=1):
    """So many agents on [0, 1] and on [1, 2], with alpha = 1."""
    return Instance(
        alpha=1, cake=2, agents=[Agent(cake=[(0, 1)], count=first), Agent(cake=[(1, 2)], count=second)]
    )


def shared_cases():
    for line in (DATA / "cases.jsonl").read_text().splitlines():
        case = json.loads(line)
        yield Instance.from_dict(case["instance"]), Bundle.from_dict(case["allocation"]), case


@st.composite
def allocated(draw, kind=None, **sizes):
    instance = draw(instances(kind, **{"max_agents": 4, **sizes}))
    return instance, draw(allocations(instance))


def load_text(folder, name, text, **options):
    path = folder / name
    path.write_bytes(text if isinstance(text, bytes) else text.encode())
    return ejrm.load(path, **options)


def ballots(instance):
    """How many agents cast each ballot, whatever their names."""
    counts = Counter()
    for agent in instance.agents:
        counts[agent.approves] += agent.count
    return counts


def start_ejrm(*arguments, **options):
    """The command in its own process."""
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    options = {"env": {**os.environ, "PYTHONPATH": str(ROOT), "PYTHONUTF8": "1"}, **pipes, **options}
    return subprocess.Popen([sys.executable, "-m", "ejrm", *map(str, arguments)], **options)


def run_ejrm(*arguments, stdin=b"", **options):
    with start_ejrm(*arguments, **options) as process:
        try:
            output, errors = process.communicate(stdin, timeout=600)
        finally:
            process.kill()
    return subprocess.CompletedProcess(arguments, process.returncode, output.decode(), errors.decode())
