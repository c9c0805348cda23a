"""--from and --method."""

import json
import sys

import pytest

import ejrm
from tests.helpers import FIGURE_1, run_ejrm
from tests.locations import ROOT

OWN_DEFINITIONS = (ROOT / "tests/own_definitions.py").read_text("utf-8")
ASKED = ["--from", "mine.py", "--rule", "first-good", "--axiom", "ejr-third"]


@pytest.fixture(autouse=True)
def files(folder):
    ejrm.save(FIGURE_1, "f.yaml")
    ejrm.save(ejrm.Instance(alpha=2, goods=3, agents=[ejrm.Agent(["g2"]), ejrm.Agent(["g3"])]), "goods.yaml")
    (folder / "mine.py").write_text(OWN_DEFINITIONS)


def answer(command, *arguments):
    return json.loads(command(*arguments, "--json").stdout)


def test_check_has_the_witness_in_text_json_html_and_picture(command, folder):
    assert answer(command, "check", "f.yaml", *ASKED)["verdicts"]["ejr-third"]["witness"]["group"] == {"2": 1}
    done = command("check", "f.yaml", *ASKED, "--html", "a.html")
    assert done.returncode == 1
    assert "first-good gives {g1}" in done.stdout
    assert "The marked group violates ejr-third" in (folder / "a.html").read_text("utf-8")
    assert "The marked group violates ejr-third" in command("draw", "f.yaml", *ASKED, "-o", "-").stdout


def test_the_audit_of_a_city(command, folder):
    (folder / "t.pb").write_text(
        "META\nkey;value\nvote_type;approval\nbudget;6\nPROJECTS\nproject_id;cost\n1;2\n2;3\n"
        "VOTES\nvoter_id;vote\n1;1\n2;2\n"
    )
    done = command("check", "t.pb", *ASKED, "--html", "a.html")
    assert done.returncode == 1
    assert "first-good" in done.stdout
    assert "ejr-third" in (folder / "a.html").read_text("utf-8")


def test_solve_degree_and_satisfy(command):
    ties = answer(command, "solve", "f.yaml", *ASKED[:4], "--all")["allocations"]
    assert [tie["goods"] for tie in ties] == [["g1"], ["g2"]]
    assert answer(command, "degree", "f.yaml", *ASKED[:4], "--t", "1")["average"] == "0"
    found = answer(command, "satisfy", "goods.yaml", *ASKED[:2], *ASKED[4:])
    assert found["allocation"]["goods"] == ["g2", "g3"]


def test_a_search_gives_one_shrunk_find_on_any_number_of_processes(command):
    arguments = ["search", "--from", "mine.py", "--rule", "mes", "--axiom", "ejr-third", "--cases", "2000"]
    result = answer(command, *arguments)
    assert result["verdict"]["witness"]["group"]
    assert len(result["instance"]["agents"]) <= 2
    assert answer(command, *arguments, "--jobs", "2") == result


@pytest.mark.parametrize(
    ("arguments", "code"),
    [
        ("--rule first-good --axiom jr", 1),
        ("--assume ejr-third --axiom cake-ejr", 1),
        ("--assume ejr-third --axiom ejr-1", 0),
        ("--satisfy ejr-third --kind goods", 1),
    ],
)
def test_each_role_in_a_search(command, arguments, code):
    assert command("search", "--from", "mine.py", "--cases", "200", *arguments.split()).returncode == code


def test_a_survey_gives_each_rule_the_settings_that_it_takes(command):
    options = ["--rule", "mes", "--tie-break", "reversed", "--completion", "add1", "--jobs", "2"]
    rows = answer(command, "survey", "goods.yaml", "f.yaml", *ASKED, *options)["rows"]
    assert [(row["rule"], row["completion"], row["verdicts"]["ejr-third"]) for row in rows] == 2 * [
        ("first-good", None, "violated"),
        ("mes", "add1", "holds"),
    ]


