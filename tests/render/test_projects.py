"""A city's audit names projects by title, and amounts in money."""

import re

import pytest

from tests.formats.test_costs import TOWN


@pytest.mark.parametrize(
    ("axiom", "options", "phrases"),
    [
        ("priceable", ["--allocation", "a, c"], ["holds", "2 voters each pay 300 EUR for", '"Pond" (no. a)']),
        ("priceable", [], ["violated", "333.50 EUR or more", 'All chose "Van" (no. c): 300 EUR, not funded']),
        ("priceable", ["--divisible", "all", "--rule", "mes"], ["holds", '300 EUR for "Van" (no. c)']),
        ("priceable", ["--divisible", "all"], ["violated", 'not funded in full: "Van" (no. c)']),
        ("priceable", ["--rule", "mes", "--all"], ["holds", "Every tied outcome passes"]),
        ("core", [], ["violated", "could spend its share", 'Prefer "Van" (no. c): 300 EUR, not funded']),
        ("pareto", [], ["holds", "No other use of the budget"]),
        (
            "pareto",
            ["--allocation", "b, c"],
            ['Add "Pond" (no. a): 600 EUR Drop "Car park" (no. b): 400 EUR'],
        ),
    ],
)
def test_a_citys_audit_speaks_of_titles_and_money(command, folder, axiom, options, phrases):
    (folder / "town.pb").write_text(TOWN)
    text = " ".join(command("check", "town.pb", "--axiom", axiom, *options).stdout.split())
    assert [phrase for phrase in phrases if phrase not in text] == []
    assert not re.search("agent|alpha|bundle|unselected", text)
