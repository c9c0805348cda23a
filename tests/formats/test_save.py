import json
import tracemalloc

import pytest
from hypothesis import given
from hypothesis import strategies as st
from sympy import Rational

import ejrm
from ejrm import Agent, Bundle, Instance
from ejrm.explore.strategies import instances
from ejrm.formats import pabulib_writer
from ejrm.model import limits
from tests.helpers import FIGURE_1, allocated, ballots

AWKWARD = [
    "no",
    "007",
    "null",
    "~",
    "1e3",
    "a, b",
    "a;b",
    '"',
    " a",
    "#",
    "=1+1",
    "name",
    "0..1",
    "VOTES",
    "a\nb",
]
names = st.sampled_from(AWKWARD) | st.text(min_size=1, max_size=4).filter(str.strip)


def renamed(instance, labels):
    goods = dict(zip(instance.goods, labels))
    agents = [
        Agent([goods[good] for good in agent.goods], agent.cake, name=label, count=agent.count)
        for agent, label in zip(instance.agents, labels)
    ]
    return instance.replace(goods=list(goods.values()), agents=agents)


labels = st.lists(names, min_size=5, max_size=5, unique_by=lambda name: Agent(name=name).name)


@pytest.mark.parametrize("ending", ["yaml", "json"])
@given(case=allocated(), labels=labels)
def test_instance_files_keep_everything(tmp_path, ending, case, labels):
    for instance in (case[0].replace(allocation=case[1]), renamed(case[0], labels)):
        ejrm.save(instance, tmp_path / f"a.{ending}")
        assert ejrm.load(tmp_path / f"a.{ending}") == instance


@pytest.mark.parametrize(("ending", "kind"), [("pb", "goods"), ("cat", "goods"), ("csv", None)])
@given(data=st.data())
def test_ballot_files_keep_the_election_or_are_refused(tmp_path, ending, kind, data):
    plain, path = data.draw(instances(kind)), tmp_path / f"a.{ending}"
    for instance in (plain, renamed(plain, data.draw(labels))):
        refusal = ""
        try:
            ejrm.save(instance, path)
        except ejrm.InputError as error:
            refusal = str(error)
        if refusal:
            assert instance is not plain
            assert "a name would be lost" in refusal
            continue
        copy = ejrm.load(path, alpha=instance.alpha if ending == "csv" else None)
        assert (copy.alpha, copy.goods, copy.cake) == (instance.alpha, instance.goods, instance.cake)
        assert ballots(copy) == ballots(instance)


@given(instance=instances("goods"))
def test_abc_files_keep_the_election(tmp_path, instance):
    instance = renamed(instance, "01234").replace(alpha=max(1, int(instance.alpha)))
    ejrm.save(instance, tmp_path / "a.abc.yaml")
    copy = ejrm.load(tmp_path / "a.abc.yaml")
    assert (copy.alpha, copy.goods, ballots(copy)) == (instance.alpha, instance.goods, ballots(instance))


GOODS = Instance(alpha="3/2", goods=2, agents=[Agent(["g1"])])


@pytest.mark.parametrize(
    ("instance", "name", "reason"),
    [
        (FIGURE_1, "a.cat", "the cake would be lost"),
        (FIGURE_1, "a.pb", "the cake would be lost"),
        (GOODS, "a.abc.yaml", "alpha = 3/2 would be lost"),
        (GOODS.replace(allocation=Bundle()), "a.csv", "the allocation would be lost"),
        (GOODS.replace(agents=[Agent(count=10**12)]), "a.pb", "a line for each voter"),
        (GOODS.replace(goods=["g1", "None"]), "a.pb", "'None' as a project_id; rename"),
        *((GOODS, f"a.{kind}", "read, but not written") for kind in ("soc", "soi", "toc", "toi", "xlsx")),
        (GOODS, "a.docx", "names no format"),
    ],
)
def test_a_loss_is_refused_and_the_old_file_stays(tmp_path, instance, name, reason):
    (tmp_path / name).write_text("old")
    with pytest.raises(ejrm.InputError, match=reason):
        ejrm.save(instance, tmp_path / name)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


@pytest.mark.parametrize(
    ("fault", "raised"), [(KeyboardInterrupt, KeyboardInterrupt), (OSError, ejrm.InputError)]
)
def test_a_write_that_breaks_off_leaves_the_old_file(tmp_path, monkeypatch, fault, raised):
    def half(*_):
        yield "META\n" * 10_000
        raise fault

    (tmp_path / "a.pb").write_text("old")
    monkeypatch.setattr(pabulib_writer, "pieces", half)
    with pytest.raises(raised):
        ejrm.save(GOODS, tmp_path / "a.pb")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_a_pb_file_needs_a_budget(command, folder):
    (folder / "a.cat").write_text("2: {1, 2}")
    done = command("convert", "a.cat", "a.pb")
    assert (done.returncode, "pass --alpha" in done.stderr, (folder / "a.pb").exists()) == (2, True, False)


