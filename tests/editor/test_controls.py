import base64
import json

import pytest

import ejrm
from ejrm.certificates import checker
from ejrm.editor.draft import read_draft
from ejrm.model.numbers import exact
from tests.editor.page import FIGURE_1, Page, asked

GOODS = (
    "alpha: 2\ngoods: [a, reversed, c]\nagents: [{goods: [a, reversed], count: 3}, {goods: [c], count: 2}]\n"
)
FAMILY = """parameters: [c]
given: ["0 < c < 3"]
alpha: 2
goods: [g1, g2]
cake: c
agents: [{goods: [g1], cake: [[0, c]]}, {goods: [g2], cake: [[0, c]]}]
"""
POLL = "name,park,pool\nAnn,yes,no\nBob,if need be,yes\n"


def offers(text, rule):
    view = Page()("edit", text=text, rule=rule)["view"]
    return {each["name"]: [value for value, _ in each["options"]] for each in view["settings"]}


def test_settings_are_offered_only_where_they_apply():
    assert offers(FIGURE_1, "") == {}
    assert offers(GOODS, "") == {"quota": ["hare", "droop"]}
    assert "completion" not in offers(GOODS, "utilitarian")
    assert offers(FIGURE_1, "pav")["completion"] == ["", "approvals"]
    assert "phragmen" in set(offers(GOODS, "mes")["completion"]) - set(offers(FIGURE_1, "mes")["completion"])
    assert "cake-first" in set(offers(FIGURE_1, "mes")["ties"]) - set(offers(GOODS, "mes")["ties"])


@pytest.mark.parametrize("text", [FIGURE_1, GOODS])
def test_each_offer_gives_the_librarys_outcome(text):
    instance, offered = read_draft(text).instance(), offers(text, "mes")
    for ties in offered["ties"]:
        for completion in offered["completion"]:
            order = [ties[5:]] if ties.startswith("good:") else ties
            outcome = ejrm.solve(instance, "mes", tie_break=order, complete=completion)
            shown = asked("quick", text, "mes", settings={"ties": ties, "completion": completion})["outcome"]
            assert shown["bundle"] == outcome.allocation.to_dict()
            left = [value for step in shown["steps"] if step["column"] for value in step["column"]["values"]]
            assert not any(value.startswith("-") for value in left)


def test_the_droop_quota_reaches_every_question():
    text, droop = GOODS + "allocation: {goods: [a, reversed]}", {"settings": {"quota": "droop"}}
    assert asked("quick", text)["verdicts"]["ejr"]["status"] == "holds"
    verdicts = asked("quick", text, **droop)["verdicts"]
    assert verdicts["ejr"]["status"] == "violated"
    axioms = Page()("edit", text=text, **droop)["view"]["axioms"]
    assert {each["name"] for each in axioms if not each["queue"]} == set(verdicts)
    assert asked("axiom", text, axiom="core", **droop)["verdicts"]["core"]["status"] == "violated"
    assert "c" in asked("satisfy", text, axioms=["ejr"], **droop)["bundle"]["goods"]
    certificate = json.loads(asked("certificate", text, axioms=["ejr"], **droop)["text"])
    assert (certificate["quota"], certificate["verdicts"]) == ("droop", {"ejr": "violated"})
    assert checker.verify(certificate)


def test_a_conflict_has_no_line_breaks():
    answer = asked("satisfy", Page()("example", name="prop-3.2")["text"], axioms=["cake-ejr", "ejr-m"])
    assert len(answer["demands"]) > 1
    assert not any("\n" in text or "  " in text for text in [answer["text"], *answer["demands"]])


def test_a_message_names_no_folder(folder):
    (file := folder / "a.csv").write_text("name,park\nAnn,1\nBob,0\n")
    assert Page(str(file))("save", stamp="")["error"]["message"].startswith("a.csv: ")


@pytest.mark.parametrize("given", ["0 < c < 3", "0 < c < 1/1000", "100 < c <= 101", "c > 0"])
def test_a_slider_stops_only_at_members(given):
    text = FAMILY.replace("0 < c < 3", given)
    (slider,) = Page()("edit", text=text)["view"]["sliders"]
    assert 15 < len(slider["stops"]) <= 61
    for stop in slider["stops"]:
        assert read_draft(text, {"c": stop}).cake == exact(stop)
    (moved,) = Page()("edit", text=text, parameters={"c": slider["stops"][-1]})["view"]["sliders"]
    assert (moved["stops"], moved["place"]) == (slider["stops"], len(slider["stops"]) - 1)


def test_what_is_found_for_a_member_does_not_become_the_familys_allocation():
    found = asked("satisfy", FAMILY, axioms=["ejr-m"])
    assert (found["status"], "bundle" in found) == ("found", False)


def test_ranges_of_the_familys_own_allocation():
    ranges = asked("ranges", FAMILY, axiom="ejr-m")["ranges"]
    assert [(each["status"], each["text"]) for each in ranges] == [("violated", "for 0 < c < 3")]


def test_ranges():
    ranges = asked("ranges", FAMILY, "mes", axiom="ejr-m")["ranges"]
    expected = [("violated", "for 0 < c < 1"), ("holds", "for 1 <= c < 3")]
    assert [(each["status"], each["text"]) for each in ranges] == expected
    refused = asked("ranges", FAMILY, "mes", axiom="ejr-m", settings={"completion": "add1"})
    assert refused["error"]["message"] == "a completion takes one member, not a whole family"


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("", "--maybe"),
        ("maybe", "expected an option"),
        ("--maybe", "needs a value"),
        ("--maybe yes --maybe=no", "given twice"),
        ("--yes 'a", "unclosed"),
        ("--weights a.dat", "weights"),
    ],
)
def test_an_upload_is_refused_with_its_cause(options, cause):
    reply = Page()("upload", name="poll.csv", data=base64.b64encode(POLL.encode()).decode(), options=options)
    assert cause in " ".join(reply["refused"])
