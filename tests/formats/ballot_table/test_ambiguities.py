"""Rows, columns and marks that look like ballots and are not."""

import warnings

import pytest

import ejrm
from tests.helpers import load_text

BALLOTS = "Name,a,b,c\nann,1,0,1\nbob,1,1,0\ncy,0,1,0\n"


def read(folder, text, **options):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        instance = load_text(folder, "t.csv", text, alpha="1/2", **options)
    return instance, " ".join(str(warning.message) for warning in caught)


@pytest.mark.parametrize(
    "rows",
    [
        "Winner,1,1,0",
        "Selected,x,x,",
        "Majority?,TRUE,TRUE,FALSE",
        "Total,2,2,1\nElected,yes,yes,no",
        "Whatever,67%,67%,33%",
        "Share,0.67,0.67,0.33",
        "Cost (EUR),500,1200,1",
    ],
)
def test_rows_about_the_options_are_no_voters(tmp_path, rows):
    instance, said = read(tmp_path, BALLOTS + rows)
    assert [agent.name for agent in instance.agents] == ["ann", "bob", "cy"]
    assert "describes the options" in said
    assert "not the sums" not in said


def test_a_voter_may_be_called_winner(tmp_path):
    assert read(tmp_path, BALLOTS + "Winner,1,1,0", totals="no")[0].n == 4


@pytest.mark.parametrize("yes", ["Yes", "OK", "\u2713"])
def test_x_beside_another_approval_refuses(tmp_path, yes):
    instance, said = read(tmp_path, f"Name,a,b\nann,{yes},X\nbob,X,{yes}\ncy,,")
    assert [agent.goods for agent in instance.agents] == [("a",), ("b",), ()]
    assert "x is read as no approval" in said


@pytest.mark.parametrize(
    ("heading", "end"),
    [
        ("When? [0..0.5]", "1/2"),
        ("0-0.5 km", "1/2"),
        ("0%-50%", "50"),
        ("Road 0..0.5", "1/2"),
        ("0..\xbd", "1/2"),
    ],
)
def test_an_interval_with_a_label_or_unit(tmp_path, heading, end):
    text = f"Name,g,{heading}\nann,x,\nbob,x,x"
    assert "--ranges cake" in read(tmp_path, text)[1]
    instance, _ = read(tmp_path, text, ranges="cake")
    assert (instance.goods, str(instance.cake)) == (("g",), end)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Name,a,b\nBoard,,\nann,x,\nMembers,,\nbob,,x", "'Board'; it counts as an empty ballot"),
        ("Name,a,b\n5 voters,x,\n3 voters,,x", "headed count"),
        (",a,b\n5,x,\n3,,x", "headed count"),
        ("Name,a,b,Abstain\nann,x,,\nbob,,,x", "'Abstain' is read as a good"),
    ],
)
def test_what_may_be_misread_gets_a_warning(tmp_path, text, words):
    assert words in read(tmp_path, text)[1]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (",Voter 1,Voter 2,Voter 3\npiano,x,,x\nkiln,,x,", "--voters columns"),
        ('Name,"0..1,000","1,000..2,000"\nann,x,\nbob,x,x', "thousands separator"),
    ],
)
def test_what_is_ambiguous_is_refused(tmp_path, text, words):
    with pytest.raises(ejrm.InputError, match=words):
        read(tmp_path, text)


def test_percentages_as_weights_and_numbers_in_choices(tmp_path):
    instance, _ = read(tmp_path, "Name,Weight,a,b\nann,60%,x,\nbob,40%,,x")
    assert [agent.count for agent in instance.agents] == [60, 40]
    instance, _ = read(tmp_path, 'Timestamp,Buy?\n3/2/2026 10:00,"Bench $1,000, kiln"')
    assert instance.goods == ("Bench $1,000", "kiln")
