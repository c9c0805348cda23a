import os
import subprocess
import sys
import zipfile

import pytest

from tests.helpers import run_ejrm
from tests.locations import PACKAGES, ROOT

pytestmark = pytest.mark.slow
wheel = pytest.importorskip("hatchling.builders.wheel")

COMMANDS = [
    ("example figure-1 -o f.yaml", 0),
    ("check f.yaml --rule mes --html check.html", 1),
    ("solve f.yaml --rule pav", 0),
    ("degree f.yaml --rule mnw", 0),
    ("convert f.yaml f.csv", 0),
    ("draw f.yaml -o f.svg", 0),
    ("search --rule pav --axiom ejr-m --cases 1000", 1),
    ("reproduce cor-3.5 --html paper.html", 0),
]


def test_the_wheel_alone_runs_every_command(folder):
    (built,) = wheel.WheelBuilder(str(ROOT)).build(directory=str(folder), versions=["standard"])
    with zipfile.ZipFile(built) as archive:
        archive.extractall("site")
    assert {path.name for path in (folder / "site").iterdir() if path.suffix != ".dist-info"} == set(PACKAGES)
    assert {path.name for path in (ROOT / "proofs/formal").glob("*.v")} == {
        path.name for path in (folder / "site/proofs/formal").glob("*.v")
    }
    environment = {**os.environ, "PYTHONPATH": str(folder / "site")}
    where = subprocess.check_output(
        [sys.executable, "-c", "import ejrm; print(ejrm)"], env=environment, text=True
    )
    assert str(folder) in where
    for arguments, code in COMMANDS:
        done = run_ejrm(*arguments.split(), env=environment)
        assert (done.returncode, "Traceback" in done.stderr) == (code, False), arguments
