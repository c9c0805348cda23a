import pytest

import ejrm
from ejrm import Bundle
from tests.helpers import load_text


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
