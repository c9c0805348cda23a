"""Costs in files: reading them, writing them, and what is said when they are wrong."""

import pytest

import ejrm
from ejrm import Agent, Bundle, Instance
from tests.helpers import load_text
from tests.locations import SAMPLES

TOWN = """META
key;value
budget;1000,50
currency;EUR
vote_type;approval
PROJECTS
project_id;cost;name;selected
a;600.0;Pond;1
b;400;Car park;1
c;300;Van;0
VOTES
voter_id;vote
1;a,b
2;a,b
3;c
"""
SIZED = Instance(
    alpha="21/2",
    goods=["a", "b;", "c"],
    sizes={"a": "7/3", "b;": "2.5"},
    agents=[Agent(["a", "c"]), Agent(["b;"]), Agent()],
    allocation=Bundle(["a"]),
)


def test_alpha_decides_whether_costs_are_read(tmp_path):
    town = load_text(tmp_path, "t.pb", TOWN)
    assert (town.alpha * 2, dict(town.sizes)) == (2001, {"a": 600, "b": 400, "c": 300})
    assert town.allocation == Bundle(["a", "b"])
    unit = load_text(tmp_path, "t.pb", TOWN, alpha=2)
    assert (unit.sized, unit.allocation) == (False, None)
    assert load_text(tmp_path, "t.pb", TOWN, alpha=5000, costs=True) == town.replace(alpha=5000)
    assert load_text(tmp_path, "t.pb", TOWN.replace("currency;EUR", "alpha;2")) == unit


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("c;300", "c;-3", "line 10: .* must be positive, not -3"),
        ("c;300", "c;1,300", "line 10: the cost of project 'c' is '1,300', and not a number"),
        ("c;300", "c;", "line 10: the cost of project 'c' is empty"),
        ("1000,50", "0", "line 3: the budget must be positive"),
        ("1000,50", "lots", "line 3: the budget is 'lots'"),
        ("budget;1000,50\n", "", "states no budget"),
        ("currency;EUR", "budget;5", "line 4: duplicate key 'budget'"),
        (";cost;", ";price;", "no column 'cost'"),
        ("600.0;Pond;1\nb;400;Car park;1\nc;300", "1;Pond;1\nb;1;Car park;1\nc;1", "every project costs 1"),
    ],
)
def test_bad_money_is_refused_only_where_it_is_read(tmp_path, old, new, message):
    with pytest.raises(ejrm.InputError, match=message):
        load_text(tmp_path, "t.pb", TOWN.replace(old, new))
    assert load_text(tmp_path, "t.pb", TOWN.replace(old, new), alpha=2).n == 3


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("Van;0", "Van;1", "it costs 1300, which is more than the budget"),
        ("Van;0", "Van;yes", "'selected' is 'yes' on line 10"),
        (";selected", ";other", "the column 'selected' of PROJECTS is missing"),
    ],
)
def test_no_usable_outcome_does_not_stop_a_rule(command, folder, old, new, message):
    (folder / "t.pb").write_text(TOWN.replace(old, new))
    done = command("check", "t.pb")
    assert done.returncode == 2
    assert message in done.stderr.splitlines()[-1]
    assert command("check", "t.pb", "--rule", "mes").returncode == 0


def test_other_funds_are_left_out(folder):
    (folder / "t.pb").write_text(TOWN.replace("Van;0", "Van;2").replace("park;1", "park;3"))
    with pytest.warns(ejrm.InputWarning, match="other funds.*'b', 'c'"):
        assert ejrm.load("t.pb").allocation == Bundle(["a"])


@pytest.mark.parametrize(
    ("sizes", "message"),
    [("{g1: 0}", "must be positive"), ("{g1: -1}", "must be positive"), ("{g9: 2}", "unknown")],
)
def test_bad_sizes_name_their_line(tmp_path, sizes, message):
    with pytest.raises(ejrm.InputError, match=f"i.yaml, line 3: sizes.*{message}"):
        load_text(tmp_path, "i.yaml", f"alpha: 1\ngoods: 2\nsizes: {sizes}\nagents: [{{goods: [g1]}}]")


def test_version_2_samples():
    instance = ejrm.load(SAMPLES / "sized.yaml")
    assert instance == ejrm.load(SAMPLES / "sized.json")
    assert (instance.sizes["kiln"], instance.allocation.size * 4, instance.to_dict()["version"]) == (4, 7, 2)


@pytest.mark.parametrize("name", ["s.yaml", "s.json", "s.pb"])
@pytest.mark.parametrize("allocation", [SIZED.allocation, Bundle(), None])
def test_sizes_read_back_whole(folder, name, allocation):
    ejrm.save(SIZED.replace(allocation=allocation), name)
    assert ejrm.load(name) == SIZED.replace(allocation=allocation)


@pytest.mark.slow
def test_pabutools_reads_the_same(folder):
    election = pytest.importorskip("pabutools.election")
    ejrm.save(SIZED, "s.pb")
    instance, profile = election.parse_pabulib("s.pb")
    assert ejrm.from_pabutools(instance, profile) == SIZED
    assert ejrm.from_pabutools(instance, profile, 3, costs=True) == SIZED.replace(alpha=3)
    assert not ejrm.from_pabutools(instance, profile, 3).sized


@pytest.mark.parametrize("name", ["s.cat", "s.csv"])
def test_sizes_are_dropped_only_on_request(command, folder, name):
    (folder / "t.pb").write_text(TOWN)
    command("convert", "t.pb", "t.yaml")
    assert "the sizes would be lost" in command("convert", "t.yaml", name).stderr
    assert "the sizes would be lost" in command("convert", "t.pb", name, "--costs").stderr
    for source in (["t.pb"], ["t.yaml", "--ballots-only"]):
        assert command("convert", *source, name).returncode == 0
        read = ejrm.load(name, alpha=2)
        assert [agent.goods for agent in read.agents for _ in range(agent.count)] == [("a", "b")] * 2 + [
            ("c",)
        ]


def test_a_cost_that_means_withdrawn_is_not_written(folder):
    with pytest.raises(ejrm.InputError, match="withdrawn"):
        ejrm.save(SIZED.replace(sizes={"c": 999_999_999}), "s.pb")


def test_a_divisible_project_is_as_long_as_its_cost(folder):
    (folder / "t.pb").write_text(TOWN)
    town = ejrm.load("t.pb", divisible="b,c")
    assert (town.cake, dict(town.sizes), town.allocation) == (700, {"a": 600}, Bundle(["a"], [(0, 400)]))
    with pytest.warns(ejrm.InputWarning, match="nobody approves"):
        rich = ejrm.load("t.pb", divisible="all", alpha=2000, costs=True)
    assert (rich.alpha, rich.cake, rich.agents[2].cake) == (2000, 1300, ((1000, 1300),))
    assert ejrm.solve(rich, "utilitarian").size == 1300
    with pytest.warns(ejrm.InputWarning, match="depend on the unit"):
        ejrm.load("t.pb", divisible="all")
