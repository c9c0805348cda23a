import json
from pathlib import Path

import pytest

TABLE = ["t.csv", "--ranges", "cake", "--alpha", "2"]


@pytest.fixture(autouse=True)
def table(folder):
    Path("t.csv").write_text(
        "Name,Mon 9 Mar 10:00 AM - 1:00 PM,Tue 10 Mar 9am-9:30am,Tue 10 Mar 2pm-3pm\nAnn,x,,\nBob,,x,x\n"
    )


@pytest.mark.parametrize(
    ("arguments", "phrase"),
    [
        (["solve", "--rule", "mes"], "{Mon 9 Mar 10:00-11:00, Tue 10 Mar 9:00-9:30, Tue 10 Mar 14:00-14:30}"),
        (["check", "--allocation", "Mon 10:00-11:30"], "approve {Tue 10 Mar 9:00-9:30"),
        (["degree", "--allocation", "Tue 2pm-3pm"], "Allocation {Tue 10 Mar 14:00-15:00}"),
        (["satisfy"], "{Mon 9 Mar 1"),
        (["draw", "-o", "-", "--allocation", "0..1.5"], "Mon 9 Mar 10:00-11:30"),
    ],
)
def test_results_name_clock_times(command, arguments, phrase):
    assert phrase in " ".join(command(arguments[0], *TABLE, *arguments[1:]).stdout.split())


def test_json_gains_labels_and_is_read_back(command):
    text = command("check", *TABLE, "--allocation", "Mon 10:00-11:30", "--json").stdout
    assert json.loads(text)["slots"][0] == {"cake": ["0", "3/2"], "labels": ["Mon 9 Mar 10:00-11:30"]}
    Path("a.json").write_text(text)
    assert "Allocation {Mon 9 Mar 10:00-11:30}" in command("check", *TABLE, "--allocation", "a.json").stdout
