"""Only a theorem that Coq has checked, for the statement and from the allowed axioms, proves a claim."""

import json
import re
from dataclasses import replace
from pathlib import Path

import pytest

from proofs import paper_claims
from proofs.formal import cache
from proofs.formal.audit import audit
from proofs.formal.build import Build, build
from proofs.formal.evidence import formal_parts
from proofs.formal.sources import Sources
from tests.helpers import needs_coq

SHIPPED = Sources.shipped()
COVERAGE = SHIPPED.coverage()
STATED = "Definition truth := 1 + 1 = 2.\nDefinition lie := 1 + 1 = 3.\n"
HONEST = "From Ejrm Require Import Statements.\nTheorem truth_proof : truth.\nProof. reflexivity. Qed.\n"
CHEATS = {
    "no theorem": ("", "no file has"),
    "no proof": ("Theorem lie_proof : lie.\nProof. reflexivity. Qed.", "does not compile"),
    "admitted": ("Theorem lie_proof : lie.\nAdmitted.", "not allowed: .*lie_proof"),
    "a hypothesis": ("Theorem lie_proof : False -> lie.\nProof. tauto. Qed.", "does not prove"),
    "another statement": (
        "Definition lie := True.\nTheorem lie_proof : lie.\nProof. exact I. Qed.",
        "does not prove",
    ),
    "a comment": ("(*\nTheorem lie_proof : lie. *)", "does not prove"),
    "an axiom with an allowed name": (
        "Module Classical_Prop. Axiom classic : lie. End Classical_Prop.\nExport Classical_Prop.\n"
        "Theorem lie_proof : lie.\nProof. exact classic. Qed.",
        "not allowed: .*classic",
    ),
    "an endless loop": (
        "Unset Guard Checking.\nFixpoint loop (n : nat) : lie := loop n.\nSet Guard Checking.\n"
        "Theorem lie_proof : lie.\nProof. exact (loop 0). Qed.",
        "not allowed: .*loop",
    ),
}


@pytest.fixture
def own_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("EJRM_CACHE", str(tmp_path / "cache"))


def test_every_statement_has_a_claim_and_a_proof():
    covered = {name for coverage in COVERAGE.values() for name in coverage.statements}
    stated = set(re.findall(r"^Definition (\w+) :=", SHIPPED.texts["Statements"], re.M))
    assert covered == stated
    assert COVERAGE.keys() <= {claim.id for claim in paper_claims()}
    for name in stated:
        assert SHIPPED.module_proving(name), name
        assert SHIPPED.statement(name).count("Definition") == 1


def test_a_claims_words_stand_right_above_its_statement():
    text, claims = SHIPPED.texts["Statements"], {claim.id: claim for claim in paper_claims()}
    assert len(re.findall(r"^\(\* (Claim|Part)", text, re.M)) == len(COVERAGE)
    for name, (statements, _, words) in COVERAGE.items():
        assert re.search(r"^Definition (\w+)", text[text.index(f" {name}, by ") :], re.M)[1] == statements[0]
        assert not words or claims[name].statement == words
        assert not re.search("NP-hard|polynomial|paper", words)


def test_a_claim_of_the_paper_with_other_words_is_not_proved():
    theorem = next(claim for claim in paper_claims() if claim.id == "thm-4.8")
    for change in ({}, {"statement": theorem.statement.replace("t - 1", "t")}, {"title": "PAV gives t"}):
        paper, whole = [replace(theorem, **change)], not change
        assert formal_parts(paper, paper, run=False, jobs=1, announce=print)["thm-4.8"].whole == whole


def test_the_statements_rest_on_the_definitions_alone():
    assert SHIPPED.with_needs(["Statements"]) == {"Statements": ["Definitions"], "Definitions": []}
    for module, text in SHIPPED.texts.items():
        assert not re.search(r"\b(Admitted|admit|Axiom|Parameter|Conjecture|Unset|Load)\b", text), module


def test_without_the_flag_nothing_is_proved(command):
    (claim,) = json.loads(command("reproduce", "prop-3.10", "--json").stdout)["claims"]
    assert (claim["strength"], claim["formal"]["run"]) == ("computed", False)
    assert "formal" not in [evidence["kind"] for evidence in claim["evidence"]]
    assert (
        "\nNot run: the Coq proof of 1 claim. Use --formal, with Coq 8.16 (apt install coq).\n"
        in command("reproduce", "prop-3.10").stdout
    )


def test_without_coq_the_flag_says_how_to_install_it(command, monkeypatch):
    monkeypatch.setenv("PATH", "")
    done = command("reproduce", "--formal")
    assert done.returncode == 2
    assert "apt install coq" in " ".join(done.stderr.split())


def test_a_claim_cannot_borrow_a_proof_by_its_id():
    theorem = next(claim for claim in paper_claims() if claim.id == "thm-3.8")
    claims = [replace(theorem, statement="MES satisfies EJR-M."), replace(theorem, id="paper/thm-3.8")]
    assert list(formal_parts(claims, paper_claims(), run=False, jobs=1, announce=print)) == ["paper/thm-3.8"]


