"""A crash in ejrm, an error in a user's check, and a refutation are three different things."""

import json
import os
import shutil

import pytest

import ejrm
from ejrm.definitions.verdict import Verdict
from proofs import (
    Claim,
    Evidence,
    as_tests,
    exhaustive,
    for_all,
    on_instance,
    over_cases,
    run_claims,
    sampled,
)
from proofs.runner import examine
from tests.helpers import FIGURE_1, run_ejrm
from tests.locations import PACKAGES, ROOT


def mes_has_ejr_m(instance=FIGURE_1):
    return ejrm.check_rule(instance, "mes", "ejr-m")


@pytest.fixture(params=["[][0]", "assert False", "open('no such file')", "__import__('json').loads('')"])
def bug_in_ejrm(request, monkeypatch):
    namespace = {}
    exec(compile(f"def crash(_): {request.param}", ejrm.__file__, "exec"), namespace)
    monkeypatch.setattr(Verdict, "__bool__", namespace["crash"])
    monkeypatch.setattr(ejrm.Report, "__bool__", namespace["crash"])


@pytest.mark.parametrize("make", [on_instance, sampled, exhaustive])
def test_our_crash_under_a_users_check_gives_no_verdict(bug_in_ejrm, make):
    claim = Claim("own", "", [make("a check", mes_has_ejr_m)])
    with pytest.raises(RuntimeError, match="bug in ejrm while checking 'a check'"):
        run_claims([claim])
    with pytest.raises(RuntimeError, match="bug in ejrm"):
        as_tests([claim])(claim)


def test_a_library_that_lacks_what_we_use_is_our_bug(monkeypatch):
    monkeypatch.delattr("z3.SimpleSolver")
    with pytest.raises(RuntimeError, match=r"bug in ejrm.*AttributeError"):
        run_claims([Claim("own", "", [for_all("", "x + 1 > x")])])


JUDGE = "ejrm.check(ejrm.Instance(alpha=1, goods=1, agents=[ejrm.Agent(['g1'])]), ejrm.Bundle(), 'ejr-m')"


@pytest.mark.parametrize(
    "claims", ["[bool(JUDGED)]", "[Claim('a', '', [on_instance('', lambda: bool(JUDGED))])]"]
)
def test_our_crash_under_a_users_file_exits_70(bug_in_ejrm, command, folder, claims):
    claims = claims.replace("JUDGED", JUDGE)
    (folder / "own.py").write_text(f"import ejrm\nfrom proofs import *\nCLAIMS = {claims}\n")
    done = command("reproduce", "--from", "own.py")
    assert (done.returncode, done.stdout) == (70, "")


@pytest.mark.parametrize(
    ("fault", "options"),
    [
        ("1 / 0", "--jobs 1"),
        ("assert False", "--jobs 2 --json"),
        ("open('no such file')", "--jobs 2 --html out.html"),
        ("__import__('ejrm').Agent(count=-1)", "--jobs 1"),
        ("__import__('signal').raise_signal(9)", "--jobs 2"),
    ],
)
def test_a_crash_under_the_papers_claims_exits_70(folder, fault, options):
    for package in PACKAGES:
        shutil.copytree(ROOT / package, folder / "site" / package)
    with (folder / "site/proofs/trial.py").open("a") as file:
        file.write(f"\ndef truth(_): {fault}\n")
    environment = {**os.environ, "PYTHONPATH": str(folder / "site")}
    done = run_ejrm("reproduce", "cor-3.5", *options.split(), env=environment)
    assert (done.returncode, done.stdout) == (70, "")
    assert "bug in ejrm" in done.stderr
    assert not (folder / "out.html").exists()


@pytest.mark.parametrize(
    ("evidence", "error"),
    [
        (on_instance("own code", lambda: 1 / 0), "ZeroDivisionError"),
        (on_instance("a library", lambda: json.loads("")), "JSONDecodeError"),
        (on_instance("bad input", lambda: ejrm.solve(FIGURE_1, "mess")), "InputError"),
        (on_instance("a wrong key", lambda: mes_has_ejr_m().verdicts["pjr"]), "KeyError"),
        (on_instance("a wrong name", lambda: ejrm.solv), "AttributeError"),
        (on_instance("no function", True), "TypeError"),
        (sampled("no parameter", lambda: True), "TypeError"),
        (over_cases("no cases", bool, lambda _: 5, size=""), "TypeError"),
        (over_cases("a twin", bool, lambda _: [1], size="", twin=lambda: True), "TypeError"),
        (Evidence("instance", "no parameter", lambda: ""), "TypeError"),
        (on_instance("a rule", lambda: ejrm.search(lambda _: 1 / 0, "ejr-m", cases=1)), "ZeroDivisionError"),
    ],
    ids=lambda value: getattr(value, "what", ""),
)
def test_an_error_in_a_users_check_is_no_refutation(evidence, error):
    finding = examine(evidence, False)
    assert (finding.passed, finding.error) == (False, error)
    assert "not a refutation" in finding.detail


def test_each_report_tells_an_error_from_a_refutation(command, folder):
    (folder / "own.py").write_text(
        "from proofs import *\n"
        "CLAIM = Claim('a', '', [on_instance('broken', lambda: 1 / 0), on_instance('false', lambda: False)])\n"
    )
    done = command("reproduce", "--from", "own.py", "--html", "own.html")
    assert done.returncode == 1
    assert "ERROR instance: broken" in done.stdout
    assert "FAIL  instance: false" in done.stdout
    assert (folder / "own.html").read_text().count("at own.py, line 2, not a refutation") == 1
    (claim,) = json.loads(command("reproduce", "--from", "own.py", "--json").stdout)["claims"]
    assert [evidence["error"] for evidence in claim["evidence"]] == ["ZeroDivisionError", None]
