import pytest

import ejrm
from ejrm import Bundle
from tests.support import ballots, load_text


def spelled(instance):
    return {"".join(sorted(ballot.goods)): count for ballot, count in ballots(instance).items()}


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("count.csv", "count,0,1,2\n3,1,0,0\n1,0,1,0\n1,0,0,1"),
        ("weight.csv", "Weight;0;1;2\n1,5;x;;\n0,5;;x;\n0,5;;;x"),
        ("lines.csv", "name,0,1,2\na,x,,\na,x,,\nb,x,,\nc,,x,\nd,,,x"),
    ],
)
def test_three_of_five_voters_count_however_they_are_spelled(tmp_path, name, text):
    instance = load_text(tmp_path, name, text, alpha=2)
    assert spelled(instance) == {"0": 3, "1": 1, "2": 1}
    assert ejrm.check(instance, Bundle(["1", "2"]), "ejr").status == "violated"


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("zeros.csv", "0,1,2\n1,0,0\n0,1,0\n0,0,0"),
        ("crosses.csv", "0,1,2\nx,,\n,x,\n,,"),
        ("named.csv", "name,0,1,2\na,x,,\nb,,x,\nc,,,\n,,,"),
    ],
)
def test_an_empty_ballot_counts_towards_n(tmp_path, name, text):
    instance = load_text(tmp_path, name, text, alpha=2)
    assert spelled(instance) == {"0": 1, "1": 1, "": 1}
    assert ejrm.check(instance, Bundle(["1", "2"]), "ejr").status == "holds"


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.csv", "name,a,b\nann,1,0\nSource: the club", "line 3 has only the name"),
        ("a.csv", "a,b\nx,\n,\n,x", "rows without marks"),
    ],
)
def test_assumptions_are_announced(tmp_path, name, text, message):
    with pytest.warns(ejrm.InputWarning, match=message):
        load_text(tmp_path, name, text, alpha=1)


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.csv", "a,b\n1,perhaps", "line 2: 'perhaps' under 'b' is not a mark"),
        ("a.csv", "a,a\n1,0", "'a' has two columns"),
        ("a.csv", "count;a\n1.000;1", "thousands separator"),
        ("a.csv", "name,a\n", "no ballots"),
    ],
)
def test_errors(tmp_path, name, text, message):
    with pytest.raises(ejrm.InputError, match=message):
        load_text(tmp_path, name, text, alpha=1)


@pytest.mark.parametrize(
    "text",
    [
        "name,a,b,0..0.9\nann,1,0,1\nbob,0,1,0",
        "Name;a;b;0..0,9\nann;x;;X\nbob;;x;",
        'sep=;\nname;a;b;"[0; 0,9]"\nann;WAHR;FALSCH;WAHR\nbob;FALSCH;WAHR;FALSCH',
        "Club vote, 2026\n\nname\ta\tb\t0..9/10\nann\tyes\tno\tYes\n\nbob\tno\tTRUE\tfalse\n\t\t\t",
        ",a,b,0..0.9\nann,1.0,0.0,1.0\nbob,0.0,1.0,0.0",
        "name,a,b,0..0.9,Remarks\nann,1,0,1,late\nbob,0,1,0,\nTotal,1,1,1,",
        "```csv\nname,a,b,0..0.9\nann,1,0,1\nbob,0,1,0\n```\n",
    ],
)
def test_tables_as_people_keep_them(tmp_path, text):
    instance = load_text(tmp_path, "a.csv", text, alpha=1)
    assert instance.resource == Bundle(["a", "b"], [(0, "0.9")])
    assert {agent.name: str(agent.approves) for agent in instance.agents} == {
        "ann": "{a, [0, 9/10]}",
        "bob": "{b}",
    }
