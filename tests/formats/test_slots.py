import pytest
from flint import fmpq

from ejrm.formats.ballot_table.ranges import read_ranges
from ejrm.model.errors import InputError, InputWarning


def read(headings, ranges="cake"):
    return read_ranges(dict(enumerate(headings.split("|"))), ranges)


@pytest.mark.parametrize(
    ("heading", "hours", "name"),
    [
        ("9:00-9:30", "1/2", "9:00-9:30"),
        ("9am - 10:30am", "3/2", "9:00-10:30"),
        ("11:00 - 1:00 PM", "2", "11:00-13:00"),
        ("9 to 11 p.m.", "2", "21:00-23:00"),
        ("12am\u201312pm", "12", "0:00-12:00"),
        ("22:00-01:00", "3", "22:00-01:00"),
        ("Mon 9 Mar 10:00\u202fAM \u2014 1:00\u202fPM", "3", "Mon 9 Mar 10:00-13:00"),
        ("2026-03-09 10:00-10:20", "1/3", "2026-03-09 10:00-10:20"),
        ("March 9 - 10:00-11:00", "1", "March 9 10:00-11:00"),
        ("When? [Tue, 3/10 9h-9h45]", "3/4", "Tue 3/10 9:00-9:45"),
        ("9 Mar 9-11", "2", "9 Mar 9:00-11:00"),
        ("2026-03-09 9-11", "2", "2026-03-09 9:00-11:00"),
        ("Mon 9-11", "2", "Mon 9:00-11:00"),
    ],
)
def test_a_slot_is_as_long_as_its_hours(heading, hours, name):
    _, cake, city = read(heading)
    assert cake == {0: (0, fmpq(hours))}
    assert city.slots.name(cake[0]) == name
    assert city.slots.find(name) == city.slots.find(heading) == cake[0]


def test_days_follow_the_table_and_gaps_take_no_cake():
    goods, cake, city = read("Tue 9:00-11:00|Mon 9:00-10:00|piano|Tuesday 10:00-12:00|Tue 23:00-01:00")
    assert (goods, cake) == ({2: "piano"}, {0: (0, 2), 1: (5, 6), 3: (1, 3), 4: (3, 5)})
    names = city.slots.names((fmpq(9, 2), fmpq(36, 7)))
    assert names == ["Tue 00:30-01:00 (next day)", "Mon 9:00-~9:08:34"]
    assert city.slots.find(names[0]) == (fmpq(9, 2), 5)
    for text in ("9:00-10:00", "Wed 9:00-10:00", "Tue 11:00-13:00"):
        with pytest.raises(InputError, match=text):
            city.slots.find(text)


@pytest.mark.parametrize(
    "headings",
    [
        "11:00-1:00",
        "9:00-9:00",
        "25:00-26:00",
        "9.00-9.30",
        "Mon 22:00 - Tue 01:00",
        "9:00-10:00|09:00-10:00",
        "1:00-2:00|9am-10am",
        "0..1|9:00-10:00",
        "Mon 9:00-11:00|10:00-12:00",
        "Room A 9:00-10:00|Room B 9:00-10:00",
        "2026-03-09 9:00-10:00|9/3/2026 9:00-10:00",
        "Mon 22:00-01:00|Tue 00:00-02:00",
    ],
)
def test_what_is_ambiguous_is_refused_by_its_heading(headings):
    with pytest.raises(InputError, match=headings.split("|")[0]):
        read(headings)


def test_without_the_option_slots_are_goods():
    with pytest.warns(InputWarning, match="--ranges cake"):
        assert read("9:00-9:30", None) == ({0: "9:00-9:30"}, {}, None)
