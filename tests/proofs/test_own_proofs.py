import json

import pytest
import z3
from sympy import Eq, Ne, Rational, Sum, floor, sin, symbols

import ejrm
from proofs import Claim, exhaustive, for_all, identity, on_instance, over_cases, run_claims, sampled
from tests.locations import ROOT

x, y = symbols("x y", real=True)
i, k = symbols("i k", integer=True)
TRUE, FALSE = for_all("true", "x + 1 > x"), for_all("false", x * x > x, [x > 0])


def finding(evidence):
    (result,) = run_claims([Claim("own", "A statement.", [evidence])]).results
    assert (result.status == "confirmed") == result.evidence[0].passed
    return result.evidence[0]


@pytest.mark.parametrize(
    "evidence",
    [
        for_all("rounding", floor(x) > x - 1),
        for_all("integers", k >= 1, [k > 0]),
        for_all("a guarded denominator", y / x > 0, [x > 0, y > 0]),
        identity("a sum", Sum(i, (i, 1, k)), k * (k + 1) / 2, [k >= 0]),
    ],
    ids=lambda evidence: evidence.what,
)
def test_true_steps(evidence):
    assert finding(evidence).passed


@pytest.mark.parametrize(
    ("evidence", "detail"),
    [
        (for_all("false at one point", x * x > 0), "refuted by x = 0"),
        (for_all("reals", x >= 1, [x > 0]), "refuted by x = "),
        (for_all("vacuous", x > 5, [x > 1, x < 0]), "contradict"),
        (for_all("x / 0", Eq(y / x * (x + 1), y + y / x)), "denominator x is not zero"),
        (for_all("a float", x > 0.5, [x > 1]), "write it as a Rational"),
        (for_all("!= on expressions", x != y), "write Eq and Ne"),
        (for_all("not arithmetic", sin(x) <= 1 + x * x), "outside exact arithmetic"),
        (identity("reversed limits", Sum(i, (i, 1, k)), k * (k + 1) / 2), "limits"),
        (
            for_all("capture", "H(y) == y", where={"a": "x"}, functions={"H(x)": ["H(x) == a"]}),
            "as a parameter",
        ),
        (for_all("untold", Ne(symbols("p", prime=True) ** 2, 16)), "undecided, not refuted"),
        (for_all("a sum of sums", "Sum(Sum(1/(i+j), (i, 1, 200)), (j, 1, 200)) < 0"), "undecided"),
        (on_instance("no answer", lambda: None), "returned None"),
        (on_instance("a crash", lambda: 1 / 0), "ZeroDivisionError"),
        (sampled("all vacuous", lambda instance: None, count=5), "cases were vacuous"),
    ],
    ids=lambda value: getattr(value, "what", ""),
)
def test_steps_that_show_nothing_fail(evidence, detail):
    result = finding(evidence)
    assert not result.passed
    assert detail in result.detail


def test_unknown_from_z3_is_a_failure(monkeypatch):
    monkeypatch.setattr(z3.Solver, "check", lambda _: z3.unknown)
    assert "z3 could not decide" in finding(for_all("rounding", floor(x) > x - 1)).detail


def test_a_refuted_sample_is_shrunk():
    result = finding(
        sampled("half is spent", lambda case: ejrm.solve(case, "mes").size >= case.alpha / Rational(2))
    )
    assert result.detail.startswith("refuted by Instance(")
    assert result.detail.count("Agent(") == 1


def test_vacuous_cases_are_counted():
    evidence = exhaustive("one good", lambda case: case.alpha == 1 or None, kind="goods", agents=1, atoms=1)
    assert finding(evidence).detail.endswith("4 cases, 2 not vacuous; largest t 1")


def test_a_failure_marks_all_that_rest_on_it():
    claims = [
        Claim("base", "", [FALSE]),
        Claim("middle", "", [TRUE], ["base"]),
        Claim("top", "", [TRUE], ["middle", "prop-3.20"]),
        Claim("apart", "", [TRUE]),
    ]
    results = {result.claim.id: (result.status, result.failed_uses) for result in run_claims(claims).results}
    assert results == {
        "prop-3.20": ("cited", ()),
        "base": ("failed", ()),
        "middle": ("failed", ("base",)),
        "top": ("failed", ("base",)),
        "apart": ("confirmed", ()),
    }


@pytest.mark.parametrize(
    ("claims", "message"),
    [
        (lambda: [Claim("a", "")], "no evidence"),
        (lambda: over_cases("", bool, list, size="", kind="symbolic"), "unknown kind of evidence"),
        (lambda: sampled("", bool, count=-5), "count: must be a whole number"),
        (lambda: [Claim("a", "", [TRUE], ["thm-3.81"])], "did you mean 'thm-3.8'"),
        (lambda: [Claim("a", "", [TRUE], ["b"]), Claim("b", "", [TRUE], ["a"])], "circle"),
        (lambda: [Claim("a", "", [TRUE]), Claim("a", "", [FALSE])], "two claims have the id"),
    ],
)
def test_bad_claims(claims, message):
    with pytest.raises(ejrm.InputError, match=message):
        run_claims(claims())


OWN_FILE = """
from proofs import Claim, as_tests, on_instance
print("noise")
CLAIMS = [Claim(name, "<script>", [on_instance("a check", lambda: True)]) for name in "ab"]
CLAIMS += [Claim("c", "A false one.", [on_instance("a check", lambda: False)])]
test_claims = as_tests(CLAIMS)
"""


def test_a_file_runs_under_reproduce(command, folder):
    (folder / "own.py").write_text(OWN_FILE)
    done = command("reproduce", "--from", "own.py", "--json", "--html", "own.html")
    statuses = [claim["status"] for claim in json.loads(done.stdout)["claims"]]
    assert (done.returncode, statuses) == (1, ["confirmed", "confirmed", "failed"])
    assert "<script" not in (folder / "own.html").read_text()
    assert command("reproduce", "--from", "own.py", "a").returncode == 0


def test_a_file_runs_under_pytest(pytester, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    pytester.makepyfile(OWN_FILE)
    pytester.runpytest_subprocess().assert_outcomes(passed=2, failed=1)


def test_a_broken_file_is_bad_input(command, folder):
    (folder / "own.py").write_text("import proofs\nproofs.Clam()\n")
    done = command("reproduce", "--from", "own.py")
    assert done.returncode == 2
    assert done.stderr.startswith("error: own.py, line 2: AttributeError")
