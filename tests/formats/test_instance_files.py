import re

import pytest

import ejrm
from ejrm import Agent, Bundle, Instance
from ejrm.formats.allocation import read_allocation
from tests.helpers import FIGURE_1, load_text
from tests.locations import SAMPLES

MIXED = Instance(
    alpha=2,
    goods=["café", "g2", "007"],
    cake="9/10",
    agents=[
        Agent(["café"], [(0, "9/10")], name="Zoë"),
        Agent(["g2", "007"], [(0, "1/2")], name="bob", count=2),
        Agent(name="cy"),
    ],
    allocation=Bundle(["g2"], [(0, "1/2")]),
)
HEAD = "alpha: 1\ngoods: [apple, pear]\ncake: 1\n"


@pytest.mark.parametrize("name", ["mixed.yaml", "mixed.json"])
def test_format_version_1(name):
    assert ejrm.load(SAMPLES / name) == MIXED


def test_a_table_holds_the_same_instance():
    assert ejrm.load(SAMPLES / "mixed.csv", alpha=2) == MIXED.replace(allocation=None)


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.yaml", "alpha: 0.10000000000000000001\ncake: 1\nagents: [{}]"),
        ("a.json", '{"alpha": 0.10000000000000000001, "cake": 1e0, "agents": [{}]}'),
    ],
)
def test_numbers_never_pass_through_a_float(tmp_path, name, text):
    assert load_text(tmp_path, name, text).to_dict()["alpha"] == f"{10**19 + 1}/{10**20}"


def test_names_stay_text(tmp_path):
    text = "alpha: 1\ngoods: [no, 007, 1e3, null, 1.50, 2024-01-01]\nagents: [{name: off, goods: [007, no]}]"
    instance = load_text(tmp_path, "a.yaml", text)
    assert instance.goods == ("no", "007", "1e3", "null", "1.50", "2024-01-01")
    assert instance.agents == (Agent(["no", "007"], name="off"),)


def test_keys_in_any_case_anchors_and_pasted_spaces(tmp_path):
    text = (
        "Alpha:\xa01\nGOODS: 2\ncake: 1\nagents:\n\xa0\xa0- &a {goods: [g1,\xa0g2]}\n  - {<<: *a, Count: 3}"
    )
    instance = load_text(tmp_path, "A.YAML", text)
    assert instance.agents == (Agent(["g1", "g2"], name="1"), Agent(["g1", "g2"], name="2", count=3))


def test_a_repeated_good_counts_once_with_a_warning(tmp_path):
    with pytest.warns(ejrm.InputWarning, match="'pear' more than once"):
        instance = load_text(tmp_path, "a.yaml", HEAD + "agents: [{goods: [pear, pear]}]")
    assert instance.agents[0].approves.size == 1


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.yaml", HEAD + "agnets: []", "line 4: .*unknown key 'agnets'; did you mean 'agents'"),
        ("a.yaml", HEAD + "alpha: 2\nagents: [{}]", "line 4: duplicate key 'alpha'"),
        ("a.yaml", HEAD + "ALPHA: 2\nagents: [{}]", "duplicate key 'ALPHA'"),
        ("a.yaml", HEAD + "agents:\n- {}\n- goods: [aple]", "line 6: .*did you mean 'apple'"),
        ("a.yaml", HEAD + "agents:\n- cake: [[0, 0,9]]", "line 5: .*decimal comma"),
        ("a.yaml", HEAD + "agents:\n- cake: [[1, 0]]", "line 5: .*reversed"),
        ("a.yaml", HEAD + "agents:\n\t- {}", "line 5: .*spaces, not tabs"),
        ("a.yaml", HEAD + "agents: !!python/object/apply:os.getcwd []", "line 4: the YAML tag"),
        ("a.yaml", "alpha: 0,5\ncake: 1\nagents: [{}]", "line 1: alpha: '0,5' has a comma"),
        ("a.yaml", "version: 4\nnew: key", "reads format versions 1 to 3, not 4"),
        ("a.yaml", "cake: 1\nagents: [{}]", "pass --alpha"),
        ("a.yaml", "- 1", "expected a mapping"),
        ("a.yaml", " \n", "the file is empty"),
        ("a.json", '{"alpha": 1,\n "alpha": 2}', "line 2: duplicate key 'alpha'"),
        ("a.json", '{"alpha": 1,\n}', "no comma after the last entry"),
        ("a.json", '{"alpha": 0,5}', "decimal point, not a comma"),
        ("a.json", '// note\n{"alpha": 1}', "line 1: .*no comments"),
        ("a.json", '{"alpha": 1, "cake": 1,\n "agents": [{"count": true}]}', "line 2: .*expected a number"),
        ("a.csv", b"PK\3\4\0\0\0\0zip", "this is not text"),
        ("a.cat", "version https://git-lfs.github.com/spec/v1\n", "Git LFS pointer"),
    ],
)
def test_errors_name_file_place_and_cause(tmp_path, name, text, message):
    with pytest.raises(ejrm.InputError, match=message) as error:
        load_text(tmp_path, name, text)
    assert str(error.value).startswith(str(tmp_path / name))
    assert "\n" not in str(error.value)


