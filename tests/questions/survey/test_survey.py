"""ejrm survey."""

import csv
import json
import multiprocessing
import os
import time

import pytest

import ejrm
from ejrm.questions.survey import one_file as survey_file
from tests.locations import DATA

TOWN = """alpha: 2
goods: [a, b, c]
agents: [{goods: [a, b], count: 3}, {goods: [c], count: 3}]
"""
UNFAIR, FAIR = TOWN + "allocation: {goods: [a, b]}", TOWN + "allocation: {goods: [a, c]}"
CAKE = "alpha: 1\ncake: 1\nagents: [{cake: [[0, 1]]}, {}]\nallocation: {cake: [[0, 1]]}"
PB = "META\nkey;value\nvote_type;{}\nPROJECTS\nproject_id;cost\n1;1\n2;1\nVOTES\nvoter_id;vote\n1;1,2\n2;2\n"
forking = pytest.mark.skipif(multiprocessing.get_start_method() != "fork", reason="patches must be inherited")


@pytest.fixture
def votes(folder):
    (folder / "v" / "deep").mkdir(parents=True)
    files = {"b.yaml": UNFAIR, "a.yaml": FAIR, "deep/cake.yml": CAKE, "c.json": "{", "x.txt": "", ".h.pb": ""}
    for name, text in files.items():
        (folder / "v" / name).write_text(text)
    return folder / "v"


def surveyed(command, *arguments):
    return json.loads(command("survey", *arguments, "--json").stdout)


def test_rows_are_sorted_and_agree_with_check(command, votes):
    document = surveyed(command, "v", "v/a.yaml", "--rule", "official,mes", "--rule", "own")
    files = ["v/a.yaml", "v/b.yaml", "v/c.json", "v/deep/cake.yml"]
    rows = document["rows"]
    assert [(row["file"], row["rule"]) for row in rows] == [(f, r) for f in files for r in (None, "mes")]
    for row in rows:
        if row["file"] == "v/c.json":
            assert row["error"]
            assert row["verdicts"] == {}
            continue
        instance = ejrm.load(row["file"])
        bundle = ejrm.solve(instance, "mes").allocation if row["rule"] else instance.allocation
        assert row["verdicts"] == {a: v.status for a, v in ejrm.check_all(instance, bundle).verdicts.items()}
        assert row["voters_with_nothing"] == sum(a.count for a in instance.agents if not a.utility(bundle))
    counts = {"holds": 2, "violated": 1, "undecided": 0, "errors": 1}
    assert document["summary"][0] == {"rule": None, "axiom": "ejr-m", **counts}
    assert document == surveyed(command, "v", "--rule", "own,mes", "--jobs", 3)


@pytest.mark.parametrize(
    ("arguments", "code"),
    [
        ("v/a.yaml", 0),
        ("v", 1),
        ("v/a.yaml v/c.json", 2),
        ("v/a.yaml --rule mes --time-limit 0", 3),
        ("v/a.yaml lost.pb --rule mes --time-limit 0", 2),
    ],
)
def test_exit_codes(command, votes, arguments, code):
    assert command("survey", *arguments.split()).returncode == code


@pytest.mark.parametrize(
    "arguments",
    [
        *("--rule nope", "--axiom nope", "--alpha x", "--approve x", "--complete", "--time-limit -1", "-"),
        *("--rule pav --completion add1", "--rule mes --completion x", "-o no/out.csv", "-o v/c.json"),
    ],
)
def test_bad_usage_is_one_message(command, votes, arguments):
    done = command("survey", "v", *arguments.split())
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (2, "", 1)
    assert (votes / "c.json").read_text() == "{"


def test_an_axiom_that_does_not_apply_leaves_the_others(command, votes):
    document = surveyed(command, "v/deep", "--axiom", "jr,ejr-m")
    (row,) = document["rows"]
    assert row["verdicts"] == {"ejr-m": "holds"}
    assert "without cake" in row["error"]
    assert [line["errors"] for line in document["summary"]] == [1, 0]


