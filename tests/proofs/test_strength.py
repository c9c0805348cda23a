"""A claim's strength, the ways in which a check may not pass, and the report of both."""

import json
import os
import sys

import pytest

import ejrm
from proofs import Claim, Evidence, as_tests, for_all, on_instance, run_claims
from proofs.page import report_page
from proofs.report import report_lines
from tests.helpers import run_ejrm


def passing(kind="instance"):
    return Evidence(kind, f"a check by {kind}", lambda _: "all of it")


FAILING = on_instance("a false check", lambda: False)
CLAIMS = [
    Claim("settled", "Settled. " * 40, [passing(), passing("symbolic")], settled=True, title="Short"),
    Claim("def-by-name", "One instance of a universal statement.", [passing()]),
    Claim("a-grid", "", [passing("exhaustive")], settled=True),
    Claim("sample", "", [passing(), passing("sampled")], settled=True),
    Claim("odd-kind", "", [passing("formal")], settled=True),
    Claim("quoted", "", [passing()], source="a book", settled=True),
    Claim("a-notion", "", [passing("sampled")], definition=True),
    Claim("on-settled", "", [passing()], ["settled", "a-notion"], settled=True),
    Claim("on-tested", "", [passing()], ["settled", "def-by-name"], settled=True),
    Claim("far-on-tested", "", [passing()], ["on-tested"], settled=True),
    Claim("on-quoted", "", [passing()], ["quoted"], settled=True),
    Claim("false", "A false one.", [FAILING], settled=True),
    Claim("on-false", "", [passing()], ["false"], source="a book"),
]


def test_only_what_is_settled_throughout_is_computed():
    found = {claim["id"]: claim["strength"] for claim in run_claims(CLAIMS).to_dict()["claims"]}
    special = {"settled": "computed", "on-settled": "computed", "quoted": "cited"}
    assert found == {claim.id: "tested" for claim in CLAIMS} | special | {"false": None, "on-false": None}


def test_settled_is_a_bool():
    with pytest.raises(ejrm.InputError, match="settled is True or False"):
        Claim("a", "", [passing()], settled="no")


def test_the_short_report_has_a_line_a_claim_and_details_for_failures():
    run = run_claims(CLAIMS)
    lines = list(report_lines(run, detailed=False))
    assert [line.split()[0] for line in lines[:12]] == [claim.id for claim in CLAIMS[:12]]
    assert lines[0].split() == ["settled", "computed", "Short"]
    assert lines[1].endswith(" One instance of a universal statement.")
    assert max(map(len, lines)) <= 100
    assert "    FAIL  instance: a false check" in lines
    assert not any("all of it" in line for line in lines)
    assert lines[-1] == "Yours, 13 claims: 2 computed, 8 tested, 1 cited, 2 failed."
    assert any("all of it" in line for line in report_lines(run, detailed=True))
    assert report_page(run).count('<span class="status is-computed">computed</span> Short</h3>') == 1


def throw(error):
    raise error


NO_PASS = {
    "exit 0": lambda _: sys.exit(0),
    "exit": lambda _: sys.exit(),
    "skip": lambda _: pytest.skip("not today"),
    "xfail": lambda _: pytest.xfail("not today"),
    "GeneratorExit": lambda _: throw(GeneratorExit()),
    "False": lambda _: False,
    "True": lambda _: True,
    "None": lambda _: None,
    "a generator": lambda _: (word for word in ["fine"]),
}


@pytest.mark.parametrize("name", NO_PASS)
def test_a_check_passes_only_by_returning_text(name):
    claim = Claim("own", "", [Evidence("instance", "a check", NO_PASS[name])])
    try:
        (result,) = run_claims([claim]).results
    except BaseException as error:
        raise AssertionError("the check ended the run") from error
    assert (result.status, result.strength) == ("failed", None)
    with pytest.raises(pytest.fail.Exception, match="a check: "):
        as_tests([claim])(claim)


def test_ctrl_c_still_ends_a_run():
    real = os._exit
    with pytest.raises(KeyboardInterrupt):
        run_claims([Claim("own", "", [Evidence("instance", "", lambda _: throw(KeyboardInterrupt()))])])
    assert os._exit is real


HEADER = "import os, sys, pytest\nfrom os import _exit\nfrom proofs import *\n"


def test_exiting_checks_fail_under_the_command(folder):
    (folder / "own.py").write_text(
        HEADER + "ENDS = [lambda: sys.exit(0), lambda: os._exit(0), lambda: _exit(0), pytest.skip]\n"
        "CLAIMS = [Claim(str(i), '', [on_instance('', end)], example=end) for i, end in enumerate(ENDS)]\n"
    )
    done = run_ejrm("reproduce", "--from", "own.py", "--json", "--html", "own.html")
    assert done.returncode == 1
    assert [claim["status"] for claim in json.loads(done.stdout)["claims"]] == ["failed"] * 4


@pytest.mark.parametrize("line", ["sys.exit(0)", "os._exit(0)", "pytest.skip(allow_module_level=True)"])
def test_a_file_that_exits_is_bad_input(folder, line):
    (folder / "own.py").write_text(HEADER + line)
    done = run_ejrm("reproduce", "--from", "own.py")
    assert done.returncode == 2
    assert done.stderr.startswith("error: own.py, line 4: ")


@pytest.fixture
def small_paper(monkeypatch):
    paper = (Claim("base", "", [FAILING]), Claim("top", "", [passing()], ["base"]))
    monkeypatch.setattr("proofs.paper.CLAIMS", paper)
    return paper


def test_the_papers_claims_rest_on_the_papers(small_paper):
    stand_in = Claim("base", "", [passing()])
    for top in (Claim("own", "", [passing()], ["top"]), small_paper[1]):
        results = {result.claim.id: result for result in run_claims([stand_in, top]).results}
        assert results["base"].status == "confirmed"
        assert (results[top.id].status, results[top.id].failed_uses) == ("failed", ("paper/base",))


def test_using_a_reused_id_is_pointed_out(small_paper):
    claims = [Claim("base", "", [passing()]), Claim("own", "", [passing()], ["base"])]
    with pytest.warns(ejrm.InputWarning, match="your claim of that id; the paper's is 'paper/base'"):
        assert not run_claims(claims).failed


def test_a_named_claim_says_what_was_not_run(small_paper, command, folder):
    done = command("reproduce", "top", "--html", "top.html")
    assert "claims that were not run, and are assumed here: base." in done.stdout
    assert "were not run</span> base" in (folder / "top.html").read_text()
    assert json.loads(command("reproduce", "top", "--json").stdout)["claims"][0]["unchecked_uses"] == ["base"]
    both = json.loads(command("reproduce", "top", "base", "--json", "--jobs", 1).stdout)["claims"]
    assert (both[1]["status"], both[1]["unchecked_uses"]) == ("failed", [])


def test_asserting_a_failed_run_fails():
    run = run_claims(
        [Claim("wrong", "", [for_all("x", "x > 1")]), Claim("right", "", [for_all("x", "x + 1 > x")])]
    )
    assert not run
    assert [bool(result) for result in run.results] == [False, True]
    assert run_claims([run.results[1].claim])