@pytest.mark.parametrize(
    "text",
    ["g1, [0, 0.5]", "{g1, [0, 1/2]}", "[0,1/4] [1/4,1/2], g1", "g1, 0..0.5", "{goods: [g1], cake: [0, .5]}"],
)
def test_allocations_as_text(text):
    assert read_allocation(FIGURE_1, text) == Bundle(["g1"], [(0, "1/2")])


def test_divisible_goods_follow_the_cake_in_listed_order():
    instance = ejrm.load(SAMPLES / "mixed.yaml", divisible="007,g2")
    assert (instance.goods, str(instance.cake)) == (("café",), "29/10")
    assert instance.agents[1].approves == Bundle(cake=[(0, "0.5"), ("0.9", "2.9")])
    assert instance.allocation == Bundle(cake=[(0, "0.5"), ("0.9", "1.9")])


def test_a_set_of_names_keeps_its_written_order(tmp_path):
    text = (
        "alpha: 2\ngoods: {z, name, no, 3}\nagents: [{goods: {no, z}}, {goods: {}}]\nallocation: {goods: {3}}"
    )
    instance = load_text(tmp_path, "a.yaml", text)
    assert instance.goods == ("z", "name", "no", "3")
    assert instance == load_text(tmp_path, "b.yaml", re.sub(r"goods: \{(.*?)\}", r"goods: [\1]", text))
    with pytest.raises(ejrm.InputError, match="found a mapping"):
        load_text(tmp_path, "a.yaml", text.replace("{no, z}", "{no: 0, z: 1}"))


@pytest.mark.parametrize("last", ["{}", "!!set {}"])
def test_abcvoting_sets_and_zero_weights(tmp_path, last):
    text = f"profile: [{{3}}, {{1, 4, 5}}, {{2}}, {last}]\nvoter_weights: [1, 2, 0, 1]"
    with pytest.warns(ejrm.InputWarning, match="ballot 3 has weight 0"):
        agents = load_text(tmp_path, "a.abc.yaml", text, alpha=1).agents
    assert [(a.name, "".join(a.goods), a.count) for a in agents] == [
        ("1", "3", 1),
        ("2", "145", 2),
        ("4", "", 1),
    ]


@pytest.mark.parametrize(
    ("text", "ours"),
    [
        *((f"{word}: []\nalpha: 1", "agents") for word in ("voters", "Ballots", "voter", "profile")),
        *((f"{word}: 2\nagents: []", "goods") for word in ("candidates", "projects", "num_cand")),
        *((f"{word}: 2\nagents: []", "alpha") for word in ("k", "committeesize", "committee size", "budget")),
        ("alpha: 1\ngoods: 1\nagents: [{weight: 2}]", "count"),
        ("alpha: 1\ngoods: 1\nagents: [{approves: [g1]}]", "goods"),
        ("profile: [[0]]\nk: 1", "committeesize"),
    ],
)
def test_the_words_of_the_field_lead_to_our_keys(tmp_path, text, ours):
    with pytest.raises(ejrm.InputError, match=f"(did you mean|an instance file has) '{ours}'"):
        load_text(tmp_path, "a.yaml", text)