@needs_coq
@pytest.mark.formal
@pytest.mark.parametrize("cheat", CHEATS)
def test_a_false_statement_is_never_proved(own_cache, cheat):
    text, message = CHEATS[cheat]
    texts = {
        "Statements": STATED,
        "Honest": HONEST,
        "Cheat": f"From Ejrm Require Import Statements.\n{text}\n",
    }
    faults = audit(build(sources=Sources(texts)), ["truth", "lie"])
    assert faults["truth"] is None
    assert re.search(message, faults["lie"])


@needs_coq
@pytest.mark.formal
def test_the_text_that_is_shown_is_the_one_that_is_checked(own_cache):
    stated = f"(* Once:\nDefinition truth := 1 + 1 = 3.\n*)\n{STATED}"
    (fault,) = audit(build(sources=Sources({"Statements": stated, "Honest": HONEST})), ["truth"]).values()
    assert "does not prove" in fault


@needs_coq
@pytest.mark.formal
def test_the_cache_follows_the_content(own_cache, monkeypatch):
    compiled, run_coq = [], Build.run_coq
    monkeypatch.setattr(Build, "run_coq", lambda *call: compiled.append(call[1]) or run_coq(*call))

    def rebuilt(stated):
        compiled.clear()
        return build(sources=Sources({"Statements": stated, "Honest": HONEST})).faults, compiled

    assert rebuilt(STATED) == ({}, ["Statements", "Honest"])
    assert rebuilt(STATED) == ({}, [])
    assert "Honest" in rebuilt(STATED.replace("= 2", "= 4"))[0]
    for entry in cache.cache_folder().iterdir():
        entry.write_bytes(entry.read_bytes()[:-9])
    assert rebuilt(STATED) == ({}, ["Statements", "Honest"])


@needs_coq
@pytest.mark.formal
def test_a_compiled_theorem_proves_its_claim_and_is_shown_beside_it(command, folder):
    done = command("reproduce", "--formal", "cor-3.5", "ex-3.9", "--json", "--html", "page.html")
    claims = json.loads(done.stdout)["claims"]
    assert [claim["strength"] for claim in claims] == ["proved", "computed"]
    assert [claim["evidence"][0]["kind"] for claim in claims] == ["formal", "formal"]
    page = (folder / "page.html").read_text("utf-8")
    assert "valid I -&gt; EJR_M I A -&gt; EJR_1 I A." in page
    assert ">Open Scope R_scope.\n" in page


@needs_coq
@pytest.mark.formal
def test_a_statement_that_no_longer_follows_is_not_proved(command, own_cache, monkeypatch):
    stated = SHIPPED.texts["Statements"].replace("EJR_M I A -> EJR_1 I A.", "EJR_1 I A -> EJR_M I A.")
    monkeypatch.setattr(Sources, "shipped", lambda: Sources({**SHIPPED.texts, "Statements": stated}))
    done = command("reproduce", "--formal", "cor-3.5", "--json")
    (claim,) = json.loads(done.stdout)["claims"]
    assert (done.returncode, claim["status"], claim["strength"]) == (1, "confirmed", "tested")


MOCK = """#!/bin/sh
echo "${0##*/} $*|$PWD|$COQPATH$ROCQPATH" >> "$CALLS"
for last; do :; done
case $last in
  -print-version) echo 9.2 5.3.0 ;;
  Killed.v) kill -9 $$ ;;
  *) echo compiled > "${last}o" ;;
esac
"""


@pytest.fixture
def mock_coq(folder, monkeypatch, own_cache):
    """Puts mocks at the given paths, and gives the file in which they record their calls."""

    def install(*paths):
        for path in paths:
            (folder / path).parent.mkdir(exist_ok=True)
            (folder / path).write_text(MOCK)
            (folder / path).chmod(0o755)
        return folder / "calls"

    monkeypatch.setenv("PATH", f".::relative:{folder / 'bin'}")
    for name in ("CALLS", "COQPATH", "ROCQPATH"):
        monkeypatch.setenv(name, str(folder / "calls"))
    return install


@pytest.mark.parametrize(
    ("programs", "used"),
    [
        (["bin/rocq"], "rocq compile"),
        (["bin/rocq", "bin/coqc"], "coqc"),
        (["bin/rocq", "coqc", "relative/coqc"], "rocq compile"),
    ],
)
def test_the_compiler_is_found_and_runs_in_a_folder_of_its_own(mock_coq, programs, used):
    calls = mock_coq(*programs)
    made = build(sources=Sources({"Statements": STATED}))
    assert (made.version, made.faults) == ("9.2 5.3.0", {})
    assert calls.read_text().splitlines() == [
        f"{used} {arguments}|{made.folder.resolve()}|"
        for arguments in ("-print-version", "-q -noglob -Q . Ejrm Statements.v")
    ]


def test_a_killed_compiler_fails_no_claim(mock_coq):
    mock_coq("bin/coqc")
    with pytest.raises(RuntimeError, match="signal 9"):
        build(sources=Sources({"Killed": STATED}))


def test_the_cache_is_not_in_the_working_folder(folder, monkeypatch):
    monkeypatch.delenv("EJRM_CACHE", raising=False)
    monkeypatch.setattr(cache, "user_cache_path", lambda name: Path("relative") / name)
    cache.keep("key", b"compiled")
    assert (cache.recall("key"), list(folder.iterdir())) == (None, [])