@pytest.mark.parametrize(
    ("alpha", "budget"), [(10, "10"), ("1/2", "0.5"), ("81/80", "1.0125"), ("4/3", "4/3")]
)
def test_the_budget_is_exact(tmp_path, alpha, budget):
    ejrm.save(GOODS.replace(goods=10, alpha=alpha), tmp_path / "a.pb")
    assert f"\nbudget;{budget}\n" in (tmp_path / "a.pb").read_text()


def test_many_voters_are_written_in_less_memory_than_their_file(tmp_path):
    instance = Instance(
        alpha=1, goods=["g" * 200], agents=[Agent(["g" * 200], count=100_000), Agent(count=2)]
    )
    tracemalloc.start()
    try:
        ejrm.save(instance, tmp_path / "a.pb")
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < (tmp_path / "a.pb").stat().st_size / 2
    copy = ejrm.load(tmp_path / "a.pb")
    assert (ballots(copy), copy.agents[-1].name) == (ballots(instance), "100002")


@pytest.mark.parametrize("count", [1, 9, 10, 1234])
def test_the_size_of_a_pb_file_is_known_before_writing(tmp_path, monkeypatch, count):
    instance = Instance(alpha=1, goods=["é;"], agents=[Agent(["é;"], name="Zoë", count=count)])
    ejrm.save(instance, tmp_path / "a.pb")
    monkeypatch.setattr(limits, "FILE_BYTES", (tmp_path / "a.pb").stat().st_size)
    ejrm.save(instance, tmp_path / "a.pb")
    monkeypatch.setattr(limits, "FILE_BYTES", limits.FILE_BYTES - 1)
    with pytest.raises(ejrm.InputError, match="would pass the limit"):
        ejrm.save(instance, tmp_path / "a.pb")


def test_names_do_not_become_spreadsheet_formulas(tmp_path):
    instance = Instance(alpha=1, goods=["=1+1"], agents=[Agent(["=1+1"], name="@cmd")])
    ejrm.save(instance, tmp_path / "a.csv")
    assert (tmp_path / "a.csv").read_text() == "name,count,'=1+1\n'@cmd,1,1\n"
    assert ejrm.load(tmp_path / "a.csv", alpha=1) == instance


@pytest.mark.parametrize("ending", ["yaml", "json"])
def test_numbers_past_pythons_digit_limit_are_read_back(command, folder, ending):
    agents = [Agent(["g1"], [(0, 1)], count=7**6000), Agent(cake=[(1, 2)], count=7**6000 + 1)]
    instance = Instance(alpha=1, goods=1, cake=2, agents=agents)
    ejrm.save(instance, f"a.{ending}")
    assert ejrm.load(f"a.{ending}") == instance
    solved = command("solve", f"a.{ending}", "--rule", "mes", "--explain", "--json")
    assert len(json.loads(solved.stdout)["allocation"]["cake"][0][1]) > 2 * 4300
    (folder / "run.json").write_text(solved.stdout)
    assert command("check", f"a.{ending}", "--allocation", "run.json").returncode == 0
    assert command("replay", f"a.{ending}", "run.json", "--rule", "mes").returncode == 0
    for output in (["--json"], ["--html", "a.html"]):
        assert command("check", f"a.{ending}", "--allocation", "", *output).returncode == 1
    assert command("degree", f"a.{ending}", "--rule", "mes").returncode == 0
    outcome = ejrm.solve(instance, "mes")
    assert outcome.utilities["1"] == Rational(7**6000, 2 * 7**6000 + 1)
    assert len(repr(outcome)) > 4300


@pytest.mark.parametrize("name", ["a.yaml", "a.pb", "link.yaml"])
def test_save_keeps_a_read_only_file(folder, name):
    (folder / "link.yaml").symlink_to("a.yaml")
    (folder / name).write_text("mine")
    (folder / name).chmod(0o444)
    with pytest.raises(ejrm.InputError, match=f"{name}: cannot be written: the file is read-only"):
        ejrm.save(Instance(alpha=1, goods=1, agents=[Agent(["g1"])]), name)
    assert (folder / name).read_text() == "mine"


@pytest.mark.parametrize(
    "line",
    [
        "convert absent.yaml out.yaml",
        "draw absent.yaml -o out.svg",
        "example figure-1 -o out.yaml",
        "search --rule absent --axiom jr -o out.yaml",
        "survey a.yaml --rule mes -o out.csv",
        "check absent.yaml --rule mes --html out.html",
        "reproduce absent --html out.html",
    ],
)
def test_commands_keep_a_read_only_file(command, folder, line):
    """What is absent would be the complaint, if the work came first."""
    ejrm.save(FIGURE_1, "a.yaml")
    (out := folder / line.split()[-1]).write_text("mine")
    out.chmod(0o444)
    done = command(*line.split())
    assert (done.returncode, done.stdout, out.read_text()) == (2, "", "mine")
    assert f"{out.name}: cannot be written: the file is read-only" in done.stderr
