"""Quotes, scores, withdrawn projects and weights in .pb files."""

import csv
import io

import pytest
from hypothesis import given
from hypothesis import strategies as st

import ejrm
from ejrm.formats.allocation import read_allocation
from ejrm.formats.divisible import divisible_cells
from tests.helpers import load_text


def election(projects="a;1;A\nb;1;B\nc;1;C", votes="1;a", meta="vote_type;approval", columns="voter_id;vote"):
    return f"META\nkey;value\n{meta}\nPROJECTS\nproject_id;cost;name\n{projects}\nVOTES\n{columns}\n{votes}\n"


def read(folder, text, **options):
    instance = load_text(folder, "a.pb", text, alpha=1, **options)
    return "".join(instance.goods), ["".join(sorted(agent.goods)) for agent in instance.agents]


texts = st.lists(st.sampled_from(["\n", "\n", ";", '"', " ", "x", "VOTES", "z;1;Z"]), max_size=6).map("".join)


@given(st.lists(texts, min_size=6, max_size=6))
def test_any_quoted_text_is_one_field(tmp_path, notes):
    file = io.StringIO()
    rows = [["META"], ["key", "value"], ["comment", notes[0]], ["num_projects", 2], ["num_votes", 2]]
    rows += [["PROJECTS"], ["project_id", "name", "cost", "note"], ["a", notes[1], 1, notes[2]]]
    rows += [["b", notes[3], 1, ""], ["VOTES"], ["voter_id", "vote", "note"]]
    csv.writer(file, delimiter=";").writerows([*rows, [1, "a", notes[4]], [2, "b", notes[5]]])
    assert read(tmp_path, file.getvalue()) == ("ab", ["a", "b"])


@pytest.mark.parametrize(
    "projects",
    [
        'a;1;"Park\nnorth;side"\nb;1;B\nc;1;C',
        'a;1;"Park\nb;1;B\nc;1;C',
        'a;1;"Park\nb;1;"B"\nc;1;C',
        'a;1;"Park\nb;1;The "B"\nc;1;"C" street',
        'a;1;Park "A\nb;1;B"\nc;1;"C',
    ],
)
def test_line_breaks_and_stray_quotes(tmp_path, projects):
    text = election(projects, '1;a;12"', columns="voter_id;vote;note")
    assert read(tmp_path, text) == ("abc", ["a"])


def test_the_total_tells_stray_quotes_from_a_line_break(tmp_path):
    projects = 'a;1;"Park\nb;1;B"\nc;1;C'
    assert read(tmp_path, election(projects, meta="num_projects;3"))[0] == "abc"
    assert read(tmp_path, election(projects, meta="num_projects;2"))[0] == "ac"
    with pytest.raises(ejrm.InputError, match=r"line 6: .*closes on line 7.*num_projects"):
        read(tmp_path, election(projects))


def test_a_stray_quote_does_not_hide_the_vote_type(tmp_path):
    with pytest.raises(ejrm.InputError, match="the votes are ordinal"):
        read(tmp_path, election(meta='description;"Town\nvote_type;ordinal\ncomment;12"'))


@pytest.mark.parametrize(
    ("default", "approve", "expected"),
    [
        (3, "points:3", ["ac", "abc"]),
        (3, "points:4", ["a", ""]),
        (1, "all", ["ac", "abc"]),
        (0, "all", ["a", ""]),
        (-1, "all", ["a", ""]),
    ],
)
def test_unlisted_projects_have_the_default_score(tmp_path, default, approve, expected):
    meta = f"vote_type;scoring\ndefault_score;{default}"
    text = election(votes="1;a,b;5,0\n2;;", meta=meta, columns="voter_id;vote;points")
    assert read(tmp_path, text, approve=approve)[1] == expected


