"""ejrm inspect, and the reading options of survey and edit."""

import json
import subprocess
from dataclasses import fields
from functools import cache

import pytest
import typer

import ejrm
from ejrm.cli.options import Reading
from ejrm.editor.storage import Storage
from ejrm.formats.ballot_table.ranges import read_ranges
from ejrm.formats.election import TableOptions
from ejrm.formats.load import Loaded
from ejrm.render.inspection import inspection, shell_word

FAMILY = (
    "{version: 3, parameters: [c], given: [c > 0], alpha: 1, goods: [a], cake: c, "
    "agents: [{goods: [a], cake: [[0, c]], count: 2}]}"
)
CITY = """A title
META
key;value
country;X
budget;10
PROJECTS
project_id;cost;name;category
a;5;Park\x1b[2J;x
b;0;Free;x
c;999999999;Gone;x
d;7;Pool;x
VOTES
voter_id;vote;weight;age
1;a,b;2;30
2;a,d;1;40
3;d;0;50
"""


@pytest.fixture
def inspect(command, folder, monkeypatch):
    monkeypatch.setattr(typer.main, "get_command", cache(typer.main.get_command))

    def run(name, text, *options):
        (folder / name).write_text(text)
        shown, done = command("inspect", name, *options), command("inspect", name, "--json", *options)
        assert (shown.returncode, done.returncode) == (0, 0), done.stderr
        assert (shown.stdout + shown.stderr).replace("\n", "").isprintable()
        found = json.loads(done.stdout)
        again = json.loads(command("inspect", name, "--json", *found["options"]).stdout)
        assert (again["voters"], again["goods"]) == (found["voters"], found["goods"])
        uses = {each["where"]: each["use"] for each in found["rows"] + found["columns"]}
        approvals = {good["name"]: good["approvals"] for good in found["goods"]}
        return found | {"text": shown.stdout, "uses": uses, "approvals": approvals}

    return run


def test_every_table_option_is_a_flag():
    assert {field.name for field in fields(TableOptions)} <= {field.name for field in fields(Reading)}


def test_a_pb_file(inspect):
    found = inspect("city.pb", CITY)
    assert (found["n"], found["alpha"], found["approvals"]) == (3, "10", {"a": 3, "d": 1})
    assert [where for where, use in found["uses"].items() if use.startswith("left out")] == [
        *(f"line {number}" for number in (1, 4, 9, 10, 16)),
        "PROJECTS column 4 'category'",
        "VOTES column 4 'age'",
    ]
    assert (found["uses"]["lines 14-15"], len(found["warnings"])) == ("ballots", 3)


def test_a_pb_file_needs_no_budget(inspect):
    found = inspect("city.pb", CITY.replace("budget;10\n", ""))
    assert (found["alpha"], found["approvals"]) == (None, {"a": 3, "b": 2, "d": 1})
    assert any("no budget" in warning for warning in found["warnings"])


def test_rankings(inspect):
    found = inspect(
        "a.soc", "Title\n# NUMBER ALTERNATIVES: 3\n2: 1,2,3\n1: 3,2,1\n0: 2,1,3\n", "--approve", "top:2"
    )
    assert (found["approvals"], found["options"]) == ({"1": 2, "2": 3, "3": 1}, ["--approve", "top:2"])
    assert (found["uses"]["lines 3-4"], found["uses"]["line 5"]) == ("ballots", "left out: count 0")


def test_cells_and_many_voters(inspect):
    agents = [{"cake": [[0, 2]], "count": 5}, *[{"cake": [[1, 3]]}] * 20]
    found = inspect("a.json", json.dumps({"cake": 4, "agents": agents}))
    assert [cell["approvals"] for cell in found["cells"]] == [5, 25, 20, 0]
    assert (len(found["voters"]), "... 9 more" in found["text"]) == (21, True)


def test_a_family_and_a_member(inspect):
    found = inspect("a.yaml", FAMILY)
    assert (found["parameters"], found["approvals"], found["cells"]) == (["c"], {"a": 2}, None)
    assert inspect("a.yaml", FAMILY, "--param", "c=3")["cells"] == [
        {"interval": ["0", "3"], "title": None, "approvals": 2}
    ]


def test_a_table(inspect):
    found = inspect("a.csv", "name,it's $a,b,c\nAnn,1,0,1\nBo,1,1,0\n", "--ignore", "c")
    assert found["approvals"] == {"it's $a": 2, "b": 1}


def test_cells_have_their_clock_times():
    city = read_ranges({0: "9:00-9:30", 1: "9:30-11:00"}, "cake")[2]
    instance = ejrm.Instance(alpha=1, cake=2, agents=[{"cake": [(0, "1/2")]}])
    cells = inspection(Loaded(instance, True, city), ())["cells"]
    assert [(cell["title"], cell["approvals"]) for cell in cells] == [("9:00-9:30", 1), ("9:30-11:00", 0)]


def test_a_shell_reads_the_words_back():
    words = ["a b", "it's $(x) `y`", "", "*", "line\nbreak\x1b[2J1'\\!", "a\xa0é"]
    line = " ".join(map(shell_word, words))
    printed = subprocess.run(["bash", "-c", f"printf '%s\\0' {line}"], capture_output=True, check=True).stdout
    assert (line.isprintable(), printed.decode().split("\0")[:-1]) == (True, words)


def test_a_survey_leaves_a_table_option_out_for_other_files(command, folder):
    (folder / "a.yaml").write_text("{alpha: 1, goods: [a], agents: [{goods: [a]}], allocation: {goods: [a]}}")
    done = command("survey", "a.yaml", "--voter-column", "1", "--header", "0", "--json")
    assert (done.returncode, done.stdout.count("--voter-column does not apply")) == (0, 2)


@pytest.mark.parametrize(
    ("text", "reading", "shown"),
    [
        (FAMILY, {"param": ["c=7"]}, "cake: 7"),
        ("{alpha: 1, goods: 2, agents: [{}]}", {"alpha": "2"}, "alpha: 2"),
    ],
)
def test_the_editor_never_overwrites_a_file_that_options_changed(folder, text, reading, shown):
    (folder / "a.yaml").write_text(text)
    storage = Storage("a.yaml", reading)
    page = storage.read()
    with pytest.raises(ejrm.InputError, match="without reading options"):
        storage.save(page["text"], page["stamp"], page["stamp"])
    assert (shown in page["text"], (folder / "a.yaml").read_text()) == (True, text)
