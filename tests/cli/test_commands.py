import json

import pytest

import ejrm
from ejrm import Bundle
from tests.helpers import FIGURE_1, two_parties

CAKE = {"goods": [], "cake": [["0", "9/10"]]}
COMMANDS = ["check", "solve", "degree", "replay", "reproduce", "example", "search", "convert", "draw"]


@pytest.fixture(autouse=True)
def files(folder):
    ejrm.save(FIGURE_1, "f.yaml")
    ejrm.save(two_parties(2), "irrational.yaml")


def test_figure_1_reads_like_a_remark(command):
    done = command("check", "f.yaml", "--rule", "mes")
    text = " ".join(done.stdout.split())
    assert (done.returncode, done.stderr) == (1, "")
    for phrase in [
        "EJR-M: violated",
        "t n / alpha = 1 * 2 / 2 = 1",
        "ann, has utility 9/10",
        "strong EJR-1: holds",
    ]:
        assert phrase in text


def test_check_json(command):
    document = json.loads(command("check", "f.yaml", "--rule", "mes", "--json").stdout)
    assert (document["allocation"], document["size"]) == (CAKE, "9/10")
    assert {name: verdict["status"] for name, verdict in document["verdicts"].items()} == {
        "ejr-m": "violated",
        "ejr-1": "holds",
        "strong-ejr-1": "holds",
    }
    assert document["verdicts"]["ejr-m"]["witness"]["utilities"] == {"ann": "9/10"}


def test_solve_json(command):
    document = json.loads(command("solve", "f.yaml", "--rule", "pav", "--all", "--json").stdout)
    first, second = ({**CAKE, "goods": [good]} for good in ("g1", "g2"))
    expected = {"rule": "pav", "allocation": first, "size": "19/10", "exact": True, "gap": "0"}
    expected |= {"utilities": {"ann": "19/10", "2": "9/10"}, "allocations": [first, second]}
    assert {key: document[key] for key in expected} == expected


def test_degree_json(command):
    worst = command("degree", "f.yaml", "--allocation", "g2", "--t", "0.5", "--json")
    assert json.loads(worst.stdout) == {"t": "1/2", "average": "0", "group": {"ann": 1}, "warnings": []}
    curve = json.loads(command("degree", "f.yaml", "--rule", "mes", "--json").stdout)
    assert [(step["t"], step["average"]) for step in curve["steps"]] == [("1", "9/10")]


def test_a_rounded_optimum_says_so(command):
    solved = json.loads(
        command("solve", "irrational.yaml", "--rule", "pav", "--gap", "1e-8", "--json").stdout
    )
    assert (solved["exact"], set(solved["enclosure"])) == (False, {"1", "2"})
    assert "0.87910274551131652192" in command("solve", "irrational.yaml", "--rule", "pav").stdout
    assert "about the true optimum" in " ".join(
        command("check", "irrational.yaml", "--rule", "pav").stdout.split()
    )
    degree = command("degree", "irrational.yaml", "--rule", "pav", "--t", "1/3", "--json")
    assert json.loads(degree.stdout)["exact"] is False


@pytest.mark.parametrize(
    ("rule", "phrase"), [("mes", "at price 1/2; ann pays 9/20"), ("greedy-ejr-m", "t = 1")]
)
def test_explain_and_replay(command, folder, rule, phrase):
    assert phrase in command("solve", "f.yaml", "--rule", rule, "--explain").stdout
    run = json.loads(command("solve", "f.yaml", "--rule", rule, "--explain", "--json").stdout)
    for steps, code in [(run["steps"], 0), (run["steps"][:-1], 1)]:
        (folder / "run.json").write_text(json.dumps(steps))
        assert command("replay", "f.yaml", "run.json", "--rule", rule).returncode == code


def test_sources_of_the_allocation(command, folder):
    ejrm.save(FIGURE_1.replace(allocation=Bundle(["g1", "g2"])), "own.json")
    (folder / "chosen.txt").write_text("g1\ng2\n")
    for arguments in (
        ["own.json"],
        ["f.yaml", "--allocation", "own.json"],
        ["f.yaml", "--allocation", "chosen.txt"],
    ):
        assert command("check", *arguments).returncode == 0
    assert command("check", "own.json", "--allocation", "g1, [0, 0.9]").returncode == 1