@pytest.mark.parametrize(
    "arguments", [("check", "f.yaml", "--time-limit", "60"), ("survey", "f.yaml", "goods.yaml")]
)
def test_the_file_runs_once_and_its_output_stays_out_of_the_json(folder, arguments):
    (folder / "mine.py").write_text(f"{OWN_DEFINITIONS}\nimport os\nos.write(1, b'loaded')")
    done = run_ejrm(*arguments, *ASKED, "--from", "./mine.py", "--json")
    assert "warnings" in json.loads(done.stdout)
    assert done.stderr.count("loaded") == 1
    assert "choosing" in done.stderr


def test_neighbours_can_be_imported_and_nothing_is_left_behind(command, folder, monkeypatch):
    monkeypatch.setattr(sys, "dont_write_bytecode", False)
    (folder / "lib").mkdir()
    (folder / "lib/neighbour.py").write_text(OWN_DEFINITIONS)
    (folder / "lib/this.py").write_text("raise SystemExit")
    (folder / "lib/main.py").write_text("import this\nfrom neighbour import *")
    path = list(sys.path)
    assert command("survey", "f.yaml", "--from", "lib/main.py", *ASKED[2:]).returncode == 1
    assert (sys.path, sys.dont_write_bytecode, "neighbour" in sys.modules) == (path, False, False)
    assert not list(folder.rglob("__pycache__"))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (None, "b.py: cannot be read"),
        ("\ndef f(:", "b.py, line 2: SyntaxError"),
        ("\0", "b.py: "),
        ("\n\n1 / 0", "b.py, line 3: ZeroDivisionError"),
        ("raise SystemExit(0)", "b.py, line 1: SystemExit"),
        ("x = 1", "b.py: it defines no"),
        (
            "import ejrm\nx = ejrm.rule('first-good')(len)",
            "b.py: a second rule is named first-good; the first is in mine.py",
        ),
        ("import ejrm\nx = [ejrm.axiom('a')(len) for _ in 'ab']", "b.py: a second axiom is named a"),
        ("import ejrm\nx = ejrm.rule('mes')(len)", "b.py, line 2: 'mes' is the name of a built-in"),
        ("import ejrm\nx = ejrm.rule('own')(len)", "b.py: the rule 'own' needs another name"),
        (
            "import ejrm\nx = ejrm.rule('idle')(len)",
            "b.py: --from has no effect, as no option names what it defines: idle",
        ),
    ],
)
def test_a_bad_file_gets_one_message(command, folder, text, message):
    if text:
        (folder / "b.py").write_text(text)
    done = command("check", "f.yaml", *ASKED, "--from", "b.py")
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (2, "", 1)
    assert message in done.stderr


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("check f.yaml --rule mes --axiom ejr-thirt", "did you mean 'ejr-third'"),
        ("check f.yaml --rule mes --axiom broken", "mine.py, line 21: the axiom broken"),
        ("check f.yaml --rule mes --axiom all", "--from has no effect"),
        ("search --rule mes --axiom jr", "--from has no effect"),
        ("survey f.yaml", "--from has no effect"),
        ("solve f.yaml --rule first-good --explain", "this rule is a function"),
        ("solve f.yaml --rule first-good --gap 1", "--gap is for"),
        ("survey f.yaml --rule first-good --tie-break listed", "--tie-break has no effect"),
    ],
)
def test_refusals(command, arguments, message):
    done = command(*arguments.split(), "--from", "mine.py")
    assert (done.returncode, done.stdout) == (2, "")
    assert message in done.stderr


@pytest.mark.parametrize("start", ["check", "solve", "degree --t 1", "draw -o a.svg", "survey"])
def test_the_method_definition_calls_no_engine(command, monkeypatch, start):
    arguments = [*start.split(), "f.yaml", "--rule", "mes"]
    code = command(*arguments).returncode
    assert command(*arguments, "--method", "quick").returncode == 2
    monkeypatch.setattr("ejrm.engines.mes.run.run", None)
    assert command(*arguments, "--method", "definition").returncode == code != command(*arguments).returncode


def test_help_lists_the_names_of_the_records(command):
    text = "".join(command("check", "--help").stdout.split())
    assert "core,fjr,pareto,priceable,ejr-beta:B" in text
    assert "greedy-ejr-m,mes,pav" in text