def test_approve_is_only_for_the_files_that_need_it(command, folder):
    (folder / "a.pb").write_text(PB.format("approval"))
    (folder / "b.pb").write_text(PB.format("ordinal"))
    (folder / "c.yaml").write_text(TOWN)
    rows = surveyed(command, ".", "--alpha", 1, "--rule", "mes", "--approve", "top:1")["rows"]
    assert [row["error"] for row in rows] == [None] * 3
    assert [any("left out" in text for text in row["warnings"]) for row in rows] == [True, False, True]
    rows = surveyed(command, ".", "--alpha", 1, "--rule", "mes", "--approve", "points:1")["rows"]
    assert [row["error"] and "points column" in row["error"] for row in rows] == [None, True, None]


def test_a_completion_goes_to_the_rules_that_take_it(command, votes):
    rows = surveyed(command, "v/a.yaml", "--rule", "own,mes,pav", "--completion", "add1")["rows"]
    assert [(row["completion"], row["error"]) for row in rows] == [(None, None), ("add1", None), (None, None)]


def test_names_stay_text_and_a_survey_can_be_repeated(command, folder):
    (folder / "=1+1\x1b[2J.yaml").write_text(UNFAIR)
    assert "\x1b" not in "".join(vars(command("survey", "."))[key] for key in ("stdout", "stderr"))
    for _ in range(2):
        assert command("survey", ".", "-o", "out.csv").returncode == 1
        (row,) = csv.DictReader((folder / "out.csv").read_text().splitlines())
        assert (row["file"], row["ejr-m"]) == ("'=1+1\\x1b[2J.yaml", "violated")
        assert row["share_with_nothing"] == "0.500000"


@forking
@pytest.mark.parametrize(("fault", "status"), [(time.sleep, "undecided"), (os._exit, "error")])
def test_finished_rows_survive_a_stuck_or_dead_worker(command, votes, monkeypatch, fault, status):
    real = survey_file.check_rule

    def faulty(instance, *arguments, **options):
        return real(instance, *arguments, **options) if instance.cake else fault(100)

    monkeypatch.setattr(survey_file, "check_rule", faulty)
    rows = surveyed(command, "v/b.yaml", "v/deep", "--rule", "own,greedy-ejr-m", "--time-limit", 2)["rows"]
    assert [row["status"] for row in rows] == ["violated", status, "holds", "holds"]
    assert (rows[1]["voters"], rows[1]["spent"]) == (6, None)


@pytest.mark.slow
def test_a_cluster_elsewhere_gives_the_same_rows(command, votes, monkeypatch):
    distributed = pytest.importorskip("distributed")
    options = {"host": "127.0.0.1", "scheduler_port": 0, "dashboard_address": None, "threads_per_worker": 2}
    with distributed.LocalCluster(n_workers=1, **options) as cluster:
        monkeypatch.chdir(votes)  # The worker stays behind, so these paths mean nothing to it.
        paths = ("b.yaml", "c.json", "lost.pb")
        assert surveyed(command, *paths, "--scheduler", cluster.scheduler_address) == surveyed(
            command, *paths
        )


@pytest.mark.skipif(not (DATA / "official.jsonl").exists(), reason="needs the public data")
def test_official_outcomes(command):
    cases = [json.loads(line) for line in (DATA / "official.jsonl").read_text().splitlines()]
    rows = surveyed(command, *(DATA / "pabulib" / case["file"] for case in cases), "--jobs", 2)["rows"]
    assert [row["verdicts"] for row in rows] == [
        {axiom: "holds" if holds else "violated" for axiom, holds in case["holds"].items()} for case in cases
    ]


def test_a_survey_asks_what_check_asks_where_all_projects_are_cake(command, folder):
    projects = "project_id;cost;selected\na;100;1\nb;100;1\nc;100;0"
    (folder / "k.pb").write_text(
        f"META\nkey;value\nbudget;200\nPROJECTS\n{projects}\nVOTES\nvoter_id;vote\n1;a,c\n2;b,c\n"
    )
    done = command("survey", "k.pb", "--divisible", "all", "--json")
    assert json.loads(done.stdout)["rows"][0]["verdicts"] == {"ejr-m": "holds", "ejr+": "violated"}