@pytest.mark.parametrize(
    "arguments",
    [
        "check --rule mes",
        "check --allocation g1",
        "solve --rule pav",
        "solve --rule mes --all",
        "degree --rule mes",
    ],
)
def test_a_time_limit_exits_3_with_json(command, arguments):
    done = command(*arguments.split(), "f.yaml", "--time-limit", 0, "--json")
    assert done.returncode == 3
    assert json.loads(done.stdout)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("check f.yaml --allocation g3", "--allocation, goods: unknown good 'g3'"),
        ("check f.yaml --allocation [0.5,0.2]", "is reversed"),
        ("check f.yaml --allocation [0,1]", "outside the cake"),
        ("check f.yaml --allocation g1,g2,[0,0.1]", "more than alpha"),
        ("check f.yaml --rule mes --alpha 3", "f.yaml: --alpha: 3 is more than the whole resource"),
        ("check f.yaml --rule mes --alpha 0", "--alpha: must be positive"),
        ("check f.yaml", "pass --allocation or --rule"),
        ("check f.yaml --rule mes --allocation g1", "not both"),
        ("check f.yaml --rule greedy-ejrm", "did you mean 'greedy-ejr-m'"),
        ("check f.yaml --rule mes --axiom strong-ejr", "did you mean 'strong-ejr-1'"),
        ("check f.yaml --allocation g1 --all", "--all needs --rule"),
        ("check f.yaml --rule mes --time-limit nan", "a time limit is a number"),
        ("check f.yaml --rule mes --html nowhere/a.html", "cannot be written"),
        ("check missing.yaml --rule mes", "missing.yaml: cannot be read"),
        ("check . --rule mes", "cannot be read"),
        ("solve f.yaml --rule mes --divisible g9", "unknown good 'g9'"),
        ("solve f.yaml --rule mes --tie-break reverse", "did you mean 'reversed'"),
        ("solve f.yaml --rule pav --gap 0", "gap: must be positive"),
        ("degree f.yaml --rule mes --t 0", "--t: must be positive"),
        ("convert f.yaml out.cat", "the cake would be lost"),
        ("draw f.yaml -o out.png", ".svg or .tex"),
        ("example figure1x", "did you mean 'figure-1'"),
        ("example prop-3.2 --param beta=1", "beta"),
        ("example thm-4.7 --param t=1e9", "the limit is"),
        ("example thm-4.7 --param s=2", "unknown parameter 's'"),
        ("reproduce thm-3.80", "did you mean 'thm-3.8'"),
        ("reproduce --from missing.py", "no such file"),
        ("search --axiom ejr-m", "give --rule"),
        ("search --rule mes --axiom jr --kind cake", "only without cake"),
    ],
)
def test_bad_input_gets_one_message(command, folder, arguments, message):
    before = set(folder.iterdir())
    done = command(*arguments.split())
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (2, "", 1)
    assert message in done.stderr
    assert set(folder.iterdir()) == before


def test_a_fault_of_ours_is_not_mistaken_for_a_verdict(command, monkeypatch):
    monkeypatch.setattr("ejrm.definitions.axiom.Axiom.is_refuted_by", lambda *_, **__: False)
    done = command("check", "f.yaml", "--rule", "mes")
    assert (done.returncode, done.stdout) == (70, "")
    assert "failed its literal re-check" in done.stderr


@pytest.mark.parametrize("name", COMMANDS)
def test_help_has_examples(command, name):
    assert f"  ejrm {name} " in command(name, "--help").stdout.partition("Example")[2]


def test_every_example_is_an_instance_file(command):
    names = [example["name"] for example in json.loads(command("example", "--json").stdout)["examples"]]
    assert {"figure-1", "thm-4.7", "empty-core", "pav-not-core"} <= set(names)
    for name in names:
        assert command("example", name, "-o", "example.yaml").returncode == 0
        assert ejrm.load("example.yaml").to_dict() == json.loads(command("example", name, "--json").stdout)


def test_reproduce_runs_just_the_named_claim(command):
    done = command("reproduce", "Prop. 3.1", "--json")
    (claim,) = json.loads(done.stdout)["claims"]
    assert (done.returncode, claim["id"], claim["status"]) == (0, "prop-3.2", "confirmed")
    assert {evidence["kind"] for evidence in claim["evidence"]} == {"symbolic", "instance"}


def test_search_writes_a_find_that_check_confirms(command):
    assert (
        command("search", "--rule", "pav", "--axiom", "ejr-m", "--cases", 2000, "-o", "found.yaml").returncode
        == 1
    )
    assert command("check", "found.yaml", "--axiom", "ejr-m").returncode == 1
    nothing = command("search", "--assume", "ejr-m", "--axiom", "ejr-1", "--cases", 100)
    assert nothing.returncode == 0
    assert "not a proof" in nothing.stdout
    assert "Tried 100 cases" in nothing.stdout