@pytest.mark.parametrize("cost", ["999999999", "999999999.0", "999999999,00"])
@pytest.mark.parametrize(("kind", "approve", "first"), [("approval", None, "bc"), ("ordinal", "top:1", "b")])
def test_a_withdrawn_project_is_left_out_and_its_voters_stay(tmp_path, cost, kind, approve, first):
    text = election(f"a;{cost};A\nb;1;B\nc;1;C", "1;a,b,c\n2;a", f"vote_type;{kind}")
    with pytest.warns(ejrm.InputWarning, match="withdrawn.*'a'"):
        assert read(tmp_path, text, approve=approve) == ("bc", [first, ""])


def test_weights_of_zero(tmp_path):
    columns = "voter_id;vote;weight"
    with pytest.warns(ejrm.InputWarning, match="line 11 has weight 0"):
        assert read(tmp_path, election(votes="1;a;0\n2;b;2", columns=columns)) == ("abc", ["b"])
    for weight, message in [(0, "every ballot has weight 0"), (-1, "line 11: .*negative")]:
        with pytest.raises(ejrm.InputError, match=message):
            read(tmp_path, election(votes=f"1;a;{weight}", columns=columns))


def test_a_file_of_the_released_version_is_read_whole(tmp_path):
    text = (
        "META\nkey;value\nnum_projects;2\nnum_votes;2\nvote_type;approval\nbudget;0\nalpha;1/2\nPROJECTS\n"
        'project_id;cost\nvotes;1\n"""none";1\nVOTES\nvoter_id;vote\nmeta;\nnone;"votes,""none"\n'
    )
    agents = [ejrm.Agent(name="meta"), ejrm.Agent(["votes", '"none'], name="none")]
    expected = ejrm.Instance(alpha="1/2", goods=["votes", '"none'], agents=agents)
    assert load_text(tmp_path, "a.pb", text) == expected


def with_costs(projects="a;0;1\nb;60;1\nc;50;0", votes="1;a,b\n2;b\n3;c\n4;a", kind="approval"):
    return election(projects, votes, f"budget;100\nvote_type;{kind}").replace("cost;name", "cost;selected")


@pytest.mark.parametrize("cost", ["0", "0.0", "0,00"])
@pytest.mark.parametrize(("kind", "approve"), [("approval", None), ("ordinal", "top:1")])
def test_a_free_project_changes_nothing(folder, cost, kind, approve):
    text = with_costs(kind=kind).replace("a;0;", f"a;{cost};")
    with pytest.warns(ejrm.InputWarning, match="cost 0.*left out.*'a'"):
        instance = load_text(folder, "a.pb", text, approve=approve)
    assert instance == load_text(folder, "b.pb", with_costs("b;60;1\nc;50;0", "1;b\n2;b\n3;c\n4;"))
    assert (instance.n, instance.allocation) == (4, ejrm.Bundle(["b"]))
    assert ejrm.check(instance, instance.allocation, "ejr-m").status == "holds"


def test_free_projects_at_the_extremes(folder):
    assert read(folder, with_costs())[0] == "abc"
    assert load_text(folder, "a.pb", with_costs("a;0;1\nb;60;\nc;50;")).allocation == ejrm.Bundle()
    with pytest.raises(ejrm.InputError, match="no project has a positive cost"):
        load_text(folder, "a.pb", with_costs("a;0;1\nb;0;1\nc;0;0"))


@pytest.mark.parametrize("text", ["a, b", "[a, b]", "goods: [a, b]", '{"allocation": {"goods": ["b", "a"]}}'])
def test_options_may_name_a_free_project(folder, text):
    instance = load_text(folder, "a.pb", with_costs())
    assert read_allocation(instance, text, free={"a"}) == ejrm.Bundle(["b"])
    assert read_allocation(instance, "a", free={"a"}) == ejrm.Bundle()
    assert list(divisible_cells(instance, "a,c", {"a"})) == ["c"]


@pytest.mark.parametrize("options", ["--allocation a,b", "--divisible a", "--divisible a,b --allocation a,b"])
def test_the_command_may_name_a_free_project(command, folder, options):
    (folder / "a.pb").write_text(with_costs())
    done = command("check", "a.pb", "--axiom", "ejr-m", *options.split())
    assert done.returncode == 0
    assert "cost 0" in done.stderr
