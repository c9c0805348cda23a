"""--certificate and ejrm verify."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import ejrm
from ejrm.certificates import checker, counting
from tests.locations import ROOT

FIGURE = """
alpha: 2
goods: [g1, g2]
cake: 9/10
agents:
  - {goods: [g1], cake: [[0, 9/10]]}
  - {goods: [g2], cake: [[0, 9/10]]}
"""
PAIR = "{alpha: 1, goods: [g1, g2], agents: [{goods: [g1], count: 100000000000000000000}, {goods: [g2]}]}"
OWN = """
import ejrm

@ejrm.axiom("mine")
def mine(group):
    return True

@ejrm.rule("nothing")
def nothing(instance):
    return ejrm.Bundle()
"""
CAKE = ["figure.yaml", "--allocation", "[0, 0.9]"]
NEEDS_COQ = pytest.mark.skipif(not shutil.which("coqc"), reason="Coq is not installed")


@pytest.fixture(autouse=True)
def files(folder):
    for name, text in {"figure.yaml": FIGURE, "pair.yaml": PAIR, "own.py": OWN}.items():
        (folder / name).write_text(text)


def written():
    return json.loads(Path("c.json").read_text())


def run_script(setup, *arguments):
    return subprocess.run(
        [sys.executable, "-c", f"{setup}\nfrom ejrm.cli import main\nmain()", *arguments],
        env={**os.environ, "PYTHONPATH": str(ROOT)},
        capture_output=True,
        text=True,
        timeout=60,
        check=False,
    )


@pytest.mark.parametrize(
    ("line", "covers", "statement", "note"),
    [
        ("check figure.yaml --allocation g1,g2 --axiom ejr-m", "ejr-m", "satisfies EJR-M", ""),
        (
            "check figure.yaml --allocation g1 --axiom core,pareto,fjr,priceable",
            "core pareto fjr priceable",
            "violates the core",
            "",
        ),
        (
            "check figure.yaml --allocation g1,g2 --axiom core,pareto,fjr,priceable",
            "core pareto fjr priceable",
            "satisfies FJR",
            "",
        ),
        ("check figure.yaml --rule mes --axiom ejr-m", "ejr-m run", "is an outcome of Generalized MES", ""),
        (
            "check figure.yaml --rule mes --complete --axiom ejr-1",
            "ejr-1 run",
            "contains an outcome",
            "not its completion",
        ),
        (
            "check figure.yaml --rule greedy-ejr-m --method definition --axiom ejr-m",
            "ejr-m run",
            "of GreedyEJR-M",
            "",
        ),
        ("check figure.yaml --rule pav --axiom ejr-beta:0.5", "ejr-beta:1/2", "beta = 1/2", "optimality"),
        (
            "check figure.yaml --from own.py --rule nothing --axiom ejr-m",
            "ejr-m",
            "violates EJR-M",
            "nothing chooses it",
        ),
        ("check pair.yaml --rule phragmen --quota droop", "ejr run", "EJR under the Droop quota", ""),
        ("degree figure.yaml --rule mes --t 1", "degree run", "is 9/10", ""),
        ("degree figure.yaml --allocation g1 --t 5", "degree", "No group is t-cohesive", ""),
        ("satisfy figure.yaml --axiom ejr-m", "ejr-m", "satisfies EJR-M", "the only such"),
        ("satisfy pair.yaml --axiom cake-ejr", "impossible", "No allocation satisfies cake EJR", ""),
    ],
)
def test_the_answer_is_unchanged_and_its_certificate_verifies(command, line, covers, statement, note):
    plain = command(*line.split(), "--json")
    done = command(*line.split(), "--json", "--certificate", "c.json")
    document = json.loads(done.stdout)
    summary = document.pop("certificate")
    # --all is refused beside --certificate, so no note recommends it.
    expected = json.loads(plain.stdout.replace(", and --all goes through every outcome", ""))
    assert (done.returncode, document) == (plain.returncode, expected)
    notes = summary.pop("notes")
    assert summary == {"written": "c.json", "covers": covers.split(), "missing": {}, "stale": False}
    assert [note in text for text in notes] == [True] * bool(note)
    verified = command("verify", "c.json")
    assert verified.returncode == 0
    assert statement in verified.stdout


def test_only_what_is_true_of_a_rounded_allocation_is_certified(command, monkeypatch):
    instance = ejrm.load("figure.yaml")
    true, rounded = (ejrm.check_all(instance, {"goods": goods}, "ejr-m") for goods in (["g1", "g2"], ["g1"]))
    monkeypatch.setattr(
        ejrm, "check_rule", lambda *_, **__: ejrm.Report(rounded.allocation, true.verdicts, "holds")
    )
    done = command("check", "figure.yaml", "--rule", "pav", "--axiom", "ejr-m", "--certificate", "c.json")
    assert (done.returncode, written()["verdicts"]) == (0, {"ejr-m": "violated"})
    assert "The verdict for the true optimum, holds, has no certificate." in done.stdout


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("check figure.yaml --rule mes --all --certificate c.json", "does not go with --all"),
        ("degree figure.yaml --rule mes --certificate c.json", "needs --t"),
        ("check figure.yaml --rule mes --from own.py --axiom mine --certificate c.json", "is your own"),
        ("satisfy figure.yaml --from own.py --axiom mine --certificate c.json", "is your own"),
        ("check absent.yaml --certificate no/c.json", "a folder that exists"),
        ("satisfy figure.yaml --certificate ./figure.yaml", "also uses it"),
        ("check figure.yaml --rule mes --html c.json --certificate c.json", "also uses it"),
        ("verify", "name a certificate"),
        ("verify --checker c.json --formal", "needs a certificate"),
        ("verify figure.yaml --coq figure.yaml", "also uses it"),
        ("verify figure.yaml", "figure.yaml: no certificate"),
        ("verify absent.json --json", "absent.json: no certificate"),
    ],
)
def test_refusals(command, line, message):
    done = command(*line.split())
    assert (done.returncode, done.stdout) == (2, "")
    assert message in done.stderr
    assert not Path("c.json").exists()
    assert Path("figure.yaml").read_text() == FIGURE


def too_large(*_):
    raise ejrm.UndecidedError("the evidence is too large")


@pytest.mark.parametrize(
    ("producer", "reason"),
    [
        (too_large, "the evidence is too large"),
        (lambda *_: [None] * 5000, "a limit of the checker was passed"),
    ],
)
def test_a_claim_without_evidence_is_named_and_the_others_are_written(command, monkeypatch, producer, reason):
    monkeypatch.setattr(counting, "holds", producer)
    monkeypatch.setattr(checker, "MOST_BYTES", 5000)
    done = command("check", *CAKE, "--certificate", "c.json")
    assert (done.returncode, written()["verdicts"]) == (1, {"ejr-m": "violated"})
    assert f"No certificate for ejr-1, strong-ejr-1: {reason}" in done.stdout
    with pytest.raises(ejrm.UndecidedError, match=rf"ejr-1 \(holds\) has no certificate: {reason}"):
        ejrm.certify(ejrm.load("figure.yaml"), {"cake": [(0, "0.9")]})


def test_an_instance_beyond_the_limits_keeps_its_verdict(command, monkeypatch):
    monkeypatch.setattr(checker, "MOST_APPROVALS", 1)
    Path("c.json").write_text("old")
    done = command("check", *CAKE, "--axiom", "ejr-1", "--certificate", "c.json")
    assert (done.returncode, Path("c.json").read_text()) == (0, "old")
    assert "a limit of the checker" in done.stdout
    assert "The file of that name is older" in done.stdout


def test_wrong_evidence_is_our_bug(command, monkeypatch):
    monkeypatch.setattr(counting, "holds", lambda *_: [])
    done = command("check", *CAKE, "--certificate", "c.json")
    assert (done.returncode, done.stdout, Path("c.json").exists()) == (70, "", False)


@pytest.mark.parametrize("line", ["check --rule mes", "degree --rule mes --t 1", "satisfy"])
def test_an_undecided_answer_has_no_certificate(command, line):
    Path("c.json").write_text("old")
    done = command(*line.split(), "figure.yaml", "--time-limit", 0, "--certificate", "c.json", "--json")
    summary = json.loads(done.stdout)["certificate"]
    assert (done.returncode, summary["written"], summary["stale"]) == (3, None, True)
    assert summary["missing"]


STUCK = "import time\nfrom ejrm.certificates import counting\ncounting.holds = lambda *_: time.sleep(60)"


@pytest.mark.parametrize("setup", [STUCK, f"{STUCK}\nimport os\ndel os.fork"], ids=["fork", "thread"])
def test_the_verdicts_outlive_the_hard_time_limit(setup):
    Path("c.json").write_text("old")
    done = run_script(setup, "check", *CAKE, "--certificate", "c.json", "--time-limit", "3", "--json")
    document = json.loads(done.stdout)
    assert (done.returncode, document["verdicts"]["ejr-1"]["status"]) == (1, "holds")
    assert document["certificate"]["missing"]["ejr-1"] == "the time limit was reached"
    assert (document["certificate"]["stale"], Path("c.json").read_text()) == (True, "old")


def test_a_certificate_is_written_under_a_time_limit():
    done = run_script("", "check", *CAKE, "--certificate", "c.json", "--time-limit", "50")
    assert (done.returncode, written()["verdicts"]["ejr-1"]) == (1, "holds")


def test_each_command_loads_only_what_it_needs():
    listing = "import atexit, sys\natexit.register(lambda: print(*sys.modules, file=sys.stderr))"
    assert "certif" not in run_script(listing, "check", *CAKE).stderr
    Path("c.json").write_text(ejrm.certify(ejrm.load("figure.yaml"), {"goods": ["g1"]}).text)
    done = run_script(listing, "verify", "c.json", "--json")
    assert json.loads(done.stdout)["valid"]
    assert "ejrm.certificates.checker" in done.stderr.split()
    assert "sympy" not in done.stderr.split()


def test_the_written_checker_agrees_with_verify(command):
    assert command("verify", "--checker", "checker.py").returncode == 0
    document = ejrm.certify(ejrm.load("figure.yaml"), {"goods": ["g1", "g2"]}, "ejr-m").to_dict()
    for code, content in enumerate([document, document | {"allocation": {"goods": ["g1"]}}, []]):
        Path("c.json").write_text(json.dumps(content))
        alone = subprocess.run(
            [sys.executable, "-I", "-S", "checker.py", "c.json"], capture_output=True, text=True, check=False
        )
        done = command("verify", "c.json")
        assert (done.returncode, done.stdout) == (alone.returncode, alone.stdout)
        assert done.returncode == code


@pytest.mark.parametrize("flags", [[], pytest.param(["--formal"], marks=[pytest.mark.formal, NEEDS_COQ])])
def test_coq_says_what_it_does_not_cover(command, flags):
    command("check", *CAKE, "--axiom", "ejr-m,ejr-1,pareto", "--certificate", "c.json")
    done = command("verify", "c.json", "--coq", "Appendix.v", "--json", *flags)
    coverage = {"run": bool(flags), "covers": ["ejr-m", "ejr-1"], "missing": ["pareto"]}
    assert (done.returncode, json.loads(done.stdout)["coq"]) == (0, coverage)
    assert "~ EJR_M instance" in Path("Appendix.v").read_text()


def test_no_theorem_is_written_for_a_false_or_uncovered_claim(command):
    command("check", *CAKE, "--axiom", "pareto", "--certificate", "c.json")
    uncovered = command("verify", "c.json", "--coq", "Appendix.v")
    assert (uncovered.returncode, "Coq covers none" in uncovered.stderr) == (2, True)
    command("check", *CAKE, "--axiom", "ejr-m", "--certificate", "c.json")
    Path("c.json").write_text(json.dumps(written() | {"allocation": {"goods": ["g1", "g2"]}}))
    assert command("verify", "c.json", "--coq", "Appendix.v").returncode == 1
    assert not Path("Appendix.v").exists()
